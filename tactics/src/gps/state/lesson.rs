//! What `auto` has learned from runs that failed.
//!
//! A choice, such as what a write pays with, may show to be wrong only many statements later. `auto`
//! then works out from the failure which choice to make otherwise, and runs again with that lesson.
//! Each run makes its own variables, so a lesson knows a variable by its name.

use palisade_kernel::{Op, Symbol, Term};

use super::{Event, Placed, State};
use crate::goal::{Outcome, Proof};

/// A way in which to choose otherwise.
#[derive(Clone)]
pub(in crate::gps) enum Lesson {
    /// This conjunct is needed later, so a write or a call pays with something else if it can.
    Keep(Term),
    /// A load unfolds this recursive predicate once, for the knowledge in it.
    Unfold(Symbol),
    /// This `at` is needed later, so a write takes its state if it can.
    Reach(Term),
    /// A forked thread gets as little of a number in ghost state as will do.
    DivideGhosts,
    /// A forked thread gets only half of what it only reads, and no stake that it can do without.
    Lend,
    /// An update without acquire leaves the ownership that it reads, and learns as a load does.
    Forgo,
    /// A load by a thread that has all of the location's life ends that life first.
    EndLives,
    /// A first store allocates all that the postcondition owns of the ghost names in its protocol.
    AllocateAhead,
    /// A plain store, such as C's `atomic_init`, starts the protocol that is wanted of its cell.
    StartPlainly,
    /// A first store whose protocol is not known leaves its cell plain, to see what is asked of it.
    PostponeProtocols,
    /// A theorem asks for `at`, as part of `precondition`.
    Protocol { at: Term, precondition: Term },
}

impl PartialEq for Lesson {
    fn eq(&self, other: &Lesson) -> bool {
        match (self, other) {
            (Lesson::Keep(a), Lesson::Keep(b)) | (Lesson::Reach(a), Lesson::Reach(b)) => {
                are_alike(a, b)
            }
            (Lesson::Unfold(a), Lesson::Unfold(b)) => a == b,
            (Lesson::Protocol { at: a, .. }, Lesson::Protocol { at: b, .. }) => {
                are_alike(&a.args()[0], &b.args()[0])
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// How many pairs of parts are compared. Terms that share parts can be exponentially large.
const COMPARED: usize = 1_000;

/// Whether two terms are the same, if variables of one name are taken to be one.
pub(in crate::gps) fn are_alike(a: &Term, b: &Term) -> bool {
    let mut waiting = vec![(a, b)];
    for _ in 0..COMPARED {
        let Some((a, b)) = waiting.pop() else { return true };
        match (a.op(), b.op()) {
            _ if a == b => {}
            (Op::Variable(a), Op::Variable(b)) if a.name == b.name => {}
            (f, g) if f == g && a.args().len() == b.args().len() => {
                waiting.extend(a.args().iter().zip(b.args()));
            }
            _ => return false,
        }
    }
    false
}

impl State {
    /// Has `pay` take what it needs: if it can, without the conjuncts that lessons say to keep.
    pub(in crate::gps) fn sparing<T>(
        &self,
        proof: &Proof<'_>,
        pay: impl Fn(State) -> Outcome<(State, T)>,
    ) -> Outcome<(State, T)> {
        let is_kept = |(_, held): &Placed| self.lessons.contains(&Lesson::Keep(held.term.clone()));
        let kept: Vec<Placed> = match self.lessons.is_empty() {
            true => Vec::new(),
            false => self.zones.all().into_iter().filter(is_kept).collect(),
        };
        let mut frugal = None;
        if !kept.is_empty() {
            let mut without = self.clone();
            kept.iter().for_each(|(zone, held)| without.zones[*zone].remove(held));
            frugal = proof.attempt(pay(without))?;
            if let Some((after, _)) = &mut frugal {
                kept.into_iter().for_each(|(zone, held)| after.zones[zone].insert(held));
            }
        }
        let (after, result) = frugal.map_or_else(|| pay(self.clone()), Ok)?;
        let spent = self.zones.beyond(&after.zones).into_iter();
        self.trail.record(spent.map(|(_, held)| Event::Spent(held.term.clone())));
        Ok((after, result))
    }
}
