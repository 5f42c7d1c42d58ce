//! Taking a wanted assertion out of a state, and so putting it in hand.
//!
//! The assertion is broken into subgoals, each of which is matched to a conjunct at hand, or made by
//! folding, packing or splitting. The search backtracks, and may find its witnesses late. So a
//! [`Plan`] only notes the proof steps, and they are taken once it has succeeded.

mod atom;
mod compound;
mod conjunction;
mod fraction;
mod freeze;
mod ghost;
mod guess;
mod plan;
mod pure;
mod range;

use palisade_kernel::{Sort, Term};
use palisade_syntax::Names;
use tracing::trace;

use self::plan::{Phase, Plan, Role, Subgoal, Updates, Ways};
use super::assume::Assumer;
use super::hints::Hints;
use super::state::State;
use crate::Fact;
use crate::goal::{Outcome, Proof, Reason, Unifier, first_success};
use crate::quote::quote;

/// Takes assertions out of states.
#[derive(Clone, Copy)]
pub(super) struct Consumer<'a> {
    pub(super) proof: &'a Proof<'a>,
    pub(super) names: &'a Names,
    pub(super) hints: &'a Hints,
    /// Closes a side goal by showing an assertion. That may take remedies, so it is handed down.
    pub(super) side_goals: fn(Consumer<'_>, State, &Term) -> Outcome<()>,
    /// Proves a premise of a theorem from the facts of a state. It is handed down likewise.
    pub(super) premises: fn(Consumer<'_>, &State, &Term) -> Outcome<Fact>,
}

/// A request for an assertion whose unknowns belong to `unifier`.
#[derive(Clone, Default)]
pub(super) struct Request {
    pub(super) unifier: Unifier,
    /// Formulas that must hold too, but are not wanted in hand.
    pub(super) conditions: Vec<Term>,
    /// Values to try for unknowns that nothing determines.
    pub(super) guesses: Vec<Term>,
    /// Unknowns that need a likely value even if nothing that is wanted mentions them.
    pub(super) choices: Vec<Term>,
}

impl Request {
    /// A request with no conditions and no guesses.
    pub(super) fn new(unifier: Unifier) -> Request {
        Request { unifier, ..Request::default() }
    }
}

impl<'a> Consumer<'a> {
    pub(super) fn assumer(&self) -> Assumer<'a> {
        Assumer { proof: self.proof, hints: self.hints }
    }

    /// Puts `wanted` in hand.
    pub(super) fn consume(&self, state: State, wanted: &Term) -> Outcome<State> {
        Ok(self.request(state, wanted, Request::default())?.0)
    }

    /// Whether `wanted` could be put in hand. This fills the hole of `state`, so pass a detached one.
    pub(super) fn can_consume(&self, state: &State, wanted: &Term) -> Outcome<bool> {
        Ok(self.proof.attempt(self.consume(state.clone(), wanted))?.is_some())
    }

    /// Puts `wanted` in hand, at the values in the unifier that it gives.
    pub(super) fn request(
        &self,
        state: State,
        wanted: &Term,
        request: Request,
    ) -> Outcome<(State, Unifier)> {
        let mut start = Plan::new(state, wanted, request);
        let mut plan = self.complete(start.clone())?;
        // An update may lose what is needed later, so a case that needs none is better.
        if plan.updates == Updates::Made && plan.has_chosen {
            start.updates = Updates::Forbidden;
            plan = self.proof.attempt(self.complete(start))?.unwrap_or(plan);
        }
        plan.carry_out(self.proof)
    }

    /// Extends `plan` until it has no subgoals left.
    fn complete(&self, mut plan: Plan) -> Outcome<Plan> {
        loop {
            self.proof.spend(1)?;
            let Some((subject, mut ways)) = self.next_ways(&mut plan)? else {
                return self.settle_ghosts(self.settle_parts(plan)?);
            };
            trace!("{} ways to get `{}`", ways.len(), quote(&subject));
            if ways.len() != 1 {
                let attempts = ways.into_iter().map(|way| self.complete(way));
                return first_success(attempts, || Reason::Missing(subject).into());
            }
            plan = ways.remove(0);
        }
    }

    /// The next subgoal, with the ways to meet it. There is none when only ghost state and parts are left.
    fn next_ways(&self, plan: &mut Plan) -> Outcome<Option<(Term, Vec<Plan>)>> {
        while let Some(mut subgoal) = plan.subgoals.pop_back() {
            subgoal.term = plan.unifier.apply(&subgoal.term)?;
            match self.ways(plan, &subgoal, Phase::Certain)? {
                Ways::Any(ways) => return Ok(Some((subgoal.term, ways))),
                Ways::Later => plan.postponed.push_back(Subgoal { is_normal: true, ..subgoal }),
            }
        }
        for phase in [Phase::Certain, Phase::Matching, Phase::Branching, Phase::Ghost] {
            for index in 0..plan.postponed.len() {
                let mut rest = plan.clone();
                let mut subgoal = rest.postponed.remove(index);
                let term = rest.unifier.apply(&subgoal.term)?;
                (subgoal.is_normal, subgoal.term) = (term == subgoal.term, term);
                match self.ways(&rest, &subgoal, phase)? {
                    Ways::Any(ways) => return Ok(Some((subgoal.term, ways))),
                    Ways::Later => plan.postponed[index].term = subgoal.term,
                }
            }
        }
        guess::guess(self, plan)
    }

    fn ways(&self, plan: &Plan, subgoal: &Subgoal, phase: Phase) -> Outcome<Ways> {
        self.proof.spend(1)?;
        match *subgoal.term.sort() == Sort::Bool {
            true => self.ways_to_hold(plan, subgoal, phase),
            false => self.ways_to_build(plan, subgoal, phase),
        }
    }
}
