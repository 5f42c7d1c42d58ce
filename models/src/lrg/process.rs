//! The operational semantics of the paper's Fig. 5.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::mem;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::command::chain;
use super::{Command, Expr, Fault, Kind, State};

/// How much one search may do: each step counts one, and one for each variable and cell.
const WORK: u64 = 10_000_000;

/// How deeply the commands under way may nest.
const DEPTH: u32 = 256;

/// Why a search gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TooLarge {
    /// The program has too many states, or infinitely many.
    #[error("the program has too many states to explore")]
    States,
    /// Calls, blocks and threads nest too deeply.
    #[error("over the limit of {DEPTH} levels of nesting")]
    Nesting,
    /// A value does not fit in 64 bits.
    #[error("line {0}: a value does not fit in 64 bits")]
    Integer(u32),
}

/// Where `cons` may put its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allocator {
    /// At the lowest multiple of 10 that leaves a free cell on each side, so that an overrun faults.
    Lowest,
    /// Anywhere between address 1 and this one. If there is no room, it waits.
    UpTo(i64),
}

/// What is left of a command to run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Process<'a> {
    /// The next to run is last.
    pending: Vec<Task<'a>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Task<'a> {
    /// One or more commands in sequence, and their bound values.
    Run(Place<'a>, Rc<[i64]>),
    Join(Box<[Process<'a>; 2]>),
    /// A `local` under way: its variable, the value unless that is released, and the rest of its body.
    Scope(Rc<str>, Option<i64>, Process<'a>),
}

/// Commands, compared by where they stand in the program.
#[derive(Clone, Copy, Debug, Eq)]
struct Place<'a>(&'a [Command]);

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Hash for Place<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// One step that a process can take.
#[derive(Clone, Debug)]
pub struct Step<'a> {
    /// The line of the command that takes it.
    pub line: u32,
    /// What is then left to run and the new state, unless the step aborts.
    pub outcome: Result<(Process<'a>, State), Fault>,
}

/// The settings of a search, and the work that it has done.
pub(super) struct Machine {
    allocator: Allocator,
    work: Cell<u64>,
}

enum Stop {
    Fault(Fault),
    TooLarge(TooLarge),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

impl<'a> Process<'a> {
    /// The process that runs `command`.
    pub fn new(command: &'a Command) -> Process<'a> {
        Process::of(command, &Rc::default())
    }

    fn of(command: &'a Command, bound: &Rc<[i64]>) -> Process<'a> {
        Process { pending: Vec::new() }.after(std::slice::from_ref(command), bound)
    }

    /// This process, with `commands` to run first.
    fn after(mut self, commands: &'a [Command], bound: &Rc<[i64]>) -> Process<'a> {
        if !commands.is_empty() {
            self.pending.push(Task::Run(Place(commands), Rc::clone(bound)));
        }
        self
    }

    /// Whether only `skip` is left.
    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// Every step that the process can take from `state`. It has none if it is done or waiting.
    pub fn steps(&self, state: &State, allocator: Allocator) -> Result<Vec<Step<'a>>, TooLarge> {
        Machine::new(allocator).steps(self, state, 0)
    }
}

impl Machine {
    pub(super) fn new(allocator: Allocator) -> Machine {
        Machine { allocator, work: Cell::new(0) }
    }

    pub(super) fn steps<'a>(
        &self,
        process: &Process<'a>,
        state: &State,
        depth: u32,
    ) -> Result<Vec<Step<'a>>, TooLarge> {
        self.work.set(
            self.work.get()
                + (10 + state.store.len() + state.heap.len() + process.pending.len()) as u64,
        );
        if self.work.get() > WORK {
            return Err(TooLarge::States);
        } else if depth > DEPTH {
            return Err(TooLarge::Nesting);
        }
        let mut rest = process.clone();
        match rest.pending.pop() {
            Some(Task::Run(Place(commands @ [command, later @ ..]), bound)) => {
                let turn = Turn { machine: self, command, bound: &bound, depth };
                match turn.take(rest.after(later, &bound), &commands[..1], state.clone()) {
                    Ok(steps) => Ok(steps),
                    Err(Stop::Fault(fault)) => {
                        Ok(vec![Step { line: command.line, outcome: Err(fault) }])
                    }
                    Err(Stop::TooLarge(limit)) => Err(limit),
                }
            }
            Some(Task::Join(threads)) => self.interleave(&threads, &rest, state, depth),
            Some(Task::Scope(name, value, body)) => {
                let mut inner = state.clone();
                let outer = inner.exchange(&name, value);
                let mut steps = self.steps(&body, &inner, depth + 1)?;
                for (process, state) in steps.iter_mut().flat_map(|step| &mut step.outcome) {
                    let (value, body) =
                        (state.exchange(&name, outer), mem::replace(process, rest.clone()));
                    if !body.is_done() {
                        process.pending.push(Task::Scope(Rc::clone(&name), value, body));
                    }
                }
                Ok(steps)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn interleave<'a>(
        &self,
        threads: &[Process<'a>; 2],
        rest: &Process<'a>,
        state: &State,
        depth: u32,
    ) -> Result<Vec<Step<'a>>, TooLarge> {
        let mut steps = Vec::new();
        for (index, thread) in threads.iter().enumerate() {
            for Step { line, outcome } in self.steps(thread, state, depth + 1)? {
                let outcome = outcome.map(|(moved, state)| {
                    let (mut threads, mut whole) = (threads.clone(), rest.clone());
                    threads[index] = moved;
                    if !threads.iter().all(Process::is_done) {
                        whole.pending.push(Task::Join(Box::new(threads)));
                    }
                    (whole, state)
                });
                steps.push(Step { line, outcome });
            }
        }
        Ok(steps)
    }

    /// The addresses at which `size` cells may be put.
    fn bases(&self, state: &State, size: i64) -> Vec<i64> {
        let is_free = |low: i64, high: i64| state.heap.range(low..high).next().is_none();
        match self.allocator {
            Allocator::Lowest => (10..)
                .step_by(10)
                .filter(|base| is_free(base - 1, base + size + 1))
                .take(1)
                .collect(),
            Allocator::UpTo(last) => {
                (1..=last - size + 1).filter(|base| is_free(*base, base + size)).collect()
            }
        }
    }
}

/// One command, about to take a step.
struct Turn<'t, 'a> {
    machine: &'t Machine,
    command: &'a Command,
    bound: &'t Rc<[i64]>,
    depth: u32,
}

impl<'a> Turn<'_, 'a> {
    /// The steps of the command, which is all of `itself`, when `rest` is to follow it.
    fn take(
        &self,
        mut rest: Process<'a>,
        itself: &'a [Command],
        mut state: State,
    ) -> Result<Vec<Step<'a>>, Stop> {
        let one = std::slice::from_ref::<Command>;
        match &self.command.kind {
            Kind::Assign(name, value) => *state.variable(name)? = self.value(value, &state)?,
            Kind::Load(name, address) => {
                *state.variable(name)? = *state.cell(self.value(address, &state)?)?
            }
            Kind::Store(address, value) => {
                *state.cell(self.value(address, &state)?)? = self.value(value, &state)?
            }
            Kind::Dispose(address) => {
                let address = self.value(address, &state)?;
                state.heap.remove(&address).ok_or(Fault::NoCell(address))?;
            }
            Kind::Cons(name, values) => return self.allocate(name, values, &rest, state),
            Kind::Block(commands) => rest = rest.after(commands, self.bound),
            Kind::If(guard, then, otherwise) => {
                let branch = if self.value(guard, &state)? != 0 { then } else { otherwise };
                rest = rest.after(one(branch), self.bound);
            }
            Kind::While(guard, body) if self.value(guard, &state)? != 0 => {
                rest = rest.after(itself, self.bound).after(one(body), self.bound);
            }
            Kind::While(..) => {}
            Kind::Par(left, right) => {
                rest.pending.push(Task::Join(Box::new(
                    [left, right].map(|thread| Process::of(thread, self.bound)),
                )));
            }
            Kind::Atomic(guard, body) if self.value(guard, &state)? != 0 => {
                return self.at_once(body, &rest, state);
            }
            Kind::Atomic(..) => return Ok(Vec::new()),
            Kind::Local(name, body) => {
                rest.pending.push(Task::Scope(
                    Rc::clone(name),
                    Some(0),
                    Process::of(body, self.bound),
                ));
            }
            Kind::Release(name) => {
                state.exchange(name, None).ok_or_else(|| Fault::NoVariable(Rc::clone(name)))?;
            }
            Kind::Bind(values, body) => {
                rest = rest.after(one(body), &self.values(values, &state)?.into())
            }
        }
        Ok(vec![self.step(rest, state)])
    }

    fn step(&self, rest: Process<'a>, state: State) -> Step<'a> {
        Step { line: self.command.line, outcome: Ok((rest, state)) }
    }

    fn allocate(
        &self,
        name: &Rc<str>,
        values: &[Expr],
        rest: &Process<'a>,
        mut state: State,
    ) -> Result<Vec<Step<'a>>, Stop> {
        let values = self.values(values, &state)?;
        state.variable(name)?;
        let place = |base: i64| {
            let mut state = state.clone();
            state.heap.extend((base..).zip(values.iter().copied()));
            state.store.insert(Rc::clone(name), base);
            self.step(rest.clone(), state)
        };
        Ok(self.machine.bases(&state, values.len() as i64).into_iter().map(place).collect())
    }

    /// One step for each way in which `body` can end or abort.
    fn at_once(
        &self,
        body: &'a Command,
        rest: &Process<'a>,
        state: State,
    ) -> Result<Vec<Step<'a>>, Stop> {
        let (mut steps, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![(Process::of(body, self.bound), state)];
        while let Some((process, state)) = waiting.pop() {
            for step in
                self.machine.steps(&process, &state, self.depth + 1).map_err(Stop::TooLarge)?
            {
                match step.outcome {
                    Ok(next) => waiting.extend(seen.insert(next.clone()).then_some(next)),
                    Err(_) => steps.push(step),
                }
            }
            if process.is_done() {
                steps.push(self.step(rest.clone(), state));
            }
        }
        Ok(steps)
    }

    fn values(&self, expressions: &[Expr], state: &State) -> Result<Vec<i64>, Stop> {
        expressions.iter().map(|expression| self.value(expression, state)).collect()
    }

    fn value(&self, expression: &Expr, state: &State) -> Result<i64, Stop> {
        let missing = |name: Rc<str>| Stop::Fault(Fault::NoVariable(name));
        match expression {
            Expr::Int(value) => Ok(*value),
            Expr::Variable(name) => {
                state.store.get(name).copied().ok_or_else(|| missing(Rc::clone(name)))
            }
            Expr::Bound(index) => {
                self.bound.get(*index).copied().ok_or_else(|| missing(format!("#{index}").into()))
            }
            Expr::If(parts) => {
                let values = self.values(&parts[..], state)?;
                Ok(values[if values[0] != 0 { 1 } else { 2 }])
            }
            Expr::Chain(operator, operands) => chain(*operator, &self.values(operands, state)?)
                .ok_or(Stop::TooLarge(TooLarge::Integer(self.command.line))),
        }
    }
}
