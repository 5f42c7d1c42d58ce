//! What a proof has at hand along the way, kept for reports.

use std::cell::RefCell;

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
    /// The resources, and then the facts.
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
#[derive(Debug, Default)]
pub(crate) struct Journal(RefCell<FxHashMap<usize, (Fact, Vec<Point>)>>);

impl Journal {
    /// Facts are built from the end of a program, so each point is earlier than those before it.
    pub(crate) fn note(&self, fact: &Fact, point: Point) {
        let mut entries = self.0.borrow_mut();
        // Holding the fact keeps any other from getting its identity.
        entries.entry(fact.identity()).or_insert_with(|| (fact.clone(), Vec::new())).1.push(point);
    }

    /// The points noted under `fact`, in the order in which they run.
    pub(crate) fn points(&self, fact: &Fact) -> Vec<Point> {
        let entries = self.0.borrow();
        let noted = entries.get(&fact.identity()).into_iter().flat_map(|(_, points)| points);
        noted.rev().cloned().collect()
    }
}
