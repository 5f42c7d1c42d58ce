//! Atomic stores. A store pays for its state, and shows that no write can be in a later one.

use palisade_kernel::gps::{GpsOp, GpsRule, Order, life_of};
use palisade_kernel::{Op, Result, Sort, Term};

use super::site::{Premise, Site, union};
use super::stake::Gain;
use super::write::{Write, paying_zone};
use super::{Instruction, Ready};
use crate::Fact;
use crate::goal::{Late, Outcome, Purpose, Reason, Stuck, first_success, sides};
use crate::gps::consume::Consumer;
use crate::gps::remedy::Solver;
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
    let (state, site) = Site::find(instruction, state, address, order, old)?;
    let (earlier, zone) = (&site.known, paying_zone(order));
    let write = Write { instruction, site: &site, earlier, value, zone, increment: None };
    match proof.theory().is_plain(&site.protocol)? {
        true => state.sparing(proof, |state| choose_and_pay(&write, &state)),
        false => state.sparing(proof, |state| choose_and_trade(&write, &state)),
    }
}

/// A store to a location with stakes or a life. The rule itself makes the payment, since the new
/// stake may be part of it, and so may the part of the life that allows the store.
fn choose_and_trade(write: &Write<'_>, state: &State) -> Outcome<Ready> {
    let (site, proof) = (write.site, write.site.solver.proof);
    let latest_first = site.states.iter().rev().filter_map(Term::as_symbol).collect();
    write.choose(state, latest_first, |candidate| {
        let mut gains = site.gains(&state.facts, &site.known, &candidate.state)?;
        let mut fitting = Vec::new();
        for gain in &gains {
            fitting.extend(is_fair(site, state, gain, &candidate.state)?.then(|| gain.clone()));
        }
        if !fitting.is_empty() {
            gains = fitting;
        }
        let attempts = gains.iter().map(|gain| {
            let mut new = candidate.state.clone();
            if !candidate.unifier.is_settled(&new) {
                let mut trial = state.detached(proof);
                gain.paid
                    .conjuncts()
                    .try_for_each(|it| trial.hold(proof, &write.zone.wrap(it)?))?;
                new = write.pay(trial, candidate.clone())?.1;
            }
            let (state, payment) = payment(write, state.clone(), &new, gain)?;
            apply_rule(write, state, &new, payment, gain)
        });
        first_success(attempts, || Stuck::misuse("no stake fits"))
    })
}

/// Whether the totals alone allow a store in state `new` to gain `gain`, whatever write it meets.
fn is_fair(site: &Site<'_>, state: &State, gain: &Gain, new: &Term) -> Outcome<bool> {
    for met in &site.states {
        let trade = site.trade(gain, met, new)?;
        let sure = Term::and(site.may_meet(met)?.conjuncts().cloned())?;
        if *trade.op() != Op::Emp
            && !site.solver.proof.holds(&state.facts, &sure.implies(&trade)?)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn choose_and_pay(write: &Write<'_>, state: &State) -> Outcome<Ready> {
    let (site, proof, value) = (write.site, write.site.solver.proof, write.value);
    let latest_first = site.states.iter().rev().filter_map(Term::as_symbol).collect();
    let (mut unordered, gain) = (None::<Stuck>, &Gain::nothing()?);
    let outcome = write.choose(state, latest_first, |candidate| {
        let (paid, new) = write.pay(state.clone(), candidate)?;
        let carried = site.carried(&new, value)?;
        let no_move = proof.prover.by(GpsRule::Move, [], [&proof.prover.reflexive(&carried)?])?;
        // Ghost moves before the store are best, since what they leave over stays shareable. But they
        // may spend the very token that rules out later writes. Then the rule itself must make them.
        apply_rule(write, paid, &new, no_move, gain).or_else(|stuck| {
            let outcome = payment(write, state.clone(), &new, gain)
                .and_then(|(state, payment)| apply_rule(write, state, &new, payment, gain));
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

/// The ghost move that pays for `new`. Puts the thread's part of its left side in hand, in the zone
/// of `write`.
fn payment(write: &Write<'_>, state: State, new: &Term, gain: &Gain) -> Outcome<(State, Fact)> {
    let carried = write.site.carried(new, write.value)?;
    pay_by_move(&write.site.solver.consumer, state, write.zone, &gain.paid, &carried)
        .map_err(|stuck| stuck.needed_for(Purpose::Write(new.clone()), &carried))
}

/// A ghost move from `given`, and from conjuncts that `zone` can draw on, to `price` and some change.
/// Puts those conjuncts in hand in `zone`.
pub(super) fn pay_by_move(
    consumer: &Consumer<'_>,
    mut state: State,
    zone: Zone,
    given: &Term,
    price: &Term,
) -> Outcome<(State, Fact)> {
    let (proof, conclusion) = (consumer.proof, Late::default());
    let start =
        State { aim: Aim::Moves(conclusion.clone()), ..state.paying_from(zone).detached(proof) };
    let mut end = start.clone();
    given.conjuncts().try_for_each(|conjunct| end.hold(proof, conjunct))?;
    // What is given exists only inside this move, so any remedy that needs it must be used here.
    let pay = |state| consumer.consume(state, price);
    let end = match given.op() {
        Op::Emp => pay(end)?,
        _ => match <[State; 1]>::try_from(Solver::around(*consumer).retry(end.clone(), &pay)?) {
            Ok([only]) => only,
            Err(_) => pay(end)?,
        },
    };
    conclusion.set(price.beside(&assertion_of(&end.zones.beyond(&start.zones))?)?);
    end.conclude(proof, &conclusion.get()?)?;
    let payment = proof.including(proof.build(start.hole)?, given)?;
    let own = sides(&payment)?.0.without(given)?;
    let parts = state.identify(&zone.spread(&own)?)?;
    state.take_gathered(proof, &parts, zone)?;
    Ok((state, payment))
}

/// Stores in state `new`, with the thread's part of the left side of `payment` in hand.
fn apply_rule(
    write: &Write<'_>,
    mut state: State,
    new: &Term,
    payment: Fact,
    gain: &Gain,
) -> Outcome<Ready> {
    let (site, proof) = (write.site, write.site.solver.proof);
    let price = sides(&payment)?.0.without(&gain.paid)?;
    let is_life = |it: &&Term| {
        *it.op() == GpsOp::Alive.into() && it.args().first() == life_of(&site.protocol)
    };
    let (alive, kept_alive) = match price.conjuncts().find(is_life) {
        Some(paid) if write.zone == Zone::Local => (paid.clone(), Term::star([])?),
        _ => site.alive(&mut state).map(|alive| (alive.clone(), alive))?,
    };
    let overwrite = |met| overwrite(site, &state, [met, new], &price, gain);
    let orderings = site.states.iter().map(overwrite).collect::<Outcome<Vec<_>>>()?;
    let own = union(orderings.iter().map(Premise::footprint).chain([Ok(kept_alive)]))?;
    for placed in state.identify(&own)? {
        state.take(proof, &placed, Zone::Local)?;
    }
    let orderings = orderings.iter().map(|premise| premise.widened(proof, &own));
    let mut premises = [Ok(payment)].into_iter().chain(orderings).collect::<Result<Vec<_>>>()?;
    premises.extend(site.liveness(&state, &alive)?);
    let mut terms = [site.terms(own, price), vec![new.clone()]].concat();
    if *gain != Gain::nothing()? {
        terms.extend([gain.paid.clone(), gain.kept.clone()]);
    }
    Ok((state, proof.prover.by(GpsRule::Store, terms, &premises)?))
}

/// Proves that a write in `met` is before `new` and allows the trade, or that it cannot exist beside
/// the thread's resources.
fn overwrite(
    site: &Site<'_>,
    state: &State,
    [met, new]: [&Term; 2],
    price: &Term,
    gain: &Gain,
) -> Outcome<Premise> {
    let (proof, is_earlier) = (site.solver.proof, site.order(met, new)?);
    let wanted = is_earlier.beside(&site.trade(gain, met, new)?)?;
    let (start, given) = site.meet(state, met, &site.value, &Late::known(wanted.clone()))?;
    let given = given.beside(price)?;
    if wanted == is_earlier
        && let Some(fact) = proof.attempt(proof.prove(&state.facts, &is_earlier))?
    {
        return Ok(Premise { fact: proof.assertion(&fact)?, given });
    }
    let explain = |stuck: Stuck| match stuck.reason.topic() {
        Some(trade) if wanted != is_earlier && *trade != is_earlier => site.unfair(stuck, new),
        _ => stuck
            .needed_for(Purpose::ComingLast { new: new.clone(), met: met.clone() }, &is_earlier),
    };
    for case in site.solver.assumer.assume(start.clone(), &given)? {
        site.solver.side_goal(case, &wanted).map_err(explain)?;
    }
    Ok(Premise { fact: proof.build(start.hole)?, given })
}
