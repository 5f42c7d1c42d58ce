//! Fractions. `X[q]` is a part of a plain cell, `l |->[q] v`, or of a life, `alive(life, q)`.

use super::GpsOp;
use super::moves::moves;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Term};

fn fraction_of(part: &Term) -> Result<&Term> {
    match part.shape() {
        (Op::Gps(GpsOp::Share | GpsOp::Alive), [.., fraction]) => Ok(fraction),
        _ => Err(Error::Shape("a part of a cell or of a life")),
    }
}

/// The formula `0 < fraction`.
pub(super) fn is_positive(fraction: &Term) -> Result<Term> {
    Term::of(Op::Lt, [&Term::rational(0)?, fraction])
}

/// ```text
/// ────────────────────────    ───────────    ────────────────────────
/// X[q] |- 0 <= q && q <= 1    emp |- X[0]    l |->[1] v -||- l |-> v
/// ```
/// The conclusion is the conjunction of these, with the third only for a cell.
pub(super) fn limits(step: &Inference<'_>) -> Result<Term> {
    let ([part], []) = step.inputs()?;
    let (q, zero, one) = (fraction_of(part)?, &Term::rational(0)?, &Term::rational(1)?);
    let bounds = Term::and([Term::of(Op::Le, [zero, q])?, Term::of(Op::Le, [q, one])?])?;
    let mut laws = vec![part.entails(&bounds)?, Term::star([])?.entails(&part.with_last(zero)?)?];
    if let (Op::Gps(GpsOp::Share), [address, value, _]) = part.shape() {
        laws.push(part.with_last(one)?.equivalent_to(&Term::of(Op::PointsTo, [address, value])?)?);
    }
    Term::and(laws)
}

/// ```text
///      0 <= p && 0 <= q
/// ──────────────────────────
/// X[p + q] -||- X[p] ** X[q]
/// ```
pub(super) fn sum(step: &Inference<'_>) -> Result<Term> {
    let ([left, q], [premise]) = step.inputs()?;
    let (p, zero) = (fraction_of(left)?, &Term::rational(0)?);
    let signs = Term::and([Term::of(Op::Le, [zero, p])?, Term::of(Op::Le, [zero, q])?])?;
    ensure_same(premise, &signs, "the premise")?;
    left.with_last(&Term::of(Op::Add, [p, q])?)?.equivalent_to(&left.beside(&left.with_last(q)?)?)
}

/// ```text
///            0 < q                                        0 < q
/// ───────────────────────────    ───────────────────────────────────────────────────────
/// l |->[q] v |=> frozen(l, v)    l |->[q] v |=> frozen(l, v, life) ** loan(l, v, life, q)
/// ```
pub(super) fn freeze(step: &Inference<'_>) -> Result<Term> {
    let ([premise], (share, life)) =
        (step.premises()?, step.terms.split_first().ok_or(Error::TermCount)?);
    let [address, value, q] = share.expect(GpsOp::Share, "a part of a cell")?;
    ensure_same(premise, &is_positive(q)?, "the premise")?;
    moves(
        share,
        &match life {
            [] => Term::of(GpsOp::Frozen, [address, value])?,
            [life] => Term::of(GpsOp::Frozen, [address, value, life])?
                .beside(&Term::of(GpsOp::Loan, [address, value, life, q])?)?,
            _ => return Err(Error::TermCount),
        },
    )
}

/// ```text
/// ─────────────────────────────────────────────────
/// loan(l, v, life, q) ** ended(life) |=> l |->[q] v
/// ```
/// Each load under the loan held a part of `alive`, so it happens before the end of the life.
pub(super) fn reclaim(step: &Inference<'_>) -> Result<Term> {
    let ([loan], []) = step.inputs()?;
    let [address, value, life, q] = loan.expect(GpsOp::Loan, "`loan`")?;
    let share = Term::of(GpsOp::Share, [address, value, q])?;
    moves(&loan.beside(&Term::of(GpsOp::Ended, [life])?)?, &share)
}
