//! A system of guarded commands, and what must not happen in it, as the search holds them.

mod members;

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use palisade_kernel::threads::{System, choice};
use palisade_kernel::{Op, Term, Theory};
use palisade_models::threads::Value;
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::members::Crowds;
pub(super) use self::members::Seat;
use super::formula::Formula;
use super::linear::{Atom, Linear, Operation, clamped};
use super::reader::Reader;
use super::{Goal, Result};

/// How many products an equation may be made of.
const PRODUCTS: usize = 32;

/// The state of `system`, and then a variable for each `*` that one of its commands may have.
pub(super) fn variables(system: &System) -> Result<Vec<Term>> {
    let commands = system.processes.iter().flat_map(|process| &process.commands);
    let formulas = commands.flat_map(|it| it.updates.values().chain([&it.guard, &it.safe]));
    let state = system.variables.iter().filter_map(Term::newest_variable).max();
    let choices = formulas.flat_map(|it| it.subterms(|part| part.newest_variable() > state));
    let last = choices.filter_map(Term::newest_variable).min();
    let choices = last.into_iter().flat_map(|last| 0..=u32::MAX - last).map(choice);
    Ok(system.variables.iter().cloned().map(Ok).chain(choices).collect::<Result<_, _>>()?)
}

/// Variables are numbered by their position in the state. Those for `*` come after it.
pub(super) struct Machine {
    /// How many variables the state has.
    pub(super) width: usize,
    /// How many choices one command may make.
    pub(super) choices: usize,
    pub(super) initial: Formula,
    /// The variables that matter, and that no equation of `initial` gives a value.
    pub(super) unknowns: Vec<usize>,
    /// The other variables with no value. No command and no goal mentions them.
    pub(super) idle: BTreeSet<usize>,
    pub(super) processes: Vec<Process>,
    /// The states to avoid, one region for each goal.
    pub(super) errors: Vec<Region>,
    /// Every literal in the guards and the goals, and its opposite.
    pub(super) tests: BTreeSet<Linear>,
    /// The numbers at which something may change, in order.
    pub(super) thresholds: Vec<Value>,
    /// The processes that stand for any of many, if there are such.
    pub(super) crowds: Crowds,
}

pub(super) struct Process {
    pub(super) counter: usize,
    pub(super) commands: Vec<Command>,
    /// For each location, the commands that start there.
    pub(super) exits: Vec<Vec<usize>>,
    /// The variables that it can change.
    pub(super) writes: BTreeSet<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Command {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) guard: Formula,
    /// Sorted by variable. The counter is among them.
    pub(super) updates: Vec<(usize, Linear)>,
    /// The choices that its guard and its updates depend on, counted from 0.
    pub(super) choices: Vec<usize>,
}

/// For some processes, in order, the locations that each may be at.
pub(super) type Places = Vec<(usize, FixedBitSet)>;

/// The states that are at certain places and satisfy a formula.
#[derive(Clone)]
pub(super) struct Region {
    pub(super) places: Places,
    pub(super) formula: Formula,
}

impl Machine {
    /// Reads `system` over its [`variables`].
    pub(super) fn new(
        theory: &Theory,
        system: &System,
        all: &[Term],
        goals: &[Goal],
    ) -> Result<Self> {
        let variables: IndexSet<&Term, FxBuildHasher> = all.iter().collect();
        let width = system.variables.len();
        let index = |variable: &Term| variables.get_index_of(variable).unwrap_or_default();
        let mut reader = Reader::new(theory, all)?;
        let mut processes = Vec::new();
        for process in &system.processes {
            processes.push(Process::new(process, width, &mut reader, &index)?);
        }
        let equations = system.initial.subterms(|term| matches!(term.op(), Op::And | Op::Eq));
        let fixed = equations.filter(|term| *term.op() == Op::Eq).map(|term| &term.args()[0]);
        let fixed: BTreeSet<_> = fixed.chain(system.processes.iter().map(|p| &p.counter)).collect();
        let starts = processes.iter().map(|p| Formula::zero(Linear::variable(p.counter)));
        let mut machine = Machine {
            width,
            choices: all.len() - width,
            initial: Formula::all(starts.chain([reader.formula(&system.initial)?])),
            unknowns: system.variables.iter().filter(|v| !fixed.contains(v)).map(index).collect(),
            idle: BTreeSet::new(),
            processes,
            errors: Vec::new(),
            tests: BTreeSet::new(),
            thresholds: Vec::new(),
            crowds: Crowds::default(),
        };
        for Goal { places, formula } in goals {
            let places = places.iter().map(|&(process, at)| machine.place(process, at)).collect();
            machine.errors.push(Region { places, formula: reader.formula(formula)?.negated() });
        }
        let commands = system.processes.iter().flat_map(|process| &process.commands);
        let terms =
            commands.flat_map(|it| it.updates.iter().flat_map(<[_; 2]>::from).chain([&it.guard]));
        let used: FxHashSet<&Term> = terms
            .chain(goals.iter().map(|goal| &goal.formula))
            .flat_map(|it| it.subterms(|_| true))
            .collect();
        machine.idle =
            machine.unknowns.extract_if(.., |unknown| !used.contains(&all[*unknown])).collect();
        machine.gather_vocabulary();
        Ok(machine)
    }

    fn gather_vocabulary(&mut self) {
        let (mut tests, mut constants) = (BTreeSet::new(), BTreeSet::from([0, 1]));
        let mut note = |literal: &Linear| tests.extend([literal.opposite(), literal.clone()]);
        self.errors.iter().for_each(|error| error.formula.each_literal(&mut note));
        for command in self.processes.iter().flat_map(|process| &process.commands) {
            command.guard.each_literal(&mut note);
            for (_, value) in command.updates.iter().filter(|(target, _)| !self.is_counter(*target))
            {
                constants.insert(value.constant);
                value.each_atom(&mut |atom| {
                    if let Atom::Choice(choice) = atom {
                        choice.0.each_literal(&mut note);
                    }
                });
            }
        }
        constants.extend(tests.iter().map(|test: &Linear| test.constant));
        self.initial.each_literal(&mut |literal| constants.extend([literal.constant]));
        let signed = constants.into_iter().flat_map(|n| [n, n.saturating_neg()]);
        let around = signed.flat_map(|n| [n.saturating_sub(1), n, n.saturating_add(1)]);
        self.thresholds = around.collect::<BTreeSet<_>>().into_iter().collect();
        tests.retain(|test| test.variables().iter().all(|variable| *variable < self.width));
        self.tests = tests;
    }

    /// The variables that four or more processes write. Proofs about them count, rather than list.
    pub(super) fn crowded(&self) -> BTreeSet<usize> {
        let mut writers = vec![0; self.width];
        self.processes.iter().flat_map(|p| &p.writes).for_each(|variable| writers[*variable] += 1);
        let is_count = |variable: &usize| self.crowds.is_count(*variable);
        (0..self.width).filter(|variable| writers[*variable] >= 4 && !is_count(variable)).collect()
    }

    /// The process that writes `variable`, if there is just one.
    pub(super) fn sole_writer(&self, variable: usize) -> Option<usize> {
        let mut writers =
            (0..self.processes.len()).filter(|it| self.processes[*it].writes.contains(&variable));
        writers.next().filter(|_| writers.next().is_none())
    }

    /// Whether no process writes `variable`.
    pub(super) fn is_constant(&self, variable: usize) -> bool {
        self.processes.iter().all(|process| !process.writes.contains(&variable))
    }

    /// Each variable to which a constant of unknown size is added, with that constant.
    pub(super) fn strides(&self) -> impl Iterator<Item = (usize, usize)> {
        self.gains().filter_map(|(target, gain)| match gain.parts[..] {
            [(Atom::Variable(stride), _)] if self.is_data(stride) && self.is_constant(stride) => {
                Some((target, stride))
            }
            _ => None,
        })
    }

    /// What each update of data adds to its variable.
    fn gains(&self) -> impl Iterator<Item = (usize, Linear)> {
        let commands = self.processes.iter().flat_map(|process| &process.commands);
        let updates = commands.flat_map(|command| &command.updates).filter(|it| self.is_data(it.0));
        updates.map(|(target, value)| (*target, value.minus(&Linear::variable(*target))))
    }

    /// The products that an equation may need: of a stride, and a variable that counts.
    pub(super) fn products(&self) -> Vec<Linear> {
        let strides = BTreeSet::from_iter(self.strides().map(|(_, stride)| stride));
        let counting =
            BTreeSet::from_iter(self.gains().filter(|it| it.1.parts.is_empty()).map(|it| it.0));
        let product = |a: usize, b: &usize| {
            Linear::binary(Operation::Product, Linear::variable(a), Linear::variable(*b))
        };
        strides
            .into_iter()
            .flat_map(|a| counting.iter().map(move |b| product(a, b)))
            .take(PRODUCTS)
            .collect()
    }

    /// The values of `variable` on each side of each test, if it is a constant that is only compared with numbers.
    pub(super) fn cases(&self, variable: usize) -> Option<Vec<Value>> {
        let mut updates =
            self.processes.iter().flat_map(|p| &p.commands).flat_map(|it| &it.updates);
        let is_used = updates
            .any(|(target, value)| *target == variable || value.variables().contains(&variable));
        let tests = self.tests.iter().filter(|test| test.variables().contains(&variable));
        let edges = tests.map(|test| match test.parts[..] {
            [(Atom::Variable(_), sign @ (1 | -1))] => Some(-sign * test.constant),
            _ => None,
        });
        edges.collect::<Option<_>>().filter(|_| !is_used)
    }

    /// The least threshold that is no less than `value`.
    pub(super) fn threshold_from(&self, value: Value) -> Option<Value> {
        self.thresholds.get(self.thresholds.partition_point(|t| *t < value)).copied()
    }

    pub(super) fn is_counter(&self, variable: usize) -> bool {
        self.processes.binary_search_by_key(&variable, |process| process.counter).is_ok()
    }

    /// Whether `variable` is part of the state, and neither a counter nor idle.
    pub(super) fn is_data(&self, variable: usize) -> bool {
        variable < self.width && !self.is_counter(variable) && !self.idle.contains(&variable)
    }

    pub(super) fn data(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|variable| self.is_data(*variable))
    }

    pub(super) fn location(&self, process: usize, point: &[Value]) -> usize {
        let Process { counter, exits, .. } = &self.processes[process];
        clamped(point[*counter], exits.len())
    }

    /// Says that `process` is at `location`.
    pub(super) fn place(&self, process: usize, location: usize) -> (usize, FixedBitSet) {
        let mut locations = FixedBitSet::with_capacity(self.processes[process].exits.len());
        locations.insert(location);
        (process, locations)
    }

    pub(super) fn is_at(&self, places: &Places, point: &[Value]) -> bool {
        places.iter().all(|(process, locations)| locations[self.location(*process, point)])
    }
}

impl Process {
    fn new(
        process: &palisade_kernel::threads::Process,
        width: usize,
        reader: &mut Reader<'_>,
        index: &impl Fn(&Term) -> usize,
    ) -> Result<Process> {
        let counter = index(&process.counter);
        let (mut commands, mut exits) = (Vec::new(), vec![Vec::new(); process.last + 1]);
        let mut writes = BTreeSet::from([counter]);
        for command in &process.commands {
            let mut updates = vec![(counter, Linear::from(command.to as Value))];
            for (target, value) in &command.updates {
                updates.push((index(target), reader.linear(value)?));
                writes.insert(index(target));
            }
            updates.sort();
            exits[command.from].push(commands.len());
            let guard = reader.formula(&command.guard)?;
            let mut used =
                BTreeSet::from_iter(updates.iter().flat_map(|(_, value)| value.variables()));
            guard.each_literal(&mut |literal| used.extend(literal.variables()));
            let choices = used.range(width..).map(|choice| choice - width).collect();
            commands.push(Command { from: command.from, to: command.to, guard, updates, choices });
        }
        Ok(Process { counter, commands, exits, writes })
    }
}

impl Command {
    /// The new value of `variable`, if the command changes it.
    pub(super) fn update(&self, variable: usize) -> Option<&Linear> {
        let position = self.updates.binary_search_by_key(&variable, |(target, _)| *target);
        position.ok().map(|position| &self.updates[position].1)
    }
}
