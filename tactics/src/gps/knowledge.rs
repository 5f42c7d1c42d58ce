//! Duplicable conjuncts, and the taking of conjuncts out of a state.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::{Placed, Search, State, Zone};
use crate::Fact;
use crate::goal::{Facts, Outcome, Proof, Reason, sides};

/// `atom |- known(atom)`, for an atom that is duplicable by itself.
pub(super) fn as_known(proof: &Proof<'_>, facts: &Facts, atom: &Term) -> Outcome<Fact> {
    let (prover, known) = (proof.prover, Modality::Known.of(atom)?);
    match atom.shape() {
        (Op::Gps(GpsOp::Own), _) => proof.restate(
            facts,
            prover.by(GpsRule::OwnCore, [atom.clone()], [])?,
            &atom.entails(&known)?,
        ),
        (Op::Each, [low, high, body]) => {
            let index = prover.fresh("i", Sort::Int)?;
            let element = as_known(proof, facts, &body.at(&index)?)?;
            let each = prover.by(
                SeparationRule::EachMonotone,
                [low.clone(), high.clone(), index],
                [&element],
            )?;
            Ok(prover
                .cut(&each, &prover.conjunct(&prover.by(GpsRule::Distribute, [known], [])?, 1)?)?)
        }
        _ => Ok(prover.by(GpsRule::Knowledge, [atom.clone()], [])?),
    }
}

/// `emp |- known(owned)`, where the element that is owned is the unit.
pub(super) fn unit_as_known(proof: &Proof<'_>, facts: &Facts, owned: &Term) -> Outcome<Fact> {
    let (prover, emp) = (proof.prover, Term::star([])?);
    let unit = prover.by(GpsRule::OwnUnit, [owned.clone()], [])?;
    let unit = proof.restate(facts, unit, &emp.entails(owned)?)?;
    let nothing = prover.by(GpsRule::Distribute, [Modality::Known.of(&emp)?], [])?;
    let known = prover.by(GpsRule::Monotone(Modality::Known), [], [&unit])?;
    Ok(prover.cut(&prover.conjunct(&nothing, 1)?, &known)?)
}

/// Whether `atom` is knowledge by its form alone.
pub(super) fn is_plain_knowledge(atom: &Term) -> bool {
    match atom.shape() {
        (Op::Gps(GpsOp::At | GpsOp::Packed | GpsOp::Modal(Modality::Known)), _) => true,
        (Op::Each, [_, _, body]) => body.args().first().is_some_and(is_plain_knowledge),
        _ => false,
    }
}

/// `M(atom) |- M(atom) ** M(atom)`, for the modality of `zone`.
fn doubling(proof: &Proof<'_>, facts: &Facts, zone: Zone, atom: &Term) -> Outcome<Fact> {
    let prover = proof.prover;
    let elimination = prover.by(GpsRule::KnownElim, [atom.clone()], [])?;
    let twice = |known: &Fact| proof.compose(&prover.by(GpsRule::Keep, [], [known])?, &elimination);
    if zone != Zone::Pending {
        return Ok(zone.lift_each(proof, twice(&as_known(proof, facts, atom)?)?)?);
    }
    let from_known =
        proof.compose(&twice(&prover.reflexive(&Modality::Known.of(atom)?)?)?, &elimination)?;
    Ok(prover.cut(
        &prover.by(GpsRule::Knowledge, [zone.wrap(atom)?], [])?,
        &zone.lift_each(proof, from_known)?,
    )?)
}

impl State {
    /// Marks a conjunct as spoken for, unless it is duplicable.
    pub(super) fn reserve(&mut self, (zone, held): &Placed) {
        if !held.is_duplicable {
            self.zones[*zone].remove(held);
        }
    }
}

impl Search<'_> {
    /// Whether `atom` is duplicable in any zone.
    pub(super) fn is_knowledge(&self, facts: &Facts, atom: &Term) -> Outcome<bool> {
        match atom.shape() {
            (Op::Gps(GpsOp::Own), [_, element]) => {
                let (pcm, value) = self.theory().element(element)?;
                Ok(self.holds(facts, &pcm.core_of(value)?.equals(value)?)?
                    && self.prover.has_knowledge(pcm))
            }
            _ => Ok(is_plain_knowledge(atom)),
        }
    }

    /// Puts a reserved conjunct in hand, in zone `into`: its own, or local if it is shareable.
    pub(super) fn fetch(
        &self,
        state: &mut State,
        (zone, held): &Placed,
        into: Zone,
    ) -> Outcome<()> {
        if held.is_duplicable {
            let (zone, atom, facts) = (*zone, held.term.clone(), state.facts.clone());
            state.hole = self.refine(state.hole, move |proof, child| {
                let copy = zone.wrap(&atom)?;
                match sides(&child)?.0.without(&copy.beside(&copy)?) {
                    Ok(_) => {
                        Ok(proof.prover.cut(&doubling(proof, &facts, zone, &atom)?, &child)?)
                    }
                    Err(_) => Ok(child),
                }
            });
        }
        if *zone != into {
            self.exchange(state, self.prover.by(GpsRule::Unshare, [held.term.clone()], [])?);
        }
        Ok(())
    }

    /// Takes a conjunct out of its zone, and puts it in hand in zone `into`.
    pub(super) fn take(&self, state: &mut State, placed: &Placed, into: Zone) -> Outcome<()> {
        state.reserve(placed);
        self.fetch(state, placed, into)
    }

    /// Replaces the left side of `lemma`, which is in hand, by its right side.
    pub(super) fn exchange(&self, state: &mut State, lemma: Fact) {
        state.hole = self.cut(state.hole, lemma);
    }

    /// The conjuncts of `state` that make up `footprint`, in which shareable ones may stand bare.
    pub(super) fn identify(&self, state: &State, footprint: &Term) -> Outcome<Vec<Placed>> {
        let mut rest = state.clone();
        let mut find = |conjunct: &Term| {
            let (zone, atom) = Zone::of(conjunct);
            let copy = |zone: Zone| {
                rest.zones[zone].copies(atom, &rest.facts).pop().map(|held| (zone, held))
            };
            let placed = copy(zone).or_else(|| copy(Zone::Shareable));
            let placed = placed.ok_or_else(|| Reason::Missing(conjunct.clone()))?;
            rest.reserve(&placed);
            Ok(placed)
        };
        footprint.conjuncts().map(&mut find).collect()
    }
}
