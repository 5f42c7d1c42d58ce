//! Trying a stronger ordering before it is advised.

use palisade_kernel::Term;
use palisade_kernel::gps::{GpsOp, Order};
use tracing::debug_span;

use super::{Executor, Statement};
use crate::goal::{Advice, Help, Outcome, Stuck, sides};
use crate::gps::access::{Instruction, Ready};
use crate::gps::operation::{Operation, strengthened};
use crate::gps::state::{State, are_alike};
use crate::gps::task::Task;

impl Executor<'_> {
    /// `stuck`, the failure of `statement`. If that is an update and is said to lack an ordering, the
    /// advice is replaced by the weakest ordering with which the whole update goes through.
    ///
    /// An update is proved case by case, and a fence that helps the first case to fail may be of no
    /// use in the others.
    pub(super) fn check_ordering(&self, statement: &Statement, mut stuck: Stuck) -> Stuck {
        let program = &statement.piece.program;
        let names_a_fence =
            |it: &Advice| matches!(it, Advice::Acquire | Advice::Release | Advice::BothFences);
        let Ok(Operation::Update { .. }) = Operation::of(program) else { return stuck };
        if !stuck.advice.iter().any(names_a_fence) {
            return stuck;
        }
        let _entered = debug_span!("advice").entered();
        let (instruction, state) =
            (self.instruction(statement), statement.state.detached(self.solver.proof));
        let helps = |order: Order| {
            let Ok(Some(program)) = strengthened(program, order) else { return false };
            let stronger = Instruction { program: &program, ..instruction };
            self.solver.retry(state.clone(), &|state| stronger.prepare(state)).is_ok()
        };
        (stuck.advice, stuck.labels) = (Help::default(), Vec::new());
        if helps(Order::Release) {
            stuck.advice.push(Advice::Release);
        } else if helps(Order::Acquire) {
            stuck.advice.push("an acquire is missing: make this update acquire");
        } else if helps(Order::AcquireRelease) {
            stuck.advice.push("an acquire and a release are missing: make this update `acq_rel`");
        }
        self.solver.diagnose(stuck, &state, &|state| instruction.prepare(state))
    }

    /// `stuck`, the failure of `task`, with its untried advice tried: the task is run again as if the
    /// access that is named acquired. The advice stands if that gets past the failure.
    pub(super) fn try_advice(&self, task: &Task, mut stuck: Stuck) -> Stuck {
        let _entered = debug_span!("advice").entered();
        for advice in std::mem::take(&mut stuck.advice).iter().cloned() {
            let Advice::Untried(place, advice) = advice else {
                stuck.advice.push(advice);
                continue;
            };
            let trial = Task { state: task.state.detached(self.solver.proof), ..task.clone() };
            let is_past = |later: Stuck| {
                let topics = later.reason.topic().zip(stuck.reason.topic());
                !later.is_fatal()
                    && later.statement != Some(place)
                    && (later.statement != stuck.statement
                        || topics.is_some_and(|(a, b)| !are_alike(a, b)))
            };
            if self.solver.proof.has_room()
                && (Executor { acquiring: Some(place), ..*self })
                    .prove(trial)
                    .err()
                    .is_none_or(is_past)
            {
                stuck.advice.push(*advice);
            }
        }
        stuck
    }

    /// Finds the triple of `instruction`, or supposes one if advice about it is being tried.
    pub(super) fn prepare(&self, instruction: &Instruction<'_>, state: State) -> Outcome<Ready> {
        let is_tried = self.acquiring.is_some() && self.acquiring == state.place;
        let stronger =
            if is_tried { strengthened(instruction.program, Order::Acquire)? } else { None };
        let Some(program) = &stronger else { return instruction.prepare(state) };
        let (state, triple) = Instruction { program, ..*instruction }.prepare(state)?;
        // This triple is not true of the program as it is written, so it stands as a gap. The run
        // that has it is thrown away.
        let (pre, post) = sides(&triple)?;
        let supposed = Term::of(GpsOp::Triple, [pre, instruction.program, post])?;
        Ok((state, self.solver.proof.prover.gap(&supposed)))
    }
}
