//! Adding one conjunct to a state.

use std::rc::Rc;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};

use super::atom::{atoms_of, is_own, is_stake};
use super::{Event, State, Zone};
use crate::goal::{Held, Key, Outcome, Proof};
use crate::gps::law::fraction::fraction_of;
use crate::gps::law::knowledge::is_knowledge;

impl State {
    /// Puts a conjunct that is in hand in its zone, and learns what it implies beside the others.
    pub(in crate::gps) fn hold(&mut self, proof: &Proof<'_>, conjunct: &Term) -> Outcome<()> {
        let (zone, atom) = Zone::of(conjunct);
        let is_duplicable = zone == Zone::Pending || is_knowledge(proof, &self.facts, atom)?;
        let key = Key::of(atom, &self.facts);
        if is_duplicable && self.zones[zone].under(key).any(|held| held.term == *atom) {
            return Ok(());
        }
        let (serial, term, origin) = (proof.tick(1), atom.clone(), self.place);
        let held = Rc::new(Held { serial, key, term, is_duplicable, origin });
        self.drop_inherited(proof, atom)?;
        self.learn_from(proof, &(zone, Rc::clone(&held)))?;
        self.zones[zone].insert(held);
        Ok(())
    }

    /// Puts at hand a copy of some `knowledge` that is in hand.
    pub(in crate::gps) fn keep_a_copy(
        &mut self,
        proof: &Proof<'_>,
        knowledge: &Term,
    ) -> Outcome<()> {
        self.hold(proof, knowledge)?;
        let zone = Zone::of(knowledge).0;
        self.identify(knowledge)?.iter().try_for_each(|placed| self.take(proof, placed, zone))
    }

    /// In a forked thread, drops the parent's copy of whatever `gained` is, or keeps in escrow.
    ///
    /// The child starts with all that its parent has, and the parent gives up what the child used.
    /// If the child receives a cell that it also inherited, the parent has yet to send that cell.
    /// A proof from the inherited copy would take the cell away from the parent.
    fn drop_inherited(&mut self, proof: &Proof<'_>, gained: &Term) -> Outcome<()> {
        let received = match gained.shape() {
            _ if self.inherited == 0 => return Ok(()),
            (Op::Gps(GpsOp::Packed), [escrow]) => {
                atoms_of(proof.prover, &proof.theory().escrow(escrow)?[1])?
            }
            _ => vec![gained.clone()],
        };
        let is_divisible = |it: &Term| is_own(it) || is_stake(it) || fraction_of(it).is_some();
        for atom in received.iter().filter(|atom| !is_divisible(atom)) {
            let local = self.zones[Zone::Local].clone();
            for held in local.under(Key::of(atom, &self.facts)) {
                if held.serial < self.inherited && !held.is_duplicable {
                    self.zones[Zone::Local].remove(held);
                    self.trail.record([Event::DroppedInherited]);
                }
            }
        }
        Ok(())
    }
}
