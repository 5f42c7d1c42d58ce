//! From a finished match to a proof: the last unknowns, the conditions, and the kernel's steps.

use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::Search;
use super::choices::{Choice, Match};
use super::heap::{is_emp, is_pure, is_true};
use crate::Fact;
use crate::goal::{Facts, Outcome, Stuck, Unifier, sides};
use crate::quote::quote;

/// How many guesses are made for the unknowns that no equation forces.
const GUESSES: usize = 16;

/// The reasons why matches have failed, of which the most telling is kept.
#[derive(Default)]
pub(super) struct Failures {
    /// The first match that lacked only a condition. Its `splits` has that of each.
    condition: Option<Stuck>,
    leftover: Option<Term>,
}

impl Failures {
    pub(super) fn left_over(&mut self, conjuncts: &Term) {
        let is_smaller = self
            .leftover
            .as_ref()
            .is_none_or(|old| conjuncts.conjuncts().count() < old.conjuncts().count());
        self.leftover = if is_smaller { Some(conjuncts.clone()) } else { self.leftover.take() };
    }

    fn unmet(&mut self, stuck: Stuck, condition: Term) {
        self.condition.get_or_insert(stuck).splits.push(condition);
    }

    /// The most telling reason, or else `missing`.
    pub(super) fn or(self, missing: Stuck) -> Stuck {
        let leftover = |rest: Term| {
            Stuck::misuse(format!("`{}` is left over, and nothing may be dropped", quote(&rest)))
        };
        self.condition.or(self.leftover.map(leftover)).unwrap_or(missing)
    }
}

impl Search<'_> {
    /// Values for all the unknowns of `found` under which its conditions hold.
    pub(super) fn solution(
        &self,
        facts: &Facts,
        found: &Match,
        failures: &mut Failures,
    ) -> Outcome<Option<Unifier>> {
        let mut open = vec![found.clone()];
        for _ in 0..GUESSES {
            let Some(mut next) = open.pop() else { break };
            let guesses = guesses(&next)?;
            if !guesses.is_empty() {
                open.extend(guesses.into_iter().rev());
                continue;
            }
            next.unifier.settle()?;
            match self.first_unmet(facts, &next)? {
                Some((stuck, condition)) => failures.unmet(stuck, condition),
                None => return Ok(Some(next.unifier)),
            }
        }
        Ok(None)
    }

    fn first_unmet(&self, facts: &Facts, found: &Match) -> Outcome<Option<(Stuck, Term)>> {
        for condition in &found.conditions {
            let condition = found.unifier.apply(condition)?;
            match self.prove(facts, &condition) {
                Ok(_) => {}
                Err(stuck) if stuck.is_fatal() => return Err(stuck),
                Err(stuck) => return Ok(Some((stuck, condition))),
            }
        }
        Ok(None)
    }

    /// `used ** deferred ** absorbed |- target`, where `used` is what `found` took from those at hand.
    pub(super) fn conclude(
        &self,
        facts: &Facts,
        found: &Match,
        values: &Unifier,
        absorbed: &Term,
    ) -> Outcome<Fact> {
        let mut fact = self.prover.reflexive(&values.apply(&found.target)?)?;
        for (whole, choice) in &found.choices {
            let step = self.follows(facts, &values.apply(whole)?, choice, values)?;
            if sides(&step)?.0 != sides(&step)?.1 {
                fact = self.prover.cut(&step, &fact)?;
            }
        }
        for position in (0..found.absorbers).rev() {
            let part = if position == 0 { absorbed.clone() } else { Term::star([])? };
            fact = self.prover.cut(&self.forget(&part)?, &fact)?;
        }
        debug_assert!(found.absorbers > 0 || is_emp(absorbed));
        Ok(fact)
    }

    /// `part |- whole`, for the `part` that `choice` put in the place of `whole`.
    fn follows(
        &self,
        facts: &Facts,
        whole: &Term,
        choice: &Choice,
        values: &Unifier,
    ) -> Outcome<Fact> {
        let holding = |source: &Term, formula: &Term| {
            self.by(SeparationRule::PureIntro, [source], [&self.prove(facts, formula)?])
        };
        Ok(match choice {
            Choice::Witnesses(unknowns) => {
                let witnesses = unknowns
                    .iter()
                    .map(|unknown| values.apply(unknown))
                    .collect::<Result<Vec<_>>>()?;
                self.introduce(whole, whole, &witnesses)?
            }
            Choice::Disjunct(part) => {
                self.by(SeparationRule::OrIntro, [whole, &values.apply(part)?], [])?
            }
            Choice::Branch(condition) => {
                let condition = self.prove(facts, &values.apply(condition)?)?;
                self.prover.conjunct(&self.by(SeparationRule::Branch, [whole], [&condition])?, 1)?
            }
            Choice::Fold => {
                self.prover.conjunct(&self.by(SeparationRule::Unfold, [whole], [])?, 1)?
            }
            Choice::Guarded(rest) => self.guarded(facts, &values.apply(rest)?, whole)?,
            Choice::Truth if is_true(whole) => self.prover.reflexive(whole)?,
            Choice::Truth => holding(&Term::bool(true)?, whole)?,
            Choice::Held(held) => self.transport(facts, held, whole)?,
            Choice::Theorem(instance) => {
                let fact = instance.conclude(self, facts, values)?;
                let claim = sides(&fact)?.0.entails(whole)?;
                self.restate(facts, fact, &claim)?
            }
        })
    }

    /// `rest |- whole`, where `whole` is the `&&` of the parts of `rest` and of formulas that hold.
    pub(super) fn guarded(&self, facts: &Facts, rest: &Term, whole: &Term) -> Outcome<Fact> {
        let part = |part: &Term| match is_pure(part) && part != rest {
            true => self.by(SeparationRule::PureIntro, [rest], [&self.prove(facts, part)?]),
            false => self.project(rest, part),
        };
        let parts = whole.args().iter().map(part).collect::<Outcome<Vec<_>>>()?;
        Ok(self.prover.by(SeparationRule::AndIntro, [], &parts)?)
    }
}

/// For the first unknown that no equation forces, a match with it at each of its bounds.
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
