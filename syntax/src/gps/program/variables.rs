//! The variables of a program, each at a level: the number of older ones.

use palisade_kernel::{Name, Term};
use rustc_hash::FxHashMap;

/// A goal's variables are taken in only when used, below all others, so levels can be negative.
pub(super) type Level = i64;

#[derive(Default)]
pub(super) struct Variables {
    /// The name of each variable from level 0 up; none for a temporary.
    names: Vec<Option<Name>>,
    levels: FxHashMap<Name, Vec<Level>>,
    /// The values at levels -1, -2 and so on.
    captured: Vec<Term>,
}

impl Variables {
    pub(super) fn count(&self) -> usize {
        self.names.len()
    }

    pub(super) fn push(&mut self, name: Option<Name>) -> Level {
        let level = self.names.len() as Level;
        if let Some(name) = &name {
            self.levels.entry(name.clone()).or_default().push(level);
        }
        self.names.push(name);
        level
    }

    pub(super) fn truncate(&mut self, count: usize) {
        for name in self.names.drain(count..).flatten() {
            self.levels.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Makes `name`, which is not in scope, a variable older than all others, holding `value`.
    pub(super) fn capture(&mut self, name: &Name, value: Term) -> Level {
        self.captured.push(value);
        let level = -(self.captured.len() as Level);
        self.levels.insert(name.clone(), vec![level]);
        level
    }

    /// The values of the captured variables, oldest first.
    pub(super) fn captured(&self) -> impl Iterator<Item = Term> {
        self.captured.iter().rev().cloned()
    }

    pub(super) fn level(&self, name: &str) -> Option<Level> {
        self.levels.get(name)?.last().copied()
    }

    /// How many variables are newer than the one at `level`.
    pub(super) fn index(&self, level: Level) -> u32 {
        (self.names.len() as Level - 1 - level) as u32
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().flatten().map(|name| &**name)
    }
}
