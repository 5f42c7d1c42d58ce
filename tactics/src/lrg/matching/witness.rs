//! From a finished match to a proof: the last unknowns, the conditions, and the kernel's steps.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::state::{Choice, Match};
use crate::Fact;
use crate::goal::{Outcome, Reason, Stuck, Unifier, sides};
use crate::lrg::form::{is_emp, is_true};
use crate::lrg::goal::{Failure, Goal};

/// How many guesses are made for the unknowns that no equation forces.
const GUESSES: usize = 16;

/// The matches that found every cell and still failed. They tell the user more than a missing cell.
#[derive(Default)]
pub(crate) struct NearMisses {
    /// The first match that lacked only a condition. Its `splits` has the condition of each.
    condition: Option<Stuck>,
    /// The least that a match left unused.
    leftover: Option<Term>,
}

impl NearMisses {
    pub(crate) fn left_over(&mut self, conjuncts: &Term) {
        let count = conjuncts.conjuncts().count();
        if self.leftover.as_ref().is_none_or(|old| count < old.conjuncts().count()) {
            self.leftover = Some(conjuncts.clone());
        }
    }

    /// The most telling reason why `goal` is stuck, or else that it lacks `missing`.
    pub(crate) fn into_failure(self, goal: &Goal<'_>, missing: &Term) -> Stuck {
        let nearest = self.condition.or(self.leftover.map(|rest| Failure::LeftOver(rest).into()));
        let mut stuck = nearest.unwrap_or_else(|| Reason::Missing(missing.clone()).into());
        stuck.at_hand.get_or_insert_with(|| goal.at_hand());
        stuck
    }
}

impl Match {
    /// Values for all the unknowns under which the facts of `goal` prove the conditions.
    pub(crate) fn solve(
        &self,
        goal: &Goal<'_>,
        misses: &mut NearMisses,
    ) -> Outcome<Option<Unifier>> {
        let mut open = vec![self.clone()];
        for _ in 0..GUESSES {
            let Some(mut next) = open.pop() else { break };
            let guesses = guesses(&next)?;
            if !guesses.is_empty() {
                open.extend(guesses.into_iter().rev());
                continue;
            }
            next.unifier.settle()?;
            match next.first_unmet(goal)? {
                Some((stuck, condition)) => {
                    misses.condition.get_or_insert(stuck).splits.push(condition)
                }
                None => return Ok(Some(next.unifier)),
            }
        }
        Ok(None)
    }

    fn first_unmet(&self, goal: &Goal<'_>) -> Outcome<Option<(Stuck, Term)>> {
        for condition in &self.conditions {
            let condition = self.unifier.apply(condition)?;
            match goal.prove(&condition) {
                Ok(_) => {}
                Err(stuck) if stuck.is_fatal() => return Err(stuck),
                Err(stuck) => return Ok(Some((stuck, condition))),
            }
        }
        Ok(None)
    }

    /// `used ** deferred ** absorbed |- target` at `values`, where `used` is what the match took
    /// from the heap, and its pure conjuncts hold of `absorbed`.
    pub(crate) fn conclude(
        &self,
        goal: &Goal<'_>,
        values: &Unifier,
        absorbed: &Term,
    ) -> Outcome<Fact> {
        let rules = goal.rules();
        let mut fact = rules.reflexive(&values.apply(&self.target)?)?;
        for (whole, choice) in &self.choices {
            let step = choice.justify(goal, &values.apply(whole)?, values)?;
            if sides(&step)?.0 != sides(&step)?.1 {
                fact = rules.cut(&step, &fact)?;
            }
        }
        for position in (0..self.absorbers).rev() {
            let part = if position == 0 { absorbed.clone() } else { Term::star([])? };
            fact = rules.cut(&rules.forget(&part)?, &fact)?;
        }
        debug_assert!(self.absorbers > 0 || is_emp(absorbed));
        Ok(fact)
    }
}

impl Choice {
    /// `part |- whole`, for the `part` that this choice put in the place of `whole`.
    fn justify(&self, goal: &Goal<'_>, whole: &Term, values: &Unifier) -> Outcome<Fact> {
        let (proof, rules, facts) = (goal.proof(), goal.rules(), &goal.facts);
        match self {
            Choice::Witnesses(unknowns) => {
                let witnesses = unknowns.iter().map(|unknown| values.apply(unknown));
                Ok(proof.introduce(whole, whole, &witnesses.collect::<Result<Vec<_>>>()?)?)
            }
            Choice::Disjunct(part) => {
                rules.by(SeparationRule::OrIntro, [whole, &values.apply(part)?], [])
            }
            Choice::Branch(condition) => {
                let condition = goal.prove(&values.apply(condition)?)?;
                let both_ways = rules.by(SeparationRule::Branch, [whole], [&condition])?;
                Ok(proof.prover.conjunct(&both_ways, 1)?)
            }
            Choice::Fold => rules.backwards(SeparationRule::Unfold, [whole]),
            Choice::Guarded(rest) => rules.guarded(facts, &values.apply(rest)?, whole),
            Choice::Truth if is_true(whole) => rules.reflexive(whole),
            Choice::Truth => rules.holding(facts, &Term::bool(true)?, whole),
            Choice::Held(held) => proof.transport(facts, held, whole),
            Choice::Theorem(instance) => {
                let fact = instance.conclude(proof, facts, values)?;
                let claim = sides(&fact)?.0.entails(whole)?;
                proof.restate(facts, fact, &claim)
            }
        }
    }
}

/// The match with some unknown that no equation forces at one of its bounds, in each way.
fn guesses(found: &Match) -> Result<Vec<Match>> {
    let mut guesses = Vec::new();
    for condition in &found.conditions {
        let condition = found.unifier.apply(condition)?;
        let next = |value: &Term| Term::of(Op::Add, [value, &Term::int(1)?]);
        let bound = match condition.shape() {
            _ if found.unifier.is_settled(&condition) => continue,
            (Op::Eq | Op::Le, [low, high]) => low.equals(high)?,
            (Op::Lt, [low, high]) => next(low)?.equals(high)?,
            (Op::Not, [equation]) => match equation.shape() {
                (Op::Eq, [a, b]) if *a.sort() == Sort::Int => a.equals(&next(b)?)?,
                _ => continue,
            },
            _ => continue,
        };
        let mut guess = found.clone();
        if guess.unifier.solve(&bound)? && guess.unifier.apply(&bound)? != bound {
            guess.require(&Term::bool(true)?)?;
            guesses.push(guess);
        }
    }
    Ok(guesses)
}
