//! Atomic blocks: the only commands that may touch shared state.

use super::control::tested;
use super::fence::fenced;
use super::triple::{concurrent, ensure_conditions};
use super::{Command, LrgOp, Sharing, Triple, any, is_defined, same, transition};
use crate::inference::{Inference, ensure_same};
use crate::{Op, Result, Term};

/// ATOMIC.
/// ```text
/// fences(I, G)    p |- B = B    { p && B } C { q }
/// (p ~> q) ** same(f) |- G ** True    p ** f || q ** f |- I ** true
/// ─────────────────────────────────────────────────────────────────
///      same(I); G; I |- { p ** f } atomic(B) { C } { q ** f }
/// ```
/// The paper has `emp` for `f`. A command leaves alone what it does not need, and `p ~> q` cannot
/// say so of a list.
pub(super) fn atomic(step: &Inference<'_>) -> Result<Term> {
    let ([before, command, after, frame], [fence, conditions @ ..]) = step.inputs::<4, 5>()?;
    let [guard, body] = command.expect(Command::Atomic, "an atomic block")?;
    let [invariant, guarantee] = fenced(fence)?.clone();
    let sharing = Sharing { rely: same(&invariant)?, guarantee, invariant };
    let (pre, post) = (before.beside(frame)?, after.beside(frame)?);
    let effect = transition(before, after)?.beside(&same(frame)?)?;
    let needed = [
        (before.entails(&is_defined(guard)?)?, "the premise that the guard is defined"),
        (Term::of(LrgOp::Sequential, [&tested(before, guard, true)?, body, after])?, "the body"),
        (effect.entails(&sharing.guarantee.beside(&any()?)?)?, "the premise on the guarantee"),
        (sharing.is_within(&Term::of(Op::Or, [&pre, &post])?)?, "the premise on the invariant"),
    ];
    ensure_conditions(&conditions, &needed)?;
    concurrent(&sharing, &pre, command, &post)
}

/// ATOMIC-R.
/// ```text
/// same(I); G; I |- { p } atomic(B) { C } { q }
/// fences(I, R)    stable(p, R ** Id)    stable(q, R ** Id)
/// ────────────────────────────────────────────────────────
///          R; G; I |- { p } atomic(B) { C } { q }
/// ```
pub(super) fn atomic_rely(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise, fence, conditions @ ..]) = step.inputs::<0, 4>()?;
    let triple = Triple::of(premise)?;
    triple.command.expect::<2>(Command::Atomic, "an atomic block")?;
    let [invariant, rely] = fenced(fence)?;
    let undisturbed = triple.shared()?;
    ensure_same(&undisturbed.invariant, invariant, "the invariant of the fence")?;
    ensure_same(&undisturbed.rely, &same(invariant)?, "the rely of the premise")?;
    let sharing = Sharing { rely: rely.clone(), ..undisturbed.clone() };
    let needed = [
        (sharing.is_stable(&triple.pre)?, "the stability of the precondition"),
        (sharing.is_stable(&triple.post)?, "the stability of the postcondition"),
    ];
    ensure_conditions(&conditions, &needed)?;
    concurrent(&sharing, &triple.pre, &triple.command, &triple.post)
}
