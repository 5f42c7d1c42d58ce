//! Atomic stores, and what updates share with them: choosing the new state, and paying for it.

use std::cell::RefCell;

use palisade_kernel::gps::{Action, GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};

use super::access::{Meeting, Site, union};
use super::action::Ready;
use super::execute::Statement;
use super::produce::{Request, more_telling};
use super::state::assertion_of;
use super::{Aim, Search, State, Zone};
use crate::Fact;
use crate::goal::{Bag, Late, Outcome, Reason, Stuck, Unifier, sides};
use crate::quote::quote;

/// A write that is to be paid for.
pub(super) struct Write<'a> {
    /// A state that it must come after.
    pub(super) earlier: &'a Term,
    pub(super) value: &'a Term,
    /// Where it pays from: shareable, unless it releases.
    pub(super) zone: Zone,
}

impl Search<'_> {
    /// The states that a write might be given, with unknowns for their parameters. The user's choice
    /// stands alone; otherwise those that the postcondition names come first, and then `families`.
    pub(super) fn candidates(
        &self,
        state: &State,
        statement: &Statement,
        protocol: &Term,
        mut families: Vec<&Symbol>,
    ) -> Outcome<Vec<(Term, Unifier)>> {
        if let Some(choose) = &self.chosen_state {
            return Ok(vec![(choose(protocol, state)?, Unifier::default())]);
        }
        let post = statement.setting.final_post().get()?;
        let named: Vec<&Symbol> =
            post.subterms(|part| !part.sort().is_data()).filter_map(Term::as_symbol).collect();
        families.sort_by_key(|family| !named.contains(family));
        let open = |family: &Symbol| {
            let mut unifier = Unifier::default();
            let params =
                family.params.iter().map(|sort| unifier.unknown(self.prover, "n", sort.clone()));
            Ok((Term::named(family, params.collect::<Result<Vec<_>>>()?)?, unifier))
        };
        families.into_iter().map(open).collect()
    }

    /// The first success of `write` on `candidates`.
    pub(super) fn first_that_fits<T>(
        &self,
        candidates: Vec<(Term, Unifier)>,
        write: impl Fn(&Term, Unifier) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut failure = None;
        for (candidate, unifier) in candidates {
            match write(&candidate, unifier) {
                Err(stuck) if !stuck.is_fatal() => failure = Some(more_telling(failure, stuck)),
                outcome => return outcome,
            }
        }
        Err(failure.unwrap_or_else(|| Stuck::misuse("the protocol has no state for this write")))
    }

    /// Puts in hand what a write of `value` in `new` must carry, with `new` after `earlier`. Gives `new`.
    pub(super) fn pay(
        &self,
        state: State,
        site: &Site,
        write: &Write<'_>,
        new: &Term,
        unifier: Unifier,
    ) -> Outcome<(State, Term)> {
        let carried = self.theory().interpretation(&site.protocol, new, write.value)?;
        let wanted = if write.zone == Zone::Shareable {
            Modality::Shareable.around(&carried)?
        } else {
            carried
        };
        let conditions = vec![self.theory().order(&site.protocol, write.earlier, new)?];
        let counts = || write.earlier.args().iter().filter(|param| *param.sort() == Sort::Int);
        let mut guesses: Vec<Term> = counts().chain([write.value]).cloned().collect();
        if let (Op::Gps(GpsOp::Act(Action::FetchAdd(..))), [_, amount]) = site.program.shape() {
            let advanced = counts().map(|count| Term::of(Op::Add, [count, amount]));
            guesses.splice(..0, advanced.collect::<Result<Vec<_>>>()?);
        }
        let purpose = |stuck: Stuck| {
            stuck.needed_for(format!("a write in state `{}`, which carries", quote(new)), &wanted)
        };
        let (state, unifier) = self
            .request(
                state,
                &wanted,
                Request { unifier, conditions, guesses, choices: new.args().to_vec() },
            )
            .map_err(purpose)?;
        Ok((state, unifier.apply(new)?))
    }

    pub(super) fn store(&self, state: State, statement: &Statement) -> Outcome<Ready> {
        let (state, site) = self.site(state, statement, self.prover.fresh("old", Sort::Int)?)?;
        let is_release = matches!(site.program.op(), Op::Gps(GpsOp::Act(Action::Store(order))) if order.releases());
        let zone = if is_release { Zone::Local } else { Zone::Shareable };
        let write = Write { earlier: &site.known, value: &site.program.args()[1], zone };
        let latest_first = site.states.iter().rev().filter_map(Term::as_symbol).collect();
        let overtaken = RefCell::new(None);
        let outcome = self.first_that_fits(
            self.candidates(&state, statement, &site.protocol, latest_first)?,
            |new, unifier| {
                let (paid, settled) = self.pay(state.clone(), &site, &write, new, unifier)?;
                let carried =
                    self.theory().interpretation(&site.protocol, &settled, write.value)?;
                let nothing_more =
                    self.prover.by(GpsRule::Move, [], [&self.prover.reflexive(&carried)?])?;
                // Paying beforehand leaves the change shareable, but may pack away what orders the store.
                self.store_paying(paid, &site, &settled, nothing_more).or_else(|stuck| {
                    let within_the_rule = self.payment(state.clone(), &site, &write, &settled);
                    let outcome = within_the_rule.and_then(|(state, payment)| {
                        self.store_paying(state, &site, &settled, payment)
                    });
                    overtaken.borrow_mut().get_or_insert_with(|| stuck.clone());
                    self.attempt(outcome)?.ok_or(stuck)
                })
            },
        );
        // A state that was paid for says more than one that the value does not even fit.
        outcome.map_err(|stuck| match (overtaken.take(), &stuck.reason) {
            (Some(mut overtaken), Reason::False(..)) => {
                overtaken.splits.clone_from(&stuck.splits);
                overtaken
            }
            _ => stuck,
        })
    }

    /// The ghost move that pays for `new`. Puts its left side in hand, in the zone of `write`.
    fn payment(
        &self,
        mut state: State,
        site: &Site,
        write: &Write<'_>,
        new: &Term,
    ) -> Outcome<(State, Fact)> {
        let (mut source, conclusion) = (state.clone(), Late::default());
        if write.zone == Zone::Shareable {
            source.zones[Zone::Local] = Bag::default();
        }
        let start = State {
            hole: self.hole(),
            aim: Aim::Moves(conclusion.clone()),
            zones: source.zones.pooled(Zone::Local),
            ..state.clone()
        };
        let carried = self.theory().interpretation(&site.protocol, new, write.value)?;
        let end = self.produce(start.clone(), &carried)?;
        conclusion.set(carried.beside(&assertion_of(&end.zones.beyond(&start.zones))?)?);
        self.conclude(end, &conclusion.get()?)?;
        let payment = self.build(start.hole)?;
        for placed in self.identify(&source, sides(&payment)?.0)? {
            self.take(&mut state, &placed, write.zone)?;
        }
        if let Some(gather) = write.zone.gather(self, sides(&payment)?.0)? {
            self.exchange(&mut state, gather);
        }
        Ok((state, payment))
    }

    /// Stores in state `new`, with the left side of `payment` in hand.
    fn store_paying(
        &self,
        mut state: State,
        site: &Site,
        new: &Term,
        payment: Fact,
    ) -> Outcome<Ready> {
        let price = sides(&payment)?.0.clone();
        let overwrite = |met| self.overwrite(&state, site, met, new, &price);
        let meetings = site.states.iter().map(overwrite).collect::<Outcome<Vec<_>>>()?;
        let own = union(meetings.iter().map(Meeting::footprint))?;
        for placed in self.identify(&state, &own)? {
            self.take(&mut state, &placed, Zone::Local)?;
        }
        let orderings = meetings.iter().map(|meeting| meeting.widened(self, &own));
        let premises = [Ok(payment)].into_iter().chain(orderings).collect::<Result<Vec<_>>>()?;
        Ok((
            state,
            self.prover.by(
                GpsRule::Store,
                [site.terms(own, price), vec![new.clone()]].concat(),
                &premises,
            )?,
        ))
    }

    /// Proves that a write in `met` is before `new`, or that it cannot exist beside the thread's resources.
    fn overwrite(
        &self,
        state: &State,
        site: &Site,
        met: &Term,
        new: &Term,
        price: &Term,
    ) -> Outcome<Meeting> {
        let is_earlier = self.theory().order(&site.protocol, met, new)?;
        let (start, given) =
            self.meet(state, site, met, &site.value, &Late::known(is_earlier.clone()))?;
        let given = given.beside(price)?;
        if let Some(fact) = self.attempt(self.prove(&state.facts, &is_earlier))? {
            return Ok(Meeting { premise: self.assertion(&fact)?, given });
        }
        let purpose = format!(
            "a store in state `{}` to follow any write in state `{}`:",
            quote(new),
            quote(met)
        );
        for case in self.assume(start.clone(), &given)? {
            let shown = self.insist(case, &|case| self.produce(case, &is_earlier), 2);
            for case in shown.map_err(|stuck| stuck.needed_for(&purpose, &is_earlier))? {
                self.conclude(case, &is_earlier)?;
            }
        }
        Ok(Meeting { premise: self.build(start.hole)?, given })
    }
}
