//! The rules that change what is shared: ENV, FRAME, HIDE and PAR.

use super::fence::fenced;
use super::triple::{concurrent, ensure_conditions};
use super::{Command, LrgOp, Sharing, Triple};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::separation::entailment;
use crate::{Error, Op, Result, Term};

/// The sharing that the premises `fences(I, R)` and `fences(I, G)` speak of.
fn fenced_sharing(rely: &Term, guarantee: &Term) -> Result<Sharing> {
    let ([invariant, rely], [other, guarantee]) =
        (fenced(rely)?.clone(), fenced(guarantee)?.clone());
    ensure_same(&other, &invariant, "the invariant of the second fence")?;
    Ok(Sharing { rely, guarantee, invariant })
}

/// ENV.
/// ```text
///         { p } C { q }
/// ──────────────────────────────
/// Emp; Emp; emp |- { p } C { q }
/// ```
pub(super) fn env(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [pre, command, post] = premise.expect(LrgOp::Sequential, "a sequential triple")?;
    concurrent(&Sharing::none()?, pre, command, post)
}

/// FRAME.
/// ```text
/// R; G; I |- { p } C { q }    fences(I′, R′)    fences(I′, G′)
/// stable(r, R′ ** Id)    r |- I′ ** true
/// ────────────────────────────────────────────────────────────
///   R ** R′; G ** G′; I ** I′ |- { p ** r } C { q ** r }
/// ```
pub(super) fn frame(step: &Inference<'_>) -> Result<Term> {
    let ([frame], [premise, rely, guarantee, conditions @ ..]) = step.inputs::<1, 5>()?;
    let triple = Triple::of(premise)?;
    let more = fenced_sharing(rely, guarantee)?;
    let needed = [
        (more.is_stable(frame)?, "the stability of the frame"),
        (more.is_within(frame)?, "the premise on the invariant"),
    ];
    ensure_conditions(&conditions, &needed)?;
    let (pre, post) = (triple.pre.beside(frame)?, triple.post.beside(frame)?);
    concurrent(&triple.shared()?.beside(&more)?, &pre, &triple.command, &post)
}

/// HIDE.
/// ```text
/// R ** R′; G ** G′; I ** I′ |- { p } C { q }    fences(I, R)    fences(I, G)
/// ──────────────────────────────────────────────────────────────────────────
///                        R; G; I |- { p } C { q }
/// ```
pub(super) fn hide(step: &Inference<'_>) -> Result<Term> {
    let ([rely, guarantee, invariant], [premise, rely_fence, guarantee_fence]) = step.inputs()?;
    let triple = Triple::of(premise)?;
    let hidden =
        Sharing { rely: rely.clone(), guarantee: guarantee.clone(), invariant: invariant.clone() };
    let visible = fenced_sharing(rely_fence, guarantee_fence)?;
    ensure(
        visible.beside(&hidden)? == *triple.shared()?,
        Error::Mismatch("what the premise shares"),
    )?;
    concurrent(&visible, &triple.pre, &triple.command, &triple.post)
}

/// PAR.
/// ```text
/// R || G₂; G₁; I |- { p₁ ** r } C₁ { q₁ ** r₁ }
/// R || G₁; G₂; I |- { p₂ ** r } C₂ { q₂ ** r₂ }    r || r₁ || r₂ |- I    fences(I, R)
/// ───────────────────────────────────────────────────────────────────────────────────
///    R; G₁ || G₂; I |- { p₁ ** p₂ ** r } C₁ || C₂ { q₁ ** q₂ ** (r₁ && r₂) }
/// ```
/// Each `q ** r` may stand under `exists` for fresh variables of its own, which link its two parts.
/// The conclusion's postcondition is then under `exists` for them all.
pub(super) fn par(step: &mut Inference<'_>) -> Result<Term> {
    let [first, second, within, fence] = step.premises()?;
    let (mut left, mut right) = (Triple::of(first)?, Triple::of(second)?);
    let (bodies, variables) = step.terms.split_at_checked(2).unwrap_or_default();
    ensure(step.terms.len() != 1, Error::TermCount)?;
    for (thread, body) in [&mut left, &mut right].into_iter().zip(bodies) {
        let own: Vec<Term> = variables.iter().filter(|it| body.mentions(it)).cloned().collect();
        ensure_same(&thread.post, &body.quantified(&Op::Exists, &own)?, "a postcondition")?;
        thread.post = body.clone();
    }
    for variable in variables {
        let is_common = bodies.iter().all(|body| body.mentions(variable));
        ensure(!is_common, Error::Shape("variables of one thread each"))?;
        step.fresh(variable);
    }
    let [invariant, rely] = fenced(fence)?;
    for (own, other) in [(left.shared()?, right.shared()?), (right.shared()?, left.shared()?)] {
        ensure_same(&own.invariant, invariant, "the invariant of a thread")?;
        ensure_same(
            &own.rely,
            &Term::of(Op::Or, [rely, &other.guarantee])?,
            "the rely of a thread",
        )?;
    }
    let [shared, bound] = entailment(within)?;
    ensure_same(bound, invariant, "the premise on the invariant")?;
    let [start, left_end, right_end] = shared.expect(Op::Or, "the three shared assertions")?;
    let pre = Term::star([left.pre.without(start)?, right.pre.without(start)?, start.clone()])?;
    let end = Term::of(Op::And, [left_end, right_end])?;
    let post = Term::star([left.post.without(left_end)?, right.post.without(right_end)?, end])?;
    let post = post.quantified(&Op::Exists, variables)?;
    let guarantee = Term::of(Op::Or, [&left.shared()?.guarantee, &right.shared()?.guarantee])?;
    let sharing = Sharing { rely: rely.clone(), guarantee, invariant: invariant.clone() };
    concurrent(&sharing, &pre, &Term::of(Command::Par, [&left.command, &right.command])?, &post)
}

/// The converse of ENV: Definition 6.5 with nothing shared is Definition 6.1.
/// ```text
/// Emp; Emp; emp |- { p } C { q }
/// ──────────────────────────────
///         { p } C { q }
/// ```
pub(super) fn alone(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let triple = Triple::of(premise)?;
    ensure(*triple.shared()? == Sharing::none()?, Error::Mismatch("what the premise shares"))?;
    Triple { sharing: None, ..triple }.claim()
}
