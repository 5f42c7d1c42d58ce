//! The start and the end of a location's life.

use palisade_kernel::gps::{GpsOp, GpsRule, life_of};
use palisade_kernel::{Error, Op, Result, Sort, Symbol, Term};

use crate::goal::{Outcome, Proof, sides};
use crate::gps::consume::Consumer;
use crate::gps::state::State;

/// Puts at hand the right to start a new life, whose name is the fresh variable `life`.
pub(in crate::gps) fn new_life(proof: &Proof<'_>, state: &mut State, life: &Term) -> Outcome<()> {
    let lemma = proof.prover.by(GpsRule::NewLife, [], [])?;
    let existential = sides(&lemma)?.1.clone();
    state.exchange(proof, lemma);
    state.hole = proof.open(state.hole, existential, life.clone());
    state.hold(proof, &Term::of(GpsOp::Unborn, [life])?)
}

/// Trades all of the life of the location of `at` for its cell, and what its last write carries.
pub(super) fn end_life(consumer: &Consumer<'_>, state: State, at: &Term) -> Outcome<Vec<State>> {
    let (proof, theory) = (consumer.proof, consumer.proof.theory());
    let [address, protocol, known] = at.args() else { return Err(Error::Shape("`at`").into()) };
    let life = life_of(protocol).ok_or(Error::Shape("a life"))?;
    let alive = Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?;
    let mut state = consumer.consume(state, &at.beside(&alive)?)?;
    let stake = state.take_stakes(proof, at)?;

    let any_state = |family: &Symbol| {
        let fresh = |(position, sort): (usize, &Sort)| {
            let name = consumer.names.parameter(family, position).unwrap_or("n");
            proof.prover.fresh(name, sort.clone())
        };
        Term::named(
            family,
            family.params.iter().enumerate().map(fresh).collect::<Result<Vec<_>>>()?,
        )
    };
    let value = proof.prover.fresh("last", Sort::Int)?;
    let states = theory.successors(protocol, known)?.into_iter().map(any_state);
    let states = states.collect::<Result<Vec<_>>>()?;
    let last_write = |last: &Term| {
        Term::star([
            theory.order(protocol, known, last)?,
            theory.coverage(at, &stake, last)?,
            theory.interpretation(protocol, last, &value)?,
            Term::of(Op::PointsTo, [address, &value])?,
        ])?
        .quantified(&Op::Exists, last.args())
    };
    let cases = Term::or(states.iter().map(last_write).collect::<Result<Vec<_>>>()?)?;
    let left = Term::new(Op::Exists, [cases.bind(&value)?])?;
    let gained = left.beside(&Term::of(GpsOp::Ended, [life])?)?;

    let (terms, needed) = ([vec![at.beside(&stake)?, value], states].concat(), gained.clone());
    state.hole = proof.refine(state.hole, move |proof, rest| {
        Ok(proof.prover.by(GpsRule::EndLife, terms.clone(), [&proof.including(rest, &needed)?])?)
    });
    consumer.assumer().assume(state, &gained)
}
