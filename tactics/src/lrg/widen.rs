//! Weakening what is known of the shared state until the environment cannot break it.
//!
//! Three guesses are tried, strongest first: the heap with all that a few steps of the rely can
//! make of it; the heap's shape, with those bounds on its values that the rely keeps; the invariant.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, Sharing, is_cell, transition};
use palisade_kernel::{Op, Result, Sort, Term};

use super::closure::{Mark, with_facts};
use super::entail::EFFORT;
use super::goal::with_argument;
use super::settle::Shared;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Unifier, any_of, sides, substitute, variables};

/// How many steps of the rely are followed in search of an assertion that is closed under it.
const STEPS: usize = 2;

/// How many cases that assertion may have.
const CASES: usize = 6;

/// The values of up to so many cells are compared with each other.
const COMPARED: usize = 4;

/// How an assertion fares under the rely.
enum Trial {
    Stable(Fact),
    /// The heaps that the rely leads to and that it is not known to hold of, and the mark before them.
    Broken(Vec<Goal>, Mark),
}

impl Search<'_> {
    /// The cases of `goal`, whose left side is a heap, with the shared part weakened until it is stable.
    pub(super) fn widen(&self, goal: Goal, sharing: &Sharing, mark: Mark) -> Outcome<Vec<Goal>> {
        let find = &mut |case: &Goal| {
            Ok((
                case.clone(),
                self.extract(case, case.left(), &sharing.invariant, &mut Unifier::default())?,
            ))
        };
        let cases = self
            .persist(goal, EFFORT, find)
            .map_err(|stuck| stuck.needed_for("the invariant", &sharing.invariant))?;
        let widen_case = |(case, within): (Goal, Fact)| {
            let heap = sides(&within)?.0.clone();
            let (shared, weakening) = match self.stable_guess(&case, sharing, &heap, mark)? {
                Some(found) => found,
                None => (self.whole_invariant(&case, sharing)?, within),
            };
            Ok(Goal { shared: Some(Rc::new(shared)), ..self.weaken(case, weakening)? })
        };
        cases.into_iter().map(widen_case).collect()
    }

    /// A stable assertion that says more than the invariant, and the proof that `heap` entails it.
    fn stable_guess(
        &self,
        goal: &Goal,
        sharing: &Sharing,
        heap: &Term,
        mark: Mark,
    ) -> Outcome<Option<(Shared, Fact)>> {
        let is_chaotic =
            transition(&sharing.invariant, &sharing.invariant)?.entails(&sharing.rely)?;
        if self.once(goal, &is_chaotic, |inner| self.imply(inner))?.is_some() {
            return Ok(None);
        }
        let private = goal.left().without(heap)?;
        let is_local = |variable: &Term| !mark.knows(variable) && !private.mentions(variable);
        let mut facts = self.learnt(goal, mark);
        facts.retain(|fact| variables(fact).any(is_local));
        let mut found = None;
        // Closing the heap over what it came from often gives back an assertion that was stable.
        let closed = self.summary(heap, facts, is_local)?;
        if closed != *heap
            && let Trial::Stable(fact) = self.trial(goal, &sharing.rely, &closed)?
        {
            found = Some(fact);
        }
        for guess in [Search::closure, Search::bounds] {
            found = found
                .map_or_else(|| guess(self, goal, &sharing.rely, heap), |fact| Ok(Some(fact)))?;
        }
        let Some(stable) = found else { return Ok(None) };
        let assertion = sides(&stable)?.1.clone();
        let proofs = self
            .lemma(goal, &assertion.entails(&sharing.invariant)?)
            .and_then(|within| Ok((within, self.lemma(goal, &heap.entails(&assertion)?)?)));
        Ok(self.attempt(proofs)?.map(|(within, weakening)| {
            (Shared { sharing: sharing.clone(), assertion, within, stable }, weakening)
        }))
    }

    fn trial(&self, goal: &Goal, rely: &Term, assertion: &Term) -> Outcome<Trial> {
        let start = goal.reduced(self.hole(), Term::of(LrgOp::Stable, [rely, assertion])?);
        let (root, mark, mut broken) = (start.hole, self.mark(goal)?, Vec::new());
        for (_, case) in self.interferences(start)? {
            if self.attempt(self.entail(case.clone()))?.is_none() {
                broken.push(case);
            }
        }
        Ok(if broken.is_empty() {
            Trial::Stable(self.remember(self.build(root)?))
        } else {
            Trial::Broken(broken, mark)
        })
    }

    /// The stability of `start` together with what the rely makes of it, if a few steps give all of that.
    fn closure(&self, goal: &Goal, rely: &Term, start: &Term) -> Outcome<Option<Fact>> {
        let mut cases = vec![start.clone()];
        for _ in 0..=STEPS {
            match self.trial(goal, rely, &any_of(cases.clone())?)? {
                Trial::Stable(fact) => return Ok(Some(fact)),
                Trial::Broken(ends, _) if cases.len() + ends.len() > CASES => break,
                Trial::Broken(ends, mark) => {
                    for end in ends {
                        cases.push(self.summary(
                            end.left(),
                            self.learnt(&end, mark),
                            |variable| !mark.knows(variable),
                        )?);
                    }
                }
            }
        }
        Ok(None)
    }

    /// The stability of the shape of `heap`, with as many bounds on its values as the rely keeps.
    fn bounds(&self, goal: &Goal, rely: &Term, heap: &Term) -> Outcome<Option<Fact>> {
        let (mut shape, mut values) = (heap.clone(), Vec::new());
        for (cell, old) in heap
            .conjuncts()
            .filter(|conjunct| is_cell(conjunct))
            .filter_map(|cell| Some((cell, cell.args().last()?)))
        {
            let variable = self.prover.fresh("v", Sort::Int)?;
            shape = shape.without(cell)?.beside(&with_argument(
                cell,
                cell.args().len() - 1,
                variable.clone(),
            )?)?;
            values.push((variable, old.clone()));
        }
        let bound: Vec<Term> = values.iter().map(|(variable, _)| variable.clone()).collect();
        let mut bounds =
            self.holding(goal, candidates(goal, &values, &self.strides(rely)?)?, &values)?;
        loop {
            let ends = match self.trial(
                goal,
                rely,
                &with_facts(&shape, &bounds)?.quantified(&Op::Exists, &bound)?,
            )? {
                Trial::Stable(fact) => return Ok(Some(fact)),
                Trial::Broken(ends, _) => ends,
            };
            let count = bounds.len();
            for end in ends {
                let mut unifier = Unifier::default();
                let (unknowns, pattern) = unifier.open(
                    self.prover,
                    &Op::Exists,
                    &shape.quantified(&Op::Exists, &bound)?,
                )?;
                if self.attempt(self.extract(&end, end.left(), &pattern, &mut unifier))?.is_none() {
                    return Ok(None);
                }
                let later = bound
                    .iter()
                    .zip(&unknowns)
                    .map(|(variable, unknown)| Ok((variable.clone(), unifier.apply(unknown)?)));
                bounds = self.holding(&end, bounds, &later.collect::<Result<Vec<_>>>()?)?;
            }
            if bounds.len() == count {
                return Ok(None);
            }
        }
    }

    /// The numbers above 1 that `action` adds or subtracts.
    fn strides(&self, action: &Term) -> Outcome<Vec<Term>> {
        let (mut strides, mut waiting) = (Vec::new(), vec![action.clone()]);
        while let Some(next) = waiting.pop() {
            for part in next.subterms(|_| true) {
                self.spend(1)?;
                let is_stride =
                    |operand: &&Term| operand.as_int().is_some_and(|number| *number > 1.into());
                match part.op() {
                    Op::Add | Op::Sub => {
                        strides.extend(part.args().iter().filter(is_stride).cloned())
                    }
                    _ if *part.sort() == Sort::Action && self.is_abbreviation(part) => {
                        waiting.push(self.theory().unfold(part)?)
                    }
                    _ => {}
                }
            }
        }
        Ok(strides)
    }

    /// Those of `formulas` that hold in `goal` at `values`.
    fn holding(
        &self,
        goal: &Goal,
        formulas: Vec<Term>,
        values: &[(Term, Term)],
    ) -> Outcome<Vec<Term>> {
        let mut kept = Vec::new();
        for formula in formulas {
            if self.holds(&goal.facts, &substitute(&formula, values)?)? {
                kept.push(formula);
            }
        }
        Ok(kept)
    }
}

/// Formulas about variables that stand for `values`: each against its old value, also
/// modulo the `strides`; each against another; and whatever `goal` knows of the old ones.
fn candidates(goal: &Goal, values: &[(Term, Term)], strides: &[Term]) -> Result<Vec<Term>> {
    let at_most = |low: &Term, high: &Term| Term::of(Op::Le, [low, high]);
    let mut formulas = Vec::new();
    for (new, old) in values {
        for stride in strides {
            formulas.push(
                Term::of(Op::Rem, [&Term::of(Op::Sub, [new, old])?, stride])?
                    .equals(&Term::int(0)?)?,
            );
        }
        formulas.extend([at_most(new, old)?, at_most(old, new)?, at_most(&Term::int(0)?, new)?]);
        for (other, other_old) in
            values.iter().filter(|(other, _)| other != new && values.len() <= COMPARED)
        {
            formulas.push(at_most(new, other)?);
            formulas.push(at_most(
                &Term::of(Op::Sub, [new, other])?,
                &Term::of(Op::Sub, [old, other_old])?,
            )?);
        }
    }
    let mut renaming: Vec<(Term, Term)> = values
        .iter()
        .filter(|(_, old)| old.as_variable().is_some())
        .map(|(new, old)| (old.clone(), new.clone()))
        .collect();
    renaming.sort_by_key(|(old, _)| old.newest_variable());
    renaming.dedup_by_key(|(old, _)| old.clone());
    for fact in goal.facts.since(0).filter(|fact| {
        *fact.sort() == Sort::Bool && renaming.iter().any(|(old, _)| fact.mentions(old))
    }) {
        formulas.push(substitute(fact, &renaming)?);
    }
    Ok(formulas)
}
