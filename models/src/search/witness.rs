//! Remembers an execution by the path that leads to it.

use std::collections::BTreeMap;

use super::walk::{Path, Walk};
use super::{Leaf, State};
use crate::Model;
use crate::machine::{Action, Code, Stop};

/// The least witness is the best to show. The order is total, so the choice does not depend on
/// which core met which execution first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Witness {
    clutter: Clutter,
    path: Path,
}

/// What makes an execution a worse example, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Clutter {
    reads_hidden_write: bool,
    unfinished_threads: usize,
    events: usize,
}

impl Clutter {
    fn of(state: &State) -> Self {
        let actions = state.threads().map(|(_, thread)| thread.action());
        let unfinished =
            actions.filter(|action| !matches!(action, Action::Stop(Stop::Returned(_))));
        Self {
            reads_hidden_write: !state.graph.reads_only_visible_writes(),
            unfinished_threads: unfinished.count(),
            events: state.graph.len(),
        }
    }
}

impl Witness {
    fn of(leaf: &Leaf<'_>, clutter: Clutter) -> Self {
        Self { clutter, path: leaf.path().collect() }
    }

    /// Becomes the witness of `leaf`, if that is better.
    fn improve(&mut self, leaf: &Leaf<'_>, clutter: Clutter) {
        let by_clutter = clutter.cmp(&self.clutter);
        if by_clutter.then_with(|| leaf.path().cmp(self.path.iter().copied())).is_lt() {
            *self = Self::of(leaf, clutter);
        }
    }

    /// Builds the execution again, from the code and model in which it was found.
    pub(crate) fn replay(&self, code: &Code, model: Model) -> State {
        Walk::to_leaf(code, model, self.path.clone()).into_state()
    }
}

/// The best witness of each thing that has been seen.
#[derive(Debug)]
pub(crate) struct Witnesses<K>(BTreeMap<K, Witness>);

impl<K> Default for Witnesses<K> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<K: Ord> Witnesses<K> {
    pub(crate) fn offer(&mut self, key: K, leaf: &Leaf<'_>) {
        self.consider(key, leaf, Clutter::of(leaf.state));
    }

    /// Offers an execution of which only so many `events` would be shown.
    pub(crate) fn offer_part(&mut self, key: K, leaf: &Leaf<'_>, events: usize) {
        self.consider(
            key,
            leaf,
            Clutter { unfinished_threads: 0, events, ..Clutter::of(leaf.state) },
        );
    }

    fn consider(&mut self, key: K, leaf: &Leaf<'_>, clutter: Clutter) {
        let entry = self.0.entry(key);
        entry
            .and_modify(|best| best.improve(leaf, clutter))
            .or_insert_with(|| Witness::of(leaf, clutter));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for (key, witness) in other.0 {
            if self.0.get(&key).is_none_or(|best| witness < *best) {
                self.0.insert(key, witness);
            }
        }
    }

    pub(crate) fn keep_first(&mut self, count: usize) {
        while self.0.len() > count {
            self.0.pop_last();
        }
    }

    pub(crate) fn get(&self, key: &K) -> Option<&Witness> {
        self.0.get(key)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&K, &Witness)> {
        self.0.iter()
    }
}
