//! Actions, and the laws of the paper's Fig. 9. Those that are not here follow by
//! [`focus`](super::focus) and the laws of `**`.

use super::{LrgOp, is_cell};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Result, Term};

/// The action `before ~> after`.
pub fn transition(before: &Term, after: &Term) -> Result<Term> {
    Term::of(LrgOp::Transition, [before, after])
}

/// The action `same(assertion)`.
pub fn same(assertion: &Term) -> Result<Term> {
    Term::of(LrgOp::Same, [assertion])
}

/// The paper's `Emp`, which is `emp ~> emp`.
pub fn nothing() -> Result<Term> {
    transition(&Term::star([])?, &Term::star([])?)
}

/// The paper's `Id`, which is `same(true)`.
pub fn id() -> Result<Term> {
    same(&Term::bool(true)?)
}

/// The paper's `True`, which is `true ~> true`.
pub fn any() -> Result<Term> {
    transition(&Term::bool(true)?, &Term::bool(true)?)
}

/// ```text
/// ─────────────────
/// same(p) |- p ~> p
/// ```
pub(super) fn stutter(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    same(assertion)?.entails(&transition(assertion, assertion)?)
}

/// ```text
/// p is a `**` of cells, so it has at most one state
/// ─────────────────
/// p ~> p |- same(p)
/// ```
pub(super) fn exact(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    ensure(assertion.conjuncts().all(is_cell), Error::NotExact)?;
    transition(assertion, assertion)?.entails(&same(assertion)?)
}

/// ```text
/// ─────────
/// a |- True
/// ```
pub(super) fn anything(step: &Inference<'_>) -> Result<Term> {
    let ([action], []) = step.inputs()?;
    action.entails(&any()?)
}

/// ```text
/// ───────────────
/// a ** Emp -||- a
/// ```
pub(super) fn unit(step: &Inference<'_>) -> Result<Term> {
    let ([action], []) = step.inputs()?;
    action.beside(&nothing()?)?.equivalent_to(action)
}

/// ```text
/// ──────────────────────────────────────────────────
/// (p ** p′) ~> (q ** q′) -||- (p ~> q) ** (p′ ~> q′)
/// ```
pub(super) fn split_transition(step: &Inference<'_>) -> Result<Term> {
    let ([before, after, other_before, other_after], []) = step.inputs()?;
    let apart = transition(before, after)?.beside(&transition(other_before, other_after)?)?;
    transition(&before.beside(other_before)?, &after.beside(other_after)?)?.equivalent_to(&apart)
}

/// ```text
/// ────────────────────────────────────
/// same(p ** q) -||- same(p) ** same(q)
/// ```
pub(super) fn split_same(step: &Inference<'_>) -> Result<Term> {
    let ([first, second], []) = step.inputs()?;
    same(&first.beside(second)?)?.equivalent_to(&same(first)?.beside(&same(second)?)?)
}
