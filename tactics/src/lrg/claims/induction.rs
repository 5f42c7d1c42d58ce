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
        Ok(goal.definitions().has_two_views(goal.left()) && prove(align(goal)?).map(|()| true)?)
    })
}

/// Proves `forall x…. p |- q` by induction on a predicate in `p`.
pub(crate) fn by_induction(mut goal: Goal<'_>) -> Outcome<()> {
    while *goal.claim.op() == Op::Forall {
        goal = goal.take_apart()?.remove(0);
    }
    if induct(&goal)? { Ok(()) } else { Err(Failure::Exhausted.into()) }
}

/// Whether induction on some predicate proves `goal`. Segments are tried first, since a list is
/// followed from its head.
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
        if let Some(fact) = attempt(outcome)?.filter(|fact| *fact.claim() == goal.claim) {
            goal.close(fact);
            return Ok(true);
        }
    }
    Ok(false)
}

/// One attempt at induction, on a goal in which the predicate has been given variables of its own.
struct Induction<'g> {
    goal: &'g Goal<'g>,
    /// The arguments that those variables stand for.
    values: &'g [Term],
    predicate: Term,
    left: Term,
    right: Term,
    /// The facts about the claim's variables, which each step may assume and must keep.
    condition: Term,
}

impl<'g> Induction<'g> {
    /// A compound argument becomes a variable throughout the goal. A literal or a repeated one does
    /// so only in the predicate, and the condition says what it is.
    fn new(goal: &'g Goal<'g>, original: &'g Term) -> Result<Induction<'g>> {
        let is_affected =
            |fact: &&Term| is_pure(fact) && variables(fact).any(|it| goal.claim.mentions(it));
        let mut facts: Vec<Term> = goal.facts.since(0).filter(is_affected).cloned().collect();
        let (values, mut params, mut renamed) = (original.args(), Vec::new(), Vec::new());
        for (position, value) in values.iter().enumerate() {
            let is_repeated = values[..position].contains(value);
            if value.as_variable().is_some() && !is_repeated {
                params.push(value.clone());
                continue;
            }
            let variable = goal.prover().fresh("x", value.sort().clone())?;
            if is_repeated || value.args().is_empty() {
                facts.push(variable.equals(value)?);
            } else {
                renamed.push((value, variable.clone()));
            }
            params.push(variable);
        }
        let predicate = original.with_args(params)?;
        let general = |term: &Term, is_left: bool| {
            term.rewrite(|part, _| {
                let variable = renamed.iter().find(|(value, _)| *value == part).map(|(_, it)| it);
                Ok(variable.or((is_left && part == original).then_some(&predicate)).cloned())
            })
        };
        let (left, right) = (general(goal.left(), true)?, general(goal.right(), false)?);
        let condition = general(&Term::and(facts)?, false)?;
        Ok(Induction { goal, values, predicate, left, right, condition })
    }

    /// `predicate |- invariant` at the original arguments, if `step` proves the inductive step.
    fn establish(&self, invariant: &Term, step: fn(Goal<'_>) -> Outcome<()>) -> Outcome<Fact> {
        let Induction { goal, predicate, values, .. } = self;
        let statement = predicate.entails(invariant)?.quantified(&Op::Forall, predicate.args())?;
        let general =
            goal.closed_lemma(&statement, |whole| step(whole.induct(predicate, invariant)?))?;
        Ok(goal.prover().specialise(&general.ok_or(Failure::Exhausted)?, values)?)
    }

    /// From `p |- (c ==> q)`, gives `p |- q`, since the goal's facts prove `c`.
    fn discharge(&self, fact: &Fact) -> Outcome<Fact> {
        let (goal, guarded) = (self.goal, sides(fact)?.1);
        let both_ways = goal.rules().by(
            SeparationRule::Branch,
            [guarded],
            [&goal.prove(&guarded.args()[0])?],
        )?;
        goal.rules().cut(fact, &goal.prover().conjunct(&both_ways, 0)?)
    }

    fn by_wand(&self) -> Outcome<Fact> {
        let (frame, rules) = (self.left.without(&self.predicate)?, self.goal.rules());
        let invariant = self.condition.implies(&Term::of(LrgOp::Wand, [&frame, &self.right])?)?;
        let fact = self.discharge(&self.establish(&invariant, entail)?)?;
        let wand = sides(&fact)?.1.args();
        rules.cut(&fact, &rules.by(LrgRule::WandElim, [&wand[0], &wand[1]], [])?)
    }

    /// The invariant keeps the predicate itself, for the cases in which the hypothesis is of no use.
    fn in_context(&self) -> Outcome<Fact> {
        let (goal, rules) = (self.goal, self.goal.rules());
        let place = goal.prover().fresh("X", Sort::Pred)?;
        let left =
            self.left.rewrite(|part, _| Ok((*part == self.predicate).then(|| place.clone())))?;
        let states = Term::of(LrgOp::States, [&left.entails(&self.right)?.bind(&place)?])?;
        let invariant = Term::of(Op::And, [&self.predicate, &self.condition.implies(&states)?])?;
        let fact = self.establish(&invariant, step_in_context)?;
        let both = sides(&fact)?.1;
        let guarded = rules.cut(&fact, &rules.project(both, &both.args()[1])?)?;
        of_each_state(goal, &self.discharge(&guarded)?)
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
