//! Proving the premise of a theorem, which may be an entailment or a ghost move.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Term};

use super::Solver;
use crate::Fact;
use crate::goal::{Outcome, Stuck};
use crate::gps::state::State;

impl Solver<'_> {
    /// Proves `claim` from the facts of `state`, and none of its resources.
    pub(super) fn premise(&self, state: &State, claim: &Term) -> Outcome<Fact> {
        if *claim.sort() == Sort::Bool {
            return self.proof.prove(&state.facts, claim);
        }
        if let Some(hint) = self.consumer.hints.stating(claim) {
            return Ok(hint.fact.clone());
        }
        let (prover, mut state) = (self.proof.prover, state.clone());
        match claim.shape() {
            (Op::Forall, [function]) if let Op::Bind(binder) = function.op() => {
                let variable = state.names.fresh(prover, &binder.hint, binder.sort.clone())?;
                Ok(prover
                    .generalise(&self.premise(&state, &function.at(&variable)?)?, &[variable])?)
            }
            (Op::Implies, [condition, rest]) if *condition.sort() == Sort::Bool => {
                state.facts.add(prover.assume(condition)?);
                Ok(prover.discharge(condition, &self.premise(&state, rest)?)?)
            }
            (Op::And, parts) => {
                let parts = parts.iter().map(|part| self.premise(&state, part));
                self.proof.deduce(&parts.collect::<Outcome<Vec<_>>>()?, claim)
            }
            (Op::Entails | Op::Gps(GpsOp::Moves), _) => self
                .consumer
                .judgement(&state, claim)
                .map_err(|it| it.needed_for("the premise", claim)),
            _ => Err(Stuck::misuse("this premise must be proved first, and named after `using`")
                .needed_for("the premise", claim)),
        }
    }
}
