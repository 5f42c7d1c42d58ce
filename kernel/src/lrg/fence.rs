//! Fences and stability.

use super::op::iff;
use super::septraction::septract;
use super::{Command, LrgOp, Triple, same, transition};
use crate::inference::{Inference, ensure_same};
use crate::{Op, Result, Term};

/// The invariant and the action of a claim `fences(I, a)`.
pub(super) fn fenced(claim: &Term) -> Result<&[Term; 2]> {
    claim.expect(LrgOp::Fences, "a fence")
}

/// Definition 5.7.
/// ```text
/// ────────────────────────────────────────────────────────────
/// fences(I, a) <=> same(I) |- a && a |- I ~> I && precise(I)
/// ```
pub(super) fn fences(step: &Inference<'_>) -> Result<Term> {
    let ([invariant, action], []) = step.inputs()?;
    let meaning = [
        same(invariant)?.entails(action)?,
        action.entails(&transition(invariant, invariant)?)?,
        Term::of(LrgOp::Precise, [invariant])?,
    ];
    iff(&Term::of(LrgOp::Fences, [invariant, action])?, &Term::new(Op::And, meaning)?)
}

/// Lemma 5.4, whose first part has `emp` for `s`, and whose last has `true`.
/// ```text
/// ──────────────────────────────────────────────────────────────
/// stable(r, (p ~> q) ** same(s)) <=> (s && (p -o r)) ** q |- r
/// ```
pub(super) fn interference(step: &Inference<'_>) -> Result<Term> {
    let ([before, after, kept, assertion], []) = step.inputs()?;
    let action = transition(before, after)?.beside(&same(kept)?)?;
    let untouched = Term::of(Op::And, [kept, &septract(before, assertion)?])?;
    let meaning = untouched.beside(after)?.entails(assertion)?;
    iff(&Term::of(LrgOp::Stable, [&action, assertion])?, &meaning)
}

/// Lemma 5.10.
/// ```text
/// stable(p, a)    stable(p′, a′)    p |- I    fences(I, a)
/// ────────────────────────────────────────────────────────
///                 stable(p ** p′, a ** a′)
/// ```
pub(super) fn stable_star(step: &Inference<'_>) -> Result<Term> {
    let ([], [first, second, within, fence]) = step.inputs()?;
    let [action, assertion] = first.expect(LrgOp::Stable, "a stability")?;
    let [other_action, other] = second.expect(LrgOp::Stable, "a stability")?;
    let [invariant, fenced_action] = fenced(fence)?;
    ensure_same(fenced_action, action, "the fenced action")?;
    ensure_same(within, &assertion.entails(invariant)?, "the premise on the invariant")?;
    Term::of(LrgOp::Stable, [&action.beside(other_action)?, &assertion.beside(other)?])
}

/// The environment may move before `skip` ends. This lends P-EX and its kin to stability.
/// ```text
/// R; G; I |- { p } skip { p }
/// ───────────────────────────
///     stable(p, R ** Id)
/// ```
pub(super) fn stable_skip(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let triple = Triple::of(premise)?;
    let idle = triple.with(&triple.pre, &Term::of(Command::Skip, [])?, &triple.pre)?;
    ensure_same(premise, &idle, "the premise")?;
    triple.shared()?.is_stable(&triple.pre)
}
