//! Telling the shared part of a precondition from the private part.
//!
//! Only the shared part has to be stable. It stays closed while private commands run.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, Sharing};
use palisade_kernel::{Op, Result, Term};

use super::{Mark, widen};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};
use crate::lrg::claims::{Depth, entail_within};
use crate::lrg::form::{has, is_meet, is_pure, select, variable_name};
use crate::lrg::goal::{Goal, Shared, attempt, flat_map};
use crate::lrg::matching::extract;
use crate::lrg::simplify::{Simplifier, simplify};
use crate::quote::Brief;

/// Of so many closed conjuncts, each two are tried as the shared part.
const PAIRED: usize = 5;

/// The cases of `goal`, each with a private heap beside a [`Shared`] assertion on its left.
pub(crate) fn partition<'a>(goal: Goal<'a>, sharing: &Sharing) -> Outcome<Vec<Goal<'a>>> {
    if let Some(shared) = goal.shared_under(sharing) {
        return Simplifier::keeping(&|conjunct| has(&shared.assertion, conjunct)).run(goal);
    }
    let mark = Mark::at(&goal)?;
    flat_map(open_private(goal, &sharing.invariant)?, |mut case| {
        if let Some(within) = shared_part(&case, case.left(), &sharing.invariant)? {
            let assertion = sides(&within)?.0.clone();
            tracing::debug!(shared = %Brief(&assertion), "found the shared part");
            match if_stable(&case, sharing, within) {
                Ok(shared) => {
                    case.shared = Some(Rc::new(shared));
                    return partition(case, sharing);
                }
                Err(stuck) if stuck.is_fatal() => return Err(stuck),
                // With no variable that opening made, it is an assertion that the user wrote.
                Err(stuck) if mark.knows(&assertion) => {
                    case.doubts.instability.get_or_insert(Rc::new(stuck));
                }
                Err(_) => {}
            }
        }
        flat_map(simplify(case)?, |heap| widen(heap, sharing, mark))
    })
}

/// The private part of a triple's precondition, and `rest |- I` for the rest. The goal must be
/// partitioned, or sequential.
pub(crate) fn private_part(goal: &Goal<'_>) -> Outcome<(Term, Fact)> {
    match goal.triple()?.sharing.and_then(|sharing| goal.shared_under(&sharing)) {
        Some(shared) => Ok((goal.left().without(&shared.assertion)?, shared.within.clone())),
        None => Ok((goal.left().clone(), goal.rules().reflexive(&Term::star([])?)?)),
    }
}

/// Opens as much of the left side as brings its facts and its private variables to the top.
pub(crate) fn open_private<'a>(goal: Goal<'a>, invariant: &Term) -> Outcome<Vec<Goal<'a>>> {
    let definitions = goal.definitions();
    let shared = definitions.program_variables(invariant);
    let keeps = |conjunct: &Term| {
        let has_facts = *conjunct.op() == Op::And && conjunct.args().iter().any(is_pure);
        !has_facts && definitions.program_variables(conjunct).is_subset(&shared)
    };
    Simplifier::keeping(&keeps).run(goal)
}

/// `part |- invariant` for some conjuncts of `assertion`, as they stand.
pub(crate) fn shared_part(
    goal: &Goal<'_>,
    assertion: &Term,
    invariant: &Term,
) -> Outcome<Option<Fact>> {
    if let Some(found) = attempt(extract(goal, assertion, invariant, &mut Unifier::default()))? {
        return Ok(Some(found));
    }
    for guess in guesses(goal, assertion, invariant)? {
        let found =
            goal.lemma_by(&guess.entails(invariant)?, |it| entail_within(it, Depth::SHALLOW));
        if let Some(found) = attempt(found)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Parts of `assertion` that may entail `invariant` once they are opened, smallest first.
fn guesses(goal: &Goal<'_>, assertion: &Term, invariant: &Term) -> Result<Vec<Term>> {
    let definitions = goal.definitions();
    let names = definitions.program_variables(invariant);
    let possible = select(assertion, |it| definitions.program_variables(it).is_subset(&names))?;
    let variables = select(&possible, |conjunct| variable_name(conjunct).is_some())?;
    let is_closed = |it: &&Term| is_meet(it) || !Simplifier::FULL.is_done(definitions, it);
    let closed: Vec<&Term> = possible.conjuncts().filter(is_closed).collect();
    let mut groups: Vec<Vec<&Term>> = closed.iter().map(|conjunct| vec![*conjunct]).collect();
    for (position, second) in closed.iter().enumerate().filter(|_| closed.len() <= PAIRED) {
        groups.extend(closed[..position].iter().map(|first| vec![*first, *second]));
    }
    groups.extend((closed.len() > 2).then(|| closed.clone()));
    let guesses =
        groups.into_iter().map(|it| Term::star(it.into_iter().chain([&variables]).cloned()));
    let mut guesses = guesses.collect::<Result<Vec<_>>>()?;
    guesses.extend((!closed.is_empty() && !guesses.contains(&possible)).then(|| possible.clone()));
    Ok(guesses)
}

/// The left side of `within`, which entails the invariant, if it is stable.
fn if_stable(goal: &Goal<'_>, sharing: &Sharing, within: Fact) -> Outcome<Shared> {
    let assertion = sides(&within)?.0.clone();
    if assertion == sharing.invariant {
        return goal.conditions(sharing).invariant();
    }
    let stable = goal.lemma(&Term::of(LrgOp::Stable, [&sharing.rely, &assertion])?)?;
    Ok(Shared { sharing: sharing.clone(), assertion, within, stable })
}
