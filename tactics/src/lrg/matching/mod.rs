//! Finding an assertion among the conjuncts of a symbolic heap.
//!
//! A [`Matcher`] takes the assertion apart, choosing disjuncts and witnesses and folding predicates,
//! until each cell has met one at hand. It only collects the pure formulas, so each [`Match`] that it
//! gives has still to be solved, and is then turned into a proof.

mod locate;
mod search;
mod state;
mod witness;

use palisade_kernel::Term;

pub(crate) use self::locate::Locator;
pub(crate) use self::search::Matcher;
pub(crate) use self::state::Match;
pub(crate) use self::witness::NearMisses;
use super::goal::Goal;
use crate::Fact;
use crate::goal::{Outcome, Unifier};

/// `part |- pattern` for some `part` of `heap`, with values in `unifier` for the pattern's unknowns.
pub(crate) fn extract(
    goal: &Goal<'_>,
    heap: &Term,
    pattern: &Term,
    unifier: &mut Unifier,
) -> Outcome<Fact> {
    let mut matcher = Matcher::resume(goal, Match::new(unifier.clone(), heap, pattern));
    let mut misses = NearMisses::default();
    while let Some(found) = matcher.next()? {
        if found.deferred.is_empty()
            && let Some(values) = found.solve(goal, &mut misses)?
        {
            *unifier = values;
            return found.conclude(goal, unifier, &Term::star([])?);
        }
    }
    Err(misses.into_failure(goal, matcher.missing().unwrap_or(pattern)))
}
