//! Splits a test into tokens.

use std::ops::Range;

use super::{Cause, ParseError};

const LONG_SYMBOLS: [&str; 25] = [
    "<<=", ">>=", "/\\", "\\/", "==", "!=", "<>", "<=", ">=", "=>", "&&", "||", "<<", ">>", "++",
    "--", "->", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=",
];

/// A word, a number or a symbol. The last token of a test is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    start: usize,
    pub line: u32,
}

impl Token<'_> {
    pub(super) fn is_word(self) -> bool {
        self.text.starts_with(|first: char| is_word_character(first) && !first.is_ascii_digit())
    }

    pub(super) fn is_number(self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }

    fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub(super) fn error(self, cause: Cause) -> ParseError {
        ParseError { span: self.span(), cause }
    }

    pub(super) fn unexpected(self, expected: &str) -> ParseError {
        let found = match self.text {
            "" => "the end of the test".to_owned(),
            text => format!("`{}`", text.replace(char::is_control, "\u{fffd}")),
        };
        self.error(Cause::Unexpected { expected: expected.to_owned(), found })
    }

    /// Refuses this token, as an instance of `feature`.
    pub(super) fn unsupported(self, feature: &str) -> ParseError {
        self.error(Cause::Unsupported(format!("{feature} `{}`", self.text)))
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What surrounds the text, which decides whether `(*` opens a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    OutsideCode,
    BeforeStatement,
    InsideStatement,
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    position: usize,
    line: u32,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { source, position: 0, line: 1 }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    /// The tokens from the initial state onwards.
    pub(super) fn tokens(mut self) -> Result<Vec<Token<'a>>, ParseError> {
        let mut tokens = Vec::new();
        let (mut depth, mut closed_blocks) = (0_usize, 0);
        let mut context = Context::OutsideCode;
        loop {
            let token = self.token(context)?;
            tokens.push(token);
            match token.text {
                "" => return Ok(tokens),
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            closed_blocks += usize::from(token.text == "}" && depth == 0);
            context = match token.text {
                _ if depth == 0 || closed_blocks == 0 => Context::OutsideCode,
                "{" | "}" | ";" => Context::BeforeStatement,
                _ => Context::InsideStatement,
            };
        }
    }

    pub(super) fn token(&mut self, context: Context) -> Result<Token<'a>, ParseError> {
        self.skip_blanks(context)?;
        let rest = self.rest();
        if rest.starts_with(is_word_character) {
            return Ok(self.take_while(is_word_character));
        }
        let symbol = LONG_SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol));
        let single = rest.chars().next().map_or(0, char::len_utf8);
        Ok(self.take(symbol.map_or(single, |symbol| symbol.len())))
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Token<'a> {
        let rest = self.rest();
        self.take(rest.find(|character| !wanted(character)).unwrap_or(rest.len()))
    }

    pub(super) fn take_line(&mut self) -> Token<'a> {
        self.take_while(|character| !matches!(character, '\n' | '\r'))
    }

    /// Skips white space and comments.
    pub(super) fn skip_blanks(&mut self, context: Context) -> Result<(), ParseError> {
        loop {
            self.take_while(|character| character.is_whitespace() || character == '\u{feff}');
            match self.rest().get(..2) {
                Some("//") => _ = self.take_line(),
                Some("/*") => self.skip_between("/*", "*/")?,
                Some("(*") if opens_comment(&self.rest()[2..], context) => {
                    self.skip_nested_comment()?
                }
                _ => return Ok(()),
            }
        }
    }

    pub(super) fn skip_between(&mut self, opening: &str, closing: &str) -> Result<(), ParseError> {
        let opening = self.take(opening.len());
        let length = self.rest().find(closing).ok_or_else(|| opening.error(Cause::Unclosed))?;
        self.take(length + closing.len());
        Ok(())
    }

    fn skip_nested_comment(&mut self) -> Result<(), ParseError> {
        let opening = self.take(2);
        let (bytes, mut length, mut depth) = (self.rest().as_bytes(), 0, 1);
        while depth > 0 {
            match bytes.get(length..length + 2) {
                None => return Err(opening.error(Cause::Unclosed)),
                Some(b"(*") => (length, depth) = (length + 2, depth + 1),
                Some(b"*)") => (length, depth) = (length + 2, depth - 1),
                Some(_) => length += 1,
            }
        }
        self.take(length);
        Ok(())
    }

    fn take(&mut self, length: usize) -> Token<'a> {
        let token = Token { text: &self.rest()[..length], start: self.position, line: self.line };
        self.position += length;
        self.line += token.text.bytes().filter(|&byte| byte == b'\n').count() as u32;
        token
    }
}

/// In C, `(*x)` reads through a pointer. So there `(*` opens a comment only when the next bracket
/// is a `*)`, which no expression has, or when it stands apart at the start of a statement.
fn opens_comment(after: &str, context: Context) -> bool {
    let stands_apart =
        context == Context::BeforeStatement && after.starts_with(char::is_whitespace);
    let next_bracket = after.find(['(', ')']).map_or("", |index| &after[..=index]);
    context == Context::OutsideCode || stands_apart || next_bracket.ends_with("*)")
}
