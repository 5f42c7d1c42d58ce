//! Files as different editors write them.

use palisade_syntax::{DecodeError, Position, Sources, Span, decode, limits};

use crate::script::loaded;

const TEXT: &str = "logic gps;\n// é\ntheorem t: emp ⊢ true by {}\n";

#[test]
fn every_encoding_gives_the_same_text() {
    for text in [TEXT.to_owned(), TEXT.replace('\n', "\r\n"), format!("\u{feff}{TEXT}")] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(decode(&bytes).as_deref(), Ok(TEXT));
        }
    }
}

#[test]
fn bytes_that_are_not_utf8_are_latin1() {
    assert_eq!(decode(b"// caf\xe9\rx").as_deref(), Ok("// café\nx"));
    assert_eq!(decode(b"").as_deref(), Ok(""));
}

#[test]
fn a_file_past_the_limit_is_refused() {
    assert_eq!(decode(&vec![0; limits::FILE_BYTES + 1]), Err(DecodeError::TooLarge));
}

#[test]
fn blanks_and_comments_are_skipped() {
    let script = loaded("theorem\tt:\u{a0}/* a\n * b */ 1 < 2\r\nby {} // no last newline");
    assert_eq!(script.outline(), "t");
}

#[test]
fn columns_count_characters() {
    let mut sources = Sources::default();
    let start = TEXT.find("true").unwrap();
    let span = Span::new(sources.add("a.pal", TEXT), start..start + 4);
    assert_eq!(sources.position(span), Position { line: 3, column: 18 });
    assert_eq!((sources.place(span).as_str(), sources.snippet(span)), ("a.pal:3:18", "true"));
}
