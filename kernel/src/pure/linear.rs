//! Farkas sums over the integers and the rationals.
//!
//! Each inequality of integers is first tightened: divided by the greatest common divisor of its coefficients,
//! with the constant rounded. A cutting plane is then a sum that refutes the cut's negation.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, Zero};

use super::Literal;
use crate::error::ensure;
use crate::term::integer::check_size;
use crate::{Error, Op, Result, Sort, Term, meter};

/// The inequality `Σ coefficient × atom + constant <= 0`.
#[derive(Default)]
struct Inequality {
    coefficients: BTreeMap<Term, BigInt>,
    constant: BigInt,
}

/// Checks that the weighted sum of the literals says that a positive number is at most 0, or that
/// 0 is less than 0.
///
/// An equation `a == b` counts as `a <= b` or, with a negative weight, as `b <= a`.
pub(super) fn refute<'a>(
    summands: impl IntoIterator<Item = (&'a Literal, &'a BigInt)>,
) -> Result<()> {
    let (mut sum, mut is_strict) = (Inequality::default(), false);
    for (literal, weight) in summands {
        check_size(weight)?;
        let (low, high, gap) = match (literal.atom.shape(), literal.holds) {
            ((Op::Eq, [a, b]), true) if a.sort().is_number() && weight.is_negative() => (b, a, 0),
            _ if weight.is_negative() => return Err(Error::NegativeCoefficient),
            ((Op::Eq | Op::Le, [a, b]), true) if a.sort().is_number() => (a, b, 0),
            ((Op::Lt, [a, b]), true) => (a, b, 1),
            ((Op::Le, [a, b]), false) => (b, a, 1),
            ((Op::Lt, [a, b]), false) => (b, a, 0),
            _ => return Err(Error::Shape("an inequality or equation of numbers")),
        };
        if *low.sort() == Sort::Int {
            sum.add(Inequality::between(low, high, gap)?.tightened(), &weight.abs());
        } else {
            sum.add(Inequality::between(low, high, 0)?, &weight.abs());
            is_strict |= gap > 0 && !weight.is_zero();
        }
    }
    let is_absurd = sum.constant.is_positive() || is_strict && sum.constant.is_zero();
    ensure(sum.coefficients.values().all(Zero::is_zero) && is_absurd, Error::NoContradiction)
}

impl Inequality {
    /// `low + gap <= high`. Anything but a sum, a difference or a literal multiple is an atom.
    fn between(low: &Term, high: &Term, gap: u8) -> Result<Inequality> {
        let mut result = Inequality { constant: gap.into(), ..Inequality::default() };
        // Deepest first, so that a shared subterm has its whole weight when its turn comes.
        let mut waiting: BTreeMap<(u32, &Term), BigInt> = BTreeMap::new();
        let mut parts = vec![(low, BigInt::from(1)), (high, BigInt::from(-1))];
        loop {
            for (part, weight) in parts.drain(..) {
                *waiting.entry((part.depth(), part)).or_default() += weight;
            }
            let Some(((_, term), weight)) = waiting.pop_last() else {
                return Ok(result);
            };
            meter::count(meter::BUILDING);
            check_size(&weight)?;
            match term.shape() {
                (Op::Int(value), _) => result.constant += weight * &value.0,
                (Op::Add | Op::Rational, summands) => {
                    parts.extend(summands.iter().map(|summand| (summand, weight.clone())))
                }
                (Op::Sub, [a, b]) => parts.extend([(b, -&weight), (a, weight)]),
                (Op::Mul, [a, b]) => match (a.as_whole_number(), b.as_whole_number()) {
                    (Some(factor), _) => parts.push((b, weight * factor)),
                    (_, Some(factor)) => parts.push((a, weight * factor)),
                    _ => *result.coefficients.entry(term.clone()).or_default() += weight,
                },
                _ => *result.coefficients.entry(term.clone()).or_default() += weight,
            }
        }
    }

    fn tightened(mut self) -> Inequality {
        let gcd = self.coefficients.values().fold(BigInt::zero(), |gcd, next| gcd.gcd(next));
        let divisor = gcd.max(1.into());
        self.constant = self.constant.div_ceil(&divisor);
        self.coefficients.values_mut().for_each(|coefficient| *coefficient /= &divisor);
        self
    }

    fn add(&mut self, other: Inequality, weight: &BigInt) {
        self.constant += other.constant * weight;
        for (atom, coefficient) in other.coefficients {
            *self.coefficients.entry(atom).or_default() += coefficient * weight;
        }
    }
}
