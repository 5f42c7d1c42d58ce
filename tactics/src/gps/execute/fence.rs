//! Release fences.
//!
//! The search makes everything shareable, since unsharing is free. The kernel's rule is then told
//! only of the conjuncts that the rest of the proof did use as shareable.

use palisade_kernel::Term;
use palisade_kernel::gps::GpsRule;

use super::Statement;
use crate::goal::{Outcome, sides};
use crate::gps::remedy::Solver;
use crate::gps::state::Zone;
use crate::gps::task::Task;

pub(super) fn release(solver: &Solver<'_>, statement: &Statement) -> Outcome<Vec<Task>> {
    let (mut state, sequel) = (statement.state.clone(), statement.sequel.clone());
    let (shared_before, facts) = (state.zones[Zone::Shareable].clone(), state.facts.clone());
    state.hole = solver.proof.refine(state.hole, move |proof, mut rest| {
        let (mut earlier, mut shared) = (shared_before.clone(), Vec::new());
        let used = sides(&rest)?.0.conjuncts().map(Zone::of);
        for (_, atom) in used.filter(|(zone, _)| *zone == Zone::Shareable) {
            match earlier.copies(atom, &facts).pop() {
                Some(held) => earlier.remove(&held),
                None => shared.push(atom.clone()),
            }
        }
        let shared = Term::star(shared)?;
        if let Some(scatter) = Zone::Shareable.scatter(proof, &shared)? {
            rest = proof.prover.cut(&scatter, &rest)?;
        }
        let triple = proof.prover.by(GpsRule::ReleaseFence, [shared], [])?;
        Ok(sequel.combine(proof, &triple, rest)?)
    });
    state.release();
    statement.resume(solver, state)
}
