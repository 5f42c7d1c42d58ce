//! What the attempts from one state have done, including those that were given up.
//!
//! A loop or a fork is first proved as it stands. Its trail then tells which steps would be better
//! taken beforehand, and the trail of a whole run that failed suggests a [`Lesson`].
//! This is the one part of a state that backtracking does not undo, since it is
//! mostly the failed attempts that teach.

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::Term;

use super::Lesson;

/// Something that an attempt did.
#[derive(Clone, PartialEq)]
pub(in crate::gps) enum Event {
    /// It packed this escrow.
    Packed(Term),
    /// It unpacked this escrow.
    Unpacked(Term),
    /// It split this ghost state off a larger piece.
    SplitOff(Term),
    /// A forked thread dropped a conjunct that it had inherited from its parent.
    DroppedInherited,
    /// A write or a call paid with this conjunct.
    Spent(Term),
    /// A forked thread took this conjunct.
    Gave(Term),
    /// It stored to a cell, which stayed plain.
    StoredPlainly,
    /// A write chose a state of this protocol.
    Wrote(Term),
    /// A call needed this precondition, for some values of these variables.
    Called(Term, Vec<Term>),
    /// It made a choice that this lesson would change.
    Doubted(Lesson),
}

/// A list of events that only grows. All the copies of a state share it.
#[derive(Clone, Default)]
pub(in crate::gps) struct Trail(Rc<RefCell<Vec<Event>>>);

impl Trail {
    pub(in crate::gps) fn record(&self, events: impl IntoIterator<Item = Event>) {
        self.0.borrow_mut().extend(events);
    }

    /// What `attempt` gives, and the events that it adds.
    pub(in crate::gps) fn during<T>(&self, attempt: impl FnOnce() -> T) -> (T, Vec<Event>) {
        let start = self.0.borrow().len();
        let result = attempt();
        (result, self.0.borrow()[start..].to_vec())
    }
}
