//! Side conditions: claims that a goal proves on the way, from its facts and the theorems at hand.

use palisade_kernel::{Op, Term};

use super::{Goal, attempt};
use crate::Fact;
use crate::goal::{Facts, Outcome, Unifier};

impl<'a> Goal<'a> {
    /// A proof of `claim` from the goal's facts, by the session's solver.
    pub(crate) fn lemma(&self, claim: &Term) -> Outcome<Fact> {
        self.lemma_by(claim, self.session.solvers.any)
    }

    /// A proof of `claim` from the goal's facts: one from before, or else the one that `prove` finds.
    pub(crate) fn lemma_by(
        &self,
        claim: &Term,
        prove: impl FnOnce(Goal<'a>) -> Outcome<()>,
    ) -> Outcome<Fact> {
        if let Some(fact) = self.recall(claim) {
            return Ok(fact);
        }
        let inner = self.subgoal(claim.clone());
        prove(inner.clone())?;
        Ok(self.remember(inner.build()?))
    }

    /// A proof of the closed `statement`, which `prove` is given at most one chance to find.
    pub(crate) fn closed_lemma(
        &self,
        statement: &Term,
        prove: impl FnOnce(Goal<'a>) -> Outcome<()>,
    ) -> Outcome<Option<Fact>> {
        let alone = Goal { facts: Facts::default(), checked: 0, lost: None, ..self.clone() };
        match alone.recall(statement) {
            None if self.session.tried.borrow_mut().insert(statement.clone()) => {
                attempt(alone.lemma_by(statement, prove))
            }
            known => Ok(known),
        }
    }

    /// A proof of the closed `statement` by induction, if there is one.
    pub(crate) fn inductive_lemma(&self, statement: &Term) -> Outcome<Option<Fact>> {
        self.closed_lemma(statement, self.session.solvers.inductive)
    }

    fn recall(&self, claim: &Term) -> Option<Fact> {
        let is_usable = |fact: &&Fact| {
            fact.sequent().assumptions.iter().all(|assumed| self.facts.contains(assumed))
        };
        self.session.proved.borrow().get(claim).filter(is_usable).cloned()
    }

    /// Keeps `fact` for whoever next asks for its claim.
    pub(crate) fn remember(&self, fact: Fact) -> Fact {
        self.session.proved.borrow_mut().insert(fact.claim().clone(), fact.clone());
        fact
    }

    /// A proof of `claim`, if it is assumed or is an instance of a theorem at hand.
    pub(crate) fn by_theorem(&self, claim: &Term) -> Outcome<Option<Fact>> {
        if self.facts.contains(claim) {
            return self.prove(claim).map(Some);
        }
        let (proof, facts) = (self.proof(), &self.facts);
        for lemma in self.lemmas.iter().filter(|lemma| lemma.core().op() == claim.op()) {
            let mut unifier = Unifier::default();
            let instance = lemma.instance(proof.prover, &mut unifier)?;
            let Some(equations) = unifier.unify(&instance.claim, claim)? else { continue };
            for equation in &equations {
                unifier.solve(&unifier.apply(equation)?)?;
            }
            unifier.settle()?;
            let fact = instance.conclude(proof, facts, &unifier);
            if let Some(fact) = attempt(fact.and_then(|fact| proof.restate(facts, fact, claim)))? {
                return Ok(Some(fact));
            }
        }
        Ok(None)
    }

    /// The claims at hand that apply `op`, with no quantifier or premise before them.
    pub(crate) fn hypotheses(&self, op: impl Into<Op>) -> Outcome<Vec<Fact>> {
        let op = op.into();
        let assumed = self.facts.since(0).filter(|claim| *claim.op() == op);
        let applied = self.lemmas.iter().filter(|lemma| *lemma.fact.claim().op() == op);
        let applied = applied.map(|lemma| Ok(lemma.fact.clone()));
        assumed.map(|claim| self.prove(claim)).chain(applied).collect()
    }

    /// The equivalences at hand, for the normaliser.
    pub(crate) fn equivalences(&self) -> Vec<Fact> {
        let lemmas = self.lemmas.iter().filter(|lemma| *lemma.core().op() == Op::And);
        lemmas.map(|lemma| lemma.fact.clone()).collect()
    }
}
