//! The operations on two integers that every kind of program shares.

/// An operation on two integers. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `%`, which is never negative.
    Remainder,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// The quotient that goes with [`Remainder`](Self::Remainder).
    Divide,
    /// C's `/`, which rounds towards zero.
    TruncatedDivide,
    /// C's `%`, which has the sign of the dividend.
    TruncatedRemainder,
    /// `&`
    And,
    /// `|`
    Or,
    /// `^`
    Xor,
    /// The complement of `&`.
    Nand,
    /// `<<`
    ShiftLeft,
    /// `>>`, which keeps the sign.
    ShiftRight,
    /// The lesser of the two. On conditions it is `&&`.
    Min,
    /// The greater of the two. On conditions it is `||`.
    Max,
}

impl Operator {
    /// The result on mathematical integers, unless there is none or it needs more than 128 bits.
    #[inline]
    pub(crate) fn exactly(self, left: i128, right: i128) -> Option<i128> {
        Some(match self {
            Self::Add => left.checked_add(right)?,
            Self::Subtract => left.checked_sub(right)?,
            Self::Multiply => left.checked_mul(right)?,
            Self::Divide => left.checked_div_euclid(right)?,
            Self::Remainder => left.checked_rem_euclid(right)?,
            Self::TruncatedDivide => left.checked_div(right)?,
            Self::TruncatedRemainder => left.checked_rem(right)?,
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Nand => !(left & right),
            Self::ShiftLeft => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?)?,
            Self::ShiftRight => left >> u32::try_from(right.min(127)).ok()?,
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::LessOrEqual => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::GreaterOrEqual => (left >= right).into(),
        })
    }

    pub(crate) fn divides(self) -> bool {
        use Operator::{Divide, Remainder, TruncatedDivide, TruncatedRemainder};
        matches!(self, Divide | Remainder | TruncatedDivide | TruncatedRemainder)
    }

    pub(crate) fn shifts(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }
}
