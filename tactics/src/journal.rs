//! What a proof has at hand along the way, kept for reports.

use std::cell::RefCell;
use std::fmt;

use palisade_kernel::Term;
use palisade_syntax::Span;
use rustc_hash::FxHashMap;

use crate::Fact;

/// What a proof has at hand just before a piece of code runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// Where the code is written.
    pub span: Span,
    /// The resources, and then the facts, simplified as a goal is.
    pub at_hand: Vec<Term>,
    /// Whether that is all. Of a very large state it is only a part.
    pub is_whole: bool,
    /// Whether the code only gives a value, which may be one that the script leaves unwritten.
    pub is_value: bool,
}

impl Point {
    /// How many conjuncts and facts are looked at. A state can grow with its program, so to look at
    /// all of it before each statement would take quadratic time.
    pub(crate) const LOOK: usize = 200;
}

/// The points that a search has passed, each under the fact that proves the rest from there.
///
/// An attempt that is given up leaves no fact in the proof, and so no point in its account.
pub(crate) struct Journal<Entry>(RefCell<FxHashMap<usize, (Fact, Vec<Entry>)>>);

impl<Entry: Clone> Journal<Entry> {
    pub(crate) fn new() -> Journal<Entry> {
        Journal(RefCell::default())
    }

    /// Facts are built from the end of a program, so each entry is earlier than those before it.
    pub(crate) fn note(&self, fact: &Fact, entry: Entry) {
        let mut entries = self.0.borrow_mut();
        // Holding the fact keeps any other from getting its identity.
        entries.entry(fact.identity()).or_insert_with(|| (fact.clone(), Vec::new())).1.push(entry);
    }

    /// The entries noted under `fact`, in the order in which their code runs.
    pub(crate) fn entries(&self, fact: &Fact) -> Vec<Entry> {
        let entries = self.0.borrow();
        let noted = entries.get(&fact.identity()).into_iter().flat_map(|(_, entries)| entries);
        noted.rev().cloned().collect()
    }
}

impl<Entry> fmt::Debug for Journal<Entry> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Journal").finish_non_exhaustive()
    }
}
