//! Atomic blocks: ATOMIC for each case of the shared state, then ATOMIC-R once for them all.

use std::rc::Rc;

use palisade_kernel::Term;
use palisade_kernel::lrg::{
    LrgOp, LrgRule, Sharing, Triple, any, is_cell, is_defined, same, transition,
};

use super::join::Join;
use super::primitive::{primitive, value};
use super::stability::{by_skip, stability};
use super::triple::{advance_by, concurrent};
use super::{Annotation, finish};
use crate::Fact;
use crate::goal::{Outcome, Stuck};
use crate::lrg::form::{common, has, is_emp, select, split_first, tested};
use crate::lrg::goal::{Failure, Goal, Hint, flat_map};
use crate::lrg::matching::Locator;
use crate::lrg::shared::{partition, widen};
use crate::lrg::simplify::{simplify, simplify_all, unfold_cases};

/// How often one case may be split or unfolded before its block runs.
const REFINEMENTS: usize = 8;

/// Runs the block that starts `goal`. It ends in `wanted`, which must be stable; or in the
/// postcondition, if that is next and is stable; or else in an assertion that is inferred.
pub(crate) fn atomic<'a>(
    goal: Goal<'a>,
    wanted: Option<&Annotation<'_>>,
) -> Outcome<Vec<Goal<'a>>> {
    let (mut goal, sharing) = concurrent(goal)?;
    let Triple { command, post, .. } = goal.triple()?;
    let target = match wanted {
        Some(wanted) => Some(stability(&goal, &sharing, &wanted.at(&goal)?)?),
        None if split_first(&command).1.is_some() || post.as_variable().is_some() => None,
        None => match stability(&goal, &sharing, &post) {
            Err(stuck) if !stuck.is_fatal() => {
                goal.doubts.instability = Some(Rc::new(stuck));
                None
            }
            outcome => Some(outcome?),
        },
    };
    flat_map(partition(goal, &sharing)?, |case| {
        case.doubts.explain(under_rely(&case, &sharing, target.as_ref()))
    })
}

/// ATOMIC-R. `target` is the stability of the assertion to end in, if that is known.
fn under_rely<'a>(
    goal: &Goal<'a>,
    sharing: &Sharing,
    target: Option<&Fact>,
) -> Outcome<Vec<Goal<'a>>> {
    let triple = goal.triple()?;
    let isolated = Some(Sharing { rely: same(&sharing.invariant)?, ..sharing.clone() });
    let block =
        Triple { command: split_first(&triple.command).0.clone(), sharing: isolated, ..triple };
    let (done, stable, join) = match target {
        Some(stable) => {
            let claim = block.with(&block.pre, &block.command, &stable.claim().args()[1])?;
            let done = goal
                .lemma_by(&claim, |start| in_isolation(start)?.into_iter().try_for_each(finish))?;
            (done, stable.clone(), None)
        }
        None => {
            let (done, join) = Join::infer(goal, &block, |start, mark| {
                flat_map(simplify_all(in_isolation(start)?)?, |end| widen(end, sharing, mark))
            })?;
            (done, join_is_stable(goal, sharing, &join)?, Some(join))
        }
    };
    let (conditions, shared) = (goal.conditions(sharing), goal.shared_under(sharing));
    let ([fence, _], shared) = (conditions.fences()?, shared.ok_or(Failure::Exhausted)?);
    let start = conditions.stable_beside(&shared, &goal.left().without(&shared.assertion)?)?;
    let done = goal.rules().by(LrgRule::AtomicRely, [], [&done, &fence, &start, &stable])?;
    let mut next = advance_by(goal, &done)?;
    let Some(join) = join else { return Ok(vec![next]) };
    next.doubts.is_inferred |= !is_emp(&sharing.invariant);
    join.reopen(next)
}

/// `stable(join, R ** Id)`, since `skip` leads from each of its leaves to that leaf.
fn join_is_stable<'a>(goal: &Goal<'a>, sharing: &Sharing, join: &Join<'a>) -> Outcome<Fact> {
    by_skip(goal, sharing, &join.assertion, |start| {
        let skip = start.triple()?.command;
        for (case, leaf) in join.reopen(start)?.into_iter().zip(&join.leaves) {
            for end in primitive(case, &skip)? {
                end.close(join.reached_by(leaf)?);
            }
        }
        Ok(())
    })
}

/// Runs the block that is all of `goal`, with no interference. Gives the entailments that are left.
fn in_isolation(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    let cases = goal.pointwise(simplify)?;
    let mut open: Vec<_> = cases.into_iter().rev().map(|case| (case, REFINEMENTS)).collect();
    let mut ends = Vec::new();
    while let Some((case, budget)) = open.pop() {
        // A predicate with a root at a cell beside it can only be empty.
        let refined = if budget > 0
            && let Some(predicate) = Locator::new(&case, case.left()).overlapping(case.left(), 1)?
        {
            unfold_cases(case.clone(), predicate)?
        } else {
            let (body, join) = run_body(&case, case.left())?;
            let Some(cases) = (if budget > 0 { cases_of_body(&case, &join)? } else { None }) else {
                ends.push(advance_by(&case, &by_atomic(&case, body, &join)?)?);
                continue;
            };
            cases
        };
        open.extend(refined.into_iter().rev().map(|case| (case, budget - 1)));
    }
    Ok(ends)
}

/// The sequential triple of the body of the block in `goal`, from `footprint`.
fn run_body<'a>(goal: &Goal<'a>, footprint: &Term) -> Outcome<(Fact, Join<'a>)> {
    let block = goal.triple()?.command;
    let guard = &block.args()[0];
    value(goal, guard, footprint)?;
    Join::of_command(goal, tested(footprint, guard, true)?, block.args()[1].clone())
}

/// The cases of `goal` after an unfolding or a test that its body, which ended in `join`, made.
///
/// The guarantee sees the heap from before the block, and needs it as finely divided as the one after.
fn cases_of_body<'a>(goal: &Goal<'a>, join: &Join<'_>) -> Outcome<Option<Vec<Goal<'a>>>> {
    let predicates: Vec<&Term> =
        goal.left().conjuncts().filter(|it| goal.definitions().is_recursive(it)).collect();
    if let [first, _, ..] = &join.leaves[..]
        && !predicates.is_empty()
    {
        for test in first.facts.iter().filter(|fact| join.mark.knows(fact)) {
            if !goal.holds(test)? {
                return simplify_all(goal.cases(test)?).map(Some);
            }
        }
    }
    let is_unfolded = |it: &&Term| join.leaves.iter().any(|leaf| !has(leaf.goal.left(), it));
    predicates.into_iter().find(is_unfolded).map(|it| unfold_cases(goal.clone(), it)).transpose()
}

/// ATOMIC, given the triple of the `body` from all of the heap. Whatever is no cell and was not
/// touched is the frame.
fn by_atomic(goal: &Goal<'_>, body: Fact, join: &Join<'_>) -> Outcome<Fact> {
    let triple = goal.triple()?;
    let sharing = triple.shared()?;
    let start = select(&triple.pre, |conjunct| !is_cell(conjunct) && !join.leaves.is_empty())?;
    let frame =
        join.leaves.iter().try_fold(start, |frame, leaf| common(&frame, leaf.goal.left()))?;
    let before = triple.pre.without(&frame)?;
    let body = if is_emp(&frame) { body } else { run_body(goal, &before)?.0 };
    let after = Triple::of(body.claim())?.post;
    let effect = transition(&before, &after)?.beside(&same(&frame)?)?;
    let allowed = goal.lemma(&effect.entails(&sharing.guarantee.beside(&any()?)?)?);
    let allowed = allowed.map_err(|mut stuck: Stuck| {
        stuck.advice.push(Hint::Guarantee);
        stuck.needed_for("the guarantee", &sharing.guarantee)
    })?;
    let defined = goal.lemma(&before.entails(&is_defined(&triple.command.args()[0])?)?)?;
    let within = goal.conditions(sharing).both_within(&triple.pre, &after.beside(&frame)?)?;
    let fence = goal.lemma(&Term::of(LrgOp::Fences, [&sharing.invariant, &sharing.guarantee])?)?;
    let terms = [&before, &triple.command, &after, &frame];
    goal.rules().by(LrgRule::Atomic, terms, [&fence, &defined, &body, &allowed, &within])
}
