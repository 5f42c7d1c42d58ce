//! Precision. It is said with an assertion, `matches`, so that induction on a predicate can prove it.

use super::LrgOp;
use super::op::iff;
use crate::inference::Inference;
use crate::separation::entailment;
use crate::{Result, Term};

/// The claim `first |- matches(second, fact)`.
fn matching(first: &Term, second: &Term, fact: &Term) -> Result<Term> {
    first.entails(&Term::of(LrgOp::Matches, [second, fact])?)
}

/// The three parts of a claim `first |- matches(second, fact)`.
pub(super) fn matched(claim: &Term) -> Result<[&Term; 3]> {
    let [first, target] = entailment(claim)?;
    let [second, fact] = target.expect(LrgOp::Matches, "a `matches`")?;
    Ok([first, second, fact])
}

/// ```text
/// ─────────────────────────────────────
/// precise(p) <=> p |- matches(p, true)
/// ```
pub(super) fn precise(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    let meaning = matching(assertion, assertion, &Term::bool(true)?)?;
    iff(&Term::of(LrgOp::Precise, [assertion])?, &meaning)
}

/// ```text
/// p |- matches(q, c)
/// ──────────────────
/// q |- matches(p, c)
/// ```
pub(super) fn match_swap(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [first, second, fact] = matched(premise)?;
    matching(second, first, fact)
}

/// ```text
///           c
/// ──────────────────────
/// emp |- matches(emp, c)
/// ```
pub(super) fn match_emp(step: &Inference<'_>) -> Result<Term> {
    let ([], [fact]) = step.inputs()?;
    matching(&Term::star([])?, &Term::star([])?, fact)
}

/// ```text
/// p |- matches(q, c)    [c] p′ |- matches(q′, d)
/// ──────────────────────────────────────────────
///        p ** p′ |- matches(q ** q′, d)
/// ```
pub(super) fn match_star(step: &mut Inference<'_>) -> Result<Term> {
    let ([], [head, tail]) = step.inputs()?;
    let [first, second, learnt] = matched(head)?;
    let [first_rest, second_rest, fact] = matched(tail)?;
    step.discharge(1, learnt);
    matching(&first.beside(first_rest)?, &second.beside(second_rest)?, fact)
}
