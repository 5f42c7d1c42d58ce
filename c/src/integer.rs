//! C's integer types on an LP64 target, and their arithmetic.

use std::fmt;

use crate::ast::Binary;

/// The conversion ranks, from the lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Bool,
    /// `signed char` and `unsigned char`.
    Byte,
    /// Plain `char`, which is signed but a type of its own.
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Integer {
    pub rank: Rank,
    pub is_signed: bool,
}

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    Overflow,
    DivisionByZero,
    Shift,
}

impl Integer {
    pub(crate) const BOOL: Integer = Integer::unsigned(Rank::Bool);
    pub(crate) const CHAR: Integer = Integer::signed(Rank::Char);
    pub(crate) const BYTE: Integer = Integer::unsigned(Rank::Byte);
    pub(crate) const INT: Integer = Integer::signed(Rank::Int);
    pub(crate) const UNSIGNED: Integer = Integer::unsigned(Rank::Int);
    pub(crate) const LONG: Integer = Integer::signed(Rank::Long);
    /// `size_t`
    pub(crate) const SIZE: Integer = Integer::unsigned(Rank::Long);

    pub(crate) const fn signed(rank: Rank) -> Integer {
        Integer { rank, is_signed: true }
    }

    pub(crate) const fn unsigned(rank: Rank) -> Integer {
        Integer { rank, is_signed: false }
    }

    pub(crate) fn bytes(self) -> u64 {
        match self.rank {
            Rank::Bool | Rank::Byte | Rank::Char => 1,
            Rank::Short => 2,
            Rank::Int => 4,
            Rank::Long | Rank::LongLong => 8,
        }
    }

    pub(crate) fn bits(self) -> u32 {
        self.bytes() as u32 * 8
    }

    /// `value` converted to this type. Signed types wrap, as GCC and Clang define.
    pub(crate) fn convert(self, value: i128) -> i128 {
        let spare = 128 - self.bits();
        match self {
            Integer::BOOL => i128::from(value != 0),
            Integer { is_signed: true, .. } => value << spare >> spare,
            _ => ((value as u128) << spare >> spare) as i128,
        }
    }

    pub(crate) fn holds(self, value: i128) -> bool {
        self.convert(value) == value
    }

    /// The integer promotions (C11 6.3.1.1).
    pub(crate) fn promoted(self) -> Integer {
        if self.rank < Rank::Int { Integer::INT } else { self }
    }

    /// The usual arithmetic conversions (C11 6.3.1.8).
    pub(crate) fn common(self, other: Integer) -> Integer {
        let (left, right) = (self.promoted(), other.promoted());
        let (high, low) = if left.rank >= right.rank { (left, right) } else { (right, left) };
        let is_signed = high.is_signed && (low.is_signed || high.bytes() > low.bytes());
        Integer { rank: high.rank, is_signed }
    }

    /// `left operator right` on values of this type. The count of a shift may be of any type.
    pub(crate) fn apply(
        self,
        operator: Binary,
        left: i128,
        right: i128,
    ) -> Result<i128, Undefined> {
        let exact = match operator {
            Binary::Divide | Binary::Remainder if right == 0 => Err(Undefined::DivisionByZero)?,
            Binary::Remainder if !self.holds(left / right) => Err(Undefined::Overflow)?,
            Binary::ShiftLeft | Binary::ShiftRight if !(0..self.bits().into()).contains(&right) => {
                Err(Undefined::Shift)?
            }
            Binary::ShiftLeft if left < 0 => Err(Undefined::Shift)?,
            Binary::Add => left + right,
            Binary::Subtract => left - right,
            Binary::Multiply => left.wrapping_mul(right),
            Binary::Divide => left / right,
            Binary::Remainder => left % right,
            Binary::ShiftLeft => left << right,
            Binary::ShiftRight => left >> right,
            Binary::And => left & right,
            Binary::Or => left | right,
            Binary::Xor => left ^ right,
            Binary::Less => (left < right).into(),
            Binary::LessOrEqual => (left <= right).into(),
            Binary::Greater => (left > right).into(),
            Binary::GreaterOrEqual => (left >= right).into(),
            Binary::Equal => (left == right).into(),
            Binary::NotEqual => (left != right).into(),
        };
        if self.is_signed && !self.holds(exact) {
            return Err(Undefined::Overflow);
        }
        Ok(self.convert(exact))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.rank {
            Rank::Bool => return f.write_str("_Bool"),
            Rank::Byte if self.is_signed => "signed char",
            Rank::Byte | Rank::Char => "char",
            Rank::Short => "short",
            Rank::Int => "int",
            Rank::Long => "long",
            Rank::LongLong => "long long",
        };
        write!(f, "{}{name}", if self.is_signed { "" } else { "unsigned " })
    }
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Undefined::Overflow => "signed overflow",
            Undefined::DivisionByZero => "division by zero",
            Undefined::Shift => "a bad shift",
        })
    }
}
