//! `arriving(P)`: what an update without acquire has taken, and its thread cannot use yet.
//!
//! It reads the whole third part of a resource triple, of which `pending` reads the core. Ghost state
//! never crosses it: a token in hand rules out a stale write, and one that is arriving must not.

use super::GpsOp;
use super::Modality::{Known, Pending};
use super::moves::{ghost_move, moves};
use super::op::ensure_normal;
use crate::inference::Inference;
use crate::separation::entailment;
use crate::{Op, Result, Term};

/// `arriving(assertion)`, or `emp` for `emp`, which means the same. The assertion must be normal.
pub fn arriving(assertion: &Term) -> Result<Term> {
    if *assertion.op() == Op::Emp { Ok(assertion.clone()) } else { wrapped(assertion) }
}

fn wrapped(assertion: &Term) -> Result<Term> {
    Term::of(GpsOp::Arriving, [assertion])
}

/// ```text
///           P |- Q
/// ──────────────────────────
/// arriving(P) |- arriving(Q)
/// ```
pub(super) fn monotone(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [stronger, weaker] = entailment(premise)?;
    wrapped(stronger)?.entails(&wrapped(weaker)?)
}

/// ```text
///           P ** L |=> Q              L is normal
/// ────────────────────────────────
/// arriving(P) ** L |=> arriving(Q)
/// ```
/// The move counts as made at the next acquire fence, and the thread will still have `L` by then.
pub(super) fn arriving_move(step: &Inference<'_>) -> Result<Term> {
    let ([local], [premise]) = step.inputs()?;
    let [before, after] = ghost_move(premise)?;
    ensure_normal(local, "what joins an arriving move")?;
    moves(&arriving(&before.without(local)?)?.beside(local)?, &wrapped(after)?)
}

/// ```text
/// ──────────────────────────────────
/// pending(P) -||- arriving(known(P))
/// ```
pub(super) fn pending(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    Pending.of(assertion)?.equivalent_to(&wrapped(&Known.of(assertion)?)?)
}
