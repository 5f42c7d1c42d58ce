//! The values of integer constants, character constants and strings.

use std::iter::Peekable;
use std::str::Chars;

use palisade_source::abridged;

use crate::integer::{Integer, Rank};
use crate::token::{Result, Token};

/// The value and type of an integer constant (C11 6.4.4.1).
pub(crate) fn integer(token: &Token) -> Result<(i128, Integer)> {
    let text = token.text.to_ascii_lowercase().replace('\'', "");
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x', ..] => (16, &text[2..]),
        [b'0', b'b', ..] => (2, &text[2..]),
        [b'0', ..] => (8, &text[..]),
        _ => (10, &text[..]),
    };
    if rest.contains(['.', if radix == 16 { 'p' } else { 'e' }]) {
        return Err(token.place.refuse("floating point"));
    }
    let (digits, suffix) = rest.split_at(rest.find(['u', 'l']).unwrap_or(rest.len()));
    let error = |why: &str| token.place.error(format!("`{}` {why}", abridged(&token.text)));
    let least = match suffix {
        _ if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) => None,
        "" | "u" => Some(Rank::Int),
        "l" | "ul" | "lu" => Some(Rank::Long),
        "ll" | "ull" | "llu" => Some(Rank::LongLong),
        _ => None,
    };
    let least = least.ok_or_else(|| error("is not a number"))?;
    let value = u64::from_str_radix(digits, radix).map_err(|_| error("does not fit in 64 bits"))?;
    let is_unsigned = suffix.contains('u');
    let fitting = [Rank::Int, Rank::Long, Rank::LongLong]
        .into_iter()
        .filter(|rank| *rank >= least)
        .flat_map(|rank| [Integer::signed(rank), Integer::unsigned(rank)])
        .filter(|ty| if ty.is_signed { !is_unsigned } else { is_unsigned || radix != 10 })
        .find(|ty| ty.holds(value.into()));
    Ok((value.into(), fitting.unwrap_or(Integer::unsigned(Rank::LongLong))))
}

/// The value and type of a character constant.
pub(crate) fn character(token: &Token) -> Result<(i128, Integer)> {
    let element = element(token);
    match units(token, element)?[..] {
        [] => Err(token.place.error("a character constant cannot be empty")),
        [unit] if element == Integer::CHAR => Ok((unit, Integer::INT)),
        [unit] => Ok((unit, element)),
        ref several => {
            let packed = several.iter().fold(0, |packed, unit| packed << 8 | unit & 0xff);
            Ok((Integer::INT.convert(packed), Integer::INT))
        }
    }
}

/// The elements of adjacent strings, with the final zero, and their type.
pub(crate) fn string(tokens: &[Token]) -> Result<(Vec<i128>, Integer)> {
    let wide = tokens.iter().map(element).find(|element| *element != Integer::CHAR);
    let element = wide.unwrap_or(Integer::CHAR);
    let mut all = Vec::new();
    for token in tokens {
        all.extend(units(token, element)?);
    }
    all.push(0);
    Ok((all, element))
}

/// What adjacent strings say, for Palisade itself to read.
pub(crate) fn text(tokens: &[Token]) -> Result<String> {
    let (units, _) = string(tokens)?;
    let bytes: Vec<u8> = units[..units.len() - 1].iter().map(|unit| *unit as u8).collect();
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// `text` as a string constant.
pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", escape(text))
}

/// `text` as it stands between the quotes of a string constant.
pub(crate) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

fn element(token: &Token) -> Integer {
    match token.text.as_bytes() {
        [b'L', ..] => Integer::INT,
        [b'U', ..] => Integer::UNSIGNED,
        [b'u', b'"' | b'\'', ..] => Integer::unsigned(Rank::Short),
        _ => Integer::CHAR,
    }
}

fn units(token: &Token, element: Integer) -> Result<Vec<i128>> {
    let open = token.text.find(['"', '\'']).unwrap_or(0);
    let mut rest = token.text[open + 1..token.text.len() - 1].chars().peekable();
    let bad = || token.place.error("this has a bad escape sequence");
    let mut units: Vec<u32> = Vec::new();
    while let Some(first) = rest.next() {
        let character = match first {
            '\\' if rest.peek().is_some_and(|next| next.is_digit(8)) => {
                units.push(digits(&mut rest, 8, 3).ok_or_else(bad)?);
                continue;
            }
            '\\' => match rest.next().ok_or_else(bad)? {
                'x' => {
                    units.push(digits(&mut rest, 16, usize::MAX).ok_or_else(bad)?);
                    continue;
                }
                'u' => digits(&mut rest, 16, 4).and_then(char::from_u32).ok_or_else(bad)?,
                'U' => digits(&mut rest, 16, 8).and_then(char::from_u32).ok_or_else(bad)?,
                letter => escaped(letter),
            },
            plain => plain,
        };
        match element.bytes() {
            1 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            2 => units.extend(character.encode_utf16(&mut [0; 2]).iter().copied().map(u32::from)),
            _ => units.push(character.into()),
        }
    }
    Ok(units.into_iter().map(|unit| element.convert(unit.into())).collect())
}

fn escaped(letter: char) -> char {
    match letter {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        other => other,
    }
}

/// A number of at least one digit, and at `most` so many.
fn digits(rest: &mut Peekable<Chars>, radix: u32, most: usize) -> Option<u32> {
    let digits = std::iter::from_fn(|| rest.next_if(|next| next.is_digit(radix))).take(most);
    u32::from_str_radix(&digits.collect::<String>(), radix).ok()
}
