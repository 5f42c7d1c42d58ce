//! What stores and updates share: choosing the state of the new write, and paying for it.

use palisade_kernel::gps::{Modality, Order};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use tracing::debug;

use super::Instruction;
use super::site::Site;
use crate::goal::{Outcome, Stuck, Unifier, first_success};
use crate::gps::consume::Request;
use crate::gps::state::{State, Zone};
use crate::quote::quote;

/// A write whose state is still to be chosen.
pub(super) struct Write<'a> {
    pub(super) instruction: &'a Instruction<'a>,
    pub(super) site: &'a Site<'a>,
    /// A state that it must come after.
    pub(super) earlier: &'a Term,
    pub(super) value: &'a Term,
    pub(super) order: Order,
    /// What it adds to the value that it read, if it is a `fetch_add`.
    pub(super) increment: Option<&'a Term>,
}

/// A state that a write might be given, with unknowns for its parameters.
pub(super) struct Candidate {
    state: Term,
    unifier: Unifier,
}

impl Write<'_> {
    /// Where it pays from. A write that does not release can send only what a fence has prepared.
    pub(super) fn zone(&self) -> Zone {
        if self.order.releases() { Zone::Local } else { Zone::Shareable }
    }

    /// What it costs in the state `new`.
    pub(super) fn price(&self, new: &Term) -> Result<Term> {
        let carried = self.site.carried(new, self.value)?;
        if self.order.releases() { Ok(carried) } else { Modality::Shareable.around(&carried) }
    }

    /// The first success of `attempt` on a candidate from `families`, which are in order of likelihood.
    pub(super) fn choose<T>(
        &self,
        state: &State,
        families: Vec<&Symbol>,
        mut attempt: impl FnMut(Candidate) -> Outcome<T>,
    ) -> Outcome<T> {
        let attempts = self.candidates(state, families)?.into_iter().map(|candidate| {
            let new = candidate.state.clone();
            attempt(candidate).inspect_err(|stuck| {
                debug!("the write cannot be in state `{}`: {}", quote(&new), stuck.reason);
            })
        });
        first_success(attempts, || Stuck::misuse("the protocol has no state for this write"))
    }

    /// The user's choice, or else `families`, with those that the postcondition names first.
    fn candidates(&self, state: &State, mut families: Vec<&Symbol>) -> Outcome<Vec<Candidate>> {
        if let Some(choose) = self.instruction.chosen_state {
            let state = choose(&self.site.protocol, state)?;
            return Ok(vec![Candidate { state, unifier: Unifier::default() }]);
        }
        let (prover, post) = (self.site.solver.proof.prover, self.instruction.post.get()?);
        let named: Vec<&Symbol> =
            post.subterms(|part| !part.sort().is_data()).filter_map(Term::as_symbol).collect();
        families.sort_by_key(|family| !named.contains(family));
        let open = |family: &Symbol| {
            let mut unifier = Unifier::default();
            let params =
                family.params.iter().map(|sort| unifier.unknown(prover, "n", sort.clone()));
            let state = Term::named(family, params.collect::<Result<Vec<_>>>()?)?;
            Ok(Candidate { state, unifier })
        };
        families.into_iter().map(open).collect()
    }

    /// Puts in hand the price of `candidate`. Gives that state, with the values that this found.
    pub(super) fn pay(&self, state: State, candidate: Candidate) -> Outcome<(State, Term)> {
        let Candidate { state: new, unifier } = candidate;
        let (price, conditions) = (self.price(&new)?, vec![self.site.order(self.earlier, &new)?]);
        let request =
            Request { unifier, conditions, guesses: self.guesses()?, choices: new.args().to_vec() };
        let (state, unifier) =
            self.site.solver.consumer.request(state, &price, request).map_err(|stuck| {
                stuck.needed_for(
                    format!("a write in state `{}`, which carries", quote(&new)),
                    &price,
                )
            })?;
        let new = unifier.apply(&new)?;
        debug!("paid for a write in state `{}`", quote(&new));
        Ok((state, new))
    }

    /// Likely parameters of the new state: the old ones moved on, the old ones, and the value.
    fn guesses(&self) -> Result<Vec<Term>> {
        let counts = || self.earlier.args().iter().filter(|param| *param.sort() == Sort::Int);
        let advanced = self
            .increment
            .into_iter()
            .flat_map(|amount| counts().map(move |count| Term::of(Op::Add, [count, amount])));
        advanced.chain(counts().chain([self.value]).cloned().map(Ok)).collect()
    }
}
