//! Symbolic execution: one statement at a time for `step`, and to the end for `auto`.

use palisade_kernel::gps::{self, Action, Code, GpsOp, GpsRule};
use palisade_kernel::{Op, Term};

use super::hint::callee;
use super::looping::Loop;
use super::task::{Piece, Position, Sequel, Setting};
use super::{Merging, Search, State, Task};
use crate::Point;
use crate::goal::{Outcome, Reason, Stuck};

/// The work that entering a function counts for. Calls can make a short program run for ever.
const CALL: u64 = 30;

/// How many paths through one block are followed one by one, at first and as a last resort.
const PATHS: usize = 128;
const MOST_PATHS: usize = 1_024;

/// A goal whose next statement has been picked out.
#[derive(Clone)]
pub(super) struct Statement {
    pub(super) state: State,
    pub(super) piece: Piece,
    /// The setting of the statement itself, in which its value has no name yet.
    pub(super) setting: Setting,
    pub(super) sequel: Sequel,
}

impl Statement {
    pub(super) fn as_loop(&self) -> Option<Loop<'_>> {
        matches!(self.piece.compound(), Some((Code::Repeat, _))).then_some(Loop {
            piece: &self.piece,
            outside: &self.setting,
            sequel: &self.sequel,
        })
    }
}

/// What a goal does next.
pub(super) enum Next {
    /// A statement that runs as a whole: an action, a specified call, a loop or a fork.
    Statement(Box<Statement>),
    /// It went into a block that is not the last of its own, and must come out again.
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

impl Search<'_> {
    pub(super) fn next(&self, task: Task) -> Outcome<Next> {
        self.spend(1)?;
        let piece = match task.position.clone() {
            Position::Before(piece) => piece,
            Position::After(value) => return Ok(Next::Ended(task, value)),
            Position::End(conclusion) => return Ok(Next::Finished(task, conclusion)),
        };
        let Task { mut state, setting, .. } = task;
        state.place = piece.source.as_ref().map(|source| source.span).or(state.place);
        self.note_point(&mut state, &piece)?;
        match piece.program.shape() {
            (Op::Gps(GpsOp::Return), [value]) => {
                return Ok(Next::Moved(self.give(state, value, &setting)));
            }
            _ if matches!(piece.compound(), Some((Code::If, _))) => {
                return self.branch_on(state, &piece, &setting).map(Next::Branched);
            }
            _ if self.is_expanded(&piece.program) => {
                return self.expand(state, &piece, setting).map(Next::Moved);
            }
            _ => {}
        }
        let (piece, sequel) = Sequel::split(self, &mut state, &piece, &setting)?;
        let is_block = matches!(piece.compound(), Some((Code::Let | Code::Seq | Code::If, _)))
            || self.is_expanded(&piece.program)
            || self.merging.get() == Merging::Forgetful
                && piece.compound().is_none()
                && !sequel.is_a_branch();
        Ok(match is_block && !sequel.is_last() {
            true => Next::Entered(self.enter(state, piece, &setting, sequel)),
            false => Next::Statement(Box::new(Statement { state, piece, setting, sequel })),
        })
    }

    /// If a journal is kept, has it note what is at hand before `piece` when this attempt is built.
    fn note_point(&self, state: &mut State, piece: &Piece) -> Outcome<()> {
        let (Some(_), Some(source)) = (&self.prover.journal, &piece.source) else { return Ok(()) };
        let is_value = *piece.program.op() == Op::Gps(GpsOp::Return);
        let point = Point { span: source.span, at_hand: state.at_hand()?, is_value };
        state.hole = self.refine(state.hole, move |proof, rest| {
            proof.prover.journal.iter().for_each(|journal| journal.note(&rest, point.clone()));
            Ok(rest)
        });
        Ok(())
    }

    /// Whether `program` is run by running what it stands for.
    fn is_expanded(&self, program: &Term) -> bool {
        match program.op() {
            Op::Gps(GpsOp::Act(Action::Call(_))) => self.specifications(program).is_empty(),
            Op::Gps(GpsOp::Act(Action::Fence(order))) => order.acquires() && order.releases(),
            _ => false,
        }
    }

    fn give(&self, mut state: State, value: &Term, setting: &Setting) -> Task {
        let (post, given) = (setting.post.clone(), value.clone());
        state.hole = self.refine(state.hole, move |proof, ghost_move| {
            Ok(proof.chain(
                &ghost_move,
                &proof.prover.by(GpsRule::Return, [given.clone(), post.get()?], [])?,
            )?)
        });
        setting.task(state, Position::After(value.clone()))
    }

    pub(super) fn expand(
        &self,
        mut state: State,
        call: &Piece,
        mut setting: Setting,
    ) -> Outcome<Task> {
        self.spend(CALL)?;
        let body = self.body_of(call, &mut setting).map_err(|stuck| located(stuck, &state))?;
        let program = call.program.clone();
        state.hole = self.refine(state.hole, move |proof, body| {
            Ok(proof.prover.by(GpsRule::Expand, [program.clone()], [&body])?)
        });
        Ok(setting.task(state, Position::Before(body)))
    }

    /// What `call` stands for. Notes in `setting` that it is running.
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
            program: self.theory().expansion(&call.program)?,
            source: function.and_then(|function| self.names.source(function)),
        })
    }

    fn branch_on(&self, state: State, piece: &Piece, setting: &Setting) -> Outcome<Vec<Task>> {
        let (test, program) = (piece.part(0)?.program, piece.program.clone());
        let condition = gps::truth(&test.args()[0])?;
        let holes = self.fork(state.hole, move |proof, branches| {
            proof.prover.by(GpsRule::If, [program.clone()], branches)
        });
        let mut tasks = Vec::new();
        for (index, (hole, formula)) in
            holes.into_iter().zip([condition.clone(), condition.negated()?]).enumerate()
        {
            let mut task = setting
                .task(State { hole, ..state.clone() }, Position::Before(piece.part(index + 1)?));
            task.state.facts.add(self.prover.assume(&formula)?);
            if !self.close_if_absurd(&task.state, state.facts.len())? {
                tasks.push(task);
            }
        }
        Ok(tasks)
    }

    /// Runs one whole statement.
    pub(super) fn run(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        let outcome = match (statement.as_loop(), statement.piece.compound()) {
            (Some(target), _) => self.spin(statement.state.clone(), &target),
            (_, Some((Code::Fork, _))) => self.spawn(statement),
            _ => self.act(statement),
        };
        outcome.map_err(|stuck| located(stuck, &statement.state))
    }

    /// Runs to the end of the innermost block. Gives each path with its value.
    pub(super) fn run_block(&self, task: Task) -> Outcome<Vec<(Task, Term)>> {
        let (mut running, mut ended) = (vec![task], Vec::new());
        while let Some(task) = running.pop() {
            let tasks = match self.next(task)? {
                Next::Statement(statement) => self.run(&statement)?,
                Next::Entered(inner) => {
                    let join = inner.setting.join.clone();
                    let paths = self
                        .run_block(inner)?
                        .into_iter()
                        .map(|(task, value)| (task.state, value))
                        .collect();
                    join.map_or(Ok(Vec::new()), |join| self.leave_merged(&join, paths))?
                }
                Next::Moved(task) => vec![task],
                Next::Branched(tasks) => tasks,
                Next::Ended(task, value) | Next::Finished(task, value) => {
                    let is_patient = self.merging.get() == Merging::Patient;
                    if ended.len() == if is_patient { MOST_PATHS } else { PATHS } {
                        return Err(located(Reason::Paths.into(), &task.state));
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
    pub(super) fn go_on(&self, task: Task, value: &Term) -> Outcome<Vec<Task>> {
        let Some(join) = &task.setting.join else {
            let conclusion = task.setting.post.get()?.at(value)?;
            return Ok(vec![task.setting.task(task.state, Position::End(conclusion))]);
        };
        let states = match &join.invariant {
            Some(invariant) => self.finish_turn(task.state, value, invariant)?,
            None => vec![task.state],
        };
        states.into_iter().map(|state| self.leave(join, state, value)).collect()
    }

    /// Proves all that is left of `task`.
    pub(super) fn auto(&self, task: Task) -> Outcome<()> {
        match self.finish(task.clone()) {
            Err(stuck)
                if matches!(stuck.reason, Reason::Paths)
                    && self.merging.get() == Merging::Exact =>
            {
                let is_proved = [Merging::Forgetful, Merging::Patient].into_iter().any(|merging| {
                    self.merging.set(merging);
                    self.finish(task.clone()).is_ok()
                });
                self.merging.set(Merging::Exact);
                // A failure now may be only for want of what was forgotten.
                if is_proved { Ok(()) } else { Err(stuck) }
            }
            outcome => outcome,
        }
    }

    fn finish(&self, task: Task) -> Outcome<()> {
        let mut running = vec![task];
        while let Some(task) = running.pop() {
            if let Position::End(conclusion) = &task.position {
                running.extend(self.show(&task, conclusion)?);
                continue;
            }
            for (task, value) in self.run_block(task)?.into_iter().rev() {
                running.extend(self.go_on(task, &value)?);
            }
        }
        Ok(())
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
                    moving.extend(self.go_on(task, &value)?.into_iter().rev())
                }
                next => arrived.extend(act(next)?),
            }
        }
        Ok(arrived)
    }
}

/// `stuck`, at the statement that `state` is running unless it has a place already.
pub(super) fn located(mut stuck: Stuck, state: &State) -> Stuck {
    stuck.statement = stuck.statement.or(state.place);
    if stuck.at_hand.is_none() {
        stuck.at_hand = state.at_hand().ok();
    }
    stuck
}
