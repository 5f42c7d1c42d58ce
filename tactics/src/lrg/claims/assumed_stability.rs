//! Stability from other claims at hand, as the paper's Lemmas 5.4 and 5.10 need of any assertions.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use crate::Fact;
use crate::goal::{Outcome, sides};
use crate::lrg::form::has;
use crate::lrg::goal::{Goal, attempt};

/// Proves a goal `stable(p, a)` if `p` is known to be stable under `a`, or under some action that
/// `a` implies. Tells whether so.
pub(super) fn close_if_assumed(goal: &Goal<'_>) -> Outcome<bool> {
    if let Some(fact) = goal.by_theorem(&goal.claim)? {
        goal.close(fact);
        return Ok(true);
    }
    for known in goal.hypotheses(LrgOp::Stable)? {
        let (action, assertion) = sides(&known)?;
        if assertion == goal.right()
            && let Some(implication) = attempt(goal.lemma(&goal.left().entails(action)?))?
        {
            goal.close(goal.rules().cut(&implication, &known)?);
            return Ok(true);
        }
    }
    Ok(false)
}

/// The entailments that Lemma 5.4 gives for the stabilities at hand, one for each transition.
pub(super) fn meanings(goal: &Goal<'_>) -> Outcome<Vec<Fact>> {
    let (rules, mut waiting, mut found) =
        (goal.rules(), goal.hypotheses(LrgOp::Stable)?, Vec::new());
    while let Some(known) = waiting.pop() {
        let (action, assertion) = sides(&known)?;
        if let (Op::Or, parts) = action.shape() {
            for part in parts {
                waiting.push(
                    rules.cut(&rules.by(SeparationRule::OrIntro, [action, part], [])?, &known)?,
                );
            }
        } else if goal.definitions().is_abbreviation(action) {
            waiting.push(rules.cut(&rules.backwards(SeparationRule::Unfold, [action])?, &known)?);
        } else if let Some(form) = attempt(rules.canonical(action))? {
            let terms = [&form.before, &form.after, &form.kept, assertion];
            found.push(rules.meaning(
                LrgRule::Interference,
                terms,
                &rules.cut(&form.backward, &known)?,
            )?);
        }
    }
    Ok(found)
}

/// Whether Lemma 5.10 proves a goal `stable(p ** p′, a ** a′)`. The claims at hand suggest where to
/// split the two, and the invariant that fences `a`.
pub(super) fn by_parts(goal: &Goal<'_>) -> Outcome<bool> {
    let claims = |op: Op| -> Outcome<Vec<Term>> {
        Ok(goal.hypotheses(op)?.iter().map(|fact| fact.claim().clone()).collect())
    };
    let (stable, fences) = (claims(LrgOp::Stable.into())?, claims(LrgOp::Fences.into())?);
    let entailments = claims(Op::Entails)?;
    let has_theorem = goal.lemmas.iter().any(|lemma| *lemma.core().op() == LrgOp::Stable.into());
    if stable.is_empty() && fences.is_empty() && !has_theorem {
        return Ok(false);
    }
    let (actions, assertions) = (goal.left(), goal.right());
    for action in
        parts(actions, side(&stable, 0).chain(side(&fences, 1))).iter().filter(|it| *it != actions)
    {
        for assertion in &parts(assertions, side(&stable, 1).chain(side(&entailments, 0))) {
            let fencing =
                fences.iter().filter(|fence| fence.args()[1] == *action).map(|it| &it.args()[0]);
            let bounds =
                entailments.iter().filter(|it| it.args()[0] == *assertion).map(|it| &it.args()[1]);
            for invariant in fencing.chain(bounds).chain([assertion]) {
                if let Some(fact) = attempt(stable_star(goal, assertion, action, invariant))? {
                    goal.close(fact);
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}

fn side(claims: &[Term], position: usize) -> impl Iterator<Item = &Term> {
    claims.iter().map(move |claim| &claim.args()[position])
}

/// Those of `suggested` that are parts of `whole`, and then its other conjuncts.
fn parts<'t>(whole: &'t Term, suggested: impl Iterator<Item = &'t Term>) -> Vec<Term> {
    let mut found = Vec::new();
    for part in suggested.chain(whole.conjuncts()) {
        if has(whole, part) && part.conjuncts().next().is_some() && !found.contains(part) {
            found.push(part.clone());
        }
    }
    found
}

fn stable_star(
    goal: &Goal<'_>,
    assertion: &Term,
    action: &Term,
    invariant: &Term,
) -> Outcome<Fact> {
    let within = goal.lemma(&assertion.entails(invariant)?)?;
    let fence = goal.lemma(&Term::of(LrgOp::Fences, [invariant, action])?)?;
    let first = goal.lemma(&Term::of(LrgOp::Stable, [action, assertion])?)?;
    let rest = [&goal.left().without(action)?, &goal.right().without(assertion)?];
    let second = goal.lemma(&Term::of(LrgOp::Stable, rest)?)?;
    goal.rules().by(LrgRule::StableStar, [], [&first, &second, &within, &fence])
}
