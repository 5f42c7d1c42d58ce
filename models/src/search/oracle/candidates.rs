//! Every way to give a program's reads a source and its writes an order.

use std::collections::BTreeSet;

use super::program::{LOCATIONS, Program, Verb};
use crate::machine::Strength;

/// What an operation did. An update is one event, as it is in herd7.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Effect {
    /// If it reads: the operation that it reads from, or none for the initial value.
    pub source: Option<Option<usize>>,
    /// If it writes: its place in modification order, from 1.
    pub rank: Option<usize>,
}

pub(super) type Candidate = Vec<Option<Effect>>;

pub(super) fn all(program: &Program) -> Vec<Candidate> {
    let mut finished = BTreeSet::new();
    let size = program.operations.len();
    let start = Run {
        effects: vec![None; size],
        done: vec![false; size],
        written: vec![0; size],
        last_read: vec![0; program.threads],
    };
    start.extend(program, &mut BTreeSet::new(), &mut finished);
    (0..LOCATIONS).fold(finished.into_iter().collect(), |candidates: Vec<_>, location| {
        candidates
            .into_iter()
            .flat_map(|candidate| with_orders(program, candidate, location))
            .collect()
    })
}

/// A part of an interleaving in which a read may take any earlier write, however stale. These
/// give exactly the graphs with no cycle of program order and reads-from.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    effects: Candidate,
    /// Whether each operation has been run or skipped.
    done: Vec<bool>,
    written: Vec<i64>,
    last_read: Vec<i64>,
}

impl Run {
    fn extend(
        self,
        program: &Program,
        seen: &mut BTreeSet<Self>,
        finished: &mut BTreeSet<Candidate>,
    ) {
        if !seen.insert(self.clone()) {
            return;
        }
        let threads = (0..program.threads).filter(|&thread| {
            program.fork_of(thread).is_none_or(|fork| self.effects[fork].is_some())
        });
        let next = |thread| {
            (0..self.done.len())
                .find(|&at| program.operations[at].thread == thread && !self.done[at])
        };
        let ready: Vec<_> = threads.filter_map(next).collect();
        if ready.is_empty() {
            finished.insert(self.effects.clone());
        }
        for run in ready.into_iter().flat_map(|at| self.successors(program, at)) {
            run.extend(program, seen, finished);
        }
    }

    fn successors(&self, program: &Program, at: usize) -> Vec<Self> {
        let operation = program.operations[at];
        let mut base = self.clone();
        base.done[at] = true;
        if operation.guard.is_some_and(|value| value != self.last_read[operation.thread]) {
            return vec![base];
        }
        let perform = |source: Option<Option<usize>>, written: Option<i64>| {
            let mut run = base.clone();
            run.effects[at] = Some(Effect { source, rank: written.map(|_| 0) });
            run.written[at] = written.unwrap_or(0);
            if let Some(source) = source {
                run.last_read[operation.thread] = self.value(source);
            }
            run
        };
        let sources =
            writes(program, &self.effects, operation.location).into_iter().map(Some).chain([None]);
        match operation.verb {
            Verb::Fence | Verb::Fork(_) => vec![perform(None, None)],
            Verb::Store(value) => vec![perform(None, Some(value))],
            verb => sources
                .flat_map(|source| {
                    after_read(verb, self.value(source))
                        .into_iter()
                        .map(move |written| (source, written))
                })
                .map(|(source, written)| perform(Some(source), written))
                .collect(),
        }
    }

    fn value(&self, source: Option<usize>) -> i64 {
        source.map_or(0, |write| self.written[write])
    }
}

/// What an operation that reads `old` may then write.
fn after_read(verb: Verb, old: i64) -> Vec<Option<i64>> {
    match verb {
        Verb::Increment => vec![Some(old + 1)],
        Verb::Compare { expected, strength: Strength::Strong, .. } if old == expected => {
            vec![Some(old + 1)]
        }
        Verb::Compare { expected, .. } if old == expected => vec![Some(old + 1), None],
        _ => vec![None],
    }
}

fn writes(program: &Program, candidate: &Candidate, location: usize) -> Vec<usize> {
    let is_write = |&at: &usize| candidate[at].is_some_and(|effect| effect.rank.is_some());
    (0..candidate.len())
        .filter(is_write)
        .filter(|&at| program.operations[at].location == location)
        .collect()
}

fn with_orders(program: &Program, candidate: Candidate, location: usize) -> Vec<Candidate> {
    let ranked = |order: Vec<usize>| {
        let mut candidate = candidate.clone();
        for (write, rank) in order.into_iter().zip(1..) {
            candidate[write].get_or_insert_default().rank = Some(rank);
        }
        candidate
    };
    permutations(&writes(program, &candidate, location)).into_iter().map(ranked).collect()
}

fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let Some((&first, rest)) = items.split_first() else {
        return vec![Vec::new()];
    };
    let insertions = |shorter: Vec<usize>| {
        (0..=shorter.len()).map(move |at| [&shorter[..at], &[first], &shorter[at..]].concat())
    };
    permutations(rest).into_iter().flat_map(insertions).collect()
}
