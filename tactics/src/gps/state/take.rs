//! Finding conjuncts in a state, and taking them out of it.

use palisade_kernel::gps::{GpsRule, Modality};
use palisade_kernel::{Op, Term};

use super::atom::{is_at, is_cell};
use super::{Placed, State, Zone, in_zone};
use crate::Fact;
use crate::goal::{Access, Facts, Key, Outcome, Proof, Reason, sides};
use crate::gps::law::knowledge::as_known;

/// How many states of one protocol at other addresses are asked whether they are at this one.
const ALIASES: usize = 4;

impl State {
    /// The usable conjuncts at `address` that allow `access`, oldest first. Fails if there are none.
    pub(in crate::gps) fn locate(
        &self,
        proof: &Proof<'_>,
        address: &Term,
        access: Access,
    ) -> Outcome<Vec<Placed>> {
        let allows = |atom: &Term| match access {
            Access::Read => *atom.op() == Op::PointsTo,
            Access::Write | Access::Private => is_cell(atom),
            Access::Atomic => is_at(atom),
        };
        let key = Key::of_address(address, &self.facts);
        let is_there = |(_, held): &Placed| -> Outcome<bool> {
            Ok(allows(&held.term) && proof.are_equal(&self.facts, &held.term.args()[0], address)?)
        };
        let mut found = Vec::new();
        for placed in self.zones.usable(key) {
            found.extend(is_there(&placed)?.then_some(placed));
        }
        // Under another key there may be an address that only arithmetic shows to be equal. A cell
        // is there once at most, but a state that is known there may be later than those found.
        let protocol = found.first().map(|(_, held)| held.term.args().get(1).cloned());
        if protocol.is_none() || access == Access::Atomic {
            let mut others: Vec<Placed> = Vec::new();
            for zone in [Zone::Local, Zone::Shareable] {
                others.extend(self.zones[zone].akin(key).into_iter().map(|held| (zone, held)));
            }
            if let Some(protocol) = protocol {
                others.retain(|(_, held)| held.term.args().get(1) == protocol.as_ref());
                others.drain(..others.len().saturating_sub(ALIASES));
            }
            for placed in others {
                found.extend(is_there(&placed)?.then_some(placed));
            }
        }
        found.sort_by_key(|(_, held)| held.serial);
        if found.is_empty() {
            Err(Reason::Location(address.clone(), access).into())
        } else {
            Ok(found)
        }
    }

    /// Whether the thread owns the cell at `address`, so that no protocol governs it yet.
    pub(in crate::gps) fn owns_cell(&self, proof: &Proof<'_>, address: &Term) -> Outcome<bool> {
        Ok(proof.attempt(self.locate(proof, address, Access::Write))?.is_some())
    }

    /// The conjuncts at hand that make up `footprint`. A local one of those may be shareable here.
    pub(in crate::gps) fn identify(&self, footprint: &Term) -> Outcome<Vec<Placed>> {
        let mut rest = self.clone();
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

    /// Removes a conjunct from its zone, unless it is duplicable. This adds no step to the proof.
    pub(in crate::gps) fn reserve(&mut self, (zone, held): &Placed) {
        if !held.is_duplicable {
            self.zones[*zone].remove(held);
        }
    }

    /// Puts a reserved conjunct in hand, in a zone `into` that has its own among its sources.
    pub(in crate::gps) fn fetch(
        &mut self,
        proof: &Proof<'_>,
        (zone, held): &Placed,
        into: Zone,
    ) -> Outcome<()> {
        if held.is_duplicable {
            // The copy is made only if the rest of the proof turns out to use both.
            let (zone, atom, facts) = (*zone, held.term.clone(), self.facts.clone());
            self.hole = proof.refine(self.hole, move |proof, rest| {
                let copy = zone.wrap(&atom)?;
                match sides(&rest)?.0.without(&copy.beside(&copy)?) {
                    Ok(_) => Ok(proof.prover.cut(&doubling(proof, &facts, zone, &atom)?, &rest)?),
                    Err(_) => Ok(rest),
                }
            });
        }
        let (prover, atom) = (proof.prover, &held.term);
        if *zone == Zone::Shareable && into != *zone {
            self.exchange(proof, prover.by(GpsRule::Unshare, [atom.clone()], [])?);
        }
        if into == Zone::Arriving && into != *zone {
            let stay = prover.by(GpsRule::Move, [], [&prover.reflexive(atom)?])?;
            self.exchange(proof, prover.by(GpsRule::ArrivingMove, [atom.clone()], [&stay])?);
        }
        Ok(())
    }

    /// Takes a conjunct out of its zone, and puts it in hand in zone `into`.
    pub(in crate::gps) fn take(
        &mut self,
        proof: &Proof<'_>,
        placed: &Placed,
        into: Zone,
    ) -> Outcome<()> {
        self.reserve(placed);
        self.fetch(proof, placed, into)
    }

    /// Puts `parts` in hand in `zone`, under one modality.
    pub(in crate::gps) fn take_gathered(
        &mut self,
        proof: &Proof<'_>,
        parts: &[Placed],
        zone: Zone,
    ) -> Outcome<()> {
        parts.iter().try_for_each(|part| self.take(proof, part, zone))?;
        let all = Term::star(parts.iter().map(|(_, held)| held.term.clone()))?;
        if let Some(gather) = zone.gather(proof, &all)? {
            self.exchange(proof, gather);
        }
        Ok(())
    }

    /// Puts `used` in hand as `P₁ ** shareable(P₂)`, the form that the atomic rules ask for.
    pub(in crate::gps) fn take_all(&mut self, proof: &Proof<'_>, used: &[Placed]) -> Outcome<()> {
        used.iter().try_for_each(|placed| self.take(proof, placed, placed.0))?;
        if let Some(gather) = Zone::Shareable.gather(proof, &in_zone(used, Zone::Shareable)?)? {
            self.exchange(proof, gather);
        }
        Ok(())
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
    let is_known = prover.by(GpsRule::Knowledge, [zone.wrap(atom)?], [])?;
    Ok(prover.cut(&is_known, &zone.lift_each(proof, from_known)?)?)
}
