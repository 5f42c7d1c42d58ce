//! The first atomic store to a cell, which puts the cell under a protocol.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Error, Term};

use super::Ready;
use crate::goal::{Access, Outcome, Unifier};
use crate::gps::consume::{Consumer, Request};
use crate::gps::state::State;
use crate::gps::state::atom::at_address;

/// Runs `store` so that it gives `at`, which may have unknowns of `unifier`. The `ghosts` are
/// allocated with those that the first state carries, and stay at hand.
pub(in crate::gps) fn first_store(
    consumer: &Consumer<'_>,
    state: State,
    store: &Term,
    at: &Term,
    ghosts: &Term,
    unifier: Unifier,
) -> Outcome<Ready> {
    let proof = consumer.proof;
    let ([address, value], [_, protocol, first]) = (store.args(), at.args()) else {
        return Err(Error::Shape("a store").into());
    };
    let cell = at_address(&state.locate(proof, address, Access::Write)?[0].1.term, address)?;
    let carried = proof.theory().interpretation(protocol, first, value)?;
    let (mut state, unifier) = consumer
        .request(state, &cell.beside(&carried)?.beside(ghosts)?, Request::new(unifier))
        .map_err(|stuck| stuck.needed_for("the first state's interpretation", &carried))?;
    unifier.apply(ghosts)?.conjuncts().try_for_each(|ghost| state.hold(proof, ghost))?;
    let terms = [store.clone(), cell, unifier.apply(at)?];
    Ok((state, proof.prover.by(GpsRule::FirstStore, terms, [])?))
}
