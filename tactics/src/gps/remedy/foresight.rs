//! Ruling out a case by what an acquire fence would bring.
//!
//! A relaxed update may have read a write that cannot exist, although only the content of an escrow
//! shows that. Nothing can be taken from the escrow without an acquire. But `arriving(false)` is false.

use palisade_kernel::Term;
use palisade_kernel::gps::GpsRule;

use super::apply::unpack;
use crate::goal::{Late, Outcome, Proof, Stuck, sides};
use crate::gps::consume::Consumer;
use crate::gps::state::atom::{is_packed, is_stake};
use crate::gps::state::{Aim, State, Zone};

/// The escrows that wait for an acquire fence, and that a stake opens.
pub(super) fn awaited_escrows(proof: &Proof<'_>, state: &State) -> Outcome<Vec<Term>> {
    let mut escrows = Vec::new();
    for packed in state.awaited()?.conjuncts().filter(|it| is_packed(it)) {
        let [key, _] = proof.theory().escrow(&packed.args()[0])?;
        escrows.extend(is_stake(&key).then(|| packed.args()[0].clone()));
    }
    Ok(escrows)
}

/// Closes `state`, if it would be absurd after an acquire fence and with those escrows open. Otherwise
/// it is still `stuck`.
pub(super) fn refute(consumer: &Consumer<'_>, state: State, stuck: &Stuck) -> Outcome<Vec<State>> {
    let (proof, arrivals) = (consumer.proof, state.arrivals()?);
    let (aim, zones) =
        (Aim::Moves(Late::known(Term::bool(false)?)), state.zones.pooled(Zone::Local));
    let start = State { aim, zones, ..state.detached(proof) };
    let root = start.hole;
    let mut cases = consumer.assumer().assume(start, &arrivals)?;
    for escrow in awaited_escrows(proof, &state)? {
        for case in std::mem::take(&mut cases) {
            let opened = proof.attempt(unpack(consumer, case.clone(), &escrow, Zone::Local))?;
            cases.extend(opened.unwrap_or_else(|| vec![case]));
        }
    }
    for mut case in cases {
        case.compare_all(proof)?;
        if !proof.close_if_absurd(&case, 0)? {
            return Err(stuck.clone());
        }
    }
    let refutation = proof.including(proof.build(root)?, &arrivals)?;
    let local = sides(&refutation)?.0.without(&arrivals)?;
    let lemma = proof.prover.by(GpsRule::ArrivingMove, [local], [&refutation])?;
    consumer.assumer().gain(consumer.consume(state, sides(&lemma)?.0)?, lemma)
}
