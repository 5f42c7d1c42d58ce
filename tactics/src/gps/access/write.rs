//! What stores and updates share: choosing the state of the new write, and paying for it.

use palisade_kernel::gps::{GpsOp, Modality, Order};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use tracing::debug;

use super::Instruction;
use super::site::Site;
use super::stake::formulas_of;
use crate::goal::{Outcome, Purpose, Stuck, Unifier, first_success};
use crate::gps::consume::Request;
use crate::gps::state::atom::atoms_of;
use crate::gps::state::{Event, Lesson, State, Zone, are_alike};
use crate::quote::quote;

/// A write whose state is still to be chosen.
pub(super) struct Write<'a> {
    pub(super) instruction: &'a Instruction<'a>,
    pub(super) site: &'a Site<'a>,
    /// A state that it must come after.
    pub(super) earlier: &'a Term,
    pub(super) value: &'a Term,
    /// Where it pays from. A write that does not release can send only what a fence has prepared.
    pub(super) zone: Zone,
    /// What it adds to the value that it read, if it is a `fetch_add` or a `fetch_sub`.
    pub(super) increment: Option<&'a Term>,
}

/// A state that a write might be given, with unknowns for its parameters.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) state: Term,
    pub(super) unifier: Unifier,
}

impl Candidate {
    fn exactly(state: Term) -> Candidate {
        Candidate { state, unifier: Unifier::default() }
    }
}

/// Where a write with `order` pays from, if the payment is the thread's own.
pub(super) fn paying_zone(order: Order) -> Zone {
    if order.releases() { Zone::Local } else { Zone::Shareable }
}

impl<'a> Write<'a> {
    /// What it costs in the state `new`.
    pub(super) fn price(&self, new: &Term) -> Result<Term> {
        let carried = self.site.carried(new, self.value)?;
        if self.zone == Zone::Local { Ok(carried) } else { Modality::Shareable.around(&carried) }
    }

    /// The families of states that it can be in, the earlier state's own first.
    pub(super) fn families(&self) -> Result<Vec<&'a Symbol>> {
        let theory = self.site.solver.proof.theory();
        let mut families = theory.successors(&self.site.protocol, self.earlier)?;
        families.sort_by_key(|family| self.earlier.as_symbol() != Some(family));
        Ok(families)
    }

    /// The first success of `attempt` on a candidate from `families`, which are in order of likelihood.
    pub(super) fn choose<T>(
        &self,
        state: &State,
        families: Vec<&Symbol>,
        attempt: impl FnMut(Candidate) -> Outcome<T>,
    ) -> Outcome<T> {
        let is_guided = !self.guided(state)?.is_empty();
        let last_resorts = std::iter::once_with(|| match is_guided {
            true => Vec::new(),
            false => self.last_resorts(&families).unwrap_or_default(),
        });
        let candidates = self.candidates(state, families.clone())?.into_iter();
        self.choose_among(state, candidates.chain(last_resorts.flatten()), attempt)
    }

    /// The first success of `attempt` on one of `candidates`.
    pub(super) fn choose_among<T>(
        &self,
        state: &State,
        candidates: impl Iterator<Item = Candidate>,
        mut attempt: impl FnMut(Candidate) -> Outcome<T>,
    ) -> Outcome<T> {
        state.trail.record([Event::Wrote(self.site.protocol.clone())]);
        let attempts = candidates.map(|candidate| {
            let new = candidate.state.clone();
            attempt(candidate).inspect_err(|stuck| {
                debug!("the write cannot be in state `{}`: {}", quote(&new), stuck.reason);
            })
        });
        first_success(attempts, || Stuck::misuse("the protocol has no state for this write"))
    }

    /// The user's choice of state, or else those of the user's suggestions that the value may fit.
    fn guided(&self, state: &State) -> Outcome<Vec<Candidate>> {
        let (guide, protocol) = (self.instruction.guide, &self.site.protocol);
        let lookup = |name: &str| self.instruction.locals.lookup(state, name);
        if let Some(choose) = guide.chosen_state {
            let (new, unifier) = choose(protocol, &lookup)?;
            return self.with_totals(state, Candidate { state: new, unifier });
        }
        let mut fitting = Vec::new();
        for (new, unifier) in guide.suggested_states.iter().flat_map(|it| it(protocol, &lookup)) {
            let carried = self.site.carried(&new, self.value)?;
            let equations = formulas_of(&carried)
                .into_iter()
                .filter(|it| *it.op() == Op::Eq && unifier.is_settled(it));
            if self.site.solver.proof.holds(&state.facts, &Term::and(equations.cloned())?)? {
                fitting.extend(self.with_totals(state, Candidate { state: new, unifier })?);
            }
        }
        Ok(fitting)
    }

    /// States with parameters that guessing may have missed: those that the postcondition has inside
    /// its predicates, and the next after the earlier one.
    fn last_resorts(&self, families: &[&Symbol]) -> Outcome<Vec<Candidate>> {
        if families.iter().all(|family| family.params.is_empty()) {
            return Ok(Vec::new());
        }
        let prover = self.site.solver.proof.prover;
        let result = prover.fresh("result", Sort::Int)?;
        let mut states = Vec::new();
        for atom in atoms_of(prover, &self.instruction.post.get()?.at(&result)?)? {
            if let (Op::Gps(GpsOp::At), [_, protocol, state]) = atom.shape()
                && protocol.op() == self.site.protocol.op()
                && state.is_closed()
                && !state.mentions(&result)
            {
                states.push(state.clone());
            }
        }
        if let [count] = self.earlier.args()
            && *count.sort() == Sort::Int
        {
            states.push(self.earlier.with_args(vec![Term::of(Op::Add, [count, &Term::int(1)?])?])?);
        }
        states.retain(|it| {
            !it.args().is_empty() && it.as_symbol().is_some_and(|it| families.contains(&it))
        });
        Ok(states.into_iter().map(Candidate::exactly).collect())
    }

    /// The user's states. Otherwise those that lessons name, and then `families`, with those that
    /// the postcondition names first.
    pub(super) fn candidates(
        &self,
        state: &State,
        mut families: Vec<&Symbol>,
    ) -> Outcome<Vec<Candidate>> {
        if let guided @ [_, ..] = &self.guided(state)?[..] {
            return Ok(guided.to_vec());
        }
        let (prover, post) = (self.site.solver.proof.prover, self.instruction.post.get()?);
        let named: Vec<&Symbol> =
            post.subterms(|part| !part.sort().is_data()).filter_map(Term::as_symbol).collect();
        families.sort_by_key(|family| !named.contains(family));
        let open = |family: &Symbol| {
            let mut unifier = Unifier::default();
            let params = family.params.iter().enumerate().map(|(position, sort)| {
                let name = self.site.solver.consumer.names.parameter(family, position);
                unifier.unknown(prover, name.unwrap_or("n"), sort.clone())
            });
            let state = Term::named(family, params.collect::<Result<Vec<_>>>()?)?;
            Ok(Candidate { state, unifier })
        };
        let needed = state.lessons.iter().filter_map(|lesson| match lesson {
            Lesson::Reach(at) if are_alike(&at.args()[1], &self.site.protocol) => {
                state.names.renew(&at.args()[2])
            }
            _ => None,
        });
        let needed = needed.filter(|it| it.as_symbol().is_some_and(|it| families.contains(&it)));
        let mut candidates: Vec<Candidate> = needed.map(Candidate::exactly).collect();
        for family in &families {
            let open: Result<Candidate> = open(family);
            candidates.extend(self.with_totals(state, open?)?);
        }
        Ok(candidates)
    }

    /// Puts in hand the price of `candidate`. Gives that state, with the values that this found.
    pub(super) fn pay(&self, state: State, candidate: Candidate) -> Outcome<(State, Term)> {
        let Candidate { state: new, unifier } = candidate;
        let (price, conditions) = (self.price(&new)?, vec![self.site.order(self.earlier, &new)?]);
        let request =
            Request { unifier, conditions, guesses: self.guesses()?, choices: new.args().to_vec() };
        let (state, unifier) = self
            .site
            .solver
            .consumer
            .request(state, &price, request)
            .map_err(|stuck| stuck.needed_for(Purpose::Write(new.clone()), &price))?;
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
        let fractions = self.earlier.args().iter().filter(|param| *param.sort() == Sort::Rat);
        advanced.chain(counts().chain([self.value]).chain(fractions).cloned().map(Ok)).collect()
    }
}
