//! Assumptions, quantifiers, equality and induction.

use crate::error::ensure;
use crate::inference::{Inference, ensure_fresh, ensure_same};
use crate::{Error, Op, Result, Sort, Term};

/// ```text
/// ─────
/// [A] A
/// ```
pub(super) fn assume(step: &mut Inference<'_>) -> Result<Term> {
    let ([assumption], []) = step.inputs()?;
    step.assume(assumption);
    Ok(assumption.clone())
}

/// ```text
///  [A] B
/// ───────
/// A ==> B
/// ```
pub(super) fn discharge(step: &mut Inference<'_>) -> Result<Term> {
    let ([assumption], [conclusion]) = step.inputs()?;
    step.discharge(0, assumption);
    assumption.implies(conclusion)
}

/// ```text
/// A ==> B    A
/// ────────────
///      B
/// ```
pub(super) fn modus_ponens(step: &Inference<'_>) -> Result<Term> {
    let ([], [implication, fact]) = step.inputs()?;
    let [premise, conclusion] = implication.expect(Op::Implies, "an implication")?;
    ensure_same(fact, premise, "the second premise")?;
    Ok(conclusion.clone())
}

/// ```text
/// A₀ && … && Aₙ
/// ─────────────
///      Aᵢ
/// ```
pub(super) fn conjunct(step: &Inference<'_>, index: u32) -> Result<Term> {
    let ([], [conjunction]) = step.inputs()?;
    ensure(*conjunction.op() == Op::And, Error::Shape("a conjunction"))?;
    conjunction.args().get(index as usize).cloned().ok_or(Error::MissingConjunct)
}

/// ```text
/// [c] A    [!c] A
/// ───────────────
///        A
/// ```
pub(super) fn cases(step: &mut Inference<'_>) -> Result<Term> {
    let ([condition], [then, otherwise]) = step.inputs()?;
    ensure_same(otherwise, then, "the second case")?;
    step.discharge(0, condition);
    step.discharge(1, &condition.negated()?);
    Ok(then.clone())
}

/// ```text
///      A         no x is free in an assumption
/// ────────────
/// forall x…. A
/// ```
pub(super) fn generalise(step: &mut Inference<'_>) -> Result<Term> {
    let [body] = step.premises()?;
    step.terms.iter().for_each(|variable| step.fresh(variable));
    body.quantified(&Op::Forall, step.terms)
}

/// ```text
/// forall x…. A
/// ────────────
///    A[t…]
/// ```
pub(super) fn specialise(step: &Inference<'_>) -> Result<Term> {
    let [general] = step.premises()?;
    general.instance(&Op::Forall, step.terms)
}

/// ```text
/// s == t    A[s]
/// ──────────────
///      A[t]
/// ```
pub(super) fn substitute(step: &Inference<'_>) -> Result<Term> {
    let ([context], [equation, before]) = step.inputs()?;
    let [old, new] = equation.expect(Op::Eq, "an equation")?;
    ensure_same(before, &context.at(old)?, "the second premise")?;
    context.at(new)
}

/// ```text
/// [forall m. 0 <= m && m < n ==> A[m]] A[n]    n is fresh
/// ─────────────────────────────────────────
///                forall x. A
/// ```
pub(super) fn induction(step: &mut Inference<'_>) -> Result<Term> {
    let ([smaller, variable, motive], [inductive_step]) = step.inputs()?;
    ensure(*variable.sort() == Sort::Int, Error::Shape("an integer variable"))?;
    ensure_fresh(smaller, [variable, motive])?;
    ensure_same(inductive_step, &motive.at_variable(variable)?, "the inductive step")?;
    let is_below = Term::and([
        Term::of(Op::Le, [&Term::int(0)?, smaller])?,
        Term::of(Op::Lt, [smaller, variable])?,
    ])?;
    let hypothesis = is_below.implies(&motive.at(smaller)?)?.bind(smaller)?;
    step.discharge(0, &Term::new(Op::Forall, [hypothesis])?);
    step.fresh(variable);
    Term::of(Op::Forall, [motive])
}
