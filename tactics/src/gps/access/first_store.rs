//! The first atomic store to a cell, which puts the cell under a protocol.

use palisade_kernel::gps::{GpsOp, GpsRule, StakeRole, life_of};
use palisade_kernel::{Error, Result, Sort, Term};

use super::Ready;
use super::store::pay_by_move;
use crate::goal::{Access, Outcome, Stuck, Unifier, sides};
use crate::gps::consume::{Consumer, Request};
use crate::gps::remedy::new_life;
use crate::gps::state::atom::at_address;
use crate::gps::state::{State, Zone};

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
    if !proof.theory().is_plain(protocol)? {
        let birth = Birth { consumer, store, cell: &cell, at, carried: &carried };
        return birth.prove(state, ghosts, unifier);
    }
    let (mut state, unifier) = consumer
        .request(state, &cell.beside(&carried)?.beside(ghosts)?, Request::new(unifier))
        .map_err(|stuck| stuck.needed_for("the first state's interpretation", &carried))?;
    unifier.apply(ghosts)?.conjuncts().try_for_each(|ghost| state.hold(proof, ghost))?;
    let terms = [store.clone(), cell, unifier.apply(at)?];
    Ok((state, proof.prover.by(GpsRule::FirstStore, terms, [])?))
}

/// A first store whose protocol has stakes or a life.
struct Birth<'a> {
    consumer: &'a Consumer<'a>,
    store: &'a Term,
    cell: &'a Term,
    at: &'a Term,
    carried: &'a Term,
}

impl Birth<'_> {
    fn prove(&self, state: State, ghosts: &Term, mut unifier: Unifier) -> Outcome<Ready> {
        let (consumer, proof) = (self.consumer, self.consumer.proof);
        // The cell goes first, since beside what the store gives it would be absurd.
        let mut state = consumer.consume(state, self.cell)?;
        if let Some(life) = life_of(&self.at.args()[1]).filter(|life| unifier.is_open(life)) {
            let name = life.as_variable().map_or("life", |variable| &variable.name);
            let new = state.names.fresh(proof.prover, name, Sort::Life)?;
            new_life(proof, &mut state, &new)?;
            unifier.assign(life, &new);
        }
        let request =
            Request { choices: self.at.args()[2].args().to_vec(), ..Request::new(unifier) };
        let explain =
            |stuck: Stuck| stuck.needed_for("the first state's interpretation", self.carried);
        let alone = consumer.request(state.clone(), &self.carried.beside(ghosts)?, request.clone());
        let (state, at, payment) = if let Some((mut state, unifier)) = proof.attempt(alone)? {
            unifier.apply(ghosts)?.conjuncts().try_for_each(|ghost| state.hold(proof, ghost))?;
            let at = unifier.apply(self.at)?;
            let all = unifier.apply(self.carried)?.beside(&self.born(&at)?)?;
            (state, at, proof.prover.by(GpsRule::Move, [], [&proof.prover.reflexive(&all)?])?)
        } else {
            // The write carries some of what it gives. A trial with the life at hand finds the state.
            let mut at = request.unifier.apply(self.at)?;
            if !request.unifier.is_settled(&at) {
                let (mut trial, born) = (state.detached(proof), self.born(&at)?);
                let mut known = born.conjuncts().filter(|it| request.unifier.is_settled(it));
                known.try_for_each(|conjunct| trial.hold(proof, conjunct))?;
                at = consumer
                    .request(trial, self.carried, request)
                    .map_err(explain)?
                    .1
                    .apply(&at)?;
            }
            let [_, protocol, first] = at.args() else { return Err(Error::Shape("`at`").into()) };
            let price = proof.theory().interpretation(protocol, first, &self.store.args()[1])?;
            let paid = pay_by_move(consumer, state, Zone::Local, &self.born(&at)?, &price);
            let (state, payment) = paid.map_err(explain)?;
            (state, at, payment)
        };
        let own = sides(&payment)?.0.without(&self.born(&at)?)?.beside(self.cell)?;
        let terms = [self.store.clone(), self.cell.clone(), at];
        let triple = proof.prover.by(GpsRule::Initialise, terms, [&payment])?;
        Ok((consumer.consume(state, &sides(&triple)?.0.without(&own)?)?, triple))
    }

    /// What the store that gives `at` may pay with, beside the thread's own resources.
    fn born(&self, at: &Term) -> Result<Term> {
        let (theory, mut born) = (self.consumer.proof.theory(), vec![at.clone()]);
        let [address, protocol, first] = at.args() else { return Err(Error::Shape("`at`")) };
        if let Some(life) = life_of(protocol) {
            born.push(Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?);
        }
        if theory.stakes(protocol)?.is_some_and(|stakes| stakes.role == StakeRole::Payment)
            && let Some(total) = theory.total(protocol, first)?
        {
            born.push(Term::of(GpsOp::Stake, [address, protocol, &total])?);
        }
        Term::star(born)
    }
}
