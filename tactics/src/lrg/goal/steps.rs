//! Single steps backwards. Each fills the hole of a goal, and gives the goals for its premises.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Op, Rule, Term};

use super::{Failure, Goal};
use crate::Fact;
use crate::goal::{Hole, Outcome, Proof, sides};

/// A premise of a rule.
pub(crate) enum Premise {
    Proved(Fact),
    /// It is proved by whatever fills this hole.
    Open(Hole),
}

impl From<&Fact> for Premise {
    fn from(fact: &Fact) -> Premise {
        Premise::Proved(fact.clone())
    }
}

impl From<&Goal<'_>> for Premise {
    fn from(goal: &Goal<'_>) -> Premise {
        Premise::Open(goal.hole)
    }
}

impl<'a> Goal<'a> {
    /// Proves the goal by `rule` from `premises`.
    pub(crate) fn justify(&self, rule: impl Into<Rule>, terms: &[&Term], premises: Vec<Premise>) {
        let (rule, terms): (Rule, Vec<Term>) =
            (rule.into(), terms.iter().copied().cloned().collect());
        let open = premises.iter().filter_map(|premise| match premise {
            Premise::Proved(_) => None,
            Premise::Open(hole) => Some(*hole),
        });
        self.proof().fill(self.hole, open.collect(), move |proof| {
            let facts = premises.iter().map(|premise| match premise {
                Premise::Proved(fact) => Ok(fact.clone()),
                Premise::Open(hole) => proof.build(*hole),
            });
            let facts = facts.collect::<Outcome<Vec<_>>>()?;
            Ok(proof.prover.by(rule.clone(), terms.clone(), &facts)?)
        });
    }

    /// Proves the goal by `rule` from the facts `given` and then `claim`, for which it gives a goal.
    pub(crate) fn reduce(
        &self,
        rule: impl Into<Rule>,
        terms: &[&Term],
        given: &[&Fact],
        claim: Term,
    ) -> Goal<'a> {
        let next = self.subgoal(claim);
        let premises = given.iter().copied().map(Premise::from).chain([Premise::from(&next)]);
        self.justify(rule, terms, premises.collect());
        next
    }

    /// The goal of showing `A` instead, given the `implication` from `A` to the claim.
    pub(crate) fn suffices(&self, implication: Fact) -> Outcome<Goal<'a>> {
        let claim = sides(&implication)?.0.clone();
        let hole = self.proof().refine(self.hole, move |proof, shown| {
            Ok(proof.prover.modus_ponens(&implication, &shown)?)
        });
        Ok(self.at(hole, claim))
    }

    /// The goals for the parts of a claim that is `&&`, `forall` or `==>`.
    pub(crate) fn take_apart(mut self) -> Outcome<Vec<Goal<'a>>> {
        let (whole, prover) = (self.claim.clone(), self.prover());
        match whole.shape() {
            (Op::And, parts) => {
                let goals: Vec<Goal> =
                    parts.iter().map(|part| self.subgoal(part.clone())).collect();
                let holes = goals.iter().map(|part| part.hole).collect();
                self.proof().deduce_from(self.hole, holes, whole.clone());
                Ok(goals)
            }
            (Op::Implies, [premise, conclusion]) => {
                let assumed = prover.assume(premise)?;
                if let (Op::And, parts) = premise.shape() {
                    for position in (0..).take(parts.len()) {
                        self.facts.add(prover.conjunct(&assumed, position)?);
                    }
                }
                self.facts.add(assumed);
                Ok(vec![self.reduce(PureRule::Discharge, &[premise], &[], conclusion.clone())])
            }
            (Op::Forall, [binder]) => {
                let variable = self.variable_for(binder)?;
                Ok(vec![self.reduce(
                    PureRule::Generalise,
                    &[&variable],
                    &[],
                    binder.at(&variable)?,
                )])
            }
            _ => Err(Failure::NotCompound.into()),
        }
    }

    /// A fresh variable for `binder`, which the user can name.
    pub(crate) fn variable_for(&mut self, binder: &Term) -> Outcome<Term> {
        let Op::Bind(bound) = binder.op() else {
            return Err(Error::Shape("a binder").into());
        };
        Ok(self.names.fresh(self.prover(), &bound.hint, bound.sort.clone())?)
    }

    /// Replaces the left side of `lemma`, which is at hand, by its right side.
    pub(crate) fn weaken(self, lemma: Fact) -> Outcome<Goal<'a>> {
        let (old, new) = sides(&lemma).map(|(old, new)| (old.clone(), new.clone()))?;
        if old == new {
            return Ok(self);
        }
        let mut goals = self.pointwise(|inner| {
            let cut = move |proof: &Proof<'_>, shown| Ok(proof.prover.cut(&lemma, &shown)?);
            let hole = inner.proof().refine(inner.hole, cut);
            Ok(vec![inner.at(hole, inner.claim_with(&old, &new)?)])
        })?;
        Ok(goals.remove(0))
    }

    /// Replaces the right side of an entailment by the left side of `lemma`, which entails it.
    pub(crate) fn strengthen(&self, lemma: Fact) -> Outcome<Goal<'a>> {
        let claim = self.left().entails(sides(&lemma)?.0)?;
        let hole = self
            .proof()
            .refine(self.hole, move |proof, shown| Ok(proof.prover.cut(&shown, &lemma)?));
        Ok(self.at(hole, claim))
    }

    /// Replaces `predicate`, which is at hand, by its body.
    pub(crate) fn unfold(self, predicate: &Term) -> Outcome<Goal<'a>> {
        let lemma = self.rules().forwards(SeparationRule::Unfold, [predicate])?;
        self.weaken(lemma)
    }

    /// Adds to the facts each conjunct of the pure right side of `lemma`, whose left side is at hand.
    pub(crate) fn learn(mut self, lemma: &Fact) -> Outcome<Goal<'a>> {
        let (formula, rules) = (sides(lemma)?.1, self.rules());
        if let (Op::And, parts) = formula.shape() {
            return parts.iter().try_fold(self, |goal, part| {
                let projection = rules.by(SeparationRule::AndElim, [formula, part], [])?;
                goal.learn(&rules.cut(lemma, &projection)?)
            });
        }
        self.proof().derive(&mut self, lemma)?;
        Ok(self)
    }

    /// Replaces `existential`, which is at hand, by its body at the fresh `variable`.
    pub(crate) fn open_at(&self, existential: &Term, variable: &Term) -> Outcome<Goal<'a>> {
        let hole = self.proof().open(self.hole, existential.clone(), variable.clone());
        Ok(self.at(hole, self.claim_with(existential, &existential.args()[0].at(variable)?)?))
    }

    /// A goal for each disjunct of `disjunction`, which is at hand.
    pub(crate) fn disjuncts(&self, disjunction: &Term) -> Outcome<Vec<Goal<'a>>> {
        let holes = self.proof().split(self.hole, disjunction.clone());
        let case = |(hole, disjunct)| Ok(self.at(hole, self.claim_with(disjunction, disjunct)?));
        holes.into_iter().zip(disjunction.args()).map(case).collect()
    }

    /// The goal where `condition` holds, and the goal where it does not.
    pub(crate) fn cases(&self, condition: &Term) -> Outcome<[Goal<'a>; 2]> {
        Ok(self.proof().cases(self, condition)?.map(|case| case.goal))
    }

    /// The goal, unless its new facts are absurd, which proves it.
    pub(crate) fn unless_absurd(mut self) -> Outcome<Option<Goal<'a>>> {
        let is_proved = self.proof().close_if_absurd(&self, self.checked)?;
        self.checked = self.facts.len();
        Ok((!is_proved).then_some(self))
    }

    /// Turns a goal `p |- matches(q, c)` into `q |- matches(p, c)`.
    pub(crate) fn swap(&self) -> Outcome<Goal<'a>> {
        let [other, fact] = [&self.right().args()[0], &self.right().args()[1]];
        let claim = other.entails(&Term::of(LrgOp::Matches, [self.left(), fact])?)?;
        Ok(self.reduce(LrgRule::MatchSwap, &[], &[], claim))
    }

    /// Reduces a goal `forall x…. predicate |- invariant` to its inductive step.
    pub(crate) fn induct(&self, predicate: &Term, invariant: &Term) -> Outcome<Goal<'a>> {
        let template = invariant.abstracted(predicate.args())?;
        let hypothesis = |part: &Term, _| {
            (part.op() == predicate.op()).then(|| template.filled(part.args())).transpose()
        };
        let body = self.definitions().unfold(predicate)?.rewrite(hypothesis)?;
        Ok(self.reduce(SeparationRule::LeastFixpoint, &[predicate], &[], body.entails(invariant)?))
    }
}
