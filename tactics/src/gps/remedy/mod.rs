//! What `auto` does when a step is stuck: it changes the state by a remedy, and tries again.
//!
//! A remedy may lose something, such as an escrow's key, so none is used until a step needs it.
//! `suggest` lists the remedies for a failure, and `apply` carries one out. If none helps,
//! `diagnose` looks for the fence or the ordering that would have.

mod apply;
mod diagnose;
mod foresight;
mod life;
mod premise;
mod suggest;

use std::fmt;

use palisade_kernel::Term;
use palisade_syntax::Names;
use tracing::debug;

pub(super) use self::apply::unpack;
pub(super) use self::diagnose::across_a_fork;
pub(super) use self::life::new_life;
use super::assume::Assumer;
use super::consume::Consumer;
use super::hints::Hints;
use super::state::{Placed, State};
use crate::goal::{Lemma, Outcome, Proof, Stuck};
use crate::quote::quote;

/// How many remedies may follow each other, when none of them is enough alone.
const DEPTH: u32 = 10;

/// The same, for a side goal inside another step.
const SIDE_DEPTH: u32 = 2;

/// How many remedies are tried alone before the search commits to the likeliest.
const LOOKAHEAD: usize = 6;

/// A change of state that might let a stuck step through.
enum Remedy {
    /// Learns how the locations at hand differ, and which ghost names are one.
    Compare,
    /// Shows that an acquire fence would make the case absurd.
    Foresee,
    /// Makes this from what is at hand: a packed escrow, a frozen cell, or a cell that is in parts.
    Pack(Term),
    /// Ends the life of the location in this known state.
    EndLife(Term),
    /// Takes back the cell of this loan.
    Reclaim(Placed),
    Unpack(Placed),
    /// Unpacks this escrow, which is one of a range.
    UnpackAmong(Term),
    Unfold(Placed),
    /// Keeps one conjunct of `P && Q`.
    Project(Placed, Term),
    /// Puts these values into `forall x…. P`.
    Instantiate(Placed, Vec<Term>),
    /// Splits a range at an index, and takes out the element there if the step wants no range.
    Divide(Placed, Term),
    Lemma(Lemma),
    Cases(Term),
}

/// A step on one state, which may be tried again on a better one.
pub(super) type Step<'a, T> = &'a dyn Fn(State) -> Outcome<T>;

/// Takes steps on states, with remedies. The layers above reach those below through it.
#[derive(Clone, Copy)]
pub(super) struct Solver<'a> {
    pub(super) proof: &'a Proof<'a>,
    pub(super) assumer: Assumer<'a>,
    pub(super) consumer: Consumer<'a>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(proof: &'a Proof<'a>, names: &'a Names, hints: &'a Hints) -> Solver<'a> {
        let side_goals = |consumer: Consumer<'_>, state: State, wanted: &Term| {
            Solver::around(consumer).side_goal(state, wanted)
        };
        let premises = |consumer: Consumer<'_>, state: &State, claim: &Term| {
            Solver::around(consumer).premise(state, claim)
        };
        Solver::around(Consumer { proof, names, hints, side_goals, premises })
    }

    pub(super) fn around(consumer: Consumer<'a>) -> Solver<'a> {
        Solver { proof: consumer.proof, assumer: consumer.assumer(), consumer }
    }

    /// Takes `step`, with remedies if need be. Gives its result in each case that is not absurd.
    pub(super) fn retry<T>(&self, state: State, step: Step<'_, T>) -> Outcome<Vec<T>> {
        self.retry_within(DEPTH, state.clone(), step)
            .map_err(|stuck| self.diagnose(stuck, &state, step))
    }

    /// Adds to `stuck` the fence or the ordering that would have let `step` through, if there is one.
    pub(super) fn diagnose<T>(&self, mut stuck: Stuck, state: &State, step: Step<'_, T>) -> Stuck {
        if stuck.advice.is_empty() && !stuck.is_fatal() {
            let _entered = tracing::debug_span!("advice").entered();
            // A failure on the way to advice only means that there is none.
            let _ = diagnose::advise(self, &mut stuck, state, step);
        }
        stuck
    }

    /// Closes a goal by showing `wanted`, with few remedies and no advice.
    pub(super) fn side_goal(&self, state: State, wanted: &Term) -> Outcome<()> {
        let cases =
            self.retry_within(SIDE_DEPTH, state, &|it| self.consumer.consume(it, wanted))?;
        cases.into_iter().try_for_each(|case| case.conclude(self.proof, wanted))
    }

    fn retry_within<T>(&self, depth: u32, state: State, step: Step<'_, T>) -> Outcome<Vec<T>> {
        let stuck = match step(state.clone()) {
            Ok(result) => return Ok(vec![result]),
            Err(stuck) if stuck.is_fatal() => return Err(stuck),
            Err(stuck) => stuck,
        };
        debug!("stuck: {}", stuck.reason);
        if let Some(states) = self.unpack_what_is_missing(&state, &stuck)? {
            return self.retry_each(depth, states, step);
        }
        if self.proof.close_if_absurd(&state, 0)? {
            debug!("this case is absurd");
            return Ok(Vec::new());
        }
        if depth > 0
            && let Some(outcome) = self.try_remedies(depth - 1, &state, &stuck, step)?
        {
            // Remedies that changed nothing about the failure would only clutter its report.
            let topic = stuck.reason.topic();
            match outcome {
                Err(later) if topic.is_some() && later.reason.topic() == topic => {}
                outcome => return outcome,
            }
        }
        Err(state.blame(stuck))
    }

    fn retry_each<T>(&self, depth: u32, states: Vec<State>, step: Step<'_, T>) -> Outcome<Vec<T>> {
        let mut results = Vec::new();
        for state in states {
            results.extend(self.retry_within(depth, state, step)?);
        }
        Ok(results)
    }

    /// What comes of the first remedy that is enough alone, or else of the first that applies.
    fn try_remedies<T>(
        &self,
        depth: u32,
        state: &State,
        stuck: &Stuck,
        step: Step<'_, T>,
    ) -> Outcome<Option<Outcome<Vec<T>>>> {
        let (mut likeliest, mut tried) = (None, 0);
        for remedy in suggest::remedies(&self.consumer, state, stuck)? {
            let outcome = remedy.apply(&self.consumer, state.clone(), stuck);
            let Some(states) = self.proof.attempt(outcome)? else { continue };
            debug!("trying to {remedy}");
            if let Some(results) = self.proof.attempt(self.retry_each(0, states, step))? {
                debug!("chose to {remedy}, which is enough");
                return Ok(Some(Ok(results)));
            }
            likeliest = likeliest.or(Some(remedy));
            tried += 1;
            if tried == LOOKAHEAD {
                break;
            }
        }
        let Some(remedy) = likeliest else { return Ok(None) };
        debug!("chose to {remedy}: no remedy is enough alone, and this is the likeliest");
        let states = remedy.apply(&self.consumer, state.clone(), stuck)?;
        Ok(Some(self.retry_each(depth, states, step)))
    }

    /// Unpacks an escrow that has the very thing that is missing, if its key is at hand.
    fn unpack_what_is_missing(&self, state: &State, stuck: &Stuck) -> Outcome<Option<Vec<State>>> {
        for packed in suggest::escrows_with(self.proof, state, &stuck.reason)? {
            let remedy = Remedy::Unpack(packed);
            let outcome = remedy.apply(&self.consumer, state.clone(), stuck);
            if let Some(states) = self.proof.attempt(outcome)? {
                debug!("chose to {remedy}, which has what is missing");
                return Ok(Some(states));
            }
        }
        Ok(None)
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, term) = match self {
            Remedy::Compare => return out.write_str("compare the locations at hand"),
            Remedy::Foresee => return out.write_str("look past an acquire fence"),
            Remedy::Lemma(lemma) => return write!(out, "apply `{}`", lemma.name),
            Remedy::Pack(packed) => ("make", packed),
            Remedy::EndLife(at) => ("end the life of", &at.args()[0]),
            Remedy::Reclaim((_, held)) => ("take back", &held.term),
            Remedy::Unpack((_, held)) => ("unpack", &held.term.args()[0]),
            Remedy::UnpackAmong(escrow) => ("unpack", escrow),
            Remedy::Unfold((_, held)) => ("unfold", &held.term),
            Remedy::Project(_, part) => ("keep only", part),
            Remedy::Instantiate((_, held), _) => ("instantiate", &held.term),
            Remedy::Divide(_, index) => ("divide a range at", index),
            Remedy::Cases(condition) => ("split into cases on", condition),
        };
        write!(out, "{verb} `{}`", quote(term))
    }
}
