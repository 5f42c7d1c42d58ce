//! What becomes of a result that does not fit: in C, in a litmus test and in a script.

use std::num::NonZeroU128;

use super::address::is_address;
use super::{CutReason, Fault};
use crate::Operator;

/// An integer type of C. A value is held in an `i64`, extended by its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar {
    bytes: u8,
    is_signed: bool,
}

#[expect(missing_docs, reason = "the names say it all")]
impl Scalar {
    pub const I8: Self = Self::new(1, true);
    pub const U8: Self = Self::new(1, false);
    pub const I16: Self = Self::new(2, true);
    pub const U16: Self = Self::new(2, false);
    pub const I32: Self = Self::new(4, true);
    pub const U32: Self = Self::new(4, false);
    pub const I64: Self = Self::new(8, true);
    pub const U64: Self = Self::new(8, false);
}

impl Scalar {
    /// The type of this many bytes.
    ///
    /// # Panics
    /// Unless `bytes` is from 1 to 8.
    pub const fn new(bytes: u8, is_signed: bool) -> Self {
        assert!(matches!(bytes, 1..=8), "a scalar has from 1 to 8 bytes");
        Self { bytes, is_signed }
    }

    /// Its size.
    pub fn bytes(self) -> u8 {
        self.bytes
    }

    /// The value of this type that has the same low bits.
    pub fn wrap(self, value: i64) -> i64 {
        let spare = 64 - self.bits();
        if self.is_signed {
            value << spare >> spare
        } else {
            ((value << spare) as u64 >> spare) as i64
        }
    }

    pub(crate) fn unsigned(self) -> Self {
        Self { is_signed: false, ..self }
    }

    fn bits(self) -> u32 {
        u32::from(self.bytes) * 8
    }

    /// The number that `value` stands for.
    pub(crate) fn meaning(self, value: i64) -> i128 {
        let value = self.wrap(value);
        if self.is_signed { value.into() } else { (value as u64).into() }
    }

    pub(super) fn apply(self, operator: Operator, left: i64, right: i64) -> Result<i64, Fault> {
        let is_negative_shift = operator == Operator::ShiftLeft && self.meaning(left) < 0;
        if operator.shifts() && (is_negative_shift || !(0..self.bits().into()).contains(&right)) {
            return Err(Fault::BadShift);
        }
        if operator.divides() && self.wrap(right) == 0 {
            return Err(Fault::DivisionByZero);
        }
        if !self.is_signed {
            return Ok(self.wrapping(operator, left, right));
        }
        let fitting = |operator: Operator| {
            let exact = operator.exactly(self.meaning(left), self.meaning(right));
            exact.filter(|&exact| exact == self.meaning(exact as i64)).ok_or(Fault::Overflow)
        };
        // C leaves a remainder undefined where its quotient is.
        if operator.divides() {
            fitting(Operator::TruncatedDivide)?;
        }
        Ok(fitting(operator)? as i64)
    }

    /// The low bits of the result, which is what an atomic update writes.
    pub(super) fn wrapping(self, operator: Operator, left: i64, right: i64) -> i64 {
        self.wrap(match operator {
            Operator::Multiply => left.wrapping_mul(right),
            _ => operator.exactly(self.meaning(left), self.meaning(right)).unwrap_or(0) as i64,
        })
    }
}

/// The integers of instructions that have no type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integers {
    /// A result wraps at 32 bits, unless it is an address.
    Wrapping,
    /// A result is kept, and a run that needs more than 64 bits is cut.
    Unbounded,
}

impl Integers {
    pub(crate) fn apply(self, operator: Operator, left: i64, right: i64) -> Result<i64, CutReason> {
        let exact = exactly(operator, left, right)?;
        let moves_pointer = matches!(operator, Operator::Add | Operator::Subtract)
            && is_address(left) != is_address(right);
        if self == Self::Wrapping && !moves_pointer {
            return Ok((exact as i32).into());
        }
        exact.try_into().map_err(|_| CutReason::Overflow)
    }
}

/// What an atomic update that counts modulo `size` writes over `old`.
pub(super) fn modulo(
    size: NonZeroU128,
    operator: Operator,
    old: i64,
    operand: i64,
) -> Result<i64, CutReason> {
    let size = i128::try_from(size.get()).unwrap_or(i128::MAX);
    exactly(operator, old, operand)?.rem_euclid(size).try_into().map_err(|_| CutReason::Overflow)
}

fn exactly(operator: Operator, left: i64, right: i64) -> Result<i128, CutReason> {
    let reason = if operator.divides() { CutReason::DivisionByZero } else { CutReason::Overflow };
    operator.exactly(left.into(), right.into()).ok_or(reason)
}
