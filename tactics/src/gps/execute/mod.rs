//! Symbolic execution: one statement at a time for `step`, and to the end for `auto`.
//!
//! The [`Executor`] walks the program. It hands an action to `access`, a loop to a [`Loop`], a fork
//! to a [`Fork`], and the assertion that is left at the end to a [`Conclusion`].

mod changes;
mod conclusion;
mod ending;
mod fence;
mod fork;
mod hoist;
mod looping;
mod merge;
mod ordering;
mod restart;
mod spawn;
mod statement;
mod unroll;
mod variables;

use std::rc::Rc;

use palisade_kernel::gps::{self, Code, GpsOp, GpsRule, Order};
use palisade_kernel::{Op, Term};
use palisade_program::kernel::Role;
use palisade_syntax::Span;
use tracing::debug;

pub(super) use self::conclusion::{Conclusion, renormalised};
pub(super) use self::fork::Fork;
pub(super) use self::looping::Loop;
use self::merge::Merging;
pub(super) use self::statement::Statement;
use super::access::{Guide, Instruction, by_latest_state};
use super::operation::{Operation, callee};
use super::remedy::Solver;
use super::state::State;
use super::task::{Join, Piece, Position, Sequel, Setting, Task};
use crate::goal::{Advice, Outcome, Proof, Reason, Stuck, Whiteboard};
use crate::journal::Point;
use crate::prover::Entry;
use crate::quote::Brief;

/// The work that entering a function counts for. Calls can make a short program run for ever.
const CALL: u64 = 30;

/// What a goal does next.
pub(super) enum Next {
    /// A statement that runs as a whole: an action, a specified call, a loop or a fork.
    Statement(Box<Statement>),
    /// It went into a block that more statements follow.
    Entered(Task),
    /// It went into a function's body, or gave a value. Nothing was run.
    Moved(Task),
    /// It took the branches of an `if`.
    Branched(Vec<Task>),
    /// Its innermost block has ended with this value.
    Ended(Task, Term),
    /// Only an assertion is left.
    Finished(Task, Term),
}

/// Runs the programs of goals.
#[derive(Clone, Copy)]
pub(super) struct Executor<'a> {
    pub(super) solver: Solver<'a>,
    guide: Guide<'a>,
    merging: Merging,
    /// In a run that only tries out some advice, the access that is taken to acquire.
    acquiring: Option<Span>,
    /// How many times the present statement is run, for the loops around it that are unrolled.
    copies: u64,
    /// Whether this is a turn that is only to find its loop over, and so reads no atomic location.
    is_last_turn: bool,
}

impl<'a> Executor<'a> {
    pub(super) fn new(solver: Solver<'a>) -> Executor<'a> {
        Executor {
            solver,
            guide: Guide::default(),
            merging: Merging::Exact,
            acquiring: None,
            copies: 1,
            is_last_turn: false,
        }
    }

    /// An executor that follows `guide` at each write.
    pub(super) fn guided(self, guide: Guide<'a>) -> Executor<'a> {
        Executor { guide, ..self }
    }

    /// Proves all that is left of `task`, in one run for each way of merging paths.
    fn prove(&self, task: Task) -> Outcome<()> {
        match self.finish(task.clone()) {
            Err(stuck)
                if matches!(stuck.reason, Reason::Paths) && self.merging == Merging::Exact =>
            {
                let is_proved = [Merging::Lossy, Merging::Exhaustive].into_iter().any(|merging| {
                    debug!("too many paths: starting again, with {merging:?} merging");
                    Executor { merging, ..*self }.finish(task.clone()).is_ok()
                });
                // A later failure may be only for want of what was dropped, so the first is reported.
                if is_proved { Ok(()) } else { Err(stuck) }
            }
            outcome => outcome,
        }
    }

    /// Moves past whatever runs nothing, and lets `act` have the first thing that does.
    pub(super) fn advance(
        &self,
        task: Task,
        act: &mut dyn FnMut(Next) -> Outcome<Vec<Task>>,
    ) -> Outcome<Vec<Task>> {
        let (mut moving, mut arrived) = (vec![task], Vec::new());
        while let Some(task) = moving.pop() {
            match self.next(task)? {
                Next::Entered(task) | Next::Moved(task) => moving.push(task),
                Next::Ended(task, value) => {
                    moving.extend(self.after_block(task, &value)?.into_iter().rev())
                }
                next => arrived.extend(act(next)?),
            }
        }
        Ok(arrived)
    }

    /// Runs one whole statement.
    pub(super) fn run(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        debug!("running `{}`", Brief(&statement.piece.program));
        let outcome = match statement.piece.compound() {
            Some((Code::Repeat, _)) => Loop::new(self, statement).run(),
            Some((Code::Fork, _)) => Fork::new(self, statement).run(),
            _ => {
                let start = self.solver.proof.spent();
                self.run_action(statement).map_err(|mut stuck| {
                    let is_costly = 2 * start < self.solver.proof.spent();
                    if is_costly && matches!(stuck.reason, Reason::Limit) {
                        stuck.advice.push(Advice::CostlyStatement);
                    }
                    self.check_ordering(statement, stuck)
                })
            }
        };
        outcome.map_err(|mut stuck| {
            if let (Some(Role::Check(need)), Some((purpose, _))) =
                (statement.piece.role(), &mut stuck.purpose)
            {
                *purpose = format!("{need},").into();
            }
            statement.state.blame(stuck)
        })
    }

    /// `statement`, as `access` needs to know it.
    pub(super) fn instruction<'s>(&'s self, statement: &'s Statement) -> Instruction<'s> {
        Instruction {
            solver: self.solver,
            program: &statement.piece.program,
            result: &statement.sequel.result,
            post: &statement.setting.final_post,
            locals: &statement.setting,
            guide: self.guide,
        }
    }

    /// What `call` stands for. Notes in `setting` that its function is running.
    pub(super) fn body_of(&self, call: &Piece, setting: &mut Setting) -> Outcome<Piece> {
        let function = callee(&call.program);
        if let Some(function) = function {
            if setting.calls.contains(function) {
                let name = &function.name;
                return Err(Stuck::misuse(format!(
                    "`{name}` calls itself: prove a theorem about it, and name that after `using`"
                )));
            }
            setting.calls.push_back(function.clone());
        }
        Ok(Piece {
            program: self.solver.proof.theory().expansion(&call.program)?,
            source: function.and_then(|function| self.solver.consumer.names.source(function)),
        })
    }

    fn finish(&self, task: Task) -> Outcome<()> {
        let mut running = vec![task];
        while let Some(task) = running.pop() {
            if let Position::End(conclusion) = &task.position {
                running.extend(Conclusion::new(self.solver, &task, conclusion).show()?);
                continue;
            }
            for (task, value) in self.run_block(task)?.into_iter().rev() {
                running.extend(self.after_block(task, &value)?);
            }
        }
        Ok(())
    }

    /// Runs to the end of the innermost block. Gives each path with its value.
    fn run_block(&self, task: Task) -> Outcome<Vec<(Task, Term)>> {
        let (mut running, mut ended) = (vec![task], Vec::new());
        while let Some(task) = running.pop() {
            let mut cases = ending::end_lives(&self.solver, task)?;
            let Some(task) = cases.pop() else { continue };
            running.append(&mut cases);
            let tasks = match self.next(task)? {
                Next::Statement(statement) => self.run(&statement)?,
                Next::Entered(inner) => {
                    let join = inner.setting.join.clone();
                    let paths = self.run_block(inner)?.into_iter();
                    let paths = paths.map(|(task, value)| (task.state, value)).collect();
                    match join {
                        Some(join) => self.merging.leave(self.solver.proof, &join, paths)?,
                        None => Vec::new(),
                    }
                }
                Next::Moved(task) => vec![task],
                Next::Branched(tasks) => tasks,
                Next::Ended(task, value) | Next::Finished(task, value) => {
                    if ended.len() == self.merging.most_paths() {
                        return Err(task.state.blame(Reason::Paths.into()));
                    }
                    ended.push((task, value));
                    continue;
                }
            };
            running.extend(tasks.into_iter().rev());
        }
        Ok(ended)
    }

    /// Goes on from a block that has ended with `value`: to what follows, or to the postcondition.
    fn after_block(&self, task: Task, value: &Term) -> Outcome<Vec<Task>> {
        let Some(join) = &task.setting.join else {
            let conclusion = task.setting.post.get()?.at(value)?;
            return Ok(vec![task.setting.task(task.state, Position::End(conclusion))]);
        };
        let states = match &join.invariant {
            Some(invariant) => looping::finish_turn(&self.solver, task.state, value, invariant)?,
            None => vec![task.state],
        };
        states.into_iter().map(|state| join.leave(self.solver.proof, state, value)).collect()
    }

    fn next(&self, task: Task) -> Outcome<Next> {
        let proof = self.solver.proof;
        proof.spend(1)?;
        let piece = match task.position.clone() {
            Position::Before(piece) => piece,
            Position::After(value) => return Ok(Next::Ended(task, value)),
            Position::End(conclusion) => return Ok(Next::Finished(task, conclusion)),
        };
        let Task { mut state, mut setting, .. } = task;
        state.place = piece.span().or(state.place);
        let span = piece.span().filter(|_| proof.prover.journal.is_some());
        if span.is_some_and(|span| setting.noted.insert(span).is_none()) {
            note_point(proof, &mut state, &piece);
        }
        if let (Op::Gps(GpsOp::Return), [value]) = piece.program.shape() {
            return Ok(Next::Moved(give(proof, state, value, &setting)));
        }
        if let Some((Code::If, _)) = piece.compound() {
            return branch(proof, &state, &piece, &setting).map(Next::Branched);
        }
        if self.is_expanded(&state, &piece.program) {
            return self.expand(state, &piece, setting).map(Next::Moved);
        }
        let (piece, sequel) =
            Sequel::split(proof.prover, self.solver.consumer.names, &mut state, &piece, &setting)?;
        let statement = Statement { state, piece, setting, sequel };
        if let Some(task) = variables::run(&self.solver, &statement)? {
            return Ok(Next::Moved(task));
        }
        let Statement { state, piece, setting, sequel } = statement;
        // Lossy merging treats even an action as a block, so that its cases are merged at once.
        let is_block = matches!(piece.compound(), Some((Code::Let | Code::Seq | Code::If, _)))
            || self.is_expanded(&state, &piece.program)
            || self.merging == Merging::Lossy
                && piece.compound().is_none()
                && !sequel.is_a_branch();
        Ok(match is_block && !sequel.is_last() {
            true => Next::Entered(Join::enter_block(proof, state, piece, &setting, sequel)),
            false => Next::Statement(Box::new(Statement { state, piece, setting, sequel })),
        })
    }

    /// Whether `program` is run by running what it stands for.
    fn is_expanded(&self, state: &State, program: &Term) -> bool {
        match callee(program) {
            Some(_) => self.solver.consumer.hints.specifications(program).is_empty(),
            None => match Operation::of(program) {
                Ok(Operation::FullFence(order)) => {
                    order != Order::Sequential || !state.devices.stamps
                }
                operation => matches!(operation, Ok(Operation::WeakCas)),
            },
        }
    }

    fn expand(&self, mut state: State, call: &Piece, mut setting: Setting) -> Outcome<Task> {
        debug!("going into `{}`", Brief(&call.program));
        self.solver.proof.spend(CALL)?;
        let body = self.body_of(call, &mut setting).map_err(|stuck| state.blame(stuck))?;
        self.name_parameters(call, &mut setting);
        let program = call.program.clone();
        state.hole = self.solver.proof.refine(state.hole, move |proof, body| {
            Ok(proof.prover.by(GpsRule::Expand, [program.clone()], [&body])?)
        });
        Ok(setting.task(state, Position::Before(body)))
    }

    /// Lets tactics name the parameters of `call`.
    fn name_parameters(&self, call: &Piece, setting: &mut Setting) {
        let names = self.solver.consumer.names;
        let parameters = callee(&call.program).and_then(|function| names.parameters(function));
        for (name, value) in parameters.unwrap_or_default().iter().zip(call.program.args()) {
            if names.symbol(name).is_none() {
                setting.parameters.insert(name.clone(), value.clone());
            }
        }
    }

    fn run_action(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        let operation = Operation::of(&statement.piece.program)?;
        if self.is_last_turn
            && matches!(operation, Operation::Load { .. } | Operation::Update { .. })
        {
            return Err(Stuck::misuse("the loop is not over"));
        }
        if let Operation::ReleaseFence = operation {
            return fence::release(&self.solver, statement);
        }
        if let Operation::FullFence(_) = operation {
            return fence::sequential(&self.solver, statement);
        }
        if let Some(tasks) = spawn::start(self, statement)? {
            return Ok(tasks);
        }
        let states = match operation.address() {
            Some(address) => by_latest_state(self.solver.proof, statement.state.clone(), address)?,
            None => vec![statement.state.clone()],
        };
        let (instruction, mut tasks) = (self.instruction(statement), Vec::new());
        for state in states {
            let statement = Statement { state, ..statement.clone() };
            tasks.extend(
                statement.run_by(&self.solver, &|state| self.prepare(&instruction, state))?,
            );
        }
        Ok(tasks)
    }
}

/// If a journal is kept, has it note what is at hand before `piece` when this attempt is built.
fn note_point(proof: &Proof<'_>, state: &mut State, piece: &Piece) {
    let (Some(_), Some(span)) = (&proof.prover.journal, piece.span()) else { return };
    let (is_value, here) = (*piece.program.op() == Op::Gps(GpsOp::Return), state.clone());
    let entry: Entry = Rc::new(move |prover| {
        let (at_hand, is_whole) = here.glimpse(Point::LOOK).ok()?;
        let board = Whiteboard::new(prover, Some(&here.shown_names()), &at_hand, &[]);
        Some(Point { span, at_hand: board.lines().cloned().collect(), is_whole, is_value })
    });
    state.hole = proof.refine(state.hole, move |proof, rest| {
        proof.prover.journal.iter().for_each(|journal| journal.note(&rest, Rc::clone(&entry)));
        Ok(rest)
    });
}

/// Ends the innermost block with `value`.
fn give(proof: &Proof<'_>, mut state: State, value: &Term, setting: &Setting) -> Task {
    let (post, given) = (setting.post.clone(), value.clone());
    state.hole = proof.refine(state.hole, move |proof, ghost_move| {
        let triple = proof.prover.by(GpsRule::Return, [given.clone(), post.get()?], [])?;
        Ok(proof.chain(&ghost_move, &triple)?)
    });
    setting.task(state, Position::After(value.clone()))
}

/// A goal for each branch of the `if` in `piece` that can be taken.
fn branch(
    proof: &Proof<'_>,
    state: &State,
    piece: &Piece,
    setting: &Setting,
) -> Outcome<Vec<Task>> {
    let (test, program) = (piece.part(0)?.program, piece.program.clone());
    let condition = gps::truth(&test.args()[0])?;
    let [then, otherwise] = proof.fork(state.hole, move |proof, branches| {
        proof.prover.by(GpsRule::If, [program.clone()], branches)
    });
    let mut tasks = Vec::new();
    for (part, hole, formula) in
        [(1, then, condition.clone()), (2, otherwise, condition.negated()?)]
    {
        let position = Position::Before(piece.part(part)?);
        let mut task = setting.task(State { hole, ..state.clone() }, position);
        task.state.facts.add(proof.prover.assume(&formula)?);
        if !proof.close_if_absurd(&task.state, state.facts.len())? {
            tasks.push(task);
        }
    }
    Ok(tasks)
}
