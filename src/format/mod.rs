//! The forms that standard output can take.

pub(crate) mod sarif;

use std::fmt::Write;

use serde::Serialize;

use crate::style::printable;

/// What standard output holds. Errors and notes go to standard error as text, whichever it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Results for people to read
    #[default]
    Text,
    /// One JSON object a line for each theorem, or each file explored
    Json,
    /// One JSON object a line for each error, warning and verdict, with its place
    Diagnostics,
    /// The same, as one SARIF 2.1.0 log
    Sarif,
}

/// `value` on one line. What JSON may leave raw, a terminal might obey, so that is escaped too.
pub(crate) fn json(value: &impl Serialize) -> String {
    let raw = serde_json::to_string(value).expect("strings and numbers are JSON");
    let mut escaped = String::with_capacity(raw.len());
    for character in raw.chars() {
        if matches!(character, ' '..='~') || printable(character).chars().eq([character]) {
            escaped.push(character);
        } else {
            let units = character.encode_utf16(&mut [0; 2]).to_vec();
            units.iter().for_each(|unit| _ = write!(escaped, "\\u{unit:04x}"));
        }
    }
    escaped
}
