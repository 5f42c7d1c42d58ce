//! What the bit operators mean, on integers in two's complement that go on for ever to the left.

use num_bigint::{BigInt, Sign};

use super::meaning::{Clause, no, yes};
use crate::{Op, Result, Term, limits};

/// The widest literal mask that is spelt out.
const MASK_BITS: u64 = 128;

/// What a bit operator equals in simpler terms: `|` and `^` always, `&` if an operand is a literal,
/// and a shift if its count is a literal that is not negative.
pub fn arithmetic(term: &Term) -> Result<Option<Term>> {
    let [a, b] = term.args() else { return Ok(None) };
    let both = || Term::of(Op::BitAnd, [a, b]);
    let sum_less = |part: Term| Term::new(Op::Sub, [Term::of(Op::Add, [a, b])?, part]);
    let count = b.as_int().and_then(|count| u64::try_from(count).ok());
    let count = count.filter(|count| *count < limits::INTEGER_BITS);
    Ok(Some(match (term.op(), mask(a), mask(b), count) {
        (Op::BitOr, ..) => sum_less(both()?)?,
        (Op::BitXor, ..) => sum_less(Term::new(Op::Mul, [Term::int(2)?, both()?])?)?,
        (Op::BitAnd, _, Some(mask), _) => masked(a, mask)?,
        (Op::BitAnd, Some(mask), ..) => masked(b, mask)?,
        (Op::ShiftLeft, .., Some(count)) => Term::of(Op::Mul, [&power(count)?, a])?,
        (Op::ShiftRight, .., Some(count)) => Term::of(Op::Div, [a, &power(count)?])?,
        _ => return Ok(None),
    }))
}

pub(super) fn meaning(term: &Term) -> Result<Vec<Clause>> {
    if let Some(value) = arithmetic(term)? {
        return Ok(vec![vec![yes(&term.equals(&value)?)]]);
    }
    let (Op::BitAnd, [a, b]) = term.shape() else { return Ok(Vec::new()) };
    let zero = &Term::int(0)?;
    let at_most = |x: &Term, y: &Term| Term::of(Op::Le, [x, y]);
    Ok(vec![
        vec![yes(&term.equals(&Term::of(Op::BitAnd, [b, a])?)?)],
        vec![no(&a.equals(b)?), yes(&term.equals(a)?)],
        vec![no(&at_most(zero, a)?), yes(&at_most(zero, term)?)],
        vec![no(&at_most(zero, a)?), yes(&at_most(term, a)?)],
    ])
}

fn mask(term: &Term) -> Option<&BigInt> {
    term.as_int().filter(|mask| mask.bits() <= MASK_BITS)
}

fn power(exponent: u64) -> Result<Term> {
    Term::int(BigInt::from(1) << exponent)
}

/// `value & mask`. A run of ones from bit `i` up to bit `j` keeps `value % 2^j - value % 2^i`, and
/// the last run of a negative mask has no end.
fn masked(value: &Term, mask: &BigInt) -> Result<Term> {
    let mut kept = if mask.sign() == Sign::Minus { value.clone() } else { Term::int(0)? };
    for edge in (1..=mask.bits()).rev().filter(|bit| mask.bit(*bit) != mask.bit(bit - 1)) {
        let below = Term::of(Op::Rem, [value, &power(edge)?])?;
        kept = Term::new(if mask.bit(edge) { Op::Sub } else { Op::Add }, [kept, below])?;
    }
    Ok(kept)
}
