//! Goals, and the steps on the left side of one, whatever it claims.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, LrgRule, Triple};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Rule, Sort, Term};

use super::Search;
use super::settle::Shared;
use crate::Fact;
use crate::goal::{Facts, Hole, Lemma, Names, Outcome, Stuck, sides};

/// A hole, the claim that it is to prove, and what its proof may use.
#[derive(Clone)]
pub(super) struct Goal {
    pub(super) hole: Hole,
    pub(super) claim: Term,
    pub(super) facts: Facts,
    /// How many of the facts are known not to be absurd.
    pub(super) checked: usize,
    pub(super) names: Names,
    /// The theorems that `apply` has put at hand.
    pub(super) lemmas: im::Vector<Lemma>,
    /// The part of the left side that was last found to be shared and stable.
    pub(super) shared: Option<Rc<Shared>>,
    /// The first part of the left side that simplifying could not keep all of.
    pub(super) lost: Option<Term>,
}

impl Goal {
    /// The left side of a judgement: a precondition, or an action.
    pub(super) fn left(&self) -> &Term {
        &self.claim.args()[0]
    }

    /// The right side of an entailment, or the assertion that is to be stable.
    pub(super) fn right(&self) -> &Term {
        &self.claim.args()[1]
    }

    pub(super) fn triple(&self) -> Result<Triple> {
        Triple::of(&self.claim)
    }

    /// Another claim in the same circumstances.
    pub(super) fn reduced(&self, hole: Hole, claim: Term) -> Goal {
        Goal { hole, claim, ..self.clone() }
    }

    /// The goal, marked as about to lose some of what `part` says.
    pub(super) fn losing(mut self, part: &Term) -> Goal {
        self.lost.get_or_insert_with(|| part.clone());
        self
    }

    /// The claim with `new` for the part `old` of its left side.
    pub(super) fn claim_with(&self, old: &Term, new: &Term) -> Result<Term> {
        with_argument(&self.claim, 0, self.left().without(old)?.beside(new)?)
    }

    fn exchanged(&self, hole: Hole, old: &Term, new: &Term) -> Result<Goal> {
        Ok(self.reduced(hole, self.claim_with(old, new)?))
    }
}

/// `term` with `argument` at `position`.
pub(super) fn with_argument(term: &Term, position: usize, argument: Term) -> Result<Term> {
    let mut args = term.args().to_vec();
    args[position] = argument;
    term.with_args(args)
}

impl Search<'_> {
    /// Proves `goal` by `rule` from the `claims`, for which it gives goals, after the facts `given`.
    pub(super) fn reduce<const N: usize>(
        &self,
        goal: &Goal,
        rule: impl Into<Rule>,
        terms: &[&Term],
        given: &[&Fact],
        claims: [Term; N],
    ) -> [Goal; N] {
        let goals = claims.map(|claim| goal.reduced(self.hole(), claim));
        let premises =
            given.iter().map(|fact| self.closed(fact)).chain(goals.iter().map(|goal| goal.hole));
        self.justify(goal.hole, rule, terms, premises.collect());
        goals
    }

    /// Proves `hole` by `rule` from the proofs of `premises`.
    pub(super) fn justify(
        &self,
        hole: Hole,
        rule: impl Into<Rule>,
        terms: &[&Term],
        premises: Vec<Hole>,
    ) {
        let (rule, terms): (Rule, Vec<Term>) =
            (rule.into(), terms.iter().copied().cloned().collect());
        self.fill(hole, premises.clone(), move |proof| {
            let premises = premises
                .iter()
                .map(|premise| proof.build(*premise))
                .collect::<Outcome<Vec<_>>>()?;
            Ok(proof.prover.by(rule.clone(), terms.clone(), &premises)?)
        });
    }

    /// A hole that `fact` proves.
    pub(super) fn closed(&self, fact: &Fact) -> Hole {
        let hole = self.hole();
        self.close(hole, fact.clone());
        hole
    }

    /// The goal of showing `B` instead, given that the goal's claim `A` has `A <=> B`.
    pub(super) fn by_meaning(&self, goal: &Goal, meaning: &Fact) -> Outcome<Goal> {
        let backwards = self.prover.conjunct(meaning, 1)?;
        let claim = sides(&backwards)?.0.clone();
        let hole = self.refine(goal.hole, move |proof, shown| {
            Ok(proof.prover.modus_ponens(&backwards, &shown)?)
        });
        Ok(goal.reduced(hole, claim))
    }

    /// The goals for the parts of a claim that is `&&`, `forall` or `==>`.
    pub(super) fn take_apart(&self, mut goal: Goal) -> Outcome<Vec<Goal>> {
        let whole = goal.claim.clone();
        match whole.shape() {
            (Op::And, parts) => {
                let goals: Vec<Goal> =
                    parts.iter().map(|part| goal.reduced(self.hole(), part.clone())).collect();
                let holes = goals.iter().map(|part| part.hole).collect();
                self.deduce_from(goal.hole, holes, whole.clone());
                Ok(goals)
            }
            (Op::Implies, [premise, conclusion]) => {
                let assumed = self.prover.assume(premise)?;
                for (_, position) in
                    premise.args().iter().zip(0..).filter(|_| *premise.op() == Op::And)
                {
                    goal.facts.add(self.prover.conjunct(&assumed, position)?);
                }
                goal.facts.add(assumed);
                Ok(self
                    .reduce(&goal, PureRule::Discharge, &[premise], &[], [conclusion.clone()])
                    .into())
            }
            (Op::Forall, [binder]) => {
                let variable = self.variable_for(&mut goal, binder)?;
                Ok(self
                    .reduce(&goal, PureRule::Generalise, &[&variable], &[], [binder.at(&variable)?])
                    .into())
            }
            _ => Err(Stuck::misuse("the goal is not `&&`, `==>` or `forall`")),
        }
    }

    /// A fresh variable for `binder`, which the user can name.
    pub(super) fn variable_for(&self, goal: &mut Goal, binder: &Term) -> Outcome<Term> {
        let Op::Bind(bound) = binder.op() else {
            return Err(Stuck::misuse("a quantifier needs a binder"));
        };
        Ok(goal.names.fresh(self.prover, &bound.hint, bound.sort.clone())?)
    }

    /// Replaces the left side of `lemma`, which is at hand, by its right side.
    pub(super) fn weaken(&self, goal: Goal, lemma: Fact) -> Outcome<Goal> {
        let (old, new) = sides(&lemma).map(|(old, new)| (old.clone(), new.clone()))?;
        if old == new {
            return Ok(goal);
        }
        let mut goals = self.pointwise(goal, |inner| {
            let hole = self
                .refine(inner.hole, move |proof, shown| Ok(proof.prover.cut(&lemma, &shown)?));
            Ok(vec![inner.exchanged(hole, &old, &new)?])
        })?;
        Ok(goals.remove(0))
    }

    /// Learns each conjunct of the pure right side of `lemma`, whose left side is at hand.
    pub(super) fn note(&self, mut goal: Goal, lemma: Fact) -> Outcome<Goal> {
        let formula = sides(&lemma)?.1.clone();
        if *formula.op() == Op::And {
            return formula.args().iter().try_fold(goal, |goal, part| {
                self.note(
                    goal,
                    self.prover
                        .cut(&lemma, &self.by(SeparationRule::AndElim, [&formula, part], [])?)?,
                )
            });
        }
        if *formula.op() != Op::Bool(true) && !goal.facts.contains(&formula) {
            goal.facts.add(self.prover.assume(&formula)?);
            goal.hole = self.learn(goal.hole, formula, move |_| Ok(lemma.clone()));
        }
        Ok(goal)
    }

    /// Replaces `existential`, which is at hand, by its body at the fresh `variable`.
    pub(super) fn open_at(
        &self,
        goal: &Goal,
        existential: &Term,
        variable: &Term,
    ) -> Outcome<Goal> {
        let hole = self.open(goal.hole, existential.clone(), variable.clone());
        Ok(goal.exchanged(hole, existential, &existential.args()[0].at(variable)?)?)
    }

    /// A goal for each disjunct of `disjunction`, which is at hand.
    pub(super) fn disjuncts(&self, goal: &Goal, disjunction: &Term) -> Outcome<Vec<Goal>> {
        let cases = self.split(goal.hole, disjunction.clone()).into_iter().zip(disjunction.args());
        cases.map(|(hole, disjunct)| Ok(goal.exchanged(hole, disjunction, disjunct)?)).collect()
    }

    /// The goal where `condition` holds, and where it does not.
    pub(super) fn either(&self, goal: &Goal, condition: &Term) -> Outcome<[Goal; 2]> {
        let claims = [goal.claim.clone(), goal.claim.clone()];
        let [mut then, mut otherwise] =
            self.reduce(goal, PureRule::Cases, &[condition], &[], claims);
        then.facts.add(self.prover.assume(condition)?);
        otherwise.facts.add(self.prover.assume(&condition.negated()?)?);
        Ok([then, otherwise])
    }

    /// `goal`, unless its new facts are absurd, which proves it.
    pub(super) fn unless_absurd(&self, mut goal: Goal) -> Outcome<Option<Goal>> {
        let Some(absurdity) = self.refute(&goal.facts, goal.checked)? else {
            goal.checked = goal.facts.len();
            return Ok(Some(goal));
        };
        self.fill(goal.hole, Vec::new(), move |proof| {
            proof.deduce(std::slice::from_ref(&absurdity), &goal.claim)
        });
        Ok(None)
    }

    /// Runs `work` on a goal with the same left side, on which the shared left rules may act.
    pub(super) fn pointwise(
        &self,
        goal: Goal,
        work: impl FnOnce(Goal) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        if *goal.claim.op() != LrgOp::Concurrent.into() {
            return work(goal);
        }
        self.on_part(&goal, goal.left(), work)
    }

    /// Runs `work` on a goal whose left side is the argument at `position` of `conjunct`, which is at hand.
    pub(super) fn inside(
        &self,
        goal: &Goal,
        conjunct: &Term,
        position: usize,
        work: impl FnOnce(Goal) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        let place = self.prover.fresh("X", Sort::Pred)?;
        let context =
            goal.claim_with(conjunct, &with_argument(conjunct, position, place.clone())?)?;
        self.focus(goal, &context, &place, &conjunct.args()[position], work)
    }

    /// Runs `work` on a goal whose left side is only `part` of that of `goal`.
    pub(super) fn on_part(
        &self,
        goal: &Goal,
        part: &Term,
        work: impl FnOnce(Goal) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        let place = self.prover.fresh("X", Sort::Pred)?;
        self.focus(goal, &goal.claim_with(part, &place)?, &place, part, work)
    }

    /// The claim of `goal` is `context` with `part` for `place`. Runs `work` on `part`, and puts back what it leaves.
    fn focus(
        &self,
        goal: &Goal,
        context: &Term,
        place: &Term,
        part: &Term,
        work: impl FnOnce(Goal) -> Outcome<Vec<Goal>>,
    ) -> Outcome<Vec<Goal>> {
        let (function, hole) = (context.bind(place)?, self.hole());
        let mut premises = vec![hole];
        if let Ok(Triple { post, sharing: Some(sharing), .. }) = goal.triple() {
            let [rely, guarantee] = self.fences(goal, &sharing)?;
            premises.extend(
                [self.within(goal, &sharing, &post)?, rely, guarantee]
                    .map(|fact| self.closed(&fact)),
            );
        }
        self.justify(goal.hole, LrgRule::FromPointwise, &[context, place, part], premises);
        let mut goals = Vec::new();
        for inner in work(goal.reduced(hole, Term::of(LrgOp::Pointwise, [part, &function])?))? {
            let claim = function.at(inner.left())?;
            goals.extend(self.reduce(
                &inner,
                LrgRule::ToPointwise,
                &[context, place, inner.left()],
                &[],
                [claim],
            ));
        }
        Ok(goals)
    }

    /// `whole |- whole′`, where `whole′` has the right side of `lemma` for its left side at `position`.
    pub(super) fn monotone(
        &self,
        goal: &Goal,
        whole: &Term,
        position: usize,
        lemma: Fact,
    ) -> Outcome<Fact> {
        let weaker = with_argument(whole, position, sides(&lemma)?.1.clone())?;
        let start = goal.reduced(self.hole(), whole.entails(&weaker)?);
        if weaker == *whole {
            return Ok(self.prover.reflexive(whole)?);
        }
        for end in
            self.inside(&start, whole, position, |inner| Ok(vec![self.weaken(inner, lemma)?]))?
        {
            self.close(end.hole, self.prover.reflexive(&weaker)?);
        }
        self.build(start.hole)
    }

    /// `assertion |- true`.
    pub(super) fn forget(&self, assertion: &Term) -> Outcome<Fact> {
        let truth = self.prove(&Facts::default(), &Term::bool(true)?)?;
        self.by(SeparationRule::PureIntro, [assertion], [&truth])
    }

    /// The facts of `goal` and its left side, for the user to read.
    pub(super) fn at_hand(&self, goal: &Goal) -> Vec<Term> {
        let apart = self.memory.apart.borrow();
        let facts =
            goal.facts.since(0).filter(|fact| *fact.sort() == Sort::Bool && !apart.contains(fact));
        goal.left().conjuncts().chain(facts).cloned().collect()
    }
}
