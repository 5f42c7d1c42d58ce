//! A process as it sees itself: the shared variables, and then its own.
//!
//! Processes with equal views are symmetric, so one proof serves them all.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::formula::Formula;
use super::super::linear::Linear;
use super::super::machine::{Command, Machine, Process};
use super::bounds::{Bounds, Interval};

/// The code of a process, with its variables numbered in the order of the view.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct View {
    pub(super) commands: Vec<Command>,
    pub(super) exits: Vec<Vec<usize>>,
    pub(super) start: Bounds,
}

/// The processes, sorted by their views.
pub(super) struct Views {
    /// The variables that more than one process uses. They come first in every view.
    pub(super) shared: Vec<usize>,
    /// Each view, and how many processes have it.
    pub(super) classes: IndexMap<View, usize, FxBuildHasher>,
    /// For each process, its class and the variables of its view.
    pub(super) members: Vec<(usize, Vec<usize>)>,
}

impl Views {
    /// The views of `machine`, whose first states lie in `start`.
    pub(super) fn new(machine: &Machine, start: &Bounds) -> Views {
        let used: Vec<_> = machine.processes.iter().map(|p| data_used(machine, p)).collect();
        let mut users = vec![0; machine.width];
        used.iter().flatten().for_each(|variable| users[*variable] += 1);
        let shared: Vec<usize> = machine.data().filter(|variable| users[*variable] != 1).collect();
        let (mut classes, mut members) = (IndexMap::default(), Vec::new());
        for (process, used) in machine.processes.iter().zip(used) {
            let own = used.into_iter().filter(|variable| users[*variable] == 1);
            let variables: Vec<usize> = shared.iter().copied().chain(own).collect();
            let entry = classes.entry(View::new(process, &variables, start));
            members.push((entry.index(), variables));
            *entry.or_insert(0) += 1;
        }
        Views { shared, classes, members }
    }
}

impl View {
    fn new(process: &Process, variables: &[usize], start: &Bounds) -> View {
        let positions: FxHashMap<usize, usize> = variables.iter().copied().zip(0..).collect();
        // A variable outside the view is a counter, and is read as the last one, which is unknown.
        let position = |variable| positions.get(&variable).copied().unwrap_or(positions.len());
        let rename = |variable| Some(Linear::variable(position(variable)));
        let commands = process.commands.iter().map(|command| {
            let updates = command.updates.iter().filter(|(target, _)| *target != process.counter);
            Command {
                guard: command.guard.replaced(&rename),
                updates: updates
                    .map(|(v, value)| (position(*v), value.replaced(&rename)))
                    .collect(),
                choices: Vec::new(),
                ..*command
            }
        });
        let mut first: Vec<Interval> =
            variables.iter().map(|variable| start.0[*variable]).collect();
        first.resize(positions.len() + 1, Interval::ALL);
        View { commands: commands.collect(), exits: process.exits.clone(), start: Bounds(first) }
    }
}

fn data_used(machine: &Machine, process: &Process) -> BTreeSet<usize> {
    let mut used = process.writes.clone();
    for Command { guard, updates, .. } in &process.commands {
        Formula::each_literal(guard, &mut |literal| used.extend(literal.variables()));
        used.extend(updates.iter().flat_map(|(_, value)| value.variables()));
    }
    used.retain(|variable| !machine.is_counter(*variable));
    used
}
