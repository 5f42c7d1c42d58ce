//! Changing a text in places, and a file without disturbing its other bytes.

use crate::Span;
use crate::decode::Encoding;

/// Puts `text` in the place of `span`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    /// What goes. It is empty for an insertion.
    pub span: Span,
    /// What comes.
    pub text: String,
}

/// `text` after `edits`, all of which are about it as it stands.
pub fn edit_text(text: &str, edits: &[Edit]) -> String {
    let edited = splice(text.as_bytes(), edits, |offset| offset, |new| new.into());
    String::from_utf8_lossy(&edited).into_owned()
}

/// The `bytes` of a file after `edits` of its `text`, which is what [`decode`](crate::decode) gave.
///
/// What they leave keeps its bytes, and what they add is in the file's encoding.
pub fn edit_bytes(bytes: &[u8], text: &str, edits: &[Edit]) -> Vec<u8> {
    let (encoding, mut at) = Encoding::of(bytes);
    let crlf = encoding.encode("\r\n");
    let mut offsets = Vec::with_capacity(text.len() + 1);
    for character in text.chars() {
        offsets.extend(std::iter::repeat_n(at, character.len_utf8()));
        let rest = bytes.get(at..).unwrap_or_default();
        at += match encoding {
            _ if rest.starts_with(&crlf) => crlf.len(),
            Encoding::Utf8 if rest.starts_with(character.encode_utf8(&mut [0; 4]).as_bytes()) => {
                character.len_utf8()
            }
            Encoding::Utf8 => 1,
            Encoding::Utf16Le | Encoding::Utf16Be => 2 * character.len_utf16(),
        };
    }
    let offset = |offset: usize| offsets.get(offset).copied().unwrap_or(at);
    splice(bytes, edits, offset, |new| encoding.encode(new))
}

/// How the first line of the file with these `bytes` ends, which is how new lines should.
pub fn line_end(bytes: &[u8]) -> &'static str {
    let (encoding, mark) = Encoding::of(bytes);
    let [cr, lf] = ["\r", "\n"].map(|end| encoding.encode(end));
    let mut units = bytes[mark..].chunks(lf.len()).skip_while(|unit| *unit != cr && *unit != lf);
    match (units.next() == Some(&cr), units.next() == Some(&lf)) {
        (true, true) => "\r\n",
        (true, false) => "\r",
        (false, _) => "\n",
    }
}

fn splice(
    bytes: &[u8],
    edits: &[Edit],
    offset: impl Fn(usize) -> usize,
    encode: impl Fn(&str) -> Vec<u8>,
) -> Vec<u8> {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut edited, mut done) = (Vec::with_capacity(bytes.len()), 0);
    for Edit { span, text } in edits {
        // Two deletions may both take the space between them.
        let [start, end] =
            [span.start, span.end].map(|it| offset(it as usize).clamp(done, bytes.len()));
        edited.extend(&bytes[done..start]);
        edited.extend(encode(text));
        done = end;
    }
    edited.extend(&bytes[done..]);
    edited
}
