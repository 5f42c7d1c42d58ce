//! Induction on a recursive predicate on the left.
//!
//! The kernel inducts on a predicate that is alone there, so all that surrounds it must move to the
//! right. A frame goes behind a magic wand: `P ** F |- q` becomes `P |- wand(F, q)`. Any other
//! context `A`, such as a meet or a septraction, goes into a claim about each state:
//! `A[P] |- q` becomes `P |- States(X. A[X] |- q)`.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::entail::{entail, match_heap, right_rule};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides, variables};
use crate::lrg::form::{has, is_pure, places};
use crate::lrg::goal::{Failure, Goal, attempt, flat_map, or_else};
use crate::lrg::matching::extract;
use crate::lrg::simplify::{align, simplify, simplify_losslessly};
use crate::quote::Brief;

/// Proves each case of an entailment, by induction if it must.
pub(crate) fn with_induction(goal: Goal<'_>) -> Outcome<()> {
    let prove = |cases: Vec<Goal>| {
        cases.into_iter().try_for_each(|case| or_else(entail(case.clone()), || induct(&case)))
    };
    or_else(prove(simplify(goal.clone())?), || {
        Ok(goal.definitions().has_two_views(goal.left())
            && prove(simplify_losslessly(goal)?).map(|()| true)?)
    })
}

/// Proves `forall x…. p |- q` by induction on a predicate in `p`.
pub(crate) fn by_induction(mut goal: Goal<'_>) -> Outcome<()> {
    while *goal.claim.op() == Op::Forall {
        goal = goal.take_apart()?.remove(0);
    }
    if induct(&goal)? { Ok(()) } else { Err(Failure::Exhausted.into()) }
}

/// Whether induction on some predicate proves `goal`. Its arguments must be variables. Segments are
/// tried first, since a list is followed from its head.
fn induct(goal: &Goal<'_>) -> Outcome<bool> {
    let definitions = goal.definitions();
    let mut places: Vec<&Term> = places(goal.left()).collect();
    places[1..].reverse();
    let conjuncts = places.into_iter().flat_map(Term::conjuncts);
    let mut predicates: Vec<&Term> = conjuncts.filter(|it| definitions.is_recursive(it)).collect();
    predicates.sort_by_key(|predicate| !definitions.has_segment(predicate));
    for predicate in predicates {
        tracing::debug!(on = %Brief(predicate), "trying induction");
        let induction = Induction::new(goal, predicate)?;
        let outcome =
            if has(goal.left(), predicate) { induction.by_wand() } else { induction.in_context() };
        if let Some(fact) = attempt(outcome)? {
            goal.close(fact);
            return Ok(true);
        }
    }
    Ok(false)
}

/// One attempt at induction.
struct Induction<'g> {
    goal: &'g Goal<'g>,
    predicate: &'g Term,
    /// The facts about the claim's variables, which each step may assume and must keep.
    condition: Term,
}

impl<'g> Induction<'g> {
    fn new(goal: &'g Goal<'g>, predicate: &'g Term) -> Result<Induction<'g>> {
        let is_affected =
            |fact: &&Term| is_pure(fact) && variables(fact).any(|it| goal.claim.mentions(it));
        let condition = Term::and(goal.facts.since(0).filter(is_affected).cloned())?;
        Ok(Induction { goal, predicate, condition })
    }

    /// `predicate |- invariant`, if `step` proves the inductive step.
    fn establish(&self, invariant: &Term, step: fn(Goal<'_>) -> Outcome<()>) -> Outcome<Fact> {
        let Induction { goal, predicate, .. } = self;
        let statement = predicate.entails(invariant)?.quantified(&Op::Forall, predicate.args())?;
        let general =
            goal.closed_lemma(&statement, |whole| step(whole.induct(predicate, invariant)?))?;
        Ok(goal.prover().specialise(&general.ok_or(Failure::Exhausted)?, predicate.args())?)
    }

    /// `(condition ==> p) |- p`.
    fn discharge(&self, guarded: &Term) -> Outcome<Fact> {
        let holds = self.goal.prove(&self.condition)?;
        Ok(self
            .goal
            .prover()
            .conjunct(&self.goal.rules().by(SeparationRule::Branch, [guarded], [&holds])?, 0)?)
    }

    fn by_wand(&self) -> Outcome<Fact> {
        let (goal, rules) = (self.goal, self.goal.rules());
        let frame = goal.left().without(self.predicate)?;
        let invariant = self.condition.implies(&Term::of(LrgOp::Wand, [&frame, goal.right()])?)?;
        let wand = rules.cut(&self.establish(&invariant, entail)?, &self.discharge(&invariant)?)?;
        rules.cut(&wand, &rules.by(LrgRule::WandElim, [&frame, goal.right()], [])?)
    }

    /// The invariant keeps the predicate itself, for the cases in which the hypothesis is of no use.
    fn in_context(&self) -> Outcome<Fact> {
        let (goal, rules) = (self.goal, self.goal.rules());
        let place = goal.prover().fresh("X", Sort::Pred)?;
        let left =
            goal.left().rewrite(|part, _| Ok((part == self.predicate).then(|| place.clone())))?;
        let states = Term::of(LrgOp::States, [&left.entails(goal.right())?.bind(&place)?])?;
        let guarded = self.condition.implies(&states)?;
        let invariant = Term::of(Op::And, [self.predicate, &guarded])?;
        let steps = [rules.project(&invariant, &guarded)?, self.discharge(&guarded)?];
        of_each_state(goal, &rules.compose(self.establish(&invariant, step_in_context)?, &steps)?)
    }
}

/// From `p |- States(X. A)`, gives `A[p]`.
fn of_each_state(goal: &Goal<'_>, inclusion: &Fact) -> Outcome<Fact> {
    let ((assertion, states), rules) = (sides(inclusion)?, goal.rules());
    let (context, place) = (&states.args()[0], goal.prover().fresh("X", Sort::Pred)?);
    let meaning = rules.backwards(LrgRule::Comprehension, [assertion, context])?;
    let pointwise = goal.prover().modus_ponens(&meaning, inclusion)?;
    rules.by(LrgRule::FromPointwise, [&context.at(&place)?, &place, assertion], [&pointwise])
}

/// Proves `body |- P && (c ==> States(X. A))`, where `body` has such an invariant for each use of `P`.
fn step_in_context(goal: Goal<'_>) -> Outcome<()> {
    for case in simplify_losslessly(goal)? {
        let parts = right_rule(case)?.ok_or(Failure::Exhausted)?;
        let [itself, guarded] = <[Goal; 2]>::try_from(parts).map_err(|_| Failure::Exhausted)?;
        entail(without_hypotheses(itself)?)?;
        let branches = right_rule(guarded)?.ok_or(Failure::Exhausted)?;
        for branch in flat_map(branches, |branch| Ok(Vec::from_iter(branch.unless_absurd()?)))? {
            match branch.right().op() {
                Op::Lrg(LrgOp::States) => {
                    align(in_its_context(&branch)?)?.into_iter().try_for_each(conclude)?
                }
                _ => branch.close(branch.rules().forget(branch.left())?),
            }
        }
    }
    Ok(())
}

/// Turns a goal `p |- States(X. A)` into `A[p]`.
fn in_its_context<'a>(goal: &Goal<'a>) -> Outcome<Goal<'a>> {
    let (context, place) = (&goal.right().args()[0], goal.prover().fresh("X", Sort::Pred)?);
    let pointwise =
        goal.suffices(goal.rules().forwards(LrgRule::Comprehension, [goal.left(), context])?)?;
    let terms = [&context.at(&place)?, &place, goal.left()];
    Ok(pointwise.reduce(LrgRule::ToPointwise, &terms, &[], context.at(goal.left())?))
}

/// Proves one case of an inductive step: by the hypothesis, if its context is there again.
fn conclude(goal: Goal<'_>) -> Outcome<()> {
    let finish = |goal: Goal<'_>| {
        simplify_losslessly(without_hypotheses(goal)?)?
            .into_iter()
            .try_for_each(|case| or_else(match_heap(&case), || entail(case.clone()).map(|()| true)))
    };
    let hypotheses = hypotheses(goal.left());
    if hypotheses.is_empty() {
        // A base case has one predicate fewer, so inductions within it come to an end.
        return or_else(finish(goal.clone()), || induct(&goal));
    }
    for hypothesis in hypotheses {
        let (rules, states) = (goal.rules(), &hypothesis.args()[1]);
        let lemma = of_each_state(&goal, &rules.reflexive(states)?)?;
        let narrowed = goal.clone().weaken_within(&rules.project(&hypothesis, states)?)?;
        let found = extract(&narrowed, narrowed.left(), sides(&lemma)?.0, &mut Unifier::default());
        if attempt(found.and_then(|found| finish(narrowed.weaken(rules.cut(&found, &lemma)?)?)))?
            .is_some()
        {
            return Ok(());
        }
    }
    finish(goal)
}

/// Each `P && States(…)` that the left rules can reach in `left`.
fn hypotheses(left: &Term) -> Vec<Term> {
    let is_hypothesis = |it: &&Term| matches!(it.shape(), (Op::And, [_, states]) if *states.op() == LrgOp::States.into());
    places(left).flat_map(Term::conjuncts).filter(is_hypothesis).cloned().collect()
}

/// `goal` with the predicate alone for each induction hypothesis.
fn without_hypotheses(goal: Goal<'_>) -> Outcome<Goal<'_>> {
    hypotheses(goal.left()).iter().try_fold(goal, |goal, hypothesis| {
        let projection = goal.rules().project(hypothesis, &hypothesis.args()[0])?;
        goal.weaken_within(&projection)
    })
}
