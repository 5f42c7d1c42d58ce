//! Guarded commands: what every memory model translates a program into.

use rustc_hash::FxHashMap;

use super::{Model, Program, Specification, graph, sc, timestamps};
use crate::{Error, Result, Sort, Term, Variable};

/// Terms to put for variables, all at once.
pub type Substitution = FxHashMap<Term, Term>;

/// Processes that take turns to run commands on one state.
///
/// It is correct if, in every state that it can reach, each command that a process stands at is
/// safe, and `ensures` holds if every process is at its last location.
#[derive(Clone, Debug)]
pub struct System {
    /// The state: variables, the processes' counters among them.
    pub variables: Vec<Term>,
    /// What holds at the start, besides that each process is at location 0.
    pub initial: Term,
    /// A process for each thread in order, and then any that the model adds.
    pub processes: Vec<Process>,
    /// What holds at the end.
    pub ensures: Term,
    unused: u32,
}

/// A thread, or a part of the memory that acts by itself.
#[derive(Clone, Debug)]
pub struct Process {
    /// The variable that holds its location. No command lists it among its updates.
    pub counter: Term,
    /// Its locations run from 0 to this one.
    pub last: usize,
    /// What it can do.
    pub commands: Vec<Command>,
}

/// One indivisible step. It can be taken with any values for the [`choice`]s in its formulas.
#[derive(Clone, Debug)]
pub struct Command {
    /// Where its process must be.
    pub from: usize,
    /// Where it leaves its process.
    pub to: usize,
    /// The point of its thread that it comes from. This is only for messages.
    pub point: usize,
    /// What must hold at `from`, whatever the guard says.
    pub safe: Term,
    /// When it can run.
    pub guard: Term,
    /// The new values of the variables that it changes, in terms of the old state.
    pub updates: Substitution,
}

impl Specification {
    /// The meaning of the program under the model.
    pub fn system(&self) -> Result<System> {
        let program = self.program()?;
        match &self.model {
            Model::Sc => sc::translate(&program),
            Model::Timestamps => Ok(timestamps::translate(&program)?.0),
            Model::Graph(table) => Ok(graph::translate(&program, table)?.0),
        }
    }
}

impl System {
    /// A system with the variables, the start and the claim of `program`, and no processes yet.
    pub(super) fn over(program: &Program) -> System {
        System {
            variables: program.variables.iter().map(|v| v.variable.clone()).collect(),
            initial: program.initial.clone(),
            processes: Vec::new(),
            ensures: program.ensures.clone(),
            unused: program.unused,
        }
    }

    /// Adds an integer to the state, with a number of its own.
    pub(super) fn add_variable(&mut self, name: &str) -> Result<Term> {
        self.add_sorted(name, Sort::Int)
    }

    /// The same for a variable of any `sort`.
    pub(super) fn add_sorted(&mut self, name: &str, sort: Sort) -> Result<Term> {
        let variable = Term::variable(self.unused, name, sort)?;
        self.unused += 1;
        self.variables.push(variable.clone());
        Ok(variable)
    }

    /// Adds an integer that starts at `first`.
    pub(super) fn add_from(&mut self, name: &str, first: &Term) -> Result<Term> {
        let variable = self.add_variable(name)?;
        self.initial = Term::and([self.initial.clone(), variable.equals(first)?])?;
        Ok(variable)
    }

    /// Adds an integer that starts at 0.
    pub(super) fn add_zero(&mut self, name: &str) -> Result<Term> {
        self.add_from(name, &Term::int(0)?)
    }

    /// Adds a process, whose counter is called `pc` and its position.
    pub(super) fn spawn(&mut self, last: usize, commands: Vec<Command>) -> Result<()> {
        let counter = self.add_variable(&format!("pc{}", self.processes.len()))?;
        self.processes.push(Process { counter, last, commands });
        Ok(())
    }
}

impl Command {
    /// A command that only goes from the point `from` to `to`.
    pub(super) fn idle(from: usize, to: usize) -> Result<Command> {
        let (safe, guard) = (Term::bool(true)?, Term::bool(true)?);
        Ok(Command { from, to, point: from, safe, guard, updates: Substitution::default() })
    }
}

impl Process {
    /// The formula that says that the process is at `location`.
    pub fn at(&self, location: usize) -> Result<Term> {
        self.counter.equals(&Term::int(location)?)
    }
}

/// What stands, in a command, for the `*` at `position` in its text. As a test, it holds above 0.
///
/// It is no variable of the state, which are numbered from 0, so every premise covers all its values.
pub fn choice(position: u32) -> Result<Term> {
    Term::variable(u32::MAX - position, "*", Sort::Int)
}

/// What stands, in a rely or a guarantee, for the value of `variable` after the step.
///
/// It is no variable of the state, because each of those has a number of its own.
pub fn primed(variable: &Term) -> Result<Term> {
    let Variable { number, name, sort } =
        variable.as_variable().ok_or(Error::Shape("a variable"))?;
    Term::variable(*number, &format!("{name}'"), sort.clone())
}

/// `term` with `values` for its variables.
pub fn substituted(term: &Term, values: &Substitution) -> Result<Term> {
    term.rewrite(|inner, _| match inner.newest_variable() {
        Some(_) if !inner.args().is_empty() => Ok(None),
        _ => Ok(Some(values.get(inner).unwrap_or(inner).clone())),
    })
}
