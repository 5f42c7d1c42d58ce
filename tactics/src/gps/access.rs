//! Atomic loads, and what stores and updates share with them: meeting the writes of other threads.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};

use super::action::{Ready, at_address};
use super::execute::Statement;
use super::relate::is_at;
use super::{Aim, Placed, Search, State, Zone};
use crate::Fact;
use crate::goal::{Held, Key, Late, Outcome, any_of, excess, sides, variables_since};

/// How many of a location's known states are compared to find the latest.
const RECENT_STATES: usize = 4;

/// An atomic access, as far as its known state determines it.
pub(super) struct Site {
    pub(super) program: Term,
    pub(super) at: Term,
    pub(super) protocol: Term,
    pub(super) known: Term,
    /// A variable for the value of the write that is met.
    pub(super) value: Term,
    /// The states of that write, on fresh variables.
    pub(super) states: Vec<Term>,
}

/// A premise about one write that may be met.
pub(super) struct Meeting {
    pub(super) premise: Fact,
    /// The part of its left side that the rule supplies. The rest is from the thread's own resources.
    pub(super) given: Term,
}

impl Site {
    pub(super) fn at(&self, state: &Term) -> Result<Term> {
        Term::of(GpsOp::At, [&self.at.args()[0], &self.protocol, state])
    }

    /// The terms that every atomic rule starts with.
    pub(super) fn terms(&self, local: Term, shared: Term) -> Vec<Term> {
        [self.program.clone(), self.at.clone(), local, shared, self.value.clone()]
            .into_iter()
            .chain(self.states.iter().cloned())
            .collect()
    }
}

impl Meeting {
    pub(super) fn footprint(&self) -> Result<Term> {
        excess(sides(&self.premise)?.0, &self.given)
    }

    /// The premise, with exactly `own` beside what is given.
    pub(super) fn widened(&self, search: &Search<'_>, own: &Term) -> Result<Fact> {
        search.including(self.premise.clone(), &self.given.beside(own)?)
    }
}

/// The least assertion that has the conjuncts of each of `footprints`.
pub(super) fn union(footprints: impl IntoIterator<Item = Result<Term>>) -> Result<Term> {
    footprints.into_iter().try_fold(Term::star([])?, |all, next| all.beside(&excess(&next?, &all)?))
}

/// The local and the shareable conjuncts of `used`, without their modality.
pub(super) fn by_zone(used: &[Placed]) -> Result<(Term, Term)> {
    let part = |wanted: Zone| {
        Term::star(
            used.iter().filter(|(zone, _)| *zone == wanted).map(|(_, held)| held.term.clone()),
        )
    };
    Ok((part(Zone::Local)?, part(Zone::Shareable)?))
}

impl Search<'_> {
    /// Splits `state` into cases, in each of which one known state of `address` is the latest.
    pub(super) fn by_latest_state(&self, state: State, address: &Term) -> Outcome<Vec<State>> {
        let key = Key::of_address(address, &state.facts);
        let mut known: Vec<Placed> = state.zones.usable(key).collect();
        known.retain(|(_, held)| is_at(&held.term));
        known.sort_by_key(|(_, held)| held.serial);
        if known.len() > 1
            && let (_, Some(doubt)) = self.latest(&state, &known)?
        {
            return Ok(self.decide(state, &doubt)?.into_iter().map(|case| case.goal).collect());
        }
        Ok(vec![state])
    }

    /// The latest of some `known` states, and the formula that another is later if that may be so.
    fn latest<'k>(
        &self,
        state: &State,
        known: &'k [Placed],
    ) -> Outcome<(&'k Placed, Option<Term>)> {
        let (mut latest, mut doubt) = (&known[known.len() - 1], None);
        for other in known.iter().rev().skip(1).take(RECENT_STATES) {
            let ([_, protocol, s], [_, other_protocol, t]) =
                (latest.1.term.args(), other.1.term.args())
            else {
                continue;
            };
            if protocol != other_protocol
                || self.holds(&state.facts, &self.theory().order(protocol, t, s)?)?
            {
                continue;
            }
            let is_later = self.theory().order(protocol, s, t)?;
            if self.holds(&state.facts, &is_later)? {
                (latest, doubt) = (other, None);
            } else {
                doubt = doubt.or(Some(is_later));
            }
        }
        Ok((latest, doubt))
    }

    /// Finds the latest known state of the location that `statement` accesses, and puts it in hand.
    pub(super) fn site(
        &self,
        state: State,
        statement: &Statement,
        value: Term,
    ) -> Outcome<(State, Site)> {
        let (program, address) = (&statement.piece.program, &statement.piece.program.args()[0]);
        let known = self.locate(&state, address, is_at, "a state of its protocol, `at(…)`")?;
        let (latest, _) = self.latest(&state, &known)?;
        let at = at_address(latest, address)?;
        let (mut state, protocol, known) =
            (self.produce(state, &at)?, at.args()[1].clone(), at.args()[2].clone());
        let mut any_state = |family: &Symbol| {
            let params =
                family.params.iter().map(|sort| state.names.fresh(self.prover, "n", sort.clone()));
            Term::named(family, params.collect::<Result<Vec<_>>>()?)
        };
        let states = self
            .theory()
            .successors(&protocol, &known)?
            .into_iter()
            .map(&mut any_state)
            .collect::<Result<_>>()?;
        Ok((state, Site { program: program.clone(), at, protocol, known, value, states }))
    }

    /// `s <= met`, for the known state `s`.
    pub(super) fn reaches(&self, site: &Site, met: &Term) -> Result<Term> {
        self.theory().order(&site.protocol, &site.known, met)
    }

    /// The start of an entailment from the thread's normal resources and a write of `value` in `met`.
    pub(super) fn meet(
        &self,
        state: &State,
        site: &Site,
        met: &Term,
        value: &Term,
        conclusion: &Late,
    ) -> Result<(State, Term)> {
        let given = self.reaches(site, met)?.beside(&self.theory().interpretation(
            &site.protocol,
            met,
            value,
        )?)?;
        let (hole, aim, zones) =
            (self.hole(), Aim::Entails(conclusion.clone()), state.zones.pooled(Zone::Local));
        Ok((State { hole, aim, zones, ..state.clone() }, given))
    }

    /// Proves that a write of `value` in `met` gives `known(K)`, for as strong a `K` as it can find.
    /// Also gives the ownership that the write carries, which knowing cannot take.
    pub(super) fn observe(
        &self,
        state: &State,
        site: &Site,
        met: &Term,
        value: &Term,
    ) -> Outcome<(Meeting, Vec<Rc<Held>>)> {
        let (conclusion, mark) = (Late::default(), self.prover.fresh("mark", Sort::Int)?);
        let (start, given) = self.meet(state, site, met, value, &conclusion)?;
        let (mut cases, mut disjuncts, mut owned) = (Vec::new(), Vec::new(), Vec::new());
        for case in self.assume(start.clone(), &given)? {
            let mut parts: Vec<Term> = case.facts.since(start.facts.len()).cloned().collect();
            for (_, held) in case.zones.beyond(&start.zones) {
                parts.extend(self.knowledge_in(&case, &held)?);
                owned.extend((!held.is_duplicable).then_some(held));
            }
            let body = Term::star(parts)?;
            let witnesses = variables_since(&body, &mark);
            disjuncts.push(body.quantified(&Op::Exists, &witnesses)?);
            cases.push((case, body, witnesses));
        }
        let knowledge = any_of(disjuncts.clone())?;
        conclusion.set(Modality::Known.of(&knowledge)?);
        for ((case, body, witnesses), disjunct) in cases.into_iter().zip(&disjuncts) {
            let case = self.produce(case, &Modality::Known.of(&body)?)?;
            self.close(
                case.hole,
                self.prover.by(
                    GpsRule::Monotone(Modality::Known),
                    [],
                    [&self.introduce(&knowledge, disjunct, &witnesses)?],
                )?,
            );
        }
        Ok((Meeting { premise: self.build(start.hole)?, given }, owned))
    }

    /// The duplicable part of a conjunct, if it has one that says anything.
    fn knowledge_in(&self, state: &State, held: &Held) -> Outcome<Option<Term>> {
        match held.term.shape() {
            _ if held.is_duplicable => Ok(Some(held.term.clone())),
            (Op::Gps(GpsOp::Own), [name, element]) => {
                let (pcm, value) = self.theory().element(element)?;
                let core = pcm.core_of(value)?;
                let owned = Term::of(GpsOp::Own, [name, &element.with_args(vec![core.clone()])?])?;
                let is_empty = self.holds(&state.facts, &core.equals(&pcm.unit)?)?;
                Ok((!is_empty && self.prover.has_knowledge(pcm)).then_some(owned))
            }
            _ => Ok(None),
        }
    }

    /// Puts `used` in hand as `P₁ ** shareable(P₂)`.
    pub(super) fn take_all(&self, state: &mut State, used: &[Placed]) -> Outcome<()> {
        used.iter().try_for_each(|placed| self.take(state, placed, placed.0))?;
        if let Some(gather) = Zone::Shareable.gather(self, &by_zone(used)?.1)? {
            self.exchange(state, gather);
        }
        Ok(())
    }

    pub(super) fn load(&self, state: State, statement: &Statement) -> Outcome<Ready> {
        let (mut state, site) = self.site(state, statement, statement.sequel.result.clone())?;
        let observe =
            |met| self.observe(&state, &site, met, &site.value).map(|(meeting, _)| meeting);
        let meetings = site.states.iter().map(observe).collect::<Outcome<Vec<_>>>()?;
        let own = union(meetings.iter().map(Meeting::footprint))?;
        let used = self.identify(&state, &own)?;
        self.take_all(&mut state, &used)?;
        let premises = meetings
            .iter()
            .map(|meeting| meeting.widened(self, &own))
            .collect::<Result<Vec<_>>>()?;
        let (local, shared) = by_zone(&used)?;
        Ok((state, self.prover.by(GpsRule::Load, site.terms(local, shared), &premises)?))
    }
}
