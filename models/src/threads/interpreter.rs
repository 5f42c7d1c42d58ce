//! Sequential consistency: one memory, on which whole statements take turns.

use super::{Expr, Kind, Overflow, Program, Statement, Value};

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
    /// For each thread, the rest of each block that it is in, innermost last. None is empty.
    agendas: Vec<Vec<&'p [Statement]>>,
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
}

impl<'p> State<'p> {
    /// The value in each cell, in the order of [`Interpreter::names`].
    pub fn memory(&self) -> &[Value] {
        &self.memory
    }

    /// What `thread` runs next, unless it has ended.
    pub fn next(&self, thread: usize) -> Option<&'p Statement> {
        self.agendas.get(thread)?.last()?.first()
    }

    /// Whether every thread has ended.
    pub(crate) fn is_final(&self) -> bool {
        self.agendas.iter().all(Vec::is_empty)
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
        let agenda = |thread| body(thread).into_iter().filter(|body| !body.is_empty()).collect();
        let agendas = self.threads.iter().map(agenda).collect();
        let is_allowed = self.value(&self.program.requires, 0, &memory)? != 0;
        Ok(is_allowed.then_some(State { memory, agendas }))
    }

    /// Whether every thread has ended and the postcondition is false.
    pub(crate) fn ends_badly(&self, state: &State<'p>) -> Result<bool, Overflow> {
        Ok(state.is_final() && self.value(&self.program.ensures, 0, &state.memory)? == 0)
    }

    /// Lets `thread` take one step.
    pub fn step(&self, state: &mut State<'p>, thread: usize) -> Result<Progress<'p>, Overflow> {
        let Some(statement) = state.next(thread) else {
            return Ok(Progress::Blocked);
        };
        let (progress, entered) = match &statement.kind {
            Kind::If(condition, then, otherwise) => {
                let holds = self.value(condition, thread, &state.memory)? != 0;
                (Progress::Tested(holds), &if holds { then } else { otherwise }[..])
            }
            Kind::While(condition, body) => {
                let holds = self.value(condition, thread, &state.memory)? != 0;
                (Progress::Tested(holds), if holds { &body[..] } else { &[] })
            }
            Kind::Atomic(_) => {
                let mut memory = state.memory.clone();
                let progress = self.run(statement, thread, &mut memory)?;
                if progress != Progress::Blocked {
                    state.memory = memory;
                }
                (progress, &[][..])
            }
            _ => (self.run(statement, thread, &mut state.memory)?, &[][..]),
        };
        let agenda = &mut state.agendas[thread];
        let stays = match progress {
            Progress::Blocked | Progress::Failed(_) => true,
            Progress::Tested(true) => matches!(statement.kind, Kind::While(..)),
            _ => false,
        };
        if !stays && let Some([_, rest @ ..]) = agenda.pop() {
            agenda.extend(Some(rest).filter(|rest| !rest.is_empty()));
        }
        agenda.extend(Some(entered).filter(|entered| !entered.is_empty()));
        Ok(progress)
    }

    /// Runs all of `statement`, or as far as an `await` or an `assert` that stops it.
    pub(super) fn run(
        &self,
        statement: &'p Statement,
        thread: usize,
        memory: &mut [Value],
    ) -> Result<Progress<'p>, Overflow> {
        let inner: &[Statement] = match &statement.kind {
            Kind::Assign(variable, value, _) => {
                memory[self.threads[thread].cells[*variable]] =
                    self.value(value, thread, memory)?;
                &[]
            }
            Kind::Await(condition) if self.value(condition, thread, memory)? == 0 => {
                return Ok(Progress::Blocked);
            }
            Kind::Assert(condition) if self.value(condition, thread, memory)? == 0 => {
                return Ok(Progress::Failed(statement));
            }
            Kind::Await(_) | Kind::Assert(_) | Kind::Fence => &[],
            Kind::Atomic(body) => body,
            Kind::If(condition, then, _) if self.value(condition, thread, memory)? != 0 => then,
            Kind::If(_, _, otherwise) => otherwise,
            Kind::While(..) => return Ok(Progress::Blocked),
        };
        for part in inner {
            let progress = self.run(part, thread, memory)?;
            if progress != Progress::Ran {
                return Ok(progress);
            }
        }
        Ok(Progress::Ran)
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
