//! Taking a step again after remedies, and how long `auto` goes on trying.

use super::remedy::Remedy;
use super::{Search, State};
use crate::goal::{Outcome, Stuck};

/// How many remedies of doubtful use may follow each other.
const PATIENCE: u32 = 10;

/// How many remedies are tried alone before the search commits to the likeliest.
const LOOKAHEAD: usize = 6;

/// A step on one state, which may be tried again on a better one.
pub(super) type Step<'a, T> = &'a dyn Fn(State) -> Outcome<T>;

impl Search<'_> {
    /// Takes `step`, with remedies if need be. Gives its result in each case that is not absurd.
    pub(super) fn persist<T>(&self, state: State, step: Step<'_, T>) -> Outcome<Vec<T>> {
        self.insist(state.clone(), step, PATIENCE)
            .map_err(|stuck| self.explain(stuck, &state, step))
    }

    pub(super) fn insist<T>(
        &self,
        state: State,
        step: Step<'_, T>,
        patience: u32,
    ) -> Outcome<Vec<T>> {
        let mut stuck = match step(state.clone()) {
            Ok(result) => return Ok(vec![result]),
            Err(stuck) if stuck.is_fatal() => return Err(stuck),
            Err(stuck) => stuck,
        };
        if let Some(states) = self.unpack_what_is_missing(&state, &stuck)? {
            return self.insist_on_all(states, step, patience);
        }
        if self.close_if_absurd(&state, 0)? {
            return Ok(Vec::new());
        }
        if patience > 0
            && let Some(outcome) = self.try_remedies(&state, &stuck, step, patience - 1)?
        {
            // Remedies that changed nothing about the failure would only clutter its report.
            match outcome {
                Err(later)
                    if later.reason.topic().is_some()
                        && later.reason.topic() == stuck.reason.topic() => {}
                outcome => return outcome,
            }
        }
        stuck.at_hand.get_or_insert(state.at_hand()?);
        stuck.statement = stuck.statement.or(state.place);
        Err(stuck)
    }

    fn insist_on_all<T>(
        &self,
        states: Vec<State>,
        step: Step<'_, T>,
        patience: u32,
    ) -> Outcome<Vec<T>> {
        let mut results = Vec::new();
        for state in states {
            results.extend(self.insist(state, step, patience)?);
        }
        Ok(results)
    }

    /// What comes of the first remedy that is enough alone, or else of the first that applies.
    fn try_remedies<T>(
        &self,
        state: &State,
        stuck: &Stuck,
        step: Step<'_, T>,
        patience: u32,
    ) -> Outcome<Option<Outcome<Vec<T>>>> {
        let (mut likeliest, mut tried) = (None, 0);
        for remedy in self.remedies(state, stuck)? {
            let Some(states) = self.attempt(self.remedied(state.clone(), &remedy, stuck))? else {
                continue;
            };
            if let Some(results) = self.attempt(self.insist_on_all(states, step, 0))? {
                return Ok(Some(Ok(results)));
            }
            likeliest = likeliest.or(Some(remedy));
            tried += 1;
            if tried == LOOKAHEAD {
                break;
            }
        }
        let Some(remedy) = likeliest else { return Ok(None) };
        Ok(Some(self.insist_on_all(self.remedied(state.clone(), &remedy, stuck)?, step, patience)))
    }

    /// Unpacks an escrow that has the very thing that is missing, if its key is at hand.
    fn unpack_what_is_missing(&self, state: &State, stuck: &Stuck) -> Outcome<Option<Vec<State>>> {
        for placed in self.escrows_with(state, &stuck.reason)? {
            if let Some(states) =
                self.attempt(self.remedied(state.clone(), &Remedy::Unpack(placed), stuck))?
            {
                return Ok(Some(states));
            }
        }
        Ok(None)
    }
}
