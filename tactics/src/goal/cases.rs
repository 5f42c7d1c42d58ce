//! Steps on the pure facts of a goal, in any logic: splitting into cases, learning, and absurdity.

use palisade_kernel::pure::PureRule;
use palisade_kernel::{Op, Sort, Term};

use super::{Facts, Hole, Outcome, Proof, sides};
use crate::Fact;

/// A goal of any logic, as far as its pure facts go.
pub(crate) trait Branch: Clone {
    /// The hole that the goal's proof fills.
    fn hole(&self) -> Hole;

    /// Makes the goal that of another hole.
    fn move_to(&mut self, hole: Hole);

    /// What its proof may assume.
    fn facts(&self) -> &Facts;

    fn facts_mut(&mut self) -> &mut Facts;

    /// A claim that would fill the hole. It is asked for only when the proof is built, since a
    /// postcondition may be inferred later.
    fn claim(&self) -> impl Fn() -> Outcome<Term> + 'static;
}

/// One side of a split into cases.
pub(crate) struct Case<G> {
    pub(crate) goal: G,
    /// The condition, or its negation.
    pub(crate) fact: Fact,
}

impl Proof<'_> {
    /// The goal where `condition` holds, and the goal where it does not.
    pub(crate) fn cases<G: Branch>(&self, goal: &G, condition: &Term) -> Outcome<[Case<G>; 2]> {
        let ([then, otherwise], test) = ([self.hole(), self.hole()], condition.clone());
        self.fill(goal.hole(), vec![then, otherwise], move |proof| {
            let mut cases = vec![proof.build(then)?, proof.build(otherwise)?];
            if proof.is_affine() && *cases[0].claim().sort() != Sort::Bool {
                cases = proof.with_one_frame(cases)?;
            }
            Ok(proof.prover.by(PureRule::Cases, [test.clone()], &cases)?)
        });
        let case = |hole: Hole, formula: &Term| -> Outcome<Case<G>> {
            let (mut goal, fact) = (goal.clone(), self.prover.assume(formula)?);
            goal.move_to(hole);
            goal.facts_mut().add(fact.clone());
            Ok(Case { goal, fact })
        };
        Ok([case(then, condition)?, case(otherwise, &condition.negated()?)?])
    }

    /// As [`Proof::cases`], but there is only one case if the facts already settle `condition`.
    pub(crate) fn decide<G: Branch>(&self, goal: G, condition: &Term) -> Outcome<Vec<Case<G>>> {
        for formula in [condition, &condition.negated()?] {
            if let Some(fact) = self.attempt(self.prove(goal.facts(), formula))? {
                return Ok(vec![Case { goal, fact }]);
            }
        }
        Ok(self.cases(&goal, condition)?.into())
    }

    /// Proves `goal` if its facts from position `first` on contradict the others. Tells whether so.
    pub(crate) fn close_if_absurd(&self, goal: &impl Branch, first: usize) -> Outcome<bool> {
        let Some(absurdity) = self.refute(goal.facts(), first)? else { return Ok(false) };
        let claim = goal.claim();
        self.fill(goal.hole(), Vec::new(), move |proof| {
            proof.deduce(std::slice::from_ref(&absurdity), &claim()?)
        });
        Ok(true)
    }

    /// Adds to the facts the pure right side of `lemma`, whose left side is at hand and stays so.
    pub(crate) fn derive(&self, goal: &mut impl Branch, lemma: &Fact) -> Outcome<()> {
        let (formula, lemma) = (sides(lemma)?.1.clone(), lemma.clone());
        if *formula.op() != Op::Bool(true) && !goal.facts().contains(&formula) {
            goal.facts_mut().add(self.prover.assume(&formula)?);
            let hole = self.learn(goal.hole(), formula, move |_| Ok(lemma.clone()));
            goal.move_to(hole);
        }
        Ok(())
    }
}
