//! A loop's invariant: what is stated, beside whatever else was at hand and stays so.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Op, Term};

use super::{Changing, Join};
use crate::Fact;
use crate::goal::{Late, Outcome, Proof, sides};
use crate::gps::state::Zones;

/// What each turn of a loop must leave for the next.
#[derive(Clone)]
pub(in crate::gps) struct Invariant {
    /// What the user stated, or `auto` guessed.
    pub(in crate::gps) stated: Term,
    /// The variables that the loop assigns, whose stand-ins `stated` may mention.
    pub(in crate::gps) changing: Changing,
    /// The rest of what was at hand on entry.
    pub(in crate::gps) frame: Zones,
    /// The stated part, and as much of the frame as the proof uses.
    pub(in crate::gps) whole: Late,
    /// The postcondition of the loop's body.
    pub(in crate::gps) turn: Late,
}

impl Invariant {
    pub(in crate::gps) fn new(stated: Term, changing: Changing, frame: Zones) -> Invariant {
        Invariant { stated, changing, frame, whole: Late::default(), turn: Late::default() }
    }

    /// The triple of the loop `program`. The invariant grows until the body needs nothing more.
    pub(super) fn build(&self, proof: &Proof<'_>, join: &Join, program: &Term) -> Outcome<Fact> {
        let (result, mut whole) = (&join.sequel.result, self.changing.closed(&self.stated)?);
        let (goes_on, done) = (result.equals(&Term::int(0)?)?, join.post.get()?.at(result)?);
        loop {
            proof.spend(10)?;
            self.turn.set(Term::of(Op::If, [&goes_on, &whole, &done])?.bind(result)?);
            self.whole.set(whole.clone());
            let body = proof.including(proof.build(join.inside)?, &whole)?;
            if *sides(&body)?.0 == whole {
                return Ok(proof.prover.by(GpsRule::Repeat, [program.clone()], [&body])?);
            }
            whole = sides(&body)?.0.clone();
        }
    }
}
