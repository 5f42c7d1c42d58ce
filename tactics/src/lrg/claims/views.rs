//! Choosing between the sides of a meet.
//!
//! Where simplifying cannot merge two views of one state, it keeps one. If that leads nowhere, the
//! goal is tried with each side, and with the meet left whole.

use palisade_kernel::{Op, Sort, Term};

use super::action::imply_heaps;
use super::entail::match_heap;
use crate::goal::Outcome;
use crate::lrg::form::{first_meet, is_meet, is_pure};
use crate::lrg::goal::{Goal, attempt, or_else};
use crate::lrg::simplify::{Simplifier, align, is_lossy, simplify};
use crate::quote::Brief;

/// A way to prove a goal that makes no such choice.
type Plain<'p, 'a> = &'p dyn Fn(Goal<'a>) -> Outcome<()>;

/// Proves `goal` by `plain`, or failing that, by a choice for each meet and septraction on its left.
pub(crate) fn with_views<'a>(goal: Goal<'a>, plain: Plain<'_, 'a>) -> Outcome<()> {
    or_else(plain(goal.clone()), || {
        Ok(goal.definitions().has_two_views(goal.left()) && choose(&goal, plain)?)
    })
}

fn choose<'a>(goal: &Goal<'a>, plain: Plain<'_, 'a>) -> Outcome<bool> {
    // A test on variables is a meet too, and no reason to run a command again.
    let has_choice = |case: &Goal| case.lost.is_some() || first_meet(case.left()).is_some();
    if goal.triple().is_ok() && !simplify(goal.clone())?.iter().any(has_choice) {
        return Ok(false);
    }
    let keeps = |conjunct: &Term| is_lossy(goal.definitions(), conjunct);
    let lossless = Simplifier::keeping(&keeps);
    if lossless.is_done(goal.definitions(), goal.left()) {
        return Ok(as_atoms(goal)? || by_one_side(goal, plain)? || by_aligning(goal, plain)?);
    } else if by_one_side(goal, plain)? {
        return Ok(true);
    }
    let cases = lossless.run(goal.clone())?;
    Ok(attempt(cases.into_iter().try_for_each(|case| with_views(case, plain)))?.is_some())
}

/// Whether `goal` is an entailment that holds with its meets and septractions taken for atoms.
fn as_atoms(goal: &Goal<'_>) -> Outcome<bool> {
    let outcome = match goal.claim.op() {
        Op::Entails if *goal.left().sort() == Sort::Action => imply_heaps(goal),
        Op::Entails => match_heap(goal),
        _ => return Ok(false),
    };
    Ok(attempt(outcome)?.is_some())
}

/// Whether one side of the first meet on the left proves `goal`. Those that it asks for come first.
fn by_one_side<'a>(goal: &Goal<'a>, plain: Plain<'_, 'a>) -> Outcome<bool> {
    let Some(whole) = first_meet(goal.left()) else { return Ok(false) };
    let is_asked_for = |side: &Term| {
        goal.claim.args()[1..].iter().any(|arg| arg.subterms(|_| true).any(|part| part == side))
    };
    let mut sides: Vec<&Term> = whole.args().iter().filter(|part| !is_pure(part)).collect();
    sides.sort_by_key(|side| !is_asked_for(side));
    for side in sides {
        tracing::trace!(side = %Brief(side), "keeping one side of a meet");
        let narrowed = goal.clone().weaken_within(&goal.rules().project(whole, side)?)?;
        if attempt(with_views(narrowed, plain))?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `goal` is proved in each way that two views with segments can lie along each other.
fn by_aligning<'a>(goal: &Goal<'a>, plain: Plain<'_, 'a>) -> Outcome<bool> {
    let has_segment = |meet: &Term| meet.args().iter().any(|it| goal.definitions().has_segment(it));
    if !goal.left().conjuncts().any(|conjunct| is_meet(conjunct) && has_segment(conjunct)) {
        return Ok(false);
    }
    let cases = align(goal.clone())?;
    Ok(attempt(cases.into_iter().try_for_each(plain))?.is_some())
}
