//! From text to tokens. No word is a keyword here: the parser decides by where it stands.

use std::ops::Range;

use palisade_source::{Diagnostic, FileId, Span};

use crate::ast::Infix;
use crate::diagnostic::Result;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// A name, a path such as `Token::Held`, or a keyword.
    Word,
    /// A name in backticks, which is never a keyword.
    Quoted,
    Number,
    /// A file name in double quotes.
    Text,
    Infix(Infix),
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    OpenAngle,
    CloseAngle,
    Comma,
    Semicolon,
    Colon,
    Dot,
    Range,
    Assign,
    Bang,
    Tilde,
    Hash,
    Box,
    CrossedBox,
    /// A character that starts no token.
    Stray,
    /// A comment or a quotation that never ends.
    Unclosed,
    End,
}

/// Each sign before any that is a prefix of it, and its plain spelling before its Unicode one.
const SIGNS: &[(&str, Token)] = &[
    ("(", Token::OpenParen),
    (")", Token::CloseParen),
    (",", Token::Comma),
    (";", Token::Semicolon),
    ("{", Token::OpenBrace),
    ("}", Token::CloseBrace),
    ("[", Token::OpenBracket),
    ("]", Token::CloseBracket),
    (":", Token::Colon),
    ("..", Token::Range),
    (".", Token::Dot),
    ("-||-", Token::Infix(Infix::Equivalent)),
    ("|->", Token::Infix(Infix::PointsTo)),
    ("|=>", Token::Infix(Infix::Moves)),
    ("|-", Token::Infix(Infix::Entails)),
    ("||", Token::Infix(Infix::Or)),
    ("&&", Token::Infix(Infix::And)),
    ("~>", Token::Infix(Infix::LeadsTo)),
    ("==>", Token::Infix(Infix::Implies)),
    ("==", Token::Infix(Infix::Eq)),
    ("!=", Token::Infix(Infix::Ne)),
    ("<=", Token::Infix(Infix::Le)),
    (">=", Token::Infix(Infix::Ge)),
    ("<<", Token::Infix(Infix::ShiftLeft)),
    (">>", Token::Infix(Infix::ShiftRight)),
    ("<", Token::Infix(Infix::Lt)),
    (">", Token::Infix(Infix::Gt)),
    ("**", Token::Infix(Infix::Star)),
    ("+", Token::Infix(Infix::Add)),
    ("-", Token::Infix(Infix::Sub)),
    ("*", Token::Infix(Infix::Mul)),
    ("/", Token::Infix(Infix::Div)),
    ("%", Token::Infix(Infix::Rem)),
    ("&", Token::Infix(Infix::BitAnd)),
    ("|", Token::Infix(Infix::BitOr)),
    ("^", Token::Infix(Infix::BitXor)),
    ("~", Token::Tilde),
    ("#", Token::Hash),
    ("=", Token::Assign),
    ("!", Token::Bang),
    ("⊣⊢", Token::Infix(Infix::Equivalent)),
    ("⊢", Token::Infix(Infix::Entails)),
    ("⇛", Token::Infix(Infix::Moves)),
    ("⇝", Token::Infix(Infix::LeadsTo)),
    ("⋉", Token::Infix(Infix::LeadsTo)),
    ("⇒", Token::Infix(Infix::Implies)),
    ("∨", Token::Infix(Infix::Or)),
    ("∧", Token::Infix(Infix::And)),
    ("∗", Token::Infix(Infix::Star)),
    ("↦", Token::Infix(Infix::PointsTo)),
    ("≠", Token::Infix(Infix::Ne)),
    ("≤", Token::Infix(Infix::Le)),
    ("≥", Token::Infix(Infix::Ge)),
    ("¬", Token::Bang),
    ("□", Token::Box),
    ("⊠", Token::CrossedBox),
    ("⟨", Token::OpenAngle),
    ("⟩", Token::CloseAngle),
    ("∃", Token::Word),
    ("∀", Token::Word),
];

impl Token {
    /// How a sign is written.
    pub(crate) fn spelling(self) -> &'static str {
        SIGNS.iter().find(|(_, token)| *token == self).map_or("", |(spelling, _)| spelling)
    }
}

impl Infix {
    /// How the operator is written.
    pub(crate) fn spelling(self) -> &'static str {
        Token::Infix(self).spelling()
    }
}

/// The tokens of `text`, ending in [`Token::End`].
pub(crate) fn tokens(file: FileId, text: &str) -> Result<Vec<(Token, Span)>> {
    let mut tokens = Vec::new();
    let mut end = 0;
    loop {
        let rest = skip_blanks(&text[end..]);
        let start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            tokens.push((Token::End, Span::new(file, end..end)));
            return Ok(tokens);
        };
        let (token, length) = token(first, rest);
        end = start + length;
        let span = Span::new(file, start..end);
        if tokens.len() == limits::TOKENS {
            return Err(Diagnostic::limit(span, "tokens in a script", limits::TOKENS));
        }
        tokens.push((token, span));
    }
}

/// Whether `text` is read as one word.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && word_length(text) == text.len()
}

/// Whether `left` and `right` are still two tokens with nothing between them.
pub(crate) fn stay_apart(left: &str, right: &str) -> bool {
    let both = format!("{left}{right}");
    comment_length(&both).is_none()
        && both.chars().next().is_none_or(|first| token(first, &both).1 == left.len())
}

/// The comments of `text` from `start` to the next token.
pub(crate) fn comments(text: &str, mut start: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let rest = text[start..].trim_start_matches(is_blank);
        let from = text.len() - rest.len();
        start = from + comment_length(rest)?;
        Some(from..start)
    })
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The length of the comment that `text` starts with, if it starts with one that ends.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(length_while(text, |c| c != '\n' && c != '\r'));
    }
    Some(text.strip_prefix("/*")?.find("*/")? + "/**/".len())
}

fn skip_blanks(text: &str) -> &str {
    let end = comments(text, 0).last().map_or(0, |comment| comment.end);
    text[end..].trim_start_matches(is_blank)
}

fn token(first: char, text: &str) -> (Token, usize) {
    match first {
        '0'..='9' => (Token::Number, length_while(text, |c| c.is_ascii_alphanumeric() || c == '_')),
        '"' => quotation(text, '"', Token::Text),
        '`' => quotation(text, '`', Token::Quoted),
        _ if starts_word(first) => (Token::Word, word_length(text)),
        _ if text.starts_with("/*") => (Token::Unclosed, text.len()),
        _ => match SIGNS.iter().find(|(spelling, _)| text.starts_with(spelling)) {
            Some((spelling, token)) => (*token, spelling.len()),
            None => (Token::Stray, first.len_utf8()),
        },
    }
}

fn quotation(text: &str, quote: char, token: Token) -> (Token, usize) {
    let end = 1 + length_while(&text[1..], |c| c != quote && c != '\n');
    if text[end..].starts_with(quote) { (token, end + 1) } else { (Token::Unclosed, end) }
}

fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn word_length(text: &str) -> usize {
    let mut end = 0;
    loop {
        end += length_while(&text[end..], |c| c.is_alphanumeric() || c == '_' || c == '\'');
        match text[end..].strip_prefix("::") {
            Some(rest) if rest.starts_with(starts_word) => end += 2,
            _ => return end,
        }
    }
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}
