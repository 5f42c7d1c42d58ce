//! Using claims that are assumed: the laws of Figs. 9 and 10 that have premises.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::{Op, Term};

use super::heap::has;
use super::meet::reaches;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, sides};

impl Search<'_> {
    /// The claims at hand in `goal` that apply `op`, with no quantifier or premise before them.
    fn hypotheses(&self, goal: &Goal, op: &Op) -> Outcome<Vec<Fact>> {
        let assumed = goal.facts.since(0).filter(|claim| claim.op() == op);
        let applied = self.lemmas.iter().filter(|lemma| lemma.fact.claim().op() == op);
        assumed
            .map(|claim| self.prove(&goal.facts, claim))
            .chain(applied.map(|lemma| Ok(lemma.fact.clone())))
            .collect()
    }

    /// Proves an entailment by `plain`, or failing that, after entailments at hand have weakened its left side.
    pub(super) fn weakening(
        &self,
        goal: Goal,
        plain: fn(&Self, Goal) -> Outcome<()>,
    ) -> Outcome<()> {
        self.or_else(plain(self, goal.clone()), || {
            self.weakened_by(&goal, &self.hypotheses(&goal, &Op::Entails)?, plain)
        })
    }

    /// Whether `plain` proves `goal` after some of `lemmas`, each used once.
    fn weakened_by(
        &self,
        goal: &Goal,
        lemmas: &[Fact],
        plain: fn(&Self, Goal) -> Outcome<()>,
    ) -> Outcome<bool> {
        let proves = |goal: Goal, lemmas: &[Fact]| {
            let outcome = plain(self, goal.clone());
            self.or_else(outcome, || self.weakened_by(&goal, lemmas, plain))
        };
        for (position, lemma) in lemmas.iter().enumerate() {
            let Some(exposed) = self.exposing(goal, sides(lemma)?.0)? else { continue };
            let others = [&lemmas[..position], &lemmas[position + 1..]].concat();
            let outcome = self.weaken_within(exposed, lemma).and_then(|next| proves(next, &others));
            if self.attempt(outcome)?.is_some() {
                return Ok(true);
            }
        }
        let is_covered = |part: &Term| {
            lemmas.iter().any(|lemma| sides(lemma).is_ok_and(|(old, _)| reaches(part, old)))
        };
        let is_split = |it: &&Term| *it.op() == Op::Or && it.args().iter().any(is_covered);
        let Some(disjunction) = goal.left().conjuncts().find(is_split) else { return Ok(false) };
        let cases = self.disjuncts(goal, disjunction)?;
        Ok(self.attempt(cases.into_iter().try_for_each(|case| proves(case, lemmas)))?.is_some())
    }

    /// `goal` with `part` within reach on its left, if it is there or is a part of a `same`.
    fn exposing(&self, goal: &Goal, part: &Term) -> Outcome<Option<Goal>> {
        if reaches(goal.left(), part) {
            return Ok(Some(goal.clone()));
        }
        let (Op::Lrg(LrgOp::Same), [kept]) = part.shape() else { return Ok(None) };
        for conjunct in goal.left().conjuncts().filter(|conjunct| conjunct.op() == part.op()) {
            if let Ok(rest) = conjunct.args()[0].without(kept) {
                let law = self.by(LrgRule::SplitSame, [kept, &rest], [])?;
                return self.weaken(goal.clone(), self.prover.conjunct(&law, 0)?).map(Some);
            }
        }
        Ok(None)
    }

    /// `goal`, with the three parts of each fence at hand among its facts.
    pub(super) fn with_fences_opened(&self, goal: &Goal) -> Outcome<Goal> {
        let mut opened = goal.clone();
        for fence in self.hypotheses(goal, &LrgOp::Fences.into())? {
            let (invariant, action) = sides(&fence)?;
            let law = self.by(LrgRule::Fences, [invariant, action], [])?;
            let meaning = self.prover.modus_ponens(&self.prover.conjunct(&law, 0)?, &fence)?;
            for position in 0..3 {
                opened.facts.add(self.prover.conjunct(&meaning, position)?);
            }
        }
        Ok(opened)
    }

    /// Whether `goal`, which is `p |- matches(p, true)`, holds since a part of `p` is assumed
    /// to be precise, and the rest is.
    pub(super) fn precise_in_parts(&self, goal: &Goal) -> Outcome<bool> {
        let meaning = |precision: &Fact| -> Outcome<Fact> {
            let law = self.by(LrgRule::Precise, [&precision.claim().args()[0]], [])?;
            Ok(self.prover.modus_ponens(&self.prover.conjunct(&law, 0)?, precision)?)
        };
        for known in self.hypotheses(goal, &LrgOp::Precise.into())? {
            let part = &known.claim().args()[0];
            if part.conjuncts().count() == 0 || !has(goal.left(), part) {
                continue;
            }
            let claim = Term::of(LrgOp::Precise, [&goal.left().without(part)?])?;
            if let Some(rest) = self.attempt(self.lemma(goal, &claim))? {
                let parts = [meaning(&known)?, meaning(&rest)?];
                self.close(goal.hole, self.by(LrgRule::MatchStar, [], parts.each_ref())?);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
