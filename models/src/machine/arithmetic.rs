//! Integer operations, as C and as the logic define them.

use std::num::NonZeroU128;

use super::CutReason;
use super::address::is_address;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
    /// Is never negative.
    Modulo,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    fn exactly(self, left: i64, right: i64) -> Result<i128, CutReason> {
        let (left, right) = (i128::from(left), i128::from(right));
        Ok(match self {
            Self::Divide | Self::Remainder | Self::Modulo if right == 0 => {
                return Err(CutReason::DivisionByZero);
            }
            Self::ShiftLeft | Self::ShiftRight if !(0..64).contains(&right) => {
                return Err(CutReason::Overflow);
            }
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
            Self::Modulo => left.rem_euclid(right),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left << right,
            Self::ShiftRight => left >> right,
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::LessOrEqual => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::GreaterOrEqual => (left >= right).into(),
        })
    }
}

/// What becomes of a large result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integers {
    /// It wraps at 32 bits, unless it is an address.
    Wrapping,
    /// It is kept, and a run that needs more than 64 bits is cut.
    Unbounded,
    /// As `Unbounded`, but that an atomic update counts modulo this word size.
    CountingModulo(NonZeroU128),
}

impl Integers {
    pub(crate) fn apply(self, operator: Operator, left: i64, right: i64) -> Result<i64, CutReason> {
        let exact = operator.exactly(left, right)?;
        let moves_pointer = matches!(operator, Operator::Add | Operator::Subtract)
            && is_address(left) != is_address(right);
        if self == Self::Wrapping && !moves_pointer {
            return Ok((exact as i32).into());
        }
        exact.try_into().map_err(|_| CutReason::Overflow)
    }

    /// What an atomic update writes over `old`.
    pub(crate) fn update(
        self,
        operator: Operator,
        old: i64,
        operand: i64,
    ) -> Result<i64, CutReason> {
        let Self::CountingModulo(size) = self else {
            return self.apply(operator, old, operand);
        };
        let size = i128::try_from(size.get()).unwrap_or(i128::MAX);
        let wrapped = operator.exactly(old, operand)?.rem_euclid(size);
        wrapped.try_into().map_err(|_| CutReason::Overflow)
    }
}
