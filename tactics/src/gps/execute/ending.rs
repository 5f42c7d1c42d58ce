//! Ending lives just before a thread gives its value.
//!
//! To end a life is no ghost move. So if the postcondition needs a location's cell, the life must end
//! while there is still a program.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};

use crate::goal::Outcome;
use crate::gps::remedy::Solver;
use crate::gps::state::State;
use crate::gps::state::atom::{atoms_under_binders, is_cell, is_mortal};
use crate::gps::task::{Position, Task};

/// `task`, with the lives ended that its postcondition needs ended, if all it has left is to return.
pub(super) fn end_lives(solver: &Solver<'_>, task: Task) -> Outcome<Vec<Task>> {
    let (proof, state) = (solver.proof, &task.state);
    let (Position::Before(piece), None) = (&task.position, &task.setting.join) else {
        return Ok(vec![task]);
    };
    let (Op::Gps(GpsOp::Return), [value]) = piece.program.shape() else { return Ok(vec![task]) };
    if !state.zones.all().iter().any(|(_, held)| is_mortal(&held.term)) {
        return Ok(vec![task]);
    }
    let post = task.setting.final_post.get()?.at(value)?;
    let needs_an_end = |part: &Term| is_cell(part) || *part.op() == GpsOp::Ended.into();
    if !atoms_under_binders(proof.prover, &post)?.iter().any(needs_an_end) {
        return Ok(vec![task]);
    }
    let is_ready =
        |state: State| solver.consumer.consume(state.detached(proof), &post).map(|_| state);
    Ok(match proof.attempt(solver.retry(state.clone(), &is_ready))? {
        Some(states) => task.in_each(states),
        None => vec![task],
    })
}
