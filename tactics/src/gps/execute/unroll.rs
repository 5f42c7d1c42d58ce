//! Loops that count a few turns between constants. Each turn is run, and no invariant is guessed.

use palisade_kernel::Term;
use tracing::debug;

use super::looping::{Ends, end_turn};
use super::{Executor, Statement};
use crate::goal::Outcome;
use crate::gps::task::{Task, Unrolling};

/// The most turns of one loop, and of loops inside each other, that are run one by one.
const TURNS: u64 = 64;
const NESTED_TURNS: u64 = 256;

/// The goals after the loop `statement`, unless it is not seen to end within a few turns.
pub(super) fn run(executor: &Executor<'_>, statement: &Statement) -> Outcome<Option<Vec<Task>>> {
    let Statement { state, piece, setting, sequel } = statement;
    let Some(turns) = turns(statement)?.filter(|turns| turns * executor.copies <= NESTED_TURNS)
    else {
        return Ok(None);
    };
    debug!("unrolling up to {turns} turns");
    let (proof, inner) =
        (executor.solver.proof, Executor { copies: turns.max(1) * executor.copies, ..*executor });
    let (unrolling, entry) =
        Unrolling::enter(proof, state.clone(), piece, setting, sequel.clone())?;
    let (mut arriving, mut leaving) = (vec![(entry, Term::int(0)?)], Vec::new());
    // A test with `<=` allows one turn more, and a last one finds that the loop is over.
    for _ in 0..turns + 2 {
        for task in
            executor.merging.leave(proof, &unrolling.again, std::mem::take(&mut arriving))?
        {
            for (end, value) in inner.run_block(task)? {
                let Ends { again, done } = end_turn(proof, end.state, &value, &unrolling.turn)?;
                leaving.extend(done.into_iter().map(|state| (state, value.clone())));
                for state in again {
                    arriving.push((state, Term::int(0)?));
                }
            }
        }
        if arriving.is_empty() {
            return executor.merging.leave(proof, &unrolling.after, leaving).map(Some);
        }
        if arriving.len().max(leaving.len()) > executor.merging.most_paths() {
            break;
        }
    }
    Ok(None)
}

/// How far a variable of the loop is from a bound that the loop compares it with, if that is near.
fn turns(Statement { state, piece, .. }: &Statement) -> Outcome<Option<u64>> {
    let Some(assignments) = piece.assignments() else { return Ok(None) };
    let (count, mut most) = (if assignments.is_range { 1 } else { usize::MAX }, None);
    for [cell, bound] in assignments.bounds.iter().take(count) {
        let value = state.variables.value(&piece.operand(cell)?)?;
        let distance = state.facts.distance(&piece.operand(bound)?, value);
        let distance = distance.and_then(|it| u64::try_from(it.magnitude()).ok());
        most = most.max(distance.filter(|distance| *distance <= TURNS));
    }
    Ok(most)
}
