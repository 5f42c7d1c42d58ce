//! The proof of a loop whose turns are run one by one.
//!
//! The kernel has only the rule with an invariant. Here the invariant is worked out when the proof
//! is built: it is the disjunction, over the turns, of just what each turn used.

use std::rc::Rc;

use palisade_kernel::Term;
use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;

use super::{Join, Piece, Sequel, Setting};
use crate::Fact;
use crate::goal::{Late, Outcome, Proof, any_of};
use crate::gps::state::State;

/// A loop that has been entered.
#[derive(Clone)]
pub(in crate::gps) struct Unrolling {
    /// Leaving by this starts a turn.
    pub(in crate::gps) again: Rc<Join>,
    /// Leaving by this goes on after the loop.
    pub(in crate::gps) after: Rc<Join>,
    /// The postcondition of the body.
    pub(in crate::gps) turn: Late,
}

impl Unrolling {
    /// Enters the loop `piece`. The state that this gives is to leave by `again`, with 0.
    pub(in crate::gps) fn enter(
        proof: &Proof<'_>,
        state: State,
        piece: &Piece,
        outside: &Setting,
        sequel: Sequel,
    ) -> Outcome<(Unrolling, State)> {
        let (after, turn) = (Join::new(proof, &state, sequel, None), Late::default());
        let again =
            Join::before_a_turn(proof, &state, piece, after.setting(outside, turn.clone()))?;
        let unrolling = Unrolling { again, after, turn };
        let (this, program, inside) =
            (unrolling.clone(), piece.program.clone(), unrolling.after.inside);
        proof.fill(state.hole, vec![inside], move |proof| {
            let rest = this.after.build_rest(proof)?;
            let triple =
                proof.prover.by(GpsRule::Repeat, [program.clone()], [&this.body(proof)?])?;
            Ok(this.after.sequel.combine(
                proof,
                &proof.chain(&proof.build(inside)?, &triple)?,
                rest,
            )?)
        });
        Ok((unrolling, State { hole: inside, ..state }))
    }

    /// The triple of the body, from any turn. What a turn uses depends on what the next one does,
    /// so the turns are built last to first, and then again under the whole invariant.
    fn body(&self, proof: &Proof<'_>) -> Outcome<Fact> {
        let (starts, mut disjuncts) = (self.again.rests(), Vec::new());
        for start in starts.iter().rev() {
            self.settle(&disjuncts)?;
            disjuncts.push(self.again.build_case(proof, *start)?.1);
        }
        let invariant = self.settle(&disjuncts)?;
        let turns = starts.iter().rev().map(|start| Ok(self.again.build_case(proof, *start)?.0));
        Ok(match turns.collect::<Outcome<Vec<Fact>>>()?.as_slice() {
            [only] => only.clone(),
            turns => proof.prover.by(SeparationRule::OrElim, [invariant], turns)?,
        })
    }

    /// Makes the invariant the disjunction of `disjuncts`, and gives it.
    fn settle(&self, disjuncts: &[Term]) -> Outcome<Term> {
        let invariant = any_of(disjuncts.to_vec())?;
        self.turn.set(self.after.after_a_turn(&invariant)?);
        self.again.post.set(invariant.bind(&self.again.sequel.result)?);
        Ok(invariant)
    }
}
