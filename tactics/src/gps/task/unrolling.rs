//! The proof of a loop whose turns are run one by one.
//!
//! The kernel has only the rule with an invariant. Here the invariant is worked out when the proof
//! is built: it is the disjunction, over the turns, of just what each turn used.

use std::rc::Rc;

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::{Join, Piece, Position, Sequel, Setting};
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
        let result = proof.prover.fresh("_again", Sort::Int)?;
        let start = Sequel::to(
            result,
            Position::Before(piece.part(0)?),
            after.setting(outside, turn.clone()),
        );
        let unrolling = Unrolling { again: Join::new(proof, &state, start, None), after, turn };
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
        let (invariant, result) = (any_of(disjuncts.to_vec())?, &self.after.sequel.result);
        let (goes_on, done) = (result.equals(&Term::int(0)?)?, self.after.post.get()?.at(result)?);
        self.turn.set(Term::of(Op::If, [&goes_on, &invariant, &done])?.bind(result)?);
        self.again.post.set(invariant.bind(&self.again.sequel.result)?);
        Ok(invariant)
    }
}
