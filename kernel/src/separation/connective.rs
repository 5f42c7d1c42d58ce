//! The connectives of first-order logic, on assertions.

use super::entailment;
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Sort, Term};

/// ```text
/// ──────
/// P |- P
/// ```
pub(super) fn reflexive(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    assertion.entails(assertion)
}

/// ```text
///   c       c is pure
/// ──────
/// P |- c
/// ```
pub(super) fn pure_intro(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], [fact]) = step.inputs()?;
    ensure(*fact.sort() == Sort::Bool, Error::Shape("a pure formula"))?;
    assertion.entails(fact)
}

/// ```text
/// ─────────────────────
/// P[t…] |- exists x…. P
/// ```
pub(super) fn exists_intro(step: &Inference<'_>) -> Result<Term> {
    let [] = step.premises()?;
    let (existential, witnesses) = step.terms.split_first().ok_or(Error::TermCount)?;
    existential.instance(&Op::Exists, witnesses)?.entails(existential)
}

/// ```text
/// ──────────────────
/// P |- … || P || …
/// ```
pub(super) fn or_intro(step: &Inference<'_>) -> Result<Term> {
    let ([disjunction, disjunct], []) = step.inputs()?;
    ensure(*disjunction.op() == Op::Or, Error::Shape("a disjunction"))?;
    ensure(disjunction.args().contains(disjunct), Error::Mismatch("the disjunct"))?;
    disjunct.entails(disjunction)
}

/// ```text
/// P |- Q₁  …  P |- Qₙ
/// ───────────────────
/// P |- Q₁ && … && Qₙ
/// ```
pub(super) fn and_intro(step: &Inference<'_>) -> Result<Term> {
    let [] = step.terms()?;
    let premises = step.all_premises().into_iter().map(entailment).collect::<Result<Vec<_>>>()?;
    let [[source, _], _, ..] = premises.as_slice() else {
        return Err(Error::PremiseCount);
    };
    premises
        .iter()
        .try_for_each(|[other, _]| ensure_same(other, source, "the left side of a premise"))?;
    source.entails(&Term::new(
        Op::And,
        premises.iter().map(|[_, part]| part.clone()).collect::<Vec<_>>(),
    )?)
}

/// ```text
/// ──────────────────
/// … && P && … |- P
/// ```
pub(super) fn and_elim(step: &Inference<'_>) -> Result<Term> {
    let ([conjunction, conjunct], []) = step.inputs()?;
    ensure(*conjunction.op() == Op::And, Error::Shape("a conjunction"))?;
    ensure(conjunction.args().contains(conjunct), Error::MissingConjunct)?;
    conjunction.entails(conjunct)
}

/// ```text
///      P |- Q         x is fresh
/// ────────────────
/// P |- forall x. Q
/// ```
pub(super) fn forall_intro(step: &mut Inference<'_>) -> Result<Term> {
    let ([variable], [premise]) = step.inputs()?;
    let [source, body] = entailment(premise)?;
    step.fresh(variable);
    source.entails(&Term::new(Op::Forall, [body.bind(variable)?])?)
}

/// ```text
/// ───────────────────────
/// (forall x…. P) |- P[t…]
/// ```
pub(super) fn forall_elim(step: &Inference<'_>) -> Result<Term> {
    let [] = step.premises()?;
    let (universal, values) = step.terms.split_first().ok_or(Error::TermCount)?;
    universal.entails(&universal.instance(&Op::Forall, values)?)
}

/// ```text
///               c                                !c
/// ─────────────────────────────    ─────────────────────────────
/// if c { P } else { Q } -||- P     if c { P } else { Q } -||- Q
/// ```
/// `c ==> P` is `if c { P } else { true }`.
pub(super) fn branch(step: &Inference<'_>) -> Result<Term> {
    let ([conditional], [fact]) = step.inputs()?;
    let (condition, then, otherwise) = match conditional.shape() {
        (Op::If, [condition, then, otherwise]) => (condition, then, otherwise.clone()),
        (Op::Implies, [condition, then]) => (condition, then, Term::bool(true)?),
        _ => return Err(Error::Shape("a conditional")),
    };
    if fact == condition {
        return conditional.equivalent_to(then);
    }
    ensure_same(fact, &condition.negated()?, "the premise")?;
    conditional.equivalent_to(&otherwise)
}
