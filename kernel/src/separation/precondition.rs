//! Rules that work on one part of a judgement's precondition, and find the frame by themselves.

use super::entailment;
use crate::error::ensure;
use crate::gps::GpsOp;
use crate::inference::{Inference, ensure_same};
use crate::lrg::LrgOp;
use crate::{Error, Op, Result, Sort, Term};

/// The precondition of a judgement that holds of an assertion just when it holds of each resource in it.
pub(crate) fn precondition(judgement: &Term) -> Result<&Term> {
    match judgement.shape() {
        (Op::Entails | Op::Gps(GpsOp::Moves | GpsOp::Triple), [precondition, ..]) => {
            Ok(precondition)
        }
        (Op::Lrg(LrgOp::Sequential | LrgOp::Stable | LrgOp::Pointwise), [precondition, ..]) => {
            Ok(precondition)
        }
        _ => Err(Error::Shape("a judgement with a precondition")),
    }
}

/// Turns `J(old ** F)` into `J(new ** F)`.
pub(crate) fn with_precondition(judgement: &Term, old: &Term, new: &Term) -> Result<Term> {
    let replaced = precondition(judgement)?.without(old)?.beside(new)?;
    judgement
        .with_args([replaced].into_iter().chain(judgement.args().iter().skip(1).cloned()).collect())
}

/// ```text
/// P |- Q    J(Q ** F)
/// ───────────────────
///      J(P ** F)
/// ```
pub(super) fn cut(step: &Inference<'_>) -> Result<Term> {
    let ([], [first, judgement]) = step.inputs()?;
    let [stronger, weaker] = entailment(first)?;
    with_precondition(judgement, weaker, stronger)
}

/// ```text
/// P |- c    [c] J(P ** F)    c is pure
/// ───────────────────────
///        J(P ** F)
/// ```
pub(super) fn learn(step: &mut Inference<'_>) -> Result<Term> {
    let ([], [first, judgement]) = step.inputs()?;
    let [source, fact] = entailment(first)?;
    ensure(*fact.sort() == Sort::Bool, Error::Shape("a pure formula"))?;
    precondition(judgement)?.without(source)?;
    step.discharge(1, fact);
    Ok(judgement.clone())
}

/// ```text
///      J(P[y] ** F)        y is fresh
/// ─────────────────────
/// J((exists x. P) ** F)
/// ```
pub(super) fn exists_elim(step: &mut Inference<'_>) -> Result<Term> {
    let ([existential, witness], [judgement]) = step.inputs()?;
    let [body] = existential.expect(Op::Exists, "an existential")?;
    step.fresh(witness);
    with_precondition(judgement, &body.at_variable(witness)?, existential)
}

/// ```text
/// J(P₁ ** F)  …  J(Pₙ ** F)
/// ─────────────────────────
/// J((P₁ || … || Pₙ) ** F)
/// ```
pub(super) fn or_elim(step: &Inference<'_>) -> Result<Term> {
    let [disjunction] = step.terms()?;
    let cases = step.all_premises();
    ensure(*disjunction.op() == Op::Or, Error::Shape("a disjunction"))?;
    ensure(cases.len() == disjunction.args().len(), Error::PremiseCount)?;
    let mut conclusions = cases
        .iter()
        .zip(disjunction.args())
        .map(|(case, disjunct)| with_precondition(case, disjunct, disjunction));
    let conclusion = conclusions.next().ok_or(Error::PremiseCount)??;
    conclusions.try_for_each(|other| ensure_same(&other?, &conclusion, "a later case"))?;
    Ok(conclusion)
}
