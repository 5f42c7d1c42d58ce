//! Sequential consistency: one memory, on which whole statements take turns.

use super::agenda::Agenda;
use super::choice::Chooser;
use super::{Expr, Kind, Overflow, Program, Statement, Value};

/// How many turns the loops in one atomic block may take.
const TURNS: usize = 1_000_000;

/// A program, made ready to run.
#[derive(Debug)]
pub struct Interpreter<'p> {
    program: &'p Program,
    threads: Vec<Thread>,
    /// Each cell of memory: its name, its variable and a thread that sees it.
    cells: Vec<(String, usize, usize)>,
}

#[derive(Debug)]
struct Thread {
    group: usize,
    tid: Value,
    /// The cell of each variable.
    cells: Vec<usize>,
}

/// The memory, and what each thread has left to do.
#[derive(Clone, Debug)]
pub struct State<'p> {
    memory: Vec<Value>,
    agendas: Vec<Agenda<'p>>,
}

/// What came of letting a thread take a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress<'p> {
    /// It ran a statement.
    Ran,
    /// It ran the test of an `if` or a `while`, with this result.
    Tested(bool),
    /// It is waiting or has ended, and nothing has changed.
    Blocked,
    /// This `assert` failed.
    Failed(&'p Statement),
    /// It ran a `break`, which has so many more loops and scopes to leave after the innermost.
    Left(usize),
}

impl<'p> State<'p> {
    /// The value in each cell, in the order of [`Interpreter::names`].
    pub fn memory(&self) -> &[Value] {
        &self.memory
    }

    /// What `thread` runs next, unless it has ended.
    pub fn next(&self, thread: usize) -> Option<&'p Statement> {
        self.agendas.get(thread)?.next()
    }

    /// Whether every thread has ended.
    pub(crate) fn is_final(&self) -> bool {
        self.agendas.iter().all(|agenda| agenda.next().is_none())
    }

    /// Equal for equal states. A thread's next statement determines all that it has left to do.
    pub(super) fn key(&self) -> Vec<Value> {
        let place = |thread| self.next(thread).map_or(0, |next| std::ptr::from_ref(next).addr());
        let places = (0..self.agendas.len()).map(|thread| place(thread) as Value);
        self.memory.iter().copied().chain(places).collect()
    }
}

impl<'p> Interpreter<'p> {
    /// Lays out the memory of `program`.
    pub fn new(program: &'p Program) -> Self {
        let mut threads = Vec::new();
        for (group, text) in program.groups.iter().enumerate() {
            let copy = |tid| Thread { group, tid: tid as Value, cells: Vec::new() };
            threads.extend((0..text.copies).map(copy));
        }
        let mut cells = Vec::new();
        for (index, variable) in program.variables.iter().enumerate() {
            let first_cell = cells.len();
            let is_copied = variable.owner.is_some_and(|owner| program.groups[owner].copies > 1);
            if !is_copied {
                let seer = threads.iter().position(|thread| Some(thread.group) == variable.owner);
                cells.push((variable.name.clone(), index, seer.unwrap_or(0)));
            }
            for (number, thread) in threads.iter_mut().enumerate() {
                if is_copied && variable.owner == Some(thread.group) {
                    thread.cells.push(cells.len());
                    cells.push((format!("{}_{number}", variable.name), index, number));
                } else {
                    thread.cells.push(first_cell);
                }
            }
        }
        if threads.is_empty() {
            // The conditions still need someone to read the memory for them.
            threads.push(Thread { group: 0, tid: 0, cells: (0..cells.len()).collect() });
        }
        Interpreter { program, threads, cells }
    }

    /// How many threads there are.
    pub fn threads(&self) -> usize {
        self.threads.len()
    }

    /// The name of each cell of memory.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(name, ..)| name.as_str())
    }

    /// How many cells have no first value.
    pub fn unknowns(&self) -> usize {
        let is_unknown = |variable: usize| self.program.variables[variable].first.is_none();
        self.cells.iter().filter(|(_, variable, _)| is_unknown(*variable)).count()
    }

    /// The first state, if the precondition allows it. The cells with no first value take `chosen`,
    /// in the order of their declarations and then of their threads.
    pub fn start(&self, chosen: &[Value]) -> Result<Option<State<'p>>, Overflow> {
        let (mut memory, mut chosen) = (vec![0; self.cells.len()], chosen.iter());
        for (cell, (_, variable, thread)) in self.cells.iter().enumerate() {
            memory[cell] = match &self.program.variables[*variable].first {
                Some(first) => self.value(first, *thread, &memory)?,
                None => chosen.next().copied().unwrap_or(0),
            };
        }
        let body = |thread: &Thread| self.program.groups.get(thread.group).map(|g| &g.body[..]);
        let agenda = |thread| Agenda::new(body(thread).unwrap_or_default());
        let agendas = self.threads.iter().map(agenda).collect();
        let is_allowed = self.value(&self.program.requires, 0, &memory)? != 0;
        Ok(is_allowed.then_some(State { memory, agendas }))
    }

    /// Whether every thread has ended and the postcondition is false.
    pub(crate) fn ends_badly(&self, state: &State<'p>) -> Result<bool, Overflow> {
        Ok(state.is_final() && self.value(&self.program.ensures, 0, &state.memory)? == 0)
    }

    /// Lets `thread` take one step, with 0 for each `*`.
    pub fn step(&self, state: &mut State<'p>, thread: usize) -> Result<Progress<'p>, Overflow> {
        self.step_choosing(state, thread, &mut Chooser::default())
    }

    /// Lets `thread` take one step.
    pub(super) fn step_choosing(
        &self,
        state: &mut State<'p>,
        thread: usize,
        chooser: &mut Chooser,
    ) -> Result<Progress<'p>, Overflow> {
        let Some(statement) = state.next(thread) else {
            return Ok(Progress::Blocked);
        };
        let before = matches!(statement.kind, Kind::Atomic(_)).then(|| state.memory.clone());
        let progress = self.run(statement, thread, &mut state.memory, chooser)?;
        let agenda = &mut state.agendas[thread];
        match (progress, &statement.kind) {
            (Progress::Blocked, _) => before.into_iter().for_each(|old| state.memory = old),
            (Progress::Failed(_), _) => {}
            (Progress::Left(more), _) => agenda.leave(more),
            (Progress::Tested(true), Kind::While(_, body)) => agenda.turn(body),
            (Progress::Tested(true), Kind::If(_, branch, _)) | (_, Kind::If(_, _, branch)) => {
                agenda.pass(branch)
            }
            _ => agenda.pass(&[]),
        }
        Ok(progress)
    }

    /// Runs the test of a branch, or else all of `statement`, as far as what stops it.
    pub(super) fn run(
        &self,
        statement: &'p Statement,
        thread: usize,
        memory: &mut [Value],
        chooser: &mut Chooser,
    ) -> Result<Progress<'p>, Overflow> {
        let mut run = Run { interpreter: self, thread, memory, chooser, turns: 0 };
        match &statement.kind {
            Kind::If(test, ..) | Kind::While(test, _) => run.holds(test).map(Progress::Tested),
            _ => run.statement(statement),
        }
    }

    /// The cell that `thread` has for `variable`.
    pub(super) fn cell(&self, thread: usize, variable: usize) -> usize {
        self.threads[thread].cells[variable]
    }

    pub(super) fn value(
        &self,
        expr: &Expr,
        thread: usize,
        memory: &[Value],
    ) -> Result<Value, Overflow> {
        let Thread { tid, cells, .. } = &self.threads[thread];
        expr.value(*tid, &|variable| memory[cells[variable]])
    }
}

/// One step, under way.
struct Run<'a, 'p> {
    interpreter: &'a Interpreter<'p>,
    thread: usize,
    memory: &'a mut [Value],
    chooser: &'a mut Chooser,
    /// How many turns its loops have taken.
    turns: usize,
}

impl<'p> Run<'_, 'p> {
    fn statement(&mut self, statement: &'p Statement) -> Result<Progress<'p>, Overflow> {
        let outside = |progress| match progress {
            Progress::Left(more) => more.checked_sub(1).map_or(Progress::Ran, Progress::Left),
            _ => progress,
        };
        Ok(match &statement.kind {
            Kind::Assign(variable, value, _) => {
                self.memory[self.interpreter.cell(self.thread, *variable)] = match value {
                    Expr::Any(site) => self.chooser.choose(*site, false),
                    _ => self.interpreter.value(value, self.thread, self.memory)?,
                };
                Progress::Ran
            }
            Kind::Await(test) if !self.holds(test)? => Progress::Blocked,
            Kind::Assert(test) if !self.holds(test)? => Progress::Failed(statement),
            Kind::Await(_) | Kind::Assert(_) | Kind::Fence => Progress::Ran,
            Kind::Atomic(body) => self.block(body)?,
            Kind::If(test, then, _) if self.holds(test)? => self.block(then)?,
            Kind::If(_, _, otherwise) => self.block(otherwise)?,
            Kind::While(test, body) => outside(self.repeat(test, body)?),
            Kind::Scope(body) => outside(self.block(body)?),
            Kind::Break(more) => Progress::Left(*more),
        })
    }

    fn block(&mut self, block: &'p [Statement]) -> Result<Progress<'p>, Overflow> {
        let mut progress = block.iter().map(|statement| self.statement(statement));
        progress.find(|it| *it != Ok(Progress::Ran)).unwrap_or(Ok(Progress::Ran))
    }

    /// A turn that changes nothing and chooses nothing would be taken for ever, which is to wait.
    fn repeat(&mut self, test: &Expr, body: &'p [Statement]) -> Result<Progress<'p>, Overflow> {
        loop {
            let before = (self.memory.to_vec(), self.chooser.count());
            let progress = if self.holds(test)? { self.block(body)? } else { Progress::Left(0) };
            self.turns += 1;
            match progress {
                Progress::Ran if (&*self.memory, self.chooser.count()) == (&before.0, before.1) => {
                    return Ok(Progress::Blocked);
                }
                Progress::Ran if self.turns > TURNS => return Err(Overflow),
                Progress::Ran => {}
                _ => return Ok(progress),
            }
        }
    }

    fn holds(&mut self, test: &Expr) -> Result<bool, Overflow> {
        match test {
            Expr::Any(site) => Ok(self.chooser.choose(*site, true) > 0),
            _ => Ok(self.interpreter.value(test, self.thread, self.memory)? != 0),
        }
    }
}
