//! Entailment between assertions.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::deferred::conclude_with_deferred;
use super::septraction::rejoined;
use super::{Depth, with_views};
use crate::goal::{Case, Outcome};
use crate::lrg::form::{has, is_emp, is_meet, is_pure};
use crate::lrg::goal::{Goal, Premise, attempt, or_else};
use crate::lrg::matching::{Matcher, NearMisses};
use crate::lrg::simplify::{Simplifier, prove_matches, simplify};

/// Proves a goal `p |- q`.
pub(crate) fn entail(goal: Goal<'_>) -> Outcome<()> {
    entail_within(goal, Depth::FULL)
}

/// As [`entail`], with no more splits and unfoldings than `depth` allows.
pub(crate) fn entail_within(goal: Goal<'_>, depth: Depth) -> Outcome<()> {
    if goal.left() == goal.right() {
        goal.close(goal.rules().reflexive(goal.left())?);
        return Ok(());
    } else if *goal.right().op() == LrgOp::Matches.into() {
        return prove_matches(goal);
    } else if let Some(parts) = right_rule(goal.clone())? {
        return parts.into_iter().try_for_each(|part| entail_within(part, depth));
    }
    let outcome = with_views(goal.clone(), &|goal| entail_cases(&goal, depth));
    or_else(outcome, || match rejoined(&goal)? {
        Some(joined) => entail_within(joined, depth).map(|()| true),
        None => Ok(false),
    })
}

/// Proves each case of the left side of `goal`.
fn entail_cases(goal: &Goal<'_>, depth: Depth) -> Outcome<()> {
    if goal.left() == goal.right() {
        goal.close(goal.rules().reflexive(goal.left())?);
        return Ok(());
    } else if entail_unopened(goal)? {
        return Ok(());
    }
    for case in simplify(goal.clone())? {
        let lost = case.lost.clone();
        depth
            .refine(case, &mut |case| match_heap(case))
            .map_err(|stuck| goal.inconclusive(lost.as_ref(), stuck))?;
    }
    Ok(())
}

/// The goals for a right side that is a meet, a `forall`, a `==>` or a magic wand.
pub(super) fn right_rule(mut goal: Goal<'_>) -> Outcome<Option<Vec<Goal<'_>>>> {
    let (left, right) = (goal.left().clone(), goal.right().clone());
    Ok(Some(match right.shape() {
        _ if is_pure(&right) => return Ok(None),
        (Op::And, parts) if is_meet(&right) => {
            let goals = parts.iter().map(|part| Ok(goal.subgoal(left.entails(part)?)));
            let goals = goals.collect::<Outcome<Vec<_>>>()?;
            goal.justify(SeparationRule::AndIntro, &[], goals.iter().map(Premise::from).collect());
            goals
        }
        (Op::Forall, [binder]) => {
            let variable = goal.variable_for(binder)?;
            let claim = left.entails(&binder.at(&variable)?)?;
            vec![goal.reduce(SeparationRule::ForallIntro, &[&variable], &[], claim)]
        }
        (Op::Implies, [condition, _]) => {
            let mut goals = Vec::new();
            for Case { goal, fact } in goal.proof().cases(&goal, condition)? {
                let both_ways = goal.rules().by(SeparationRule::Branch, [&right], [&fact])?;
                goals.push(goal.strengthen(goal.prover().conjunct(&both_ways, 1)?)?);
            }
            goals
        }
        (Op::Lrg(LrgOp::Wand), [part, whole]) => {
            vec![goal.reduce(LrgRule::WandIntro, &[part], &[], left.beside(part)?.entails(whole)?)]
        }
        _ => return Ok(None),
    }))
}

/// Whether `goal` is proved without opening the conjuncts that the right side has too, which saves
/// their cases.
fn entail_unopened(goal: &Goal<'_>) -> Outcome<bool> {
    let (right, definitions) = (goal.right(), goal.definitions());
    let parts = right.subterms(|part| !part.sort().is_data());
    let named: Vec<&Op> =
        parts.filter(|part| definitions.is_abbreviation(part)).map(Term::op).collect();
    let keeps = |conjunct: &Term| has(right, conjunct) || named.contains(&conjunct.op());
    let is_saved =
        |part: &Term| !is_pure(part) && keeps(part) && !Simplifier::FULL.is_done(definitions, part);
    if !goal.left().subterms(|part| !part.sort().is_data()).any(is_saved) {
        return Ok(false);
    }
    let cases = Simplifier::keeping(&keeps).run(goal.clone());
    Ok(attempt(cases.and_then(|cases| cases.iter().try_for_each(match_heap)))?.is_some())
}

/// Proves a goal `heap |- q` with all of the heap as it stands.
pub(super) fn match_heap(goal: &Goal<'_>) -> Outcome<()> {
    let mut matcher = Matcher::new(goal, goal.left(), goal.right());
    let mut misses = NearMisses::default();
    while let Some(found) = matcher.next()? {
        if !is_emp(&found.available) && !found.has_room() {
            misses.left_over(&found.available);
        } else if let Some(values) = found.solve(goal, &mut misses)?
            && let Some(fact) =
                attempt(conclude_with_deferred(goal, &found, &values, &found.available))?
        {
            goal.close(fact);
            return Ok(());
        }
    }
    Err(misses.into_failure(goal, matcher.missing().unwrap_or(goal.right())))
}
