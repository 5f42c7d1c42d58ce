//! What a caller may choose about an exploration.

use std::num::NonZeroUsize;

use crate::Model;

/// How to explore. The default is every execution under RC11, on all cores.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The memory model.
    pub model: Model,
    /// How many times a loop's body may run, or a function call itself, before the run is cut.
    /// The default is [`script::LOOP_BOUND`](crate::script::LOOP_BOUND) or
    /// [`litmus::LOOP_BOUND`](crate::litmus::LOOP_BOUND).
    pub loop_bound: Option<u32>,
    /// Gives up after this much work; a unit is about one event added to a small graph.
    /// One core is then used, so that every machine stops at the same place.
    pub budget: Option<u64>,
    /// How many cores to use; by default, all. The outcome does not depend on it.
    pub workers: Option<NonZeroUsize>,
    /// Told the number of executions visited so far, now and then and from any thread.
    /// A short run never calls it.
    pub progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

impl Options<'_> {
    /// The default options under `model`.
    pub fn under(model: Model) -> Self {
        Self { model, ..Self::default() }
    }
}

/// Whether a search reached its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every execution within the loop bound was visited.
    Exhaustive,
    /// The [budget](Options::budget) ran out first.
    OutOfBudget,
}
