//! Cells that need no protocol and are not owned outright: a load from a shared one, and a block.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Term};

use super::{Instruction, Ready};
use crate::goal::{Key, Outcome, Proof, Reason, Stuck, rational};
use crate::gps::state::atom::at_address;
use crate::gps::state::{Placed, State, Zone};

/// Where to look for the right to read a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// At addresses that are plainly the same.
    Near,
    /// Also at those that arithmetic shows to be.
    Far,
}

/// A load by a cell, a part of one or a `frozen`, if one of those is at hand for `address`.
pub(super) fn load(
    instruction: &Instruction<'_>,
    state: &State,
    address: &Term,
    reach: Reach,
) -> Outcome<Option<Ready>> {
    let (proof, key) = (instruction.solver.proof, Key::of_address(address, &state.facts));
    let mut found: Vec<Placed> = state.zones.usable(key).collect();
    found.reverse();
    for zone in [Zone::Local, Zone::Shareable].into_iter().filter(|_| reach == Reach::Far) {
        found.extend(state.zones[zone].akin(key).into_iter().map(|held| (zone, held)));
    }
    for (_, held) in found {
        let (beside, condition) = match held.term.shape() {
            (Op::PointsTo | Op::Gps(GpsOp::Frozen), [_, _]) => (Term::star([])?, Term::bool(true)?),
            (Op::Gps(GpsOp::Share), [.., part]) => (Term::star([])?, rational::is_positive(part)?),
            (Op::Gps(GpsOp::Frozen), [_, _, life]) => match state.living(proof, life)? {
                Some((_, alive)) => {
                    (alive.term.clone(), rational::is_positive(&alive.term.args()[1])?)
                }
                None => continue,
            },
            _ => continue,
        };
        if proof.are_equal(&state.facts, &held.term.args()[0], address)?
            && let Some(sign) = proof.attempt(proof.prove(&state.facts, &condition))?
        {
            let right = at_address(&held.term, address)?.beside(&beside)?;
            let terms = [instruction.program.clone(), right.clone()];
            let triple = proof.prover.by(GpsRule::SharedLoad, terms, [&sign])?;
            return Ok(Some((instruction.solver.consumer.consume(state.clone(), &right)?, triple)));
        }
    }
    Ok(None)
}

/// The `block` at hand that starts at `address`.
pub(super) fn block(proof: &Proof<'_>, state: &State, address: &Term) -> Outcome<Term> {
    for (zone, held) in state.zones.all().into_iter().rev() {
        if let (Op::Gps(GpsOp::Block), [start, _]) = held.term.shape()
            && !zone.is_awaited()
            && proof.are_equal(&state.facts, start, address)?
        {
            return Ok(at_address(&held.term, address)?);
        }
    }
    let size = proof.prover.fresh("size", palisade_kernel::Sort::Int)?;
    let block = Term::of(GpsOp::Block, [address, &size])?;
    Err(Stuck::from(Reason::Missing(block.clone())).needed_for("the right to free,", &block))
}
