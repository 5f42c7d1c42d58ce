//! What `auto` does when a step is stuck: unpack, unfold, apply a lemma, or split into cases.
//!
//! These may lose something, such as an escrow's key, so none is done until a step needs it.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::range::{Direction, range_parts};
use super::{Dealing, Placed, Search, State, Zone};
use crate::goal::{Key, Lemma, Outcome, Reason, Stuck, Unifier, sides, variables};
use crate::normalise;

/// A change of state that might let a stuck step through.
pub(super) enum Remedy {
    Separate,
    Pack(Term),
    Unpack(Placed),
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

impl Search<'_> {
    /// The packed escrows at hand that have what `reason` says is missing, the latest first.
    pub(super) fn escrows_with(&self, state: &State, reason: &Reason) -> Outcome<Vec<Placed>> {
        let is_packed = |atom: &Term| *atom.op() == Op::Gps(GpsOp::Packed);
        let key = match reason {
            _ if !state.may_move() => return Ok(Vec::new()),
            Reason::Missing(conjunct) if !is_packed(Zone::of(conjunct).1) => {
                Key::of(conjunct, &state.facts)
            }
            Reason::Location(address, _) => Key::of_address(address, &state.facts),
            _ => return Ok(Vec::new()),
        };
        let mut found = Vec::new();
        for (zone, held) in state.zones.all().into_iter().rev() {
            if zone != Zone::Pending && is_packed(&held.term) {
                let [_, content] = self.theory().escrow(&held.term.args()[0])?;
                let has_it =
                    self.atoms_of(&content)?.iter().any(|atom| Key::of(atom, &state.facts) == key);
                found.extend(has_it.then_some((zone, held)));
            }
        }
        Ok(found)
    }

    /// The closed atoms that `assertion` is made of, once it is unfolded.
    pub(super) fn atoms_of(&self, assertion: &Term) -> Result<Vec<Term>> {
        let unfolded = normalise::forward(self.prover, assertion, &normalise::Rewrites::default())?;
        let assertion = unfolded
            .as_ref()
            .map_or(Ok(assertion), |lemma| sides(lemma).map(|(_, after)| after))?;
        let reduced = assertion.rewrite(|part, _| match part.shape() {
            (Op::Apply, [family, key])
                if matches!(family.op(), Op::Bind(_)) && family.is_closed() =>
            {
                family.at(key).map(Some)
            }
            _ => Ok(None),
        })?;
        // What a protocol or an escrow is given as an argument is not part of the assertion.
        let parts = reduced.subterms(|part| {
            !part.sort().is_data() && !matches!(part.sort(), Sort::Protocol | Sort::Escrow)
        });
        Ok(parts
            .filter(|part| {
                *part.sort() == Sort::Pred && Key::subject(part).is_none_or(Term::is_closed)
            })
            .cloned()
            .collect())
    }

    /// The remedies that might help with `stuck`, the likeliest first.
    pub(super) fn remedies(&self, state: &State, stuck: &Stuck) -> Outcome<Vec<Remedy>> {
        let Some(topic) = stuck.reason.topic() else {
            return Ok(Vec::new());
        };
        let related = state.facts.relevant([topic]);
        let topics: Vec<&Term> =
            related.iter().map(crate::Fact::claim).chain([topic]).flat_map(variables).collect();
        let (mut near, mut far) = (Vec::new(), Vec::new());
        for placed in state.zones.all().into_iter().rev() {
            let is_near = variables(&placed.1.term).any(|variable| topics.contains(&variable));
            if is_near { &mut near } else { &mut far }.extend(self.remedies_by(
                state,
                placed,
                &stuck.reason,
            )?);
        }
        let disjunctions =
            related.iter().map(crate::Fact::claim).filter(|fact| *fact.op() == Op::Or);
        // Ghost names are told apart by supposing them equal.
        let is_about_names = *topic.sort() == Sort::Bool
            && variables(topic).any(|variable| *variable.sort() == Sort::Ghost);
        let alternatives = self.alternatives(state, &stuck.reason)?;
        let conditions = (alternatives.iter().chain(&stuck.splits))
            .chain(disjunctions.flat_map(Term::args))
            .chain(is_about_names.then_some(topic));
        let cases = conditions
            .filter(|condition| self.is_in_scope(state, condition))
            .cloned()
            .map(Remedy::Cases);
        let lemmas = self.lemmas.iter().cloned().map(Remedy::Lemma);
        let is_packed =
            *Zone::of(topic).1.op() == Op::Gps(GpsOp::Packed) && self.is_in_scope(state, topic);
        let packing = is_packed.then(|| Remedy::Pack(topic.clone()));
        Ok(lemmas
            .chain(near)
            .chain(packing)
            .chain([Remedy::Separate])
            .chain(cases)
            .chain(far)
            .collect())
    }

    /// Whether `formula` speaks only of variables that exist in `state`, not of ones from inside a step.
    fn is_in_scope(&self, state: &State, formula: &Term) -> bool {
        variables(formula).all(|term| {
            term.as_variable().is_some_and(|variable| state.names.get(&variable.name) == Some(term))
        })
    }

    fn remedies_by(&self, state: &State, placed: Placed, reason: &Reason) -> Outcome<Vec<Remedy>> {
        let atom = placed.1.term.clone();
        Ok(match atom.op() {
            Op::Gps(GpsOp::Packed) if state.may_move() && placed.0 != Zone::Pending => {
                vec![Remedy::Unpack(placed)]
            }
            Op::Named(_) => vec![Remedy::Unfold(placed)],
            Op::And => atom
                .args()
                .iter()
                .map(|part| Remedy::Project(placed.clone(), part.clone()))
                .collect(),
            Op::Forall => self
                .values_for(&atom, reason)?
                .into_iter()
                .map(|values| Remedy::Instantiate(placed.clone(), values))
                .collect(),
            Op::Each => {
                let indices = match reason {
                    Reason::Missing(wanted) if *Zone::of(wanted).1.op() == Op::Each => {
                        Zone::of(wanted).1.args()[..2].to_vec()
                    }
                    _ => self
                        .values_for(&Term::of(Op::Forall, [&range_parts(&atom)?[2]])?, reason)?
                        .concat(),
                };
                indices.into_iter().map(|index| Remedy::Divide(placed.clone(), index)).collect()
            }
            _ => Vec::new(),
        })
    }

    /// Values at which the body of `universal` has an atom about the subject of what is missing.
    fn values_for(&self, universal: &Term, reason: &Reason) -> Outcome<Vec<Vec<Term>>> {
        let mut unifier = Unifier::default();
        let (unknowns, body) = unifier.open(self.prover, &Op::Forall, universal)?;
        let mut found = Vec::new();
        for atom in self.atoms_of(&body)? {
            let mut trial = unifier.clone();
            let mut equations = match reason {
                Reason::Missing(wanted) if atom.is_closed() => {
                    trial.unify(&atom, Zone::of(wanted).1)?.unwrap_or_default()
                }
                _ => Vec::new(),
            };
            let subject = match reason {
                Reason::Missing(wanted) => Key::subject(wanted),
                Reason::Location(address, _) => Some(address),
                _ => None,
            };
            if let Some((own, subject)) =
                Key::subject(&atom).zip(subject).filter(|(a, b)| a.sort() == b.sort())
            {
                equations.insert(0, own.equals(subject)?);
            }
            for equation in equations {
                trial.solve(&trial.apply(&equation)?)?;
            }
            if !unknowns.iter().any(|unknown| trial.is_open(unknown)) {
                found.push(
                    unknowns.iter().map(|unknown| trial.apply(unknown)).collect::<Result<_>>()?,
                );
            }
        }
        Ok(found)
    }

    /// The states after `remedy`. Fails if it does not apply, or would change nothing.
    pub(super) fn remedied(
        &self,
        mut state: State,
        remedy: &Remedy,
        stuck: &Stuck,
    ) -> Outcome<Vec<State>> {
        let by = |rule: SeparationRule, terms: Vec<Term>| self.prover.by(rule, terms, []);
        match remedy {
            Remedy::Separate => {
                let (facts, zones) = (state.facts.len(), state.zones.clone());
                self.unite_ghosts(&mut state)?;
                self.separate(&mut state)?;
                let is_changed =
                    state.facts.len() > facts || !state.zones.beyond(&zones).is_empty();
                if is_changed { Ok(vec![state]) } else { Err(stuck.clone()) }
            }
            Remedy::Unpack(placed) => {
                let escrow = &placed.1.term.args()[0];
                // What was ready to send stays so, if the key was too.
                let shared = if placed.0 == Zone::Shareable {
                    self.attempt(self.unpack(state.clone(), escrow, placed.0))?
                } else {
                    None
                };
                shared.map_or_else(|| self.unpack(state, escrow, Zone::Local), Ok)
            }
            Remedy::Pack(packed) => self.assume(self.produce(state, packed)?, packed),
            Remedy::Unfold(placed) => self.unfold(state, placed),
            Remedy::Project(placed, part) => self.rework(
                state,
                placed,
                by(SeparationRule::AndElim, vec![placed.1.term.clone(), part.clone()])?,
            ),
            Remedy::Instantiate(placed, values) => self.rework(
                state,
                placed,
                by(
                    SeparationRule::ForallElim,
                    [std::slice::from_ref(&placed.1.term), values].concat(),
                )?,
            ),
            Remedy::Divide(placed, index) => self.divide(state, placed, index, stuck),
            Remedy::Lemma(lemma) => self.apply_towards(state, lemma, &stuck.reason),
            Remedy::Cases(condition) => match self.decide(state, condition)? {
                cases if cases.len() > 1 => Ok(cases.into_iter().map(|case| case.goal).collect()),
                _ => Err(stuck.clone()),
            },
        }
    }

    /// Unpacks `escrow` with a key from `zone`, into `zone`.
    pub(super) fn unpack(&self, state: State, escrow: &Term, zone: Zone) -> Outcome<Vec<State>> {
        let lemma = zone.lift(self, self.prover.by(GpsRule::Unpack, [escrow.clone()], [])?)?;
        let state = self.produce(state, sides(&lemma)?.0)?;
        self.dealings.borrow_mut().push(Dealing::Unpack(escrow.clone()));
        self.gain(state, lemma)
    }

    /// Replaces a predicate at hand by its body.
    pub(super) fn unfold(&self, state: State, placed: &Placed) -> Outcome<Vec<State>> {
        let both_ways = self.prover.by(SeparationRule::Unfold, [placed.1.term.clone()], [])?;
        self.rework(state, placed, self.prover.conjunct(&both_ways, 0)?)
    }

    /// Replaces a conjunct at hand by what `lemma` makes of it.
    pub(super) fn rework(
        &self,
        mut state: State,
        placed: &Placed,
        lemma: crate::Fact,
    ) -> Outcome<Vec<State>> {
        self.take(&mut state, placed, placed.0)?;
        state.zones[placed.0].remove(&placed.1);
        self.gain(state, placed.0.lift(self, lemma)?)
    }

    fn divide(
        &self,
        mut state: State,
        placed: &Placed,
        index: &Term,
        stuck: &Stuck,
    ) -> Outcome<Vec<State>> {
        let [low, high, body] = range_parts(&placed.1.term)?;
        let mut lemma = self.halving(&state.facts, &placed.1.term, index, Direction::Apart)?;
        if !matches!(&stuck.reason, Reason::Missing(wanted) if *Zone::of(wanted).1.op() == Op::Each)
        {
            let is_inside = self.prove(&state.facts, &Term::of(Op::Lt, [index, high])?)?;
            lemma = self.compose(
                &lemma,
                &self.peeling(
                    &Term::of(Op::Each, [index, high, body])?,
                    &is_inside,
                    Direction::Apart,
                )?,
            )?;
        } else if self.are_equal(&state.facts, low, index)?
            || self.are_equal(&state.facts, high, index)?
        {
            return Err(stuck.clone());
        }
        // A range of knowledge stays whole as well.
        self.take(&mut state, placed, placed.0)?;
        let zones = state.zones.clone();
        let states = self.gain(state, placed.0.lift(self, lemma)?)?;
        if states.iter().any(|state| state.zones.beyond(&zones).is_empty()) {
            Err(stuck.clone())
        } else {
            Ok(states)
        }
    }
}
