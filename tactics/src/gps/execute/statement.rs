//! A goal whose next statement has been picked out, and how it goes on once that has a triple.

use palisade_kernel::Term;

use crate::Fact;
use crate::goal::{Outcome, Proof, sides};
use crate::gps::access::Ready;
use crate::gps::remedy::{Solver, Step};
use crate::gps::state::State;
use crate::gps::task::{Piece, Position, Sequel, Setting, Task};

/// A statement that is about to run, and what follows it.
#[derive(Clone)]
pub(in crate::gps) struct Statement {
    pub(in crate::gps) state: State,
    pub(in crate::gps) piece: Piece,
    /// The setting of the statement itself, in which its value has no name yet.
    pub(in crate::gps) setting: Setting,
    pub(in crate::gps) sequel: Sequel,
}

impl Statement {
    /// The goal just before the statement, in which a tactic's arguments are read.
    pub(in crate::gps) fn before(&self) -> Task {
        self.setting.task(self.state.clone(), Position::Before(self.piece.clone()))
    }

    /// Runs the statement by the triple that `prepare` finds, with remedies if need be.
    pub(in crate::gps) fn run_by(
        &self,
        solver: &Solver<'_>,
        prepare: Step<'_, Ready>,
    ) -> Outcome<Vec<Task>> {
        // No split into cases before the statement can depend on the value that it gives.
        let prepare = |state| {
            prepare(state).map_err(|mut stuck| {
                stuck.splits.retain(|condition| !condition.mentions(&self.sequel.result));
                stuck
            })
        };
        let mut tasks = Vec::new();
        for (state, triple) in solver.retry(self.state.clone(), &prepare)? {
            tasks.extend(self.proceed(solver, state, triple)?);
        }
        Ok(tasks)
    }

    /// Runs the statement by its `triple`, whose precondition is in hand in `state`.
    pub(super) fn proceed(
        &self,
        solver: &Solver<'_>,
        mut state: State,
        triple: Fact,
    ) -> Outcome<Vec<Task>> {
        let (gained, sequel) = (sides(&triple)?.1.at(&self.sequel.result)?, self.sequel.clone());
        let combine = move |proof: &Proof<'_>, rest| Ok(sequel.combine(proof, &triple, rest)?);
        state.hole = solver.proof.refine(state.hole, combine);
        self.sequel.resume(state).assuming(&solver.assumer, &gained)
    }

    /// The goals after a statement that gives 0 and no resource, with its proof already in place.
    pub(super) fn resume(&self, solver: &Solver<'_>, state: State) -> Outcome<Vec<Task>> {
        let gives_zero = self.sequel.result.equals(&Term::int(0)?)?;
        self.sequel.resume(state).assuming(&solver.assumer, &gives_zero)
    }
}
