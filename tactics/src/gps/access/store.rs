//! Atomic stores. A store pays for its state, and shows that no write can be in a later one.

use palisade_kernel::gps::{GpsRule, Order};
use palisade_kernel::{Result, Sort, Term};

use super::site::{Premise, Site, union};
use super::write::Write;
use super::{Instruction, Ready};
use crate::Fact;
use crate::goal::{Bag, Late, Outcome, Purpose, Reason, Stuck, sides};
use crate::gps::state::{Aim, State, Zone, assertion_of};

pub(super) fn store(
    instruction: &Instruction<'_>,
    state: State,
    address: &Term,
    value: &Term,
    order: Order,
) -> Outcome<Ready> {
    let proof = instruction.solver.proof;
    let old = proof.prover.fresh("old", Sort::Int)?;
    let (state, site) = Site::find(instruction, state, address, old)?;
    let write =
        Write { instruction, site: &site, earlier: &site.known, value, order, increment: None };
    state.sparing(proof, |state| choose_and_pay(&write, &state))
}

fn choose_and_pay(write: &Write<'_>, state: &State) -> Outcome<Ready> {
    let (site, proof, value) = (write.site, write.site.solver.proof, write.value);
    let latest_first = site.states.iter().rev().filter_map(Term::as_symbol).collect();
    let mut unordered: Option<Stuck> = None;
    let outcome = write.choose(state, latest_first, |candidate| {
        let (paid, new) = write.pay(state.clone(), candidate)?;
        let carried = site.carried(&new, value)?;
        let no_move = proof.prover.by(GpsRule::Move, [], [&proof.prover.reflexive(&carried)?])?;
        // Ghost moves before the store are best, since what they leave over stays shareable. But they
        // may spend the very token that rules out later writes. Then the rule itself must make them.
        apply_rule(site, paid, &new, no_move).or_else(|stuck| {
            let outcome = payment(write, state.clone(), &new)
                .and_then(|(state, payment)| apply_rule(site, state, &new, payment));
            unordered.get_or_insert_with(|| stuck.clone());
            proof.attempt(outcome)?.ok_or(stuck)
        })
    });
    // A state that was paid for says more about the failure than one that the value does not fit.
    outcome.map_err(|stuck| match (unordered, &stuck.reason) {
        (Some(mut unordered), Reason::False(..)) => {
            unordered.splits.clone_from(&stuck.splits);
            unordered
        }
        _ => stuck,
    })
}

/// The ghost move that pays for `new`. Puts its left side in hand, in the zone of `write`.
fn payment(write: &Write<'_>, mut state: State, new: &Term) -> Outcome<(State, Fact)> {
    let (solver, zone) = (write.site.solver, write.zone());
    let (proof, mut source, conclusion) = (solver.proof, state.clone(), Late::default());
    if zone == Zone::Shareable {
        source.zones[Zone::Local] = Bag::default();
    }
    let (aim, zones) = (Aim::Moves(conclusion.clone()), source.zones.pooled(Zone::Local));
    let start = State { aim, zones, ..state.detached(proof) };
    let carried = write.site.carried(new, write.value)?;
    let end = solver.consumer.consume(start.clone(), &carried)?;
    conclusion.set(carried.beside(&assertion_of(&end.zones.beyond(&start.zones))?)?);
    end.conclude(proof, &conclusion.get()?)?;
    let payment = proof.build(start.hole)?;
    for placed in source.identify(sides(&payment)?.0)? {
        state.take(proof, &placed, zone)?;
    }
    if let Some(gather) = zone.gather(proof, sides(&payment)?.0)? {
        state.exchange(proof, gather);
    }
    Ok((state, payment))
}

/// Stores in state `new`, with the left side of `payment` in hand.
fn apply_rule(site: &Site<'_>, mut state: State, new: &Term, payment: Fact) -> Outcome<Ready> {
    let (proof, price) = (site.solver.proof, sides(&payment)?.0.clone());
    let overwrite = |met| overwrite(site, &state, met, new, &price);
    let orderings = site.states.iter().map(overwrite).collect::<Outcome<Vec<_>>>()?;
    let own = union(orderings.iter().map(Premise::footprint))?;
    for placed in state.identify(&own)? {
        state.take(proof, &placed, Zone::Local)?;
    }
    let orderings = orderings.iter().map(|premise| premise.widened(proof, &own));
    let premises = [Ok(payment)].into_iter().chain(orderings).collect::<Result<Vec<_>>>()?;
    let terms = [site.terms(own, price), vec![new.clone()]].concat();
    Ok((state, proof.prover.by(GpsRule::Store, terms, &premises)?))
}

/// Proves that a write in `met` is before `new`, or that it cannot exist beside the thread's resources.
fn overwrite(
    site: &Site<'_>,
    state: &State,
    met: &Term,
    new: &Term,
    price: &Term,
) -> Outcome<Premise> {
    let (proof, is_earlier) = (site.solver.proof, site.order(met, new)?);
    let (start, given) = site.meet(state, met, &site.value, &Late::known(is_earlier.clone()))?;
    let given = given.beside(price)?;
    if let Some(fact) = proof.attempt(proof.prove(&state.facts, &is_earlier))? {
        return Ok(Premise { fact: proof.assertion(&fact)?, given });
    }
    let explain = |stuck: Stuck| {
        stuck.needed_for(Purpose::ComingLast { new: new.clone(), met: met.clone() }, &is_earlier)
    };
    for case in site.solver.assumer.assume(start.clone(), &given)? {
        site.solver.side_goal(case, &is_earlier).map_err(explain)?;
    }
    Ok(Premise { fact: proof.build(start.hole)?, given })
}
