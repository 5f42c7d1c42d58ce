//! Reasoning about one assertion deep inside the left of a judgement.
//!
//! `**`, `&&`, `-o`, `~>` and `same` each take a union of states to the union of the results. So a
//! judgement about them holds of an assertion `p` there just when it holds of each state of `p`.
//! `Pointwise` says the latter with `p` as its precondition, where the rules of
//! [`separation`](crate::separation) can reach it. That gives monotonicity, and distribution over
//! `exists` and `||`, for all five.

use super::op::iff;
use super::{LrgOp, Triple};
use crate::error::ensure;
use crate::inference::Inference;
use crate::separation::precondition;
use crate::{Error, Op, Result, Term};

/// The claim with `assertion` for `hole`, and the same claim said of each state.
fn both_ways(step: &Inference<'_>) -> Result<[Term; 2]> {
    let [claim, hole, assertion] = step.terms()?;
    if *claim.op() != LrgOp::Concurrent.into() {
        precondition(claim)?;
    }
    let is_holder = |arg: &&Term| arg.mentions(hole);
    ensure(!claim.args().iter().skip(1).any(|arg| is_holder(&arg)), Error::NotPointwise)?;
    let mut inner = claim.args().first().ok_or(Error::NotPointwise)?;
    while inner != hole {
        let keeps_unions = matches!(
            inner.op(),
            Op::Star | Op::And | Op::Lrg(LrgOp::Septract | LrgOp::Transition | LrgOp::Same)
        );
        let mut holders = inner.args().iter().filter(is_holder);
        inner = holders.next().ok_or(Error::NotPointwise)?;
        ensure(keeps_unions && holders.next().is_none(), Error::NotPointwise)?;
    }
    let context = claim.bind(hole)?;
    Ok([context.at(assertion)?, Term::of(LrgOp::Pointwise, [assertion, &context])?])
}

/// ```text
///       A[p]          X stands once in A, on the left, under the five connectives only
/// ──────────────────
/// Pointwise(p, X. A)
/// ```
pub(super) fn to_pointwise(step: &Inference<'_>) -> Result<Term> {
    let [whole, pointwise] = both_ways(step)?;
    ensure(step.premises()? == [&whole], Error::Mismatch("the premise"))?;
    Ok(pointwise)
}

/// ```text
/// Pointwise(p, X. A)    with X as above
/// ──────────────────
///        A[p]
/// ```
/// A concurrent triple says something even if `p` has no state, so for one there are three more
/// premises: `q |- I ** true`, `fences(I, R)` and `fences(I, G)`.
pub(super) fn from_pointwise(step: &Inference<'_>) -> Result<Term> {
    let [whole, pointwise] = both_ways(step)?;
    let mut needed = vec![pointwise];
    if let Ok(Triple { post, sharing: Some(sharing), .. }) = Triple::of(&whole) {
        needed.push(sharing.is_within(&post)?);
        needed.extend(sharing.fences()?);
    }
    ensure(step.all_premises().into_iter().eq(&needed), Error::Mismatch("a premise"))?;
    Ok(whole)
}

/// As an entailment, a pointwise claim can be proved by induction on `p`.
/// ```text
/// ──────────────────────────────────────────
/// Pointwise(p, X. A) <=> p |- States(X. A)
/// ```
pub(super) fn comprehension(step: &Inference<'_>) -> Result<Term> {
    let ([assertion, context], []) = step.inputs()?;
    let states = Term::of(LrgOp::States, [context])?;
    iff(&Term::of(LrgOp::Pointwise, [assertion, context])?, &assertion.entails(&states)?)
}
