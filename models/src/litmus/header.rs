//! Reads what comes before a test's initial state.

use super::lexer::{Context, Lexer};
use super::{Cause, ParseError};
use crate::machine::Integers;

/// The first words by which herd knows tests that are not in C.
const OTHER_LANGUAGES: [&str; 14] = [
    "AArch64", "ARM", "ASL", "BPF", "CPP", "JAVA", "LISA", "MIPS", "OpenCL", "PPC", "PTX", "RISCV",
    "X86", "X86_64",
];

pub(super) struct Header {
    pub name: String,
    pub integers: Integers,
    pub unroll: Option<u32>,
}

/// Leaves `lexer` at the brace that opens the initial state.
pub(super) fn header(lexer: &mut Lexer<'_>) -> Result<Header, ParseError> {
    let mut header = Header { name: name(lexer)?, integers: Integers::Wrapping, unroll: None };
    loop {
        lexer.skip_blanks(Context::OutsideCode)?;
        match lexer.rest().chars().next() {
            None | Some('{') => return Ok(header),
            Some('"') => lexer.skip_between("\"", "\"")?,
            Some(_) => {
                let key = lexer.token(Context::OutsideCode)?;
                if key.text == "P0" {
                    return Err(key.unexpected("the initial state, such as `{}`"));
                }
                lexer.take_while(|character| matches!(character, ' ' | '\t' | '\u{a0}'));
                if lexer.rest().starts_with('=') {
                    setting(key.text, lexer, &mut header)?;
                }
            }
        }
    }
}

fn name(lexer: &mut Lexer<'_>) -> Result<String, ParseError> {
    let language = lexer.token(Context::OutsideCode)?;
    if OTHER_LANGUAGES.iter().any(|other| other.eq_ignore_ascii_case(language.text)) {
        return Err(language.unsupported("a test for"));
    }
    if language.text != "C" {
        return Err(language.unexpected("`C` and the test's name"));
    }
    lexer.take_while(|character| character.is_whitespace() && character != '\n');
    let name = lexer.take_while(|character| {
        !(character.is_whitespace() || character.is_control() || character == '{')
    });
    if name.text.is_empty() {
        return Err(lexer.token(Context::OutsideCode)?.unexpected("the test's name"));
    }
    Ok(name.text.strip_suffix(".litmus").unwrap_or(name.text).to_owned())
}

/// A line `key=value`. Most only describe the test, but `Variant` and `Unroll` change its meaning.
fn setting(key: &str, lexer: &mut Lexer<'_>, header: &mut Header) -> Result<(), ParseError> {
    let line = lexer.take_line();
    if key.eq_ignore_ascii_case("unroll") {
        let turns =
            line.text[1..].trim().parse().map_err(|_| line.unexpected("a number of turns"))?;
        header.unroll.get_or_insert(turns);
    } else if key.eq_ignore_ascii_case("variant") {
        let variants =
            line.text[1..].split(|character: char| character == ',' || character.is_whitespace());
        for variant in variants.filter(|variant| !variant.is_empty()) {
            if !variant.eq_ignore_ascii_case("S128") {
                return Err(line.error(Cause::Unsupported(format!("the variant `{variant}`"))));
            }
            header.integers = Integers::Unbounded;
        }
    }
    Ok(())
}
