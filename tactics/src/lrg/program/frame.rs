//! Using a triple that is proved already, where more is owned or shared: FRAME, with the frame found.

use palisade_kernel::lrg::{LrgOp, LrgRule, Sharing, Triple, same, transition};
use palisade_kernel::{Op, Term};

use super::specification::{Specification, is_about, open_until};
use super::triple::{advance_by, concurrent, consequence};
use crate::Fact;
use crate::goal::{Lemma, Outcome};
use crate::lrg::form::{is_emp, split_first};
use crate::lrg::goal::{Failure, Goal, Shared, attempt, flat_map};
use crate::lrg::shared::partition;

/// Runs the first command of `goal`, or all of them, by `lemma`.
pub(crate) fn reuse<'a>(goal: Goal<'a>, lemma: &Lemma) -> Outcome<Vec<Goal<'a>>> {
    tracing::debug!(theorem = lemma.name, "using a triple");
    let (whole, prover) = (goal.triple()?.command, goal.prover());
    let command = if is_about(prover, lemma, &whole) { &whole } else { split_first(&whole).0 };
    let specification = Specification::new(prover, lemma, command)?;
    let goal = if specification.is_concurrent() { concurrent(goal)?.0 } else { goal };
    let cases = open_until(goal, |case| specification.instantiate(case, case.left()))?;
    flat_map(cases, |(case, (found, triple))| advance_framed(&case.weaken(found)?, triple))
}

/// Goes on from `goal` by `triple`, whose precondition is at hand, with all the rest as the frame.
pub(super) fn advance_framed<'a>(goal: &Goal<'a>, triple: Fact) -> Outcome<Vec<Goal<'a>>> {
    let (pre, rules) = (Triple::of(triple.claim())?.pre, goal.rules());
    let rest = goal.left().without(&pre)?;
    let Some(sharing) = goal.triple()?.sharing else {
        return Ok(vec![advance_by(
            goal,
            &rules.by(LrgRule::SequentialFrame, [&rest], [&triple])?,
        )?]);
    };
    let triple = rules.concurrent(triple)?;
    let more = remainder(goal, &sharing, Triple::of(triple.claim())?.shared()?)?;
    let advance = |case: &Goal<'a>, shared: &Shared, private: &Term| {
        let framed = frame(case, &triple, shared, private)?;
        let fitted = Triple { sharing: Some(sharing.clone()), ..Triple::of(framed.claim())? };
        advance_by(case, &consequence(case, &framed, &fitted)?)
    };
    if more == Sharing::none()? {
        // This is the paper's FR-PRIVATE.
        return Ok(vec![advance(goal, &goal.conditions(&more).invariant()?, &rest)?]);
    }
    flat_map(goal.on_part(&rest, |inner| partition(inner, &more))?, |case| {
        let shared = case.shared_under(&more).ok_or(Failure::Exhausted)?;
        let private = case.left().without(&pre)?.without(&shared.assertion)?;
        Ok(vec![advance(&case, &shared, &private)?])
    })
}

/// FRAME, with the frame `shared ** private`.
pub(super) fn frame(
    goal: &Goal<'_>,
    triple: &Fact,
    shared: &Shared,
    private: &Term,
) -> Outcome<Fact> {
    let (conditions, rules) = (goal.conditions(&shared.sharing), goal.rules());
    let frame = shared.assertion.beside(private)?;
    let stable = goal.lemma_by(&shared.sharing.is_stable(&frame)?, |inner| {
        conditions.stable_beside(shared, private).map(|fact| inner.close(fact))
    })?;
    let [rely, guarantee] = conditions.fences()?;
    let within = rules.beside(&shared.within, &rules.forget(private)?)?;
    rules.by(LrgRule::Frame, [&frame], [triple, &rely, &guarantee, &stable, &within])
}

/// What `outer` shares beyond `inner`: FRAME's `R′; G′; I′`.
fn remainder(goal: &Goal<'_>, outer: &Sharing, inner: &Sharing) -> Outcome<Sharing> {
    let definitions = goal.definitions();
    match definitions
        .flattened(&outer.invariant)?
        .without(&definitions.flattened(&inner.invariant)?)
    {
        _ if is_emp(&inner.invariant) => Ok(outer.clone()),
        Ok(invariant) if !is_emp(&invariant) => {
            let rely = restricted(goal, &outer.rely, &invariant)?;
            Ok(Sharing { rely, guarantee: same(&invariant)?, invariant })
        }
        _ => Ok(Sharing::none()?),
    }
}

/// The conjuncts of `action` that `invariant` fences: one, or all but one. Failing that, all that
/// the invariant could allow.
pub(super) fn restricted(goal: &Goal<'_>, action: &Term, invariant: &Term) -> Outcome<Term> {
    let whole = goal.definitions().flattened(action)?;
    let others = whole.conjuncts().filter_map(|conjunct| whole.without(conjunct).ok());
    for part in whole.conjuncts().cloned().chain(others.filter(|rest| *rest.op() == Op::Star)) {
        if attempt(goal.lemma(&Term::of(LrgOp::Fences, [invariant, &part])?))?.is_some() {
            return Ok(part);
        }
    }
    Ok(transition(invariant, invariant)?)
}
