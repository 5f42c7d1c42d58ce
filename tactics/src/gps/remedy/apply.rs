//! Carrying out a remedy.

use palisade_kernel::Term;
use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;

use super::Remedy;
use super::suggest::missing_range;
use crate::goal::{Outcome, Stuck, first_success, sides};
use crate::gps::consume::Consumer;
use crate::gps::law::range::{Direction, halving, isolating, range_parts};
use crate::gps::law::unfolding;
use crate::gps::lemma::Application;
use crate::gps::state::{Event, Placed, State, Zone};

impl Remedy {
    /// The states after this remedy for `stuck`. Fails if it does not apply, or would change nothing.
    pub(super) fn apply(
        &self,
        consumer: &Consumer<'_>,
        mut state: State,
        stuck: &Stuck,
    ) -> Outcome<Vec<State>> {
        let (proof, assumer) = (consumer.proof, consumer.assumer());
        let eliminate = |state: State, placed: &Placed, rule: SeparationRule, with: &[Term]| {
            let terms = [std::slice::from_ref(&placed.1.term), with].concat();
            assumer.replace(state, placed, proof.prover.by(rule, terms, [])?)
        };
        match self {
            Remedy::Compare => {
                let (facts, zones) = (state.facts.len(), state.zones.clone());
                state.compare_all(proof)?;
                let is_changed =
                    state.facts.len() > facts || !state.zones.beyond(&zones).is_empty();
                if is_changed { Ok(vec![state]) } else { Err(stuck.clone()) }
            }
            Remedy::Unpack((zone, held)) => {
                let escrow = &held.term.args()[0];
                // The content of a shareable escrow stays shareable, if the key is so too.
                if *zone == Zone::Shareable
                    && let Some(states) =
                        proof.attempt(unpack(consumer, state.clone(), escrow, *zone))?
                {
                    return Ok(states);
                }
                unpack(consumer, state, escrow, Zone::Local)
            }
            Remedy::UnpackAmong(escrow) => unpack(consumer, state, escrow, Zone::Local),
            Remedy::Pack(packed) => assumer.assume(consumer.consume(state, packed)?, packed),
            Remedy::Foresee => super::foresight::refute(consumer, state, stuck),
            Remedy::EndLife(at) => super::life::end_life(consumer, state, at),
            Remedy::Reclaim((_, loan)) => {
                let lemma = proof.prover.by(GpsRule::Reclaim, [loan.term.clone()], [])?;
                assumer.gain(consumer.consume(state, sides(&lemma)?.0)?, lemma)
            }
            Remedy::Unfold(placed) => {
                assumer.replace(state, placed, unfolding(proof, &placed.1.term)?)
            }
            Remedy::Project(placed, part) => {
                eliminate(state, placed, SeparationRule::AndElim, std::slice::from_ref(part))
            }
            Remedy::Instantiate(placed, values) => {
                eliminate(state, placed, SeparationRule::ForallElim, values)
            }
            Remedy::Divide(placed, index) => divide(consumer, state, placed, index, stuck),
            Remedy::Lemma(lemma) => {
                let ways = Application::each_way(*consumer, lemma)?;
                first_success(
                    ways.iter().map(|way| way.towards(state.clone(), &stuck.reason)),
                    || stuck.clone(),
                )
            }
            Remedy::Cases(condition) => match proof.decide(state, condition)? {
                cases if cases.len() > 1 => Ok(cases.into_iter().map(|case| case.goal).collect()),
                _ => Err(stuck.clone()),
            },
        }
    }
}

/// Unpacks `escrow` with a key from `zone`, into `zone`.
pub(in crate::gps) fn unpack(
    consumer: &Consumer<'_>,
    state: State,
    escrow: &Term,
    zone: Zone,
) -> Outcome<Vec<State>> {
    let proof = consumer.proof;
    let lemma = zone.lift(proof, proof.prover.by(GpsRule::Unpack, [escrow.clone()], [])?)?;
    let state = consumer.consume(state, sides(&lemma)?.0)?;
    state.trail.record([Event::Unpacked(escrow.clone())]);
    consumer.assumer().gain(state, lemma)
}

fn divide(
    consumer: &Consumer<'_>,
    mut state: State,
    placed @ (zone, held): &Placed,
    index: &Term,
    stuck: &Stuck,
) -> Outcome<Vec<State>> {
    let (proof, facts, [low, high, _]) = (consumer.proof, &state.facts, range_parts(&held.term)?);
    let lemma = if missing_range(&stuck.reason).is_some() {
        let halves = halving(proof, facts, &held.term, index, Direction::Apart)?;
        if proof.are_equal(facts, low, index)? || proof.are_equal(facts, high, index)? {
            return Err(stuck.clone());
        }
        halves
    } else {
        isolating(proof, facts, &held.term, index)?
    };
    // A range of knowledge stays whole as well.
    state.take(proof, placed, *zone)?;
    let zones = state.zones.clone();
    let states = consumer.assumer().gain(state, zone.lift(proof, lemma)?)?;
    let is_unchanged = |state: &State| state.zones.beyond(&zones).is_empty();
    if states.iter().any(is_unchanged) { Err(stuck.clone()) } else { Ok(states) }
}
