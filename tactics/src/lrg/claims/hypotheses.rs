//! Using entailments that are assumed, as the laws of the paper's Fig. 9 with premises need.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::{Op, Sort, Term};

use super::assumed_stability::meanings;
use super::entail::{entail, right_rule};
use crate::Fact;
use crate::goal::{Outcome, sides};
use crate::lrg::form::reaches;
use crate::lrg::goal::{Goal, attempt, flat_map, or_else};
use crate::lrg::simplify::simplify_losslessly;

/// A way to prove an entailment that uses no such hypothesis.
type Plain = fn(Goal<'_>) -> Outcome<()>;

/// Proves an entailment by `plain`, or failing that, after entailments at hand have weakened its
/// left side.
pub(crate) fn with_hypotheses(goal: Goal<'_>, plain: Plain) -> Outcome<()> {
    or_else(plain(goal.clone()), || {
        Ok(weakened_by(&goal, &goal.hypotheses(Op::Entails)?, plain)? || by_assumption(&goal)?)
    })
}

/// Whether each case of an entailment between assertions passes through one that is assumed, or
/// through one that an assumed stability means.
pub(super) fn by_assumption(goal: &Goal<'_>) -> Outcome<bool> {
    let mut lemmas = [goal.hypotheses(Op::Entails)?, meanings(goal)?].concat();
    lemmas.retain(|lemma| lemma.claim().args().iter().all(|side| *side.sort() != Sort::Action));
    if lemmas.is_empty() || *goal.left().sort() == Sort::Action {
        return Ok(false);
    } else if through(goal, &lemmas)? {
        return Ok(true);
    }
    let parts = right_rule(goal.clone())?.unwrap_or_else(|| vec![goal.clone()]);
    for case in flat_map(parts, simplify_losslessly)? {
        if !through(&case, &lemmas)? && attempt(entail(case))?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the left side of `goal` entails that of one of `lemmas`, whose right side entails its own.
fn through(goal: &Goal<'_>, lemmas: &[Fact]) -> Outcome<bool> {
    for lemma in lemmas {
        let ((start, end), rules) = (sides(lemma)?, goal.rules());
        if let Some(after) = attempt(goal.lemma_by(&end.entails(goal.right())?, entail))?
            && let Some(before) = attempt(goal.lemma_by(&goal.left().entails(start)?, entail))?
        {
            goal.close(rules.cut(&before, &rules.cut(lemma, &after)?)?);
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `plain` proves `goal` after some of `lemmas`, each used once.
fn weakened_by(goal: &Goal<'_>, lemmas: &[Fact], plain: Plain) -> Outcome<bool> {
    let prove = |goal: Goal, lemmas: &[Fact]| {
        or_else(plain(goal.clone()), || weakened_by(&goal, lemmas, plain))
    };
    for (position, lemma) in lemmas.iter().enumerate() {
        let Some(exposed) = exposing(goal, sides(lemma)?.0)? else { continue };
        let others = [&lemmas[..position], &lemmas[position + 1..]].concat();
        if attempt(exposed.weaken_within(lemma).and_then(|next| prove(next, &others)))?.is_some() {
            return Ok(true);
        }
    }
    let is_covered = |part: &Term| {
        lemmas.iter().any(|lemma| sides(lemma).is_ok_and(|(old, _)| reaches(part, old)))
    };
    let is_split = |it: &&Term| *it.op() == Op::Or && it.args().iter().any(is_covered);
    let Some(disjunction) = goal.left().conjuncts().find(is_split) else { return Ok(false) };
    let cases = goal.disjuncts(disjunction)?;
    Ok(attempt(cases.into_iter().try_for_each(|case| prove(case, lemmas)))?.is_some())
}

/// `goal` with `part` within reach on its left, if it is there or is a part of a `same`.
fn exposing<'a>(goal: &Goal<'a>, part: &Term) -> Outcome<Option<Goal<'a>>> {
    if reaches(goal.left(), part) {
        return Ok(Some(goal.clone()));
    }
    let (Op::Lrg(LrgOp::Same), [kept]) = part.shape() else { return Ok(None) };
    for conjunct in goal.left().conjuncts().filter(|conjunct| conjunct.op() == part.op()) {
        if let Ok(rest) = conjunct.args()[0].without(kept) {
            let apart = goal.rules().forwards(LrgRule::SplitSame, [kept, &rest])?;
            return goal.clone().weaken(apart).map(Some);
        }
    }
    Ok(None)
}
