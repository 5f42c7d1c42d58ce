//! Splitting and unfolding a heap until some attempt on it succeeds.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::{Op, Term};

use crate::goal::{Outcome, Unifier, sides};
use crate::lrg::goal::{Goal, attempt, flat_map};
use crate::lrg::matching::extract;
use crate::lrg::simplify::{separate, simplify, simplify_all, unfold_cases};
use crate::quote::Brief;

/// What unfolding a predicate whose case is not known counts for. Any other refinement counts for 1.
const BLIND_UNFOLDING: u32 = 3;

/// When an attempt fails, a heap with at most so many cells learns that they lie apart.
const MANY_CELLS: usize = 60;

/// How many refinements may still lie between a goal and its proof.
#[derive(Clone, Copy)]
pub(crate) struct Depth(u32);

impl Depth {
    pub(crate) const FULL: Depth = Depth(5);

    /// For one guess among many. It allows no blind unfolding.
    pub(crate) const SHALLOW: Depth = Depth(2);

    /// What `work` gives on `goal`, or failing that, on each case of some refinement of it.
    pub(crate) fn refine<'a, T>(
        self,
        goal: Goal<'a>,
        work: &mut dyn FnMut(&Goal<'a>) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let stuck = match work(&goal) {
            Ok(result) => return Ok(vec![result]),
            Err(stuck) if stuck.is_fatal() || self.0 == 0 => return Err(stuck),
            Err(stuck) => stuck,
        };
        let mut again = |cases: Vec<Goal<'a>>, cost: u32| {
            attempt(flat_map(cases, |case| Depth(self.0 - cost).refine(case, work)))
        };
        if let Some(cases) = invertible_refinement(&goal)? {
            return again(cases, 1)?.ok_or(stuck);
        }
        // Several matches each lacked a condition, so each may serve in a case of its own.
        for condition in stuck.splits.iter().filter(|_| stuck.splits.len() > 1) {
            if !goal.holds(&condition.negated()?)? {
                tracing::trace!(on = %Brief(condition), "splitting");
                let [then, otherwise] = goal.cases(condition)?;
                match again(simplify_all([otherwise, then])?, 1)? {
                    Some(results) => return Ok(results),
                    None => break,
                }
            }
        }
        for predicate in predicates(&goal).iter().filter(|_| self.0 >= BLIND_UNFOLDING) {
            tracing::trace!(predicate = %Brief(predicate), "unfolding");
            if let Some(results) = again(unfold_cases(goal.clone(), predicate)?, BLIND_UNFOLDING)? {
                return Ok(results);
            }
        }
        Err(stuck)
    }
}

/// The goal after steps that need no choice: a wand used, cells known to lie apart, or predicates
/// unfolded whose case is clear.
fn invertible_refinement<'a>(goal: &Goal<'a>) -> Outcome<Option<Vec<Goal<'a>>>> {
    if let Some(used) = use_wand(goal)? {
        return simplify(used).map(Some);
    }
    let separated = |inner| Ok(Vec::from_iter(separate(inner, MANY_CELLS)?.unless_absurd()?));
    let mut cases = goal.clone().pointwise(separated)?;
    let mut is_refined = cases.iter().all(|case| case.facts.len() > goal.facts.len());
    for predicate in predicates(goal) {
        let Some(case) = cases.first() else { break };
        let unfolded = unfold_cases(case.clone(), &predicate)?;
        if unfolded.len() <= 1 {
            (cases, is_refined) = (unfolded, true);
        }
    }
    Ok(is_refined.then_some(cases))
}

/// Uses up a magic wand on the left of `goal`, if what it needs is there too.
fn use_wand<'a>(goal: &Goal<'a>) -> Outcome<Option<Goal<'a>>> {
    for wand in goal.left().conjuncts().filter(|conjunct| *conjunct.op() == LrgOp::Wand.into()) {
        let (rest, rules) = (goal.left().without(wand)?, goal.rules());
        if let Some(argument) =
            attempt(extract(goal, &rest, &wand.args()[0], &mut Unifier::default()))?
        {
            let elimination =
                rules.by(LrgRule::WandElim, [sides(&argument)?.1, &wand.args()[1]], [])?;
            return goal.clone().weaken(rules.cut(&argument, &elimination)?).map(Some);
        }
    }
    Ok(None)
}

/// The recursive predicates in the heap of `goal`, or in the heaps of its action.
fn predicates(goal: &Goal<'_>) -> Vec<Term> {
    let heaps = goal.left().conjuncts().flat_map(|conjunct| match conjunct.op() {
        Op::Lrg(LrgOp::Transition | LrgOp::Same) => conjunct.args(),
        _ => std::slice::from_ref(conjunct),
    });
    let conjuncts = heaps.flat_map(Term::conjuncts);
    conjuncts.filter(|conjunct| goal.definitions().is_recursive(conjunct)).cloned().collect()
}
