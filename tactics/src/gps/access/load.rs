//! Atomic loads. A load learns the duplicable part of what the write that it reads carries.

use palisade_kernel::gps::{GpsRule, Order};
use palisade_kernel::{Result, Term};

use super::site::{Premise, Site, union};
use super::{Instruction, Ready};
use crate::goal::{Access, Outcome, Reason};
use crate::gps::state::{Event, Lesson, State, Zone, in_zone};

pub(super) fn load(
    instruction: &Instruction<'_>,
    state: State,
    address: &Term,
    order: Order,
) -> Outcome<Ready> {
    let proof = instruction.solver.proof;
    let (mut state, site) =
        Site::find(instruction, state, address, order, instruction.result.clone())?;
    let alive = site.alive(&mut state)?;
    // With all of a life, the thread may rather end it, and read the last write.
    if let Some(part) = alive.args().last()
        && proof.are_equal(&state.facts, part, &Term::rational(1)?)?
    {
        if state.lessons.contains(&Lesson::EndLives) {
            return Err(Reason::Location(address.clone(), Access::Read).into());
        }
        state.trail.record([Event::Doubted(Lesson::EndLives)]);
    }
    let mut premises = Vec::new();
    for met in &site.states {
        let (premise, owned) = site.observe(&state, met, &site.value)?;
        premises.push(premise);
        state.unread.extend(owned);
    }
    let own = union(premises.iter().map(Premise::footprint).chain([Ok(alive.clone())]))?;
    let used = state.identify(&own)?;
    state.take_all(proof, &used)?;
    let mut premises =
        premises.iter().map(|it| it.widened(proof, &own)).collect::<Result<Vec<_>>>()?;
    premises.extend(site.liveness(&state, &alive)?);
    let terms = site.terms(in_zone(&used, Zone::Local)?, in_zone(&used, Zone::Shareable)?);
    Ok((state, proof.prover.by(GpsRule::Load, terms, &premises)?))
}
