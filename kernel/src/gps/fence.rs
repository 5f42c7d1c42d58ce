//! RELEASE-FENCE and ACQUIRE-FENCE. SC fences are in `stamp`.

use super::Modality::{Known, Pending, Shareable};
use super::op::ensure_normal;
use super::triple::leaving;
use super::{Action, GpsOp, Order, arriving};
use crate::inference::Inference;
use crate::{Result, Term};

/// ```text
/// ─────────────────────────────────    P is normal
/// { P } fence(rel) { shareable(P) }
/// ```
pub(super) fn release_fence(step: &Inference<'_>) -> Result<Term> {
    let ([shared], []) = step.inputs()?;
    ensure_normal(shared, "what a release fence shares")?;
    leaving(shared, &fence(Order::Release)?, &Shareable.around(shared)?)
}

/// ```text
/// ──────────────────────────────────────
/// { pending(P) } fence(acq) { known(P) }
/// ```
pub(super) fn acquire_fence(step: &Inference<'_>) -> Result<Term> {
    let ([awaited], []) = step.inputs()?;
    leaving(&Pending.around(awaited)?, &fence(Order::Acquire)?, &Known.around(awaited)?)
}

/// ```text
/// ────────────────────────────────
/// { arriving(P) } fence(acq) { P }
/// ```
pub(super) fn arrive(step: &Inference<'_>) -> Result<Term> {
    let ([awaited], []) = step.inputs()?;
    leaving(&arriving(awaited)?, &fence(Order::Acquire)?, awaited)
}

pub(super) fn fence(order: Order) -> Result<Term> {
    Term::of(GpsOp::Act(Action::Fence(order)), [])
}
