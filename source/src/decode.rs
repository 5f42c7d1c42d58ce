//! From the bytes of a file to text, whichever editor wrote it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// How many bytes a file may have.
pub const FILE_BYTES: usize = 128 << 20;

/// Why bytes cannot be read as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// There are more than [`FILE_BYTES`].
    #[error("the file is past the limit of {} MiB", FILE_BYTES >> 20)]
    TooLarge,
}

/// The text of the file at `path`, as [`decode`] gives it. An endless file is not read to its end.
pub fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    decode(&bytes).map_err(|error| io::Error::new(io::ErrorKind::FileTooLarge, error))
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and ends each line in `\n`.
///
/// Bytes that are not UTF-8 are read as Latin-1, so a comment in a legacy encoding does no harm.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = Encoding::of(bytes);
    let text = match encoding {
        Encoding::Utf8 => utf8(&bytes[mark..]),
        Encoding::Utf16Le => utf16(&bytes[mark..], u16::from_le_bytes),
        Encoding::Utf16Be => utf16(&bytes[mark..], u16::from_be_bytes),
    };
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// How a file's characters are bytes.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The encoding of `bytes`, and the length of their byte-order mark.
    pub(crate) fn of(bytes: &[u8]) -> (Encoding, usize) {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
            _ if is_often_zero(bytes, 1) => (Encoding::Utf16Le, 0),
            _ if is_often_zero(bytes, 0) => (Encoding::Utf16Be, 0),
            _ => (Encoding::Utf8, 0),
        }
    }

    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// Whether the byte at `offset` in each pair is often zero, as the high byte of ASCII in UTF-16 is.
fn is_often_zero(bytes: &[u8], offset: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(1 << 14);
    let all = pairs.len();
    pairs.filter(|pair| pair[offset] == 0 && pair[1 - offset] != 0).count() * 8 > all
}

fn utf8(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|read| read.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
