//! Entailment between assertions, and finding a part of a heap.

use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::choices::Match;
use super::heap::{has, is_emp, is_pure};
use super::matching::Matches;
use super::meet::is_meet;
use super::simplify::flat_map;
use super::witness::Failures;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Reason, Unifier};
use crate::normalise::{self, Rewrites};

/// How many case splits and unfoldings may lie between a goal and its proof.
pub(super) const EFFORT: u32 = 5;

/// What unfolding a predicate whose case is not known counts for.
const BLIND_UNFOLDING: u32 = 3;

/// When a match fails, a heap with at most so many cells learns that they lie apart.
const MANY_CELLS: usize = 60;

impl Search<'_> {
    /// Proves a goal `p |- q`.
    pub(super) fn entail(&self, goal: Goal) -> Outcome<()> {
        self.entail_with(goal, EFFORT)
    }

    pub(super) fn entail_with(&self, goal: Goal, effort: u32) -> Outcome<()> {
        let right = goal.right().clone();
        if *goal.left() == right {
            self.close(goal.hole, self.prover.reflexive(&right)?);
            return Ok(());
        } else if *right.op() == LrgOp::Matches.into() {
            return self.coincide(goal, Ok);
        } else if let Some(parts) = self.right_rule(goal.clone())? {
            return parts.into_iter().try_for_each(|part| self.entail_with(part, effort));
        }
        let outcome = self.untangling(goal.clone(), &|goal| self.entail_cases(&goal, effort));
        self.or_else(outcome, || match self.rejoined(&goal)? {
            Some(joined) => self.entail_with(joined, effort).map(|()| true),
            None => Ok(false),
        })
    }

    /// Proves each case of the left side of `goal`.
    fn entail_cases(&self, goal: &Goal, effort: u32) -> Outcome<()> {
        if goal.left() == goal.right() {
            self.close(goal.hole, self.prover.reflexive(goal.left())?);
            return Ok(());
        } else if self.attempt(self.entail_unopened(goal))?.is_some() {
            return Ok(());
        }
        for case in self.simplify(goal.clone())? {
            let lost = case.lost.clone();
            self.persist(case, effort, &mut |case| self.conclude_goal(case))
                .map_err(|stuck| self.qualified(goal, lost.as_ref(), stuck))?;
        }
        Ok(())
    }

    /// The goals for a right side that is an `&&` of heaps, a `forall`, a `==>` or a magic wand.
    pub(super) fn right_rule(&self, mut goal: Goal) -> Outcome<Option<Vec<Goal>>> {
        let (left, right) = (goal.left().clone(), goal.right().clone());
        Ok(Some(match right.shape() {
            _ if is_pure(&right) => return Ok(None),
            (Op::And, parts) if is_meet(&right) => {
                let goals = parts
                    .iter()
                    .map(|part| Ok(goal.reduced(self.hole(), left.entails(part)?)))
                    .collect::<Outcome<Vec<_>>>()?;
                self.justify(
                    goal.hole,
                    SeparationRule::AndIntro,
                    &[],
                    goals.iter().map(|part| part.hole).collect(),
                );
                goals
            }
            (Op::Forall, [binder]) => {
                let variable = self.variable_for(&mut goal, binder)?;
                self.reduce(
                    &goal,
                    SeparationRule::ForallIntro,
                    &[&variable],
                    &[],
                    [left.entails(&binder.at(&variable)?)?],
                )
                .into()
            }
            (Op::Implies, [condition, then]) => {
                let cases = self.either(&goal, condition)?.into_iter().zip([
                    (condition.clone(), then.clone()),
                    (condition.negated()?, Term::bool(true)?),
                ]);
                flat_map(cases, |(case, (formula, branch))| {
                    let both_ways = self.by(
                        SeparationRule::Branch,
                        [&right],
                        [&self.prover.assume(&formula)?],
                    )?;
                    Ok(vec![self.strengthen(
                        &case,
                        &branch,
                        self.prover.conjunct(&both_ways, 1)?,
                    )?])
                })?
            }
            (Op::Lrg(LrgOp::Wand), [part, whole]) => self
                .reduce(
                    &goal,
                    LrgRule::WandIntro,
                    &[part],
                    &[],
                    [left.beside(part)?.entails(whole)?],
                )
                .into(),
            _ => return Ok(None),
        }))
    }

    /// The goal with `stronger` on its right, given a `lemma` from that to the old right side.
    pub(super) fn strengthen(&self, goal: &Goal, stronger: &Term, lemma: Fact) -> Outcome<Goal> {
        let hole =
            self.refine(goal.hole, move |proof, shown| Ok(proof.prover.cut(&shown, &lemma)?));
        Ok(goal.reduced(hole, goal.left().entails(stronger)?))
    }

    /// Tries `goal` without opening the conjuncts that the right side has too, which saves their cases.
    fn entail_unopened(&self, goal: &Goal) -> Outcome<()> {
        let right = goal.right();
        let named: Vec<&Op> = right
            .subterms(|part| !part.sort().is_data())
            .filter(|part| self.is_abbreviation(part))
            .map(Term::op)
            .collect();
        let keep = |conjunct: &Term| has(right, conjunct) || named.contains(&conjunct.op());
        let is_kept =
            |part: &Term| !is_pure(part) && keep(part) && !self.is_simple(part, &|_| false);
        if !goal.left().subterms(|part| !part.sort().is_data()).any(is_kept) {
            return Err(Reason::Missing(right.clone()).into());
        }
        self.simplify_but(goal.clone(), &keep)?.iter().try_for_each(|case| self.conclude_goal(case))
    }

    /// Proves a goal `heap |- q` with all of the heap as it stands.
    pub(super) fn conclude_goal(&self, goal: &Goal) -> Outcome<()> {
        let (mut matches, mut failures) = (
            Matches::of(Match::new(Unifier::default(), goal.left(), goal.right())),
            Failures::default(),
        );
        while let Some(found) = matches.next(self, &goal.facts)? {
            if !is_emp(&found.available) && !found.has_room() {
                failures.left_over(&found.available);
            } else if let Some(values) = self.solution(&goal.facts, &found, &mut failures)?
                && let Some(fact) =
                    self.attempt(self.with_deferred(goal, &found, &values, &found.available))?
            {
                self.close(goal.hole, fact);
                return Ok(());
            }
        }
        let mut stuck = failures.or(matches.failure(goal.right()));
        stuck.at_hand.get_or_insert_with(|| self.at_hand(goal));
        Err(stuck)
    }

    /// `from |- to`, if the normaliser finds the two equal.
    pub(super) fn equate(&self, goal: &Goal, from: &Term, to: &Term) -> Outcome<Fact> {
        let equalities = [from, to].map(|side| goal.facts.aliases(side)).concat();
        let rewrites = Rewrites { equalities: &equalities, lemmas: &self.equivalences() };
        normalise::equate(self.prover, from, to, &rewrites)?
            .ok_or_else(|| Reason::Missing(to.clone()).into())
    }

    /// `part |- pattern` for some `part` of `heap`, with values in `unifier` for the pattern's unknowns.
    pub(super) fn extract(
        &self,
        goal: &Goal,
        heap: &Term,
        pattern: &Term,
        unifier: &mut Unifier,
    ) -> Outcome<Fact> {
        let (mut matches, mut failures) =
            (Matches::of(Match::new(unifier.clone(), heap, pattern)), Failures::default());
        while let Some(found) = matches.next(self, &goal.facts)? {
            if found.deferred.is_empty()
                && let Some(values) = self.solution(&goal.facts, &found, &mut failures)?
            {
                *unifier = values;
                return self.conclude(&goal.facts, &found, unifier, &Term::star([])?);
            }
        }
        let mut stuck = failures.or(matches.failure(pattern));
        stuck.at_hand.get_or_insert_with(|| self.at_hand(goal));
        Err(stuck)
    }

    /// What `attempt` gives on `goal`, or failing that, on each case of some refinement of it.
    pub(super) fn persist<T>(
        &self,
        goal: Goal,
        effort: u32,
        attempt: &mut dyn FnMut(&Goal) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let stuck = match attempt(&goal) {
            Ok(result) => return Ok(vec![result]),
            Err(stuck) if stuck.is_fatal() || effort == 0 => return Err(stuck),
            Err(stuck) => stuck,
        };
        let mut again = |cases: Vec<Goal>, effort: u32| {
            flat_map(cases, |case| self.persist(case, effort, attempt))
        };
        if let Some(cases) = self.safe_refinement(&goal)? {
            return again(cases, effort - 1)
                .map_err(|deeper| if deeper.is_fatal() { deeper } else { stuck });
        }
        for condition in stuck.splits.iter().filter(|_| stuck.splits.len() > 1) {
            if !self.holds(&goal.facts, &condition.negated()?)? {
                let [then, otherwise] = self.either(&goal, condition)?;
                match self.attempt(again(self.simplify_all([otherwise, then])?, effort - 1))? {
                    Some(results) => return Ok(results),
                    None => break,
                }
            }
        }
        for predicate in self.predicates(goal.left()).iter().filter(|_| effort >= BLIND_UNFOLDING) {
            if let Some(results) = self.attempt(again(
                self.unfold_within(goal.clone(), predicate)?,
                effort - BLIND_UNFOLDING,
            ))? {
                return Ok(results);
            }
        }
        Err(stuck)
    }

    /// The goal with more known and nothing lost: a wand used, cells apart, or predicates unfolded whose case is clear.
    fn safe_refinement(&self, goal: &Goal) -> Outcome<Option<Vec<Goal>>> {
        if let Some(used) = self.use_wand(goal)? {
            return self.simplify(used).map(Some);
        }
        let mut cases = self.pointwise(goal.clone(), |inner| {
            Ok(Vec::from_iter(self.unless_absurd(self.separate(inner, MANY_CELLS)?)?))
        })?;
        let mut is_refined = cases.iter().all(|case| case.facts.len() > goal.facts.len());
        for predicate in self.predicates(goal.left()) {
            let Some(case) = cases.first() else { break };
            let unfolded = self.unfold_within(case.clone(), &predicate)?;
            if unfolded.len() <= 1 {
                (cases, is_refined) = (unfolded, true);
            }
        }
        Ok(is_refined.then_some(cases))
    }

    /// The recursive predicates in a heap, or in the heaps of an action.
    fn predicates(&self, left: &Term) -> Vec<Term> {
        let heaps = left.conjuncts().flat_map(|conjunct| match conjunct.op() {
            Op::Lrg(LrgOp::Transition | LrgOp::Same) => conjunct.args(),
            _ => std::slice::from_ref(conjunct),
        });
        heaps
            .flat_map(Term::conjuncts)
            .filter(|conjunct| self.is_recursive(conjunct))
            .cloned()
            .collect()
    }

    /// The cases of `goal` once `predicate` is unfolded, in its heap or in a heap of its action.
    pub(super) fn unfold_within(&self, goal: Goal, predicate: &Term) -> Outcome<Vec<Goal>> {
        for conjunct in goal
            .left()
            .conjuncts()
            .filter(|conjunct| matches!(conjunct.op(), Op::Lrg(LrgOp::Transition | LrgOp::Same)))
        {
            if let Some(position) = conjunct.args().iter().position(|heap| has(heap, predicate)) {
                return self.inside(&goal, conjunct, position, |inner| {
                    self.unfold_within(inner, predicate)
                });
            }
        }
        self.simplify(self.unfold(goal, predicate)?)
    }
}
