//! Finding what a thread must show at an atomic location: its stake, its stamps, and a part of the
//! location's life.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Term};

use super::atom::is_stake;
use super::{Placed, State, Zone};
use crate::goal::{Key, Outcome, Proof, rational, sides};
use crate::gps::law::ghost::joining;

impl State {
    /// Puts in hand, as one local stake, all those in the location of `at`. Gives it, or `emp`.
    pub(in crate::gps) fn take_stakes(&mut self, proof: &Proof<'_>, at: &Term) -> Outcome<Term> {
        let [address, protocol, state] = at.args() else { return Ok(Term::star([])?) };
        let Some(total) = proof.theory().total(protocol, state)? else {
            return Ok(Term::star([])?);
        };
        let sample = Term::of(GpsOp::Stake, [address, protocol, &total])?;
        let (key, mut pieces) = (Key::of(&sample, &self.facts), Vec::new());
        let mut held: Vec<Placed> = self.zones.usable(key).collect();
        held.extend(self.zones[Zone::Local].akin(key).into_iter().map(|it| (Zone::Local, it)));
        held.retain(|(_, it)| is_stake(&it.term) && it.term.args()[1].op() == protocol.op());
        for placed in held {
            let here = sample.with_last(&placed.1.term.args()[2])?;
            if let Some(lemma) =
                proof.attempt(proof.transport(&self.facts, &placed.1.term, &here))?
            {
                self.take(proof, &placed, Zone::Local)?;
                self.exchange(proof, lemma);
                pieces.push(here);
            }
        }
        let joined = joining(proof, &pieces)?;
        let stake = sides(&joined)?.1.clone();
        if pieces.len() > 1 {
            self.exchange(proof, joined);
        }
        Ok(stake)
    }

    /// A usable part of `life` that is surely positive, a local one if there is any.
    pub(in crate::gps) fn living(&self, proof: &Proof<'_>, life: &Term) -> Outcome<Option<Placed>> {
        let whole = Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?;
        for placed in self.zones.usable(Key::of(&whole, &self.facts)) {
            if let (Op::Gps(GpsOp::Alive), [held, fraction]) = placed.1.term.shape()
                && held == life
                && proof.holds(&self.facts, &rational::is_positive(fraction)?)?
            {
                return Ok(Some(placed));
            }
        }
        Ok(None)
    }

    /// The newest conjunct with this `head` that does not wait for a fence.
    pub(in crate::gps) fn newest(&self, head: &GpsOp) -> Option<Term> {
        let has_head = |it: &Term| matches!(it.op(), Op::Gps(op) if op == head);
        let all = self.zones.all().into_iter();
        let found = all.filter(|(zone, held)| !zone.is_awaited() && has_head(&held.term));
        found.max_by_key(|(_, held)| held.serial).map(|(_, held)| held.term.clone())
    }

    /// The `latest(k)` at hand, or else `latest(0)`, which costs nothing.
    pub(in crate::gps) fn latest_stamp(&self) -> Result<Term> {
        self.newest(&GpsOp::Latest).map_or_else(|| Term::of(GpsOp::Latest, [&Term::int(0)?]), Ok)
    }
}
