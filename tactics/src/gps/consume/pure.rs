//! Wanted formulas. An equation may give an unknown its value.

use palisade_kernel::{Op, Term};

use super::{Consumer, Phase, Plan, Role, Subgoal, Ways};
use crate::goal::Outcome;

impl Consumer<'_> {
    pub(super) fn ways_to_hold(
        &self,
        plan: &Plan,
        subgoal: &Subgoal,
        phase: Phase,
    ) -> Outcome<Ways> {
        let (formula, mut next) = (&subgoal.term, plan.clone());
        let is_settled = plan.unifier.is_settled(formula);
        if *formula.op() == Op::Exists
            && !(is_settled && self.proof.holds(&plan.state.facts, formula)?)
        {
            return self.ways_to_witness(plan, subgoal);
        }
        if subgoal.role == Role::Consume {
            next.lemma([formula], |proof, state, [formula]| {
                Ok(proof.assertion(&proof.prove(&state.facts, &formula)?)?)
            });
        }
        match formula.shape() {
            _ if is_settled => drop(self.proof.prove(&plan.state.facts, formula)?),
            (Op::And, parts) => next.check_all(parts.iter().cloned()),
            (Op::Eq, _) if next.unifier.solve(formula)? => next.check_all([formula.clone()]),
            (Op::Or, parts) if phase >= Phase::Branching => {
                let way = |part: &Term| {
                    let mut way = next.clone();
                    way.check_all([part.clone()]);
                    way
                };
                return Ok(Ways::Any(parts.iter().map(way).collect()));
            }
            _ => return Ok(Ways::Later),
        }
        next.only()
    }
}
