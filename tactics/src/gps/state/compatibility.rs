//! The pure facts that conjuncts imply by standing side by side.
//!
//! Two cells have different addresses, two states of one location are ordered, and the pieces of
//! one ghost variable have a valid sum. All of this holds across the modalities, but for `arriving`.

use palisade_kernel::gps::{GpsOp, GpsRule, life_of};
use palisade_kernel::{Op, Result, Term};

use super::atom::{at_address, is_at, is_cell, is_mortal, is_own, is_shared_cell, share_a_ghost};
use super::{Placed, State, Zone, in_zone};
use crate::Fact;
use crate::goal::{Key, Outcome, Proof, is_about_maps, sides};
use crate::gps::law::ghost::joining;
use crate::gps::law::knowledge::is_knowledge;

/// How many earlier states of a location a new one is compared with.
const RECENT_STATES: usize = 3;

/// With more conjuncts than this about one thing, a new one is compared with few of them or none.
/// The rest waits for a stuck step, so that a long run of accesses does not take quadratic time.
pub(in crate::gps) const CROWD: usize = 12;

/// Among how many locations every two are compared when a proof is stuck.
pub(in crate::gps) const COMPARED_LOCATIONS: usize = 32;

const NORMAL_ZONES: [Zone; 3] = [Zone::Local, Zone::Shareable, Zone::Pending];

impl State {
    /// Learns what `new` implies together with the conjuncts that have its key.
    pub(super) fn learn_from(&mut self, proof: &Proof<'_>, new: &Placed) -> Outcome<()> {
        let (zone, held) = new;
        // What is arriving may be the very thing that a stale write still carries.
        if *zone == Zone::Arriving {
            return Ok(());
        }
        if let Op::Gps(GpsOp::Share | GpsOp::Alive) = held.term.op() {
            let limits = proof.prover.by(GpsRule::FractionLimits, [held.term.clone()], [])?;
            self.derive_across(
                proof,
                &proof.prover.conjunct(&limits, 0)?,
                std::slice::from_ref(new),
            )?;
        }
        // Whatever is pending can be copied, so it must be compatible with itself.
        let is_doubled = *zone == Zone::Pending && !is_knowledge(proof, &self.facts, &held.term)?;
        if is_doubled {
            self.fetch(proof, new, *zone)?;
            self.compare(proof, new, new)?;
        }
        let mut others: Vec<Placed> = Vec::new();
        for zone in NORMAL_ZONES {
            others
                .extend(self.zones[zone].under(held.key).rev().map(|other| (zone, other.clone())));
        }
        if is_own(&held.term) {
            // To learn from a piece is to use it, so a child leaves its parent's pieces alone.
            others.retain(|(_, other)| {
                share_a_ghost(&other.term, &held.term)
                    && (other.is_duplicable || other.serial > self.inherited)
            });
            if others.len() > crowd(&held.term) {
                others.truncate(1);
            }
            others.extend(std::iter::repeat_n(new.clone(), if is_doubled { 2 } else { 1 }));
            self.learn_validity(proof, &others)?;
        } else if let Op::Gps(GpsOp::Before(_) | GpsOp::After(_)) = held.term.op() {
            others.iter().try_for_each(|other| self.compare(proof, new, other))?;
        } else if is_occupant(&held.term) {
            let mut recent = others.iter().take(if others.len() > CROWD && is_at(&held.term) {
                0
            } else {
                RECENT_STATES
            });
            recent.try_for_each(|other| self.compare(proof, new, other))?;
        }
        Ok(())
    }

    /// Learns all that the conjuncts imply pair by pair. That is quadratic, so it waits for a stuck step.
    pub(in crate::gps) fn compare_all(&mut self, proof: &Proof<'_>) -> Outcome<()> {
        self.compare_lives(proof)?;
        self.unite_ghosts(proof)?;
        self.sum_up_ghosts(proof)?;
        self.compare_locations(proof)
    }

    /// Learns that two lives at one address are one, if neither has ended.
    fn compare_lives(&mut self, proof: &Proof<'_>) -> Outcome<()> {
        let mut living: Vec<[Placed; 2]> = Vec::new();
        for placed in self.zones.all().into_iter().rev().filter(|(zone, _)| !zone.is_awaited()) {
            let life =
                placed.1.term.args().get(1).and_then(life_of).filter(|_| is_at(&placed.1.term));
            if let Some(alive) = life.map(|life| self.living(proof, life)).transpose()?.flatten()
                && living.iter().all(|[_, other]| *other != alive)
                && living.len() < COMPARED_LOCATIONS
            {
                living.push([placed, alive]);
            }
        }
        for (index, a) in living.iter().enumerate() {
            for b in &living[..index] {
                if proof.are_equal(&self.facts, &a[0].1.term.args()[0], &b[0].1.term.args()[0])? {
                    let [left, right] = [a, b].map(|[at, alive]| at.1.term.beside(&alive.1.term));
                    let lemma = proof.prover.by(GpsRule::Overlap, [left?, right?], [])?;
                    self.derive_across(proof, &lemma, &[a.clone(), b.clone()].concat())?;
                    self.compare(proof, &a[0], &b[0])?;
                }
            }
        }
        Ok(())
    }

    fn compare_locations(&mut self, proof: &Proof<'_>) -> Outcome<()> {
        let mut locations = self.zones.all();
        locations.retain(|(zone, held)| *zone != Zone::Arriving && is_occupant(&held.term));
        let recent = &locations[locations.len().saturating_sub(COMPARED_LOCATIONS)..];
        for (index, a) in recent.iter().enumerate() {
            for b in &recent[..index] {
                let addresses = Key::subject(&a.1.term).zip(Key::subject(&b.1.term));
                let distance = addresses.and_then(|(a, b)| self.facts.distance(a, b));
                if distance.is_none_or(|distance| distance.bits() == 0) {
                    self.compare(proof, a, b)?;
                }
            }
        }
        Ok(())
    }

    /// Moves ghost state and lives to the oldest name that is provably equal to its own, so that pieces meet.
    pub(in crate::gps) fn unite_ghosts(&mut self, proof: &Proof<'_>) -> Outcome<()> {
        let mut pieces = self.zones.all();
        pieces.retain(|(_, held)| is_own(&held.term) || *held.term.op() == GpsOp::Alive.into());
        let mut names: Vec<&Term> =
            pieces.iter().filter_map(|(_, held)| Key::subject(&held.term)).collect();
        names.sort_by_key(|name| name.newest_variable());
        names.dedup();
        names.truncate(COMPARED_LOCATIONS);
        for placed @ (zone, held) in &pieces {
            let [name, _] = held.term.args() else { continue };
            for older in names.iter().take_while(|older| **older != name) {
                if proof.are_equal(&self.facts, name, older)? {
                    let renamed = at_address(&held.term, older)?;
                    self.take(proof, placed, *zone)?;
                    self.zones[*zone].remove(held);
                    let renaming = proof.transport(&self.facts, &held.term, &renamed)?;
                    self.exchange(proof, zone.lift(proof, renaming)?);
                    self.hold(proof, &zone.wrap(&renamed)?)?;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Learns that the sum of all the pieces of each ghost variable is valid, where they are a crowd.
    fn sum_up_ghosts(&mut self, proof: &Proof<'_>) -> Outcome<()> {
        let mut pieces = self.zones.all();
        pieces.retain(|(zone, held)| NORMAL_ZONES.contains(zone) && is_own(&held.term));
        while let Some((_, first)) = pieces.first().cloned() {
            let together: Vec<Placed>;
            (together, pieces) =
                pieces.into_iter().partition(|(_, it)| share_a_ghost(&it.term, &first.term));
            if together.len() > crowd(&first.term) {
                self.learn_validity(proof, &together)?;
            }
        }
        Ok(())
    }

    fn learn_validity(&mut self, proof: &Proof<'_>, pieces: &[Placed]) -> Outcome<()> {
        let joined = joining(proof, pieces.iter().map(|(_, piece)| &piece.term))?;
        let valid = proof.prover.by(GpsRule::OwnValid, [sides(&joined)?.1.clone()], [])?;
        self.derive_across(proof, &proof.prover.cut(&joined, &valid)?, pieces)
    }

    fn compare(&mut self, proof: &Proof<'_>, a: &Placed, b: &Placed) -> Outcome<()> {
        let is_one_trace =
            is_at(&a.1.term) && is_at(&b.1.term) && a.1.term.args()[1] == b.1.term.args()[1];
        match comparison(proof, &a.1.term, &b.1.term)? {
            // That two states are comparable is a disjunction, which would slow every later question.
            Some(lemma) if is_one_trace && proof.holds(&self.facts, sides(&lemma)?.1)? => Ok(()),
            Some(lemma) => self.derive_across(proof, &lemma, &[a.clone(), b.clone()]),
            None => Ok(()),
        }
    }

    /// Learns the right side of `lemma`, whose left side is `conjuncts` without their modalities.
    fn derive_across(
        &mut self,
        proof: &Proof<'_>,
        lemma: &Fact,
        conjuncts: &[Placed],
    ) -> Outcome<()> {
        let formula = sides(lemma)?.1;
        if formula.newest_variable().is_none() && proof.holds(&self.facts, formula)? {
            return Ok(());
        }
        self.facts.mark_implied(formula);
        if *formula.op() == Op::And {
            formula.args().iter().for_each(|part| self.facts.mark_implied(part));
        }
        if conjuncts.iter().all(|(zone, _)| *zone == Zone::Local) {
            return proof.derive(self, lemma);
        }
        let shareable = in_zone(conjuncts, Zone::Shareable)?;
        let pending = in_zone(conjuncts, Zone::Pending)?;
        let mut placed =
            proof.prover.by(GpsRule::Compatible, [shareable.clone(), pending.clone()], [lemma])?;
        for (zone, part) in [(Zone::Shareable, shareable), (Zone::Pending, pending)] {
            if let Some(gather) = zone.gather(proof, &part)? {
                placed = proof.prover.cut(&gather, &placed)?;
            }
        }
        proof.derive(self, &placed)
    }
}

/// How many pieces of the ghost variable of `piece` are a crowd. Sums of maps cost far more than others.
fn crowd(piece: &Term) -> usize {
    if is_about_maps(piece) { CROWD / 4 } else { CROWD }
}

fn is_occupant(atom: &Term) -> bool {
    is_cell(atom) || is_at(atom) || is_shared_cell(atom)
}

/// The lemma that two conjuncts about addresses give, if it says anything.
fn comparison(proof: &Proof<'_>, a: &Term, b: &Term) -> Result<Option<Fact>> {
    let rule = |rule: GpsRule, a: &Term, b: &Term| {
        proof.prover.by(rule, [a.clone(), b.clone()], []).map(Some)
    };
    match (a.args(), b.args()) {
        _ if let Op::Gps(GpsOp::Before(_)) = a.op() => {
            Ok(rule(GpsRule::StampOrder, a, b).ok().flatten())
        }
        _ if let Op::Gps(GpsOp::After(_)) = a.op() => {
            Ok(rule(GpsRule::StampOrder, b, a).ok().flatten())
        }
        // The address of a life that may have ended says nothing.
        _ if is_mortal(a) != is_mortal(b) || !is_occupant(a) || !is_occupant(b) => Ok(None),
        _ if is_shared_cell(a) && is_shared_cell(b) && a.args()[1] == b.args()[1] => Ok(None),
        _ if is_shared_cell(a) || is_shared_cell(b) => rule(GpsRule::Overlap, a, b),
        _ if is_cell(a) && (is_cell(b) || is_at(b)) => rule(GpsRule::Distinct, a, b),
        _ if is_at(a) && is_cell(b) => rule(GpsRule::Distinct, b, a),
        ([_, protocol, s], [_, other, t]) if is_at(a) && is_at(b) => {
            let is_before = |s, t| {
                proof.theory().order(protocol, s, t).is_ok_and(|it| *it.op() == Op::Bool(true))
            };
            if protocol == other && (is_before(s, t) || is_before(t, s)) {
                Ok(None)
            } else {
                rule(GpsRule::SameTrace, a, b)
            }
        }
        _ => Ok(None),
    }
}
