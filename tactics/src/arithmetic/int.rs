//! Unbounded integers that stay in a machine word while they can.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// An integer. It is `Big` only if it does not fit `Small`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Int {
    Small(i64),
    Big(Rc<BigInt>),
}

impl Int {
    pub(super) const ZERO: Int = Int::Small(0);
    pub(super) const ONE: Int = Int::Small(1);

    pub(super) fn to_big(&self) -> BigInt {
        match self {
            Int::Small(small) => BigInt::from(*small),
            Int::Big(big) => BigInt::clone(big),
        }
    }

    /// Applies `small` if the operands and the result allow it, and otherwise `big`.
    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: impl FnOnce(BigInt, BigInt) -> BigInt,
    ) -> Int {
        if let (Int::Small(a), Int::Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Int::Small(result);
        }
        Int::from(&big(self.to_big(), other.to_big()))
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Int::Small(0))
    }

    pub(super) fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    pub(super) fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The quotient by a positive number, rounded down.
    pub(super) fn floor(&self, divisor: &Int) -> Int {
        self.combine(divisor, i64::checked_div_euclid, |a, b| a.div_floor(&b))
    }

    /// The quotient by a positive number, if it is whole.
    pub(super) fn exact(&self, divisor: &Int) -> Option<Int> {
        Some(self.floor(divisor)).filter(|quotient| quotient * divisor == *self)
    }

    pub(super) fn gcd(&self, other: &Int) -> Int {
        let small = |a: i64, b: i64| a.unsigned_abs().gcd(&b.unsigned_abs()).try_into().ok();
        self.combine(other, small, |a, b| a.gcd(&b))
    }

    /// About how much work it is to calculate with the number.
    pub(super) fn cost(&self) -> usize {
        match self {
            Int::Small(_) => 1,
            Int::Big(big) => (8 + big.bits() as usize / 32).pow(2),
        }
    }
}

impl From<&BigInt> for Int {
    fn from(big: &BigInt) -> Int {
        big.to_i64().map_or_else(|| Int::Big(Rc::new(big.clone())), Int::Small)
    }
}

impl Add for &Int {
    type Output = Int;

    fn add(self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, BigInt::add)
    }
}

impl Sub for &Int {
    type Output = Int;

    fn sub(self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, BigInt::sub)
    }
}

impl Mul for &Int {
    type Output = Int;

    fn mul(self, other: &Int) -> Int {
        self.combine(other, i64::checked_mul, BigInt::mul)
    }
}

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
