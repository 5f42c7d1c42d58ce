//! The rules that hold whatever the command is.

use super::triple::ensure_conditions;
use super::{LrgOp, Triple};
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Term};

/// ```text
///      { p } C { q }
/// ───────────────────────
/// { p ** r } C { q ** r }
/// ```
pub(super) fn sequential_frame(step: &Inference<'_>) -> Result<Term> {
    let ([frame], [premise]) = step.inputs()?;
    let [pre, command, post] = premise.expect(LrgOp::Sequential, "a sequential triple")?;
    Term::of(LrgOp::Sequential, [&pre.beside(frame)?, command, &post.beside(frame)?])
}

/// CSQ. Between sequential triples it has only the first three premises.
/// ```text
/// R; G; I |- { p } C { q }    p′ |- p    q |- q′    R′ |- R    G |- G′
/// p′ || q′ |- I′ ** true    fences(I′, R′)    fences(I′, G′)
/// ────────────────────────────────────────────────────────────────────
///                    R′; G′; I′ |- { p′ } C { q′ }
/// ```
pub(super) fn consequence(step: &Inference<'_>) -> Result<Term> {
    let ([claim], premises) = (step.terms()?, step.all_premises());
    let (premise, conditions) = premises.split_first().ok_or(Error::PremiseCount)?;
    let (old, new) = (Triple::of(premise)?, Triple::of(claim)?);
    ensure_same(&new.command, &old.command, "the command")?;
    let mut needed = vec![
        (new.pre.entails(&old.pre)?, "the premise on the precondition"),
        (old.post.entails(&new.post)?, "the premise on the postcondition"),
    ];
    if old.sharing.is_some() || new.sharing.is_some() {
        let (before, after) = (old.shared()?, new.shared()?);
        let ends = Term::of(Op::Or, [&new.pre, &new.post])?;
        needed.extend([
            (after.rely.entails(&before.rely)?, "the premise on the rely"),
            (before.guarantee.entails(&after.guarantee)?, "the premise on the guarantee"),
            (after.is_within(&ends)?, "the premise on the invariant"),
        ]);
        needed.extend(after.fences()?.map(|fence| (fence, "a fence")));
    }
    ensure_conditions(conditions, &needed)?;
    Ok(claim.clone())
}

/// P-EX.
/// ```text
///           J { p } C { q }              x is fresh
/// ───────────────────────────────────
/// J { exists x. p } C { exists x. q }
/// ```
pub(super) fn exists(step: &mut Inference<'_>) -> Result<Term> {
    let ([variable], [premise]) = step.inputs()?;
    let triple = Triple::of(premise)?;
    let closed = |assertion: &Term| Term::new(Op::Exists, [assertion.bind(variable)?]);
    step.fresh(variable);
    triple.with(&closed(&triple.pre)?, &triple.command, &closed(&triple.post)?)
}

/// P-CONJ, and with `||` for `&&`, P-DISJ.
/// ```text
/// J { p } C { q }    J { p′ } C { q′ }
/// ────────────────────────────────────
///     J { p && p′ } C { q && q′ }
/// ```
pub(super) fn combine(step: &Inference<'_>, connective: &Op) -> Result<Term> {
    let ([], [first, second]) = step.inputs()?;
    let (one, other) = (Triple::of(first)?, Triple::of(second)?);
    ensure_same(second, &one.with(&other.pre, &one.command, &other.post)?, "the second triple")?;
    let join = |left, right| Term::of(connective.clone(), [left, right]);
    one.with(&join(&one.pre, &other.pre)?, &one.command, &join(&one.post, &other.post)?)
}
