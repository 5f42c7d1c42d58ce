//! Precision: any two copies of the assertion within one state are the same part of it.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgOp, LrgRule};

use super::with_views;
use crate::Fact;
use crate::goal::Outcome;
use crate::lrg::form::{address, has};
use crate::lrg::goal::{Goal, Hint, attempt, or_else};
use crate::lrg::matching::Locator;
use crate::lrg::simplify::{prove_matches, simplify, unfold_cases};

/// Proves a goal `precise(p)`.
pub(crate) fn precise(goal: &Goal<'_>) -> Outcome<()> {
    let assertion = goal.left();
    let meaning = goal.suffices(goal.rules().backwards(LrgRule::Precise, [assertion])?)?;
    let outcome =
        with_views(meaning.clone(), &|first| match goal.definitions().has_two_views(assertion) {
            true => with_views(first.swap()?, &prove_matches),
            false => prove_matches(first),
        });
    or_else(outcome, || by_parts(&meaning)).map_err(|mut stuck| {
        if let Ok(Some(pointer)) = unguarded_pointer(goal) {
            stuck.advice.push(Hint::NullCell(&pointer));
        }
        stuck.needed_for("the precision of", assertion)
    })
}

/// Whether `goal`, which is `p |- matches(p, true)`, holds since a part of `p` is assumed to be
/// precise, and the rest is.
fn by_parts(goal: &Goal<'_>) -> Outcome<bool> {
    let rules = goal.rules();
    let meaning = |fact: &Fact| rules.meaning(LrgRule::Precise, [&fact.claim().args()[0]], fact);
    for known in goal.hypotheses(LrgOp::Precise)? {
        let part = &known.claim().args()[0];
        if part.conjuncts().count() == 0 || !has(goal.left(), part) {
            continue;
        }
        let claim = Term::of(LrgOp::Precise, [&goal.left().without(part)?])?;
        if let Some(rest) = attempt(goal.lemma(&claim))? {
            goal.close(rules.by(LrgRule::MatchStar, [], [&meaning(&known)?, &meaning(&rest)?])?);
            return Ok(true);
        }
    }
    Ok(false)
}

/// An address that is 0 in one case of the assertion of `goal`, and may be 0 in another that has a
/// cell there. That is the usual reason why a list is not precise.
fn unguarded_pointer(goal: &Goal<'_>) -> Outcome<Option<Term>> {
    let cases = simplify(goal.subgoal(goal.left().entails(&Term::bool(true)?)?))?;
    let mut groups = vec![cases.clone()];
    for case in &cases {
        for predicate in case.left().conjuncts().filter(|it| goal.definitions().is_recursive(it)) {
            groups.push(unfold_cases(case.subgoal(predicate.entails(case.right())?), predicate)?);
        }
    }
    for group in &groups {
        for (case, other) in group.iter().flat_map(|one| group.iter().map(move |it| (one, it))) {
            for pointer in case.left().conjuncts().filter_map(address) {
                let is_null = pointer.equals(&Term::int(0)?)?;
                if other.facts.contains(&is_null)
                    && !case.holds(&is_null.negated()?)?
                    && Locator::new(other, other.left()).cell_at(pointer)?.is_none()
                {
                    return Ok(Some(pointer.clone()));
                }
            }
        }
    }
    Ok(None)
}
