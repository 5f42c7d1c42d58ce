//! Bringing the left side of a goal to symbolic heaps, with one goal for each case.
//!
//! [`open`] takes quantifiers, disjunctions and formulas out of it. A meet or a septraction gives two
//! views of one state: [`subtract`] reconciles those, by what [`agreement`] shows of their parts.
//! Where the views cut a list at different places, [`align`](mod@align) finds how the cuts can lie.

mod agreement;
mod align;
mod divide;
mod open;
mod separate;
mod subtract;

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Term};

pub(crate) use self::agreement::prove_matches;
pub(crate) use self::align::align;
pub(crate) use self::open::{Simplifier, is_lossy, simplify_losslessly};
pub(crate) use self::separate::separate;
use super::form::has;
use super::goal::{Goal, flat_map};
use crate::goal::Outcome;
use crate::normalise::{self, Rewrites};

/// Opens, splits and unfolds all of the left side. Gives a goal for each case that is not absurd.
pub(crate) fn simplify(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    Simplifier::FULL.run(goal)
}

/// Simplifies each of `goals`.
pub(crate) fn simplify_all<'a>(
    goals: impl IntoIterator<Item = Goal<'a>>,
) -> Outcome<Vec<Goal<'a>>> {
    flat_map(goals, simplify)
}

/// The cases of `goal` once `predicate` is unfolded, in its heap or in a heap of its action.
pub(crate) fn unfold_cases<'a>(goal: Goal<'a>, predicate: &Term) -> Outcome<Vec<Goal<'a>>> {
    let is_action = |it: &&Term| matches!(it.op(), Op::Lrg(LrgOp::Transition | LrgOp::Same));
    for conjunct in goal.left().conjuncts().filter(is_action) {
        if let Some(position) = conjunct.args().iter().position(|heap| has(heap, predicate)) {
            return goal.inside(conjunct, position, |inner| unfold_cases(inner, predicate));
        }
    }
    simplify(goal.unfold(predicate)?)
}

/// Brings the left side to its normal form under the equations and the equivalences at hand.
pub(crate) fn normalise(goal: Goal<'_>) -> Outcome<Goal<'_>> {
    let rewrites =
        Rewrites { equalities: &goal.facts.aliases(goal.left()), lemmas: &goal.equivalences() };
    match normalise::forward(goal.prover(), goal.left(), &rewrites)? {
        Some(lemma) => goal.weaken(lemma),
        None => Ok(goal),
    }
}
