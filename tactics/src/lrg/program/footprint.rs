//! Threads that share nothing: each runs alone, on the part of the private heap that it touches.

use palisade_kernel::{Sort, Term};

use super::execute::on_heaps;
use super::join::Join;
use super::{Extra, parallel};
use crate::Fact;
use crate::goal::{Lemma, Outcome, sides};
use crate::lrg::form::{address, has, select, split_first, variable_name};
use crate::lrg::goal::{Doubts, Goal};
use crate::lrg::matching::Locator;
use crate::lrg::shared::private_part;

/// Runs the parallel composition that starts `goal`. The second thread gets what the first does not need.
pub(super) fn parallel_by_footprints(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    let command = goal.triple()?.command;
    let threads = split_first(&command).0.args();
    on_heaps(goal, |case| {
        let private = private_part(&case)?.0;
        let first = on_footprint(&case, &threads[0], &private)?;
        let rest = private.without(sides(&first)?.0)?;
        let second = Join::of_command(&case, rest, threads[1].clone())?.0;
        let theorems = [first, second].map(|fact| Lemma { name: "thread".to_owned(), fact });
        parallel(case, theorems.each_ref(), Extra::Refused)
    })
}

/// A sequential triple of `thread` from a part of `heap`: its variables, and each conjunct that a
/// run turns out to lack.
fn on_footprint(goal: &Goal<'_>, thread: &Term, heap: &Term) -> Outcome<Fact> {
    let (mut goal, definitions) = (goal.clone(), goal.definitions());
    // A failure here must name what the run lacks.
    goal.doubts = Doubts::default();
    let is_used =
        |it: &Term| variable_name(it).is_some_and(|name| definitions.touches(thread, name));
    let mut footprint = select(heap, is_used)?;
    loop {
        let stuck = match Join::of_command(&goal, footprint.clone(), thread.clone()) {
            Err(stuck) if !stuck.is_fatal() => stuck,
            outcome => return Ok(outcome?.0),
        };
        let rest = heap.without(&footprint)?;
        let holder = stuck.reason.topic().map(|wanted| holder(&goal, &rest, wanted));
        let Some(conjunct) = holder.transpose()?.flatten() else { return Err(stuck) };
        footprint = footprint.beside(&conjunct)?;
    }
}

/// The conjunct of `heap` that gives `wanted`, which is an address or a conjunct.
fn holder(goal: &Goal<'_>, heap: &Term, wanted: &Term) -> Outcome<Option<Term>> {
    if wanted.conjuncts().count() == 1 && has(heap, wanted) {
        return Ok(Some(wanted.clone()));
    }
    let (mut places, locator) = (goal.definitions().roots(wanted)?, Locator::new(goal, heap));
    places.extend(address(wanted).or((*wanted.sort() == Sort::Int).then_some(wanted)).cloned());
    for place in &places {
        let found = match locator.cell_at(place)? {
            None => locator.rooted_at(place)?,
            cell => cell,
        };
        if found.is_some() {
            return Ok(found.cloned());
        }
    }
    Ok(None)
}
