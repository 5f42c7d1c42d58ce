//! From text to preprocessing tokens.

use palisade_source::{FileId, Span};

use crate::limits;
use crate::token::{Kind, Place, Result, Token};

/// The longest first, so that the first match is the right one.
const PUNCTUATORS: &[&str] = &[
    "%:%:", "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
    "*=", "/=", "%=", "+=", "-=", "&=", "^=", "|=", "##", "<:", ":>", "<%", "%>", "%:",
];
const SINGLE_PUNCTUATORS: &str = "[](){}.&*+-~!/%<>^|?:;=,#";

/// The tokens of `text`, which is the content of `file`.
pub(crate) fn tokens(text: &str, file: FileId) -> Result<Vec<Token>> {
    let spliced = Spliced::new(text);
    let text = spliced.text.as_str();
    let place = |start: usize, end: usize| {
        Place::at(Span::new(file, spliced.original(start)..spliced.original(end - 1) + 1))
    };
    let mut tokens = Vec::new();
    let (mut at, mut starts_line, mut follows_space) = (0, true, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || place(at, at + 2).error("this comment is never closed");
            at += comment.find("*/").ok_or_else(unclosed)? + 4;
        } else if rest.starts_with("//") {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if is_blank(first) {
            starts_line |= first == '\n';
            at += first.len_utf8();
        } else {
            let (kind, length) = measure(rest, first);
            let token = Token::new(kind, plain(&rest[..length]), place(at, at + length));
            if tokens.len() == limits::TOKENS {
                return Err(token.place.limit("tokens", limits::TOKENS));
            }
            tokens.push(Token { starts_line, follows_space, ..token });
            (at, starts_line, follows_space) = (at + length, false, false);
            continue;
        }
        follows_space = true;
    }
    Ok(tokens)
}

/// The kind of the one token that `text` spells, if it spells exactly one.
pub(crate) fn single(text: &str) -> Option<Kind> {
    let (kind, length) = measure(text, text.chars().next()?);
    (length == text.len()).then_some(kind)
}

/// White space, and what editors leave unseen: byte-order marks and the end-of-file mark of DOS.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// The usual spelling of a digraph.
fn plain(text: &str) -> &str {
    match text {
        "<:" => "[",
        ":>" => "]",
        "<%" => "{",
        "%>" => "}",
        "%:" => "#",
        "%:%:" => "##",
        _ => text,
    }
}

/// The kind and length of the token at the start of `rest`.
fn measure(rest: &str, first: char) -> (Kind, usize) {
    if rest.strip_prefix('.').unwrap_or(rest).starts_with(|next: char| next.is_ascii_digit()) {
        return (Kind::Number, number(rest));
    }
    let word = rest.find(|next| !is_in_word(next)).unwrap_or(rest.len());
    if matches!(&rest[..word], "" | "L" | "u" | "U" | "u8")
        && let Some((kind, length)) = quoted(&rest[word..])
    {
        return (kind, word + length);
    }
    if word > 0 {
        return (Kind::Word, word);
    }
    match PUNCTUATORS.iter().find(|punctuator| rest.starts_with(**punctuator)) {
        Some(punctuator) => (Kind::Punctuator, punctuator.len()),
        None if SINGLE_PUNCTUATORS.contains(first) => (Kind::Punctuator, 1),
        // An open quote takes the rest of its line, which is then searched only once.
        None if matches!(first, '"' | '\'') => (Kind::Other, rest.find('\n').unwrap_or(rest.len())),
        None => (Kind::Other, first.len_utf8()),
    }
}

fn number(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let goes_on = |at: usize| match bytes[at] {
        b'+' | b'-' => matches!(bytes[at - 1], b'e' | b'E' | b'p' | b'P'),
        b'\'' => bytes.get(at + 1).is_some_and(u8::is_ascii_alphanumeric),
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.'),
    };
    (1..bytes.len()).find(|at| !goes_on(*at)).unwrap_or(bytes.len())
}

/// A string or character constant that is closed on its line.
fn quoted(rest: &str) -> Option<(Kind, usize)> {
    let mut bytes = rest.bytes().enumerate();
    let (quote, kind) = match bytes.next()?.1 {
        b'"' => (b'"', Kind::String),
        b'\'' => (b'\'', Kind::Character),
        _ => return None,
    };
    loop {
        match bytes.next()? {
            (_, b'\n') => return None,
            (_, b'\\') => _ = bytes.next(),
            (at, byte) if byte == quote => return Some((kind, at + 1)),
            _ => {}
        }
    }
}

/// A text whose continued lines are joined.
struct Spliced {
    text: String,
    /// For each splice, its offset in `text` and the bytes removed up to and with it.
    removed: Vec<(usize, usize)>,
}

impl Spliced {
    fn new(original: &str) -> Spliced {
        let (mut text, mut removed, mut total) = (String::new(), Vec::new(), 0);
        for line in original.split_inclusive('\n') {
            // As in GCC, blanks after the backslash do not stop it from continuing the line.
            match line.trim_end_matches([' ', '\t', '\n']).strip_suffix('\\') {
                Some(kept) => {
                    text.push_str(kept);
                    total += line.len() - kept.len();
                    removed.push((text.len(), total));
                }
                None => text.push_str(line),
            }
        }
        Spliced { text, removed }
    }

    /// Where the byte at `offset` stood before the lines were joined.
    fn original(&self, offset: usize) -> usize {
        let splices = self.removed.partition_point(|(at, _)| *at <= offset);
        offset + self.removed[..splices].last().map_or(0, |(_, total)| *total)
    }
}
