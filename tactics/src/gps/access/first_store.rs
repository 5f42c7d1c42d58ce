//! The first atomic store to a cell, which puts the cell under a protocol.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Error, Op, Sort, Term};
use tracing::debug;

use super::{Instruction, Ready};
use crate::goal::{Access, Outcome, Stuck, Unifier, first_success, sides};
use crate::gps::consume::{Consumer, Request};
use crate::gps::state::State;
use crate::gps::state::atom::{at_address, is_at};
use crate::normalise;
use crate::quote::quote;

const ASK_FOR_PROTOCOL: &str = "this is the first atomic store to its cell: give the protocol with `init Protocol(…) at State`";

/// Runs `store` so that it gives `at`, which may have unknowns of `unifier`.
pub(in crate::gps) fn first_store(
    consumer: &Consumer<'_>,
    state: State,
    store: &Term,
    at: &Term,
    unifier: Unifier,
) -> Outcome<Ready> {
    let proof = consumer.proof;
    let ([address, value], [_, protocol, first]) = (store.args(), at.args()) else {
        return Err(Error::Shape("a store").into());
    };
    let cell = at_address(&state.locate(proof, address, Access::Write)?[0].1.term, address)?;
    let carried = proof.theory().interpretation(protocol, first, value)?;
    let (state, unifier) = consumer
        .request(state, &cell.beside(&carried)?, Request::new(unifier))
        .map_err(|stuck| stuck.needed_for("the first state's interpretation", &carried))?;
    let terms = [store.clone(), cell, unifier.apply(at)?];
    Ok((state, proof.prover.by(GpsRule::FirstStore, terms, [])?))
}

/// Runs a first store with a protocol that the thread's postcondition names for its address.
pub(super) fn towards_the_postcondition(
    instruction: &Instruction<'_>,
    state: &State,
    address: &Term,
) -> Outcome<Ready> {
    let consumer = &instruction.solver.consumer;
    let (proof, mut unifier) = (consumer.proof, Unifier::default());
    let result = unifier.unknown(proof.prover, "result", Sort::Int)?;
    let mut post = instruction.post.get()?.at(&result)?;
    if let Some(lemma) = normalise::backward(proof.prover, &post, &consumer.hints.rewrites(&[]))? {
        post = sides(&lemma)?.0.clone();
    }
    let (_, post) = unifier.open(proof.prover, &Op::Exists, &post)?;
    let mut candidates = Vec::new();
    for at in post.conjuncts().filter(|conjunct| is_at(conjunct)) {
        let (mut unifier, named) = (unifier.clone(), &at.args()[0]);
        unifier.solve(&named.equals(address)?)?;
        if proof.are_equal(&state.facts, &unifier.apply(named)?, address)? {
            let values = unifier.unknowns_in(named).into_iter().map(|it| unifier.apply(&it));
            let depth = values.map(|value| Ok(value?.depth())).sum::<Outcome<u32>>()?;
            candidates.push((depth, at_address(at, address)?, unifier));
        }
    }
    // A store to `q` may be to `result + 1`, but `q` is a likelier result than `q - 1`.
    candidates.sort_by_key(|(depth, ..)| *depth);
    let attempts = candidates.into_iter().map(|(_, at, unifier)| {
        debug!("trying to establish `{}`, which the postcondition names", quote(&at));
        first_store(consumer, state.clone(), instruction.program, &at, unifier)
    });
    first_success(attempts, || Stuck::misuse(ASK_FOR_PROTOCOL))
}
