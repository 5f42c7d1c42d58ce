//! Induction on a recursive predicate that stands beside others.
//!
//! The kernel inducts on a predicate that is alone on the left. So the frame moves to the right,
//! behind a magic wand: `P ** F |- q` becomes `P |- wand(F, q)`.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::entail;
use crate::goal::Outcome;
use crate::lrg::form::is_pure;
use crate::lrg::goal::{Failure, Goal, attempt};
use crate::quote::quote;

/// Proves an entailment from a heap by induction on one of its predicates, whose arguments must be
/// variables.
pub(crate) fn by_induction(goal: &Goal<'_>) -> Outcome<()> {
    for predicate in goal.left().conjuncts().filter(|it| goal.definitions().is_recursive(it)) {
        tracing::debug!(on = %quote(predicate), "trying induction");
        if attempt(induct_on(goal, predicate))?.is_some() {
            return Ok(());
        }
    }
    Err(Failure::Exhausted.into())
}

fn induct_on(goal: &Goal<'_>, predicate: &Term) -> Outcome<()> {
    let (frame, params) = (goal.left().without(predicate)?, predicate.args());
    let is_affected =
        |fact: &&Term| is_pure(fact) && params.iter().any(|param| fact.mentions(param));
    let condition = Term::and(goal.facts.since(0).filter(is_affected).cloned())?;
    let invariant = condition.implies(&Term::of(LrgOp::Wand, [&frame, goal.right()])?)?;
    let statement = predicate.entails(&invariant)?.quantified(&Op::Forall, params)?;
    let general =
        goal.closed_lemma(&statement, |whole| entail(whole.induct(predicate, &invariant)?))?;
    let (prover, rules) = (goal.prover(), goal.rules());
    let instance = prover.specialise(&general.ok_or(Failure::Exhausted)?, params)?;
    let branch = rules.by(SeparationRule::Branch, [&invariant], [&goal.prove(&condition)?])?;
    let wand = rules.cut(&instance, &prover.conjunct(&branch, 0)?)?;
    goal.close(rules.cut(&wand, &rules.by(LrgRule::WandElim, [&frame, goal.right()], [])?)?);
    Ok(())
}
