//! Weakening what is known of the shared state until the environment cannot break it.
//!
//! Three guesses are tried, strongest first: the heap with all that a few steps of the rely can
//! make of it; the heap's shape, with those bounds on its values that the rely keeps; the invariant.

use std::rc::Rc;

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgOp, Sharing, transition};

use super::Mark;
use super::bounds::Bounds;
use super::mark::{eliminated, summary};
use crate::Fact;
use crate::goal::{Outcome, Unifier, any_of, sides, variables};
use crate::lrg::claims::{Depth, entail, imply, interferences};
use crate::lrg::goal::{Goal, Shared, attempt, flat_map};
use crate::lrg::matching::extract;
use crate::lrg::simplify::simplify;
use crate::quote::Brief;

/// How many steps of the rely are followed in search of an assertion that is closed under it.
const STEPS: usize = 2;

/// How many cases that assertion may have.
const CASES: usize = 6;

/// The cases of `goal`, whose left side is a heap, with the shared part weakened until it is stable.
/// Values that came after `mark` and are not held privately may be forgotten.
pub(crate) fn widen<'a>(goal: Goal<'a>, sharing: &Sharing, mark: Mark) -> Outcome<Vec<Goal<'a>>> {
    let invariant = &sharing.invariant;
    let find = &mut |case: &Goal<'a>| {
        Ok((case.clone(), extract(case, case.left(), invariant, &mut Unifier::default())?))
    };
    let cases =
        Depth::FULL.refine(goal, find).map_err(|it| it.needed_for("the invariant", invariant))?;
    let widen_case = |(case, within): (Goal<'a>, Fact)| {
        let (shared, weakening) = match stable_guess(&case, sharing, sides(&within)?.0, mark)? {
            Some(found) => found,
            None => (case.conditions(sharing).invariant()?, within),
        };
        tracing::debug!(to = %Brief(&shared.assertion), "weakened the shared state");
        let mut widened = case.weaken(weakening)?;
        widened.shared = Some(Rc::new(shared));
        Ok(widened)
    };
    cases.into_iter().map(widen_case).collect()
}

/// A stable assertion that says more than the invariant, and the proof that `heap` entails it.
fn stable_guess(
    goal: &Goal<'_>,
    sharing: &Sharing,
    heap: &Term,
    mark: Mark,
) -> Outcome<Option<(Shared, Fact)>> {
    let allows_all = transition(&sharing.invariant, &sharing.invariant)?.entails(&sharing.rely)?;
    if goal.closed_lemma(&allows_all, imply)?.is_some() {
        return Ok(None);
    }
    let private = goal.left().without(heap)?;
    let is_local = |variable: &Term| !mark.knows(variable) && !private.mentions(variable);
    let mut facts = mark.learnt(goal);
    facts.retain(|fact| variables(fact).any(is_local));
    let (closed, mut best) = (summary(heap, facts, is_local)?, None::<Fact>);
    for rely in goal.definitions().views(&sharing.rely)? {
        let Some(found) = (Environment { goal, rely: &rely }).guess(heap, &closed)? else {
            continue;
        };
        if let Some(old) = &best {
            let is_stronger = sides(&found)?.1.entails(sides(old)?.1)?;
            if attempt(goal.lemma(&is_stronger))?.is_none() {
                continue;
            }
        }
        let claim = Term::of(LrgOp::Stable, [&sharing.rely, sides(&found)?.1])?;
        best = match *found.claim() == claim {
            true => Some(found),
            false => attempt(goal.lemma(&claim))?.or(best),
        };
    }
    let Some(stable) = best else { return Ok(None) };
    let assertion = sides(&stable)?.1.clone();
    let Some(within) = attempt(goal.lemma(&assertion.entails(&sharing.invariant)?))? else {
        return Ok(None);
    };
    let weakening = attempt(goal.lemma(&heap.entails(&assertion)?))?;
    Ok(weakening.map(|it| (Shared { sharing: sharing.clone(), assertion, within, stable }, it)))
}

/// A rely without meets, against which guesses are tried under the facts of one goal.
struct Environment<'g> {
    goal: &'g Goal<'g>,
    rely: &'g Term,
}

/// How an assertion fares under the rely.
#[derive(Clone)]
enum Trial<'g> {
    Stable(Fact),
    /// The heaps that the rely leads to and that it is not known to hold of, and the mark before them.
    Broken(Vec<Goal<'g>>, Mark),
}

impl<'g> Environment<'g> {
    /// The stability of the first guess that has it. `closed` is `heap` for any values that are local.
    fn guess(&self, heap: &Term, closed: &Term) -> Outcome<Option<Fact>> {
        // Closing the heap over what it came from often gives back an assertion that was stable.
        if closed != heap
            && let Trial::Stable(fact) = self.trial(closed)?
        {
            return Ok(Some(fact));
        }
        let first = self.trial(heap)?;
        match self.closure(heap, first.clone())? {
            None => self.bounded_shape(heap, self.enabling(&first)?),
            found => Ok(found),
        }
    }

    fn trial(&self, assertion: &Term) -> Outcome<Trial<'g>> {
        let start = self.goal.subgoal(Term::of(LrgOp::Stable, [self.rely, assertion])?);
        let (mark, mut broken) = (Mark::at(self.goal)?, Vec::new());
        for case in flat_map(interferences(start.clone())?, |step| simplify(step.goal))? {
            if attempt(entail(case.clone()))?.is_none() {
                broken.push(case);
            }
        }
        tracing::trace!(guess = %Brief(assertion), breaks = broken.len(), "tried against the rely");
        Ok(match broken.is_empty() {
            true => Trial::Stable(self.goal.remember(start.build()?)),
            false => Trial::Broken(broken, mark),
        })
    }

    /// The stability of `start` together with what the rely makes of it, if a few steps give all of
    /// that. `trial` is how `start` fares alone.
    fn closure(&self, start: &Term, mut trial: Trial<'g>) -> Outcome<Option<Fact>> {
        let mut cases = vec![start.clone()];
        for _ in 0..STEPS {
            let Trial::Broken(ends, mark) = &trial else { break };
            if cases.len() + ends.len() > CASES {
                break;
            }
            for end in ends {
                cases.push(mark.summary(end)?);
            }
            trial = self.trial(&any_of(cases.clone())?)?;
        }
        Ok(if let Trial::Stable(fact) = trial { Some(fact) } else { None })
    }

    /// A formula without which the rely cannot change the heap of `trial`, if the facts leave it open.
    fn enabling(&self, trial: &Trial<'_>) -> Outcome<Option<Term>> {
        let Trial::Broken(ends, mark) = trial else { return Ok(None) };
        let mut ways = Vec::new();
        for end in ends {
            let (_, mut facts) = eliminated(end.left(), mark.learnt(end), |it| !mark.knows(it))?;
            facts.retain(|fact| mark.knows(fact));
            if facts.is_empty() {
                return Ok(None);
            }
            ways.push(Term::and(facts)?);
        }
        let condition = Term::or(ways)?;
        Ok((!self.goal.holds(&condition)?).then_some(condition))
    }

    /// The stability of the shape of `heap`, with as many bounds on its values as the rely keeps.
    /// Each bound that some step breaks is dropped, and the rest are tried again.
    fn bounded_shape(&self, heap: &Term, enabling: Option<Term>) -> Outcome<Option<Fact>> {
        let mut bounds = Bounds::of(self.goal, heap, self.rely, enabling)?;
        loop {
            let ends = match self.trial(&bounds.assertion()?)? {
                Trial::Stable(fact) => return Ok(Some(fact)),
                Trial::Broken(ends, _) => ends,
            };
            let count = bounds.count();
            for end in ends {
                if !bounds.retain_in(&end)? {
                    return Ok(None);
                }
            }
            if bounds.count() == count {
                return Ok(None);
            }
        }
    }
}
