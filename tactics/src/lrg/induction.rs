//! Induction on a recursive predicate that stands beside others, by way of the magic wand.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::heap::is_pure;
use super::{Goal, Search};
use crate::goal::{Outcome, Stuck, Unifier, sides};

impl Search<'_> {
    /// Reduces a goal `forall x…. predicate |- invariant` to its inductive step.
    pub(super) fn induct(&self, goal: &Goal, predicate: &Term, invariant: &Term) -> Outcome<Goal> {
        let template = invariant.abstracted(predicate.args())?;
        let hypothesis = |part: &Term, _| {
            (part.op() == predicate.op()).then(|| template.filled(part.args())).transpose()
        };
        let body = self.theory().unfold(predicate)?.rewrite(hypothesis)?;
        let [step] = self.reduce(
            goal,
            SeparationRule::LeastFixpoint,
            &[predicate],
            &[],
            [body.entails(invariant)?],
        );
        Ok(step)
    }

    /// Proves an entailment from a heap by induction on one of its predicates, whose arguments must be variables.
    pub(super) fn by_induction(&self, goal: &Goal) -> Outcome<()> {
        for predicate in goal.left().conjuncts().filter(|conjunct| self.is_recursive(conjunct)) {
            if self.attempt(self.induct_on(goal, predicate))?.is_some() {
                return Ok(());
            }
        }
        Err(Stuck::misuse("no induction on a predicate at hand proves this"))
    }

    fn induct_on(&self, goal: &Goal, predicate: &Term) -> Outcome<()> {
        let (frame, params) = (goal.left().without(predicate)?, predicate.args());
        let is_affected =
            |fact: &&Term| is_pure(fact) && params.iter().any(|param| fact.mentions(param));
        let condition = Term::and(goal.facts.since(0).filter(is_affected).cloned())?;
        let invariant = condition.implies(&Term::of(LrgOp::Wand, [&frame, goal.right()])?)?;
        let statement = predicate.entails(&invariant)?.quantified(&Op::Forall, params)?;
        let general = self.once(goal, &statement, |whole| {
            self.entail(self.induct(&whole, predicate, &invariant)?)
        })?;
        let instance = self.prover.specialise(
            &general.ok_or_else(|| Stuck::misuse("the inductive step fails"))?,
            params,
        )?;
        let branch =
            self.by(SeparationRule::Branch, [&invariant], [&self.prove(&goal.facts, &condition)?])?;
        let wand = self.prover.cut(&instance, &self.prover.conjunct(&branch, 0)?)?;
        self.close(
            goal.hole,
            self.prover.cut(&wand, &self.by(LrgRule::WandElim, [&frame, goal.right()], [])?)?,
        );
        Ok(())
    }

    /// Uses up a magic wand on the left of `goal`, if what it needs is there too.
    pub(super) fn use_wand(&self, goal: &Goal) -> Outcome<Option<Goal>> {
        for wand in goal.left().conjuncts().filter(|conjunct| *conjunct.op() == LrgOp::Wand.into())
        {
            let found = self.extract(
                goal,
                &goal.left().without(wand)?,
                &wand.args()[0],
                &mut Unifier::default(),
            );
            if let Some(argument) = self.attempt(found)? {
                let elimination =
                    self.by(LrgRule::WandElim, [sides(&argument)?.1, &wand.args()[1]], [])?;
                return self
                    .weaken(goal.clone(), self.prover.cut(&argument, &elimination)?)
                    .map(Some);
            }
        }
        Ok(None)
    }
}
