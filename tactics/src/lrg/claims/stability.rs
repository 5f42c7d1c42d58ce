//! Stability, by the paper's Lemma 5.4: take what an action needs out of the assertion, put in what
//! it leaves, and show the assertion again.

use palisade_kernel::lrg::{LrgOp, LrgRule, id, is_cell, same};
use palisade_kernel::{Op, Term};

use super::assumed_stability::{by_parts, close_if_assumed};
use super::counterexample::report;
use super::hypotheses::by_assumption;
use super::{entail, with_hypotheses, with_induction, with_views};
use crate::goal::Outcome;
use crate::lrg::form::is_pure;
use crate::lrg::goal::{Goal, attempt, or_else};
use crate::lrg::rules::CanonicalAction;
use crate::lrg::simplify::simplify;

/// One way for an action to act: it takes `before` out of the state, and puts `after` in.
pub(crate) struct Interference<'a> {
    /// The disjunct of the action, as the user wrote it.
    pub(super) action: Term,
    pub(super) before: Term,
    pub(super) after: Term,
    /// That the state after this step entails the assertion.
    pub(crate) goal: Goal<'a>,
}

/// Proves a goal `stable(p, a)`.
pub(crate) fn stable(goal: Goal<'_>) -> Outcome<()> {
    let outcome = with_views(goal.clone(), &|goal| {
        interferences(goal.clone())?.iter().try_for_each(|step| survives(&goal, step))
    });
    or_else(outcome, || by_parts(&goal))
}

/// Proves that the assertion of the stability `claimed` holds after `step`.
fn survives(claimed: &Goal<'_>, step: &Interference<'_>) -> Outcome<()> {
    for case in simplify(step.goal.clone())? {
        let stuck = match entail(case.clone()) {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => {
                outcome?;
                continue;
            }
        };
        // Unsimplified, the goal still has what this case has lost.
        let whole = || step.goal.clone();
        if case.lost.is_some() && attempt(with_hypotheses(whole(), entail))?.is_some()
            || case.lost.is_none() && by_assumption(&whole())?
            || has_predicate(&case) && attempt(with_induction(whole()))?.is_some()
        {
            break;
        }
        return Err(report(claimed, step, &case, stuck));
    }
    Ok(())
}

fn has_predicate(goal: &Goal<'_>) -> bool {
    let definitions = goal.definitions();
    definitions.constituents(goal.right()).iter().any(|part| definitions.is_recursive(part))
}

/// Reduces a goal `stable(p, a)` to one for each way in which `a` can change the state.
pub(crate) fn interferences(goal: Goal<'_>) -> Outcome<Vec<Interference<'_>>> {
    let (mut found, rules) = (Vec::new(), goal.rules());
    let rely = goal.left().without(&id()?).ok().filter(|rest| rest.conjuncts().count() > 0);
    let action = rely.unwrap_or_else(|| goal.left().clone());
    for (action, named) in alternatives(goal, action)? {
        if close_if_stuttering(&named)? || close_if_assumed(&named)? {
            continue;
        }
        for case in simplify(named)? {
            if close_if_stuttering(&case)? {
                continue;
            }
            let CanonicalAction { before, after, kept, forward, .. } =
                rules.canonical(case.left())?;
            let case = case.weaken(forward)?;
            let lemma =
                rules.backwards(LrgRule::Interference, [&before, &after, &kept, case.right()])?;
            let goal = case.suffices(lemma)?;
            found.push(Interference { action: action.clone(), before, after, goal });
        }
    }
    Ok(found)
}

/// Proves `goal` if its action plainly changes nothing. Tells whether so.
fn close_if_stuttering(goal: &Goal<'_>) -> Outcome<bool> {
    let is_stutter = |conjunct: &Term| match conjunct.shape() {
        (Op::Lrg(LrgOp::Transition), [before, after]) => {
            before == after && before.conjuncts().all(is_cell)
        }
        (op, _) => *op == LrgOp::Same.into(),
    };
    if !goal.left().conjuncts().all(is_stutter) {
        return Ok(false);
    }
    let rules = goal.rules();
    let form = rules.canonical(goal.left())?;
    let whole = form.before.beside(&form.kept)?;
    let steps = [
        rules.by(LrgRule::Exact, [&form.before], [])?,
        rules.backwards(LrgRule::SplitSame, [&form.before, &form.kept])?,
        rules.monotone(&same(&whole)?, 0, &rules.forget(&whole)?)?,
    ];
    let is_identity = rules.compose(form.forward, &steps)?;
    goal.close(rules.cut(&is_identity, &rules.stable_under_id(goal.right())?)?);
    Ok(true)
}

/// Splits `action`, which is on the left of `goal`, at each `||`. Each goal comes with its disjunct.
fn alternatives(goal: Goal<'_>, action: Term) -> Outcome<Vec<(Term, Goal<'_>)>> {
    let (mut open, mut found) = (vec![(action, goal)], Vec::new());
    while let Some((action, goal)) = open.pop() {
        goal.proof().spend(1)?;
        let body = goal.definitions().expansion(&action)?;
        match body.filter(|body| matches!(body.op(), Op::Or | Op::Named(_))) {
            Some(body) => open.push((body, goal.unfold(&action)?)),
            None if *action.op() == Op::Or && !action.args().iter().any(is_pure) => {
                open.extend(action.args().iter().cloned().zip(goal.disjuncts(&action)?).rev());
            }
            None => found.push((action, goal)),
        }
    }
    Ok(found)
}
