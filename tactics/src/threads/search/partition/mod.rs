//! For a system with little control and a few numbers that grow: bounds for each state of control.
//!
//! The *control* is the counters and the variables that keep to a few values. The other variables
//! are *wide*, and are bounded alone and in pairs, as in Miné's octagons. The states that reach
//! those bounds are where a counterexample is likely, and the bounds themselves may be a proof.

mod octagon;

use std::collections::{BTreeSet, VecDeque};

use indexmap::IndexMap;
use palisade_kernel::threads::Outline;
use palisade_models::threads::Value;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::octagon::{Octagon, UNBOUNDED, directions};
use super::formula::Formula;
use super::linear::{Atom, Linear};
use super::machine::Machine;
use super::sample::{Samples, moves, only_start};
use super::solver::Solver;
use super::writer::Writer;
use super::{Result, enumerate};

/// How far apart the values of a variable of control may lie, and how many variables may be wide.
const NARROW: u128 = 64;
const WIDE: usize = 4;

/// In the first round, how many states are tried as counterexamples, and how many states of control
/// a proof may have.
const EXTREMES: usize = 60_000;
const CASES: usize = 2_000;

/// How often the bounds of one state of control are passed on before those that grow are dropped.
const GROWTH: usize = 8;

pub(super) struct Partition<'m> {
    machine: &'m Machine,
    start: Vec<Value>,
    /// In the order of a decision diagram.
    control: Vec<usize>,
    directions: Vec<Linear>,
}

/// The bounds at each state of control, each with how often it has been passed on.
type Cases<'d> = IndexMap<Vec<Value>, (Octagon<'d>, usize), FxBuildHasher>;

impl<'m> Partition<'m> {
    /// The partition that `samples` suggest, if some variable is scaled or added to another.
    pub(super) fn new(machine: &'m Machine, samples: &Samples<'_>) -> Option<Self> {
        let start = only_start(machine).filter(|_| machine.choices == 0)?;
        let updates =
            || machine.processes.iter().flat_map(|p| &p.commands).flat_map(|it| &it.updates);
        let grows = |value: &Linear| {
            let is_linear = value.parts.iter().all(|(atom, _)| matches!(atom, Atom::Variable(_)));
            is_linear
                && value.parts.iter().map(|(_, factor)| factor.unsigned_abs()).sum::<u128>() > 1
        };
        let mut wide = BTreeSet::from_iter(updates().filter(|it| grows(&it.1)).map(|it| it.0));
        let is_spread = |variable: &usize| {
            (0..samples.len())
                .any(|at| samples.state(at)[*variable].abs_diff(start[*variable]) > NARROW)
        };
        (!wide.is_empty()).then(|| wide.extend(machine.data().filter(is_spread)))?;
        let is_fed = |(target, value): &&(usize, Linear), wide: &BTreeSet<usize>| {
            !wide.contains(target) && value.variables().iter().any(|source| wide.contains(source))
        };
        while let Some((target, _)) =
            updates().find(|update| is_fed(update, &wide)).filter(|_| wide.len() <= WIDE)
        {
            wide.insert(*target);
        }
        let mut control = enumerate::order(machine);
        control.retain(|variable| !wide.contains(variable));
        (wide.len() <= WIDE).then(|| Partition {
            machine,
            start,
            control,
            directions: directions(&wide),
        })
    }

    fn key(&self, state: &[Value]) -> Vec<Value> {
        self.control.iter().map(|variable| state[*variable]).collect()
    }

    /// Runs on from just those states that go furthest in some direction, of all with their control.
    pub(super) fn refute(&self, solver: &Solver<'_>, round: u32) -> Result<()> {
        let mut samples = Samples::new(self.machine, solver)?;
        let mut records: FxHashMap<Vec<Value>, Vec<(Value, usize)>> = FxHashMap::default();
        let mut waiting = VecDeque::from([0]);
        while let Some(index) =
            waiting.pop_front().filter(|_| samples.len() < EXTREMES << round.min(3))
        {
            let holders = records.get(&self.key(samples.state(index)));
            if holders.is_some_and(|all| all.iter().all(|(_, holder)| *holder != index)) {
                continue;
            }
            let processes = 0..self.machine.processes.len();
            let steps = processes
                .flat_map(|process| moves::enabled(self.machine, process, samples.state(index)));
            for step in Vec::from_iter(steps) {
                let Some(next) = samples.follow(index, step)? else { continue };
                let none = || vec![(Value::MIN, 0); self.directions.len()];
                let mut is_record = false;
                for (direction, record) in self
                    .directions
                    .iter()
                    .zip(records.entry(self.key(samples.state(next))).or_insert_with(none))
                {
                    let value = direction.value(samples.state(next));
                    if value > record.0 {
                        (*record, is_record) = ((value, next), true);
                    }
                }
                waiting.extend(is_record.then_some(next));
            }
        }
        Ok(())
    }

    /// The outline that lists the bounds, in as few directions as rule out every error.
    pub(super) fn outline(&self, writer: Writer<'_>, round: u32) -> Result<Option<Outline>> {
        let (limit, mut needed) = (CASES << round.min(3), self.directions.clone());
        if self.cases(&needed, limit).is_none() {
            return Ok(None);
        }
        for index in (0..needed.len()).rev() {
            let direction = needed.remove(index);
            if self.cases(&needed, limit).is_none() {
                needed.insert(index, direction);
            }
        }
        let mut rows = Vec::new();
        for (key, (bounds, _)) in self.cases(&needed, limit).unwrap_or_default() {
            rows.push((key, writer.formula(&bounds.formula())?));
        }
        enumerate::listing(self.machine, writer, &self.control, rows)
    }

    /// Bounds that every step keeps, if they rule out every error within `limit` states of control.
    fn cases<'d>(&self, directions: &'d [Linear], limit: usize) -> Option<Cases<'d>> {
        let first = (self.key(&self.start), (Octagon::at(directions, &self.start), 0));
        let (mut cases, mut waiting) = (Cases::from_iter([first]), BTreeSet::from([0]));
        while let Some(index) = waiting.pop_first() {
            cases[index].1 += 1;
            let (key, (bounds, _)) = cases.get_index(index)?;
            for (key, bounds) in self.successors(key, bounds)? {
                let entry = cases.entry(key);
                let (index, mut has_grown) = (entry.index(), true);
                let grow = |(old, turns): &mut (Octagon<'_>, usize)| {
                    has_grown =
                        old.include(&bounds, |new| if *turns < GROWTH { new } else { UNBOUNDED });
                };
                entry.and_modify(grow).or_insert_with(|| (bounds.clone(), 0));
                waiting.extend(has_grown.then_some(index));
            }
            (cases.len() <= limit).then_some(())?;
        }
        Some(cases)
    }

    /// Where each command leads from `bounds` at `key`, unless an error may lie within them.
    fn successors<'d>(
        &self,
        key: &[Value],
        bounds: &Octagon<'d>,
    ) -> Option<Vec<(Vec<Value>, Octagon<'d>)>> {
        let (machine, mut point) = (self.machine, vec![None; self.machine.width]);
        self.control.iter().zip(key).for_each(|(variable, value)| point[*variable] = Some(*value));
        let (known, state) = (
            |variable: usize| point[variable].map(Linear::from),
            Vec::from_iter(point.iter().map(|it| it.unwrap_or(0))),
        );
        let within = |formula: &Formula| bounds.satisfying(&formula.replaced(&known));
        let mut errors = machine.errors.iter().filter(|error| machine.is_at(&error.places, &state));
        if errors.any(|error| within(&error.formula).is_some()) {
            return None;
        }
        let mut found = Vec::new();
        for (index, process) in machine.processes.iter().enumerate() {
            for command in process.exits[machine.location(index, &state)]
                .iter()
                .map(|at| &process.commands[*at])
            {
                let Some(before) = within(&command.guard) else { continue };
                let next = |variable: &usize| {
                    command.update(*variable).map_or(state[*variable], |new| new.value(&state))
                };
                let after = before
                    .after(&|variable| command.update(variable).map(|new| new.replaced(&known)));
                found.push((self.control.iter().map(next).collect(), after));
            }
        }
        Some(found)
    }
}
