//! The declared types of variables and registers.
//!
//! As in herd7, a type plays no part while a test runs. It decides how a final value is printed, and
//! which of its bits a condition compares.

use crate::machine::{Code, Integers};

/// An integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Type {
    bits: u32,
    is_signed: bool,
}

impl Type {
    pub(super) const INT: Self = Self { bits: 32, is_signed: true };
    const POINTER: Self = Self { bits: 128, is_signed: false };

    /// The type that is written with `words`. herd7 takes `long` for `int`.
    pub(super) fn named(words: &[&str]) -> Self {
        let (mut bits, mut is_signed) = (Self::INT.bits, true);
        for word in words {
            let name = word.trim_start_matches('_').trim_start_matches("atomic_");
            let name = name.trim_end_matches("_t");
            is_signed &= !name.starts_with('u');
            bits = match name.trim_start_matches('u') {
                "*" => return Self::POINTER,
                "char" | "schar" | "int8" => 8,
                "short" | "int16" => 16,
                "int64" => 64,
                "int128" | "intptr" => 128,
                _ => bits,
            };
        }
        Self { bits, is_signed }
    }

    /// `value` in this type. An address stays as it is.
    pub(super) fn wrap(self, code: &Code, value: i64) -> i128 {
        let widest = if code.integers == Integers::Wrapping { 32 } else { 128 };
        let spare = 128 - self.bits.min(widest);
        match self.is_signed {
            _ if code.global(value).is_some() => value.into(),
            true => i128::from(value) << spare >> spare,
            false => ((i128::from(value) << spare).cast_unsigned() >> spare).cast_signed(),
        }
    }

    pub(super) fn show(self, code: &Code, value: i64) -> String {
        match self.is_signed {
            _ if code.global(value).is_some() => show_value(code, value),
            true => self.wrap(code, value).to_string(),
            false => self.wrap(code, value).cast_unsigned().to_string(),
        }
    }
}

/// A number, or a pointer by the name of its variable.
pub(super) fn show_value(code: &Code, value: i64) -> String {
    match code.global(value) {
        Some((global, 0)) => global.name.clone(),
        Some((global, offset)) => format!("{}{offset:+}", global.name),
        None => value.to_string(),
    }
}
