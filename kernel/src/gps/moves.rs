//! Ghost moves: changes of resources that no execution can observe.

use super::GpsOp;
use super::Modality::Shareable;
use super::op::ensure_normal;
use crate::error::ensure;
use crate::inference::Inference;
use crate::separation::{entailment, with_precondition};
use crate::{Error, Op, Result, Term};

/// The claim `before |=> after`.
pub(super) fn moves(before: &Term, after: &Term) -> Result<Term> {
    Term::of(GpsOp::Moves, [before, after])
}

/// The two sides of a ghost move.
pub(super) fn ghost_move(claim: &Term) -> Result<&[Term; 2]> {
    claim.expect(GpsOp::Moves, "a ghost move")
}

/// ```text
/// P |- Q
/// ───────
/// P |=> Q
/// ```
pub(super) fn entailment_move(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [before, after] = entailment(premise)?;
    moves(before, after)
}

/// ```text
/// P |=> Q    J(Q ** F)    J is a ghost move or a triple
/// ────────────────────
///      J(P ** F)
/// ```
pub(super) fn move_cut(step: &Inference<'_>) -> Result<Term> {
    let ([], [first, judgement]) = step.inputs()?;
    let [before, after] = ghost_move(first)?;
    ensure(*judgement.op() != Op::Entails, Error::MoveInEntailment)?;
    with_precondition(judgement, after, before)
}

/// ```text
/// ──────────────────    P is normal
/// shareable(P) |=> P
/// ```
pub(super) fn unshare(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    ensure_normal(assertion, "what is unshared")?;
    moves(&Shareable.of(assertion)?, assertion)
}

/// ```text
///            P |=> Q               P and Q are normal
/// ─────────────────────────────
/// shareable(P) |=> shareable(Q)
/// ```
/// The move uses only what the thread had at its release fence, so it may count as made there.
pub(super) fn shareable_move(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [before, after] = ghost_move(premise)?;
    ensure_normal(before, "the start of a shareable move")?;
    ensure_normal(after, "the end of a shareable move")?;
    moves(&Shareable.of(before)?, &Shareable.of(after)?)
}
