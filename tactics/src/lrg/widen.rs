//! Weakening what is known of the shared state until the environment cannot break it.
//!
//! Three guesses are tried, strongest first: the heap with all that a few steps of the rely can
//! make of it; the heap's shape, with those bounds on its values that the rely keeps; the invariant.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, Sharing, is_cell, transition};
use palisade_kernel::{Op, Result, Sort, Term};

use super::closure::{Mark, eliminated, with_facts};
use super::entail::EFFORT;
use super::goal::with_argument;
use super::settle::Shared;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Unifier, any_of, offsets, sides, substitute, variables};

/// How many steps of the rely are followed in search of an assertion that is closed under it.
const STEPS: usize = 2;

/// How many cases that assertion may have.
const CASES: usize = 6;

/// The values of up to so many cells are compared with each other.
const COMPARED: usize = 4;

/// How an assertion fares under the rely.
#[derive(Clone)]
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
        let (closed, mut best) = (self.summary(heap, facts, is_local)?, None::<Fact>);
        for rely in self.views(&sharing.rely)? {
            let Some(found) = self.guess(goal, &rely, heap, &closed)? else { continue };
            if let Some(old) = &best {
                let is_stronger = sides(&found)?.1.entails(sides(old)?.1)?;
                if self.attempt(self.lemma(goal, &is_stronger))?.is_none() {
                    continue;
                }
            }
            let claim = Term::of(LrgOp::Stable, [&sharing.rely, sides(&found)?.1])?;
            best = match *found.claim() == claim {
                true => Some(found),
                false => self.attempt(self.lemma(goal, &claim))?.or(best),
            };
        }
        let Some(stable) = best else { return Ok(None) };
        let assertion = sides(&stable)?.1.clone();
        let proofs = self
            .lemma(goal, &assertion.entails(&sharing.invariant)?)
            .and_then(|within| Ok((within, self.lemma(goal, &heap.entails(&assertion)?)?)));
        Ok(self.attempt(proofs)?.map(|(within, weakening)| {
            (Shared { sharing: sharing.clone(), assertion, within, stable }, weakening)
        }))
    }

    /// The stability of the first guess that has it. `closed` is `heap` for any values that are local.
    fn guess(&self, goal: &Goal, rely: &Term, heap: &Term, closed: &Term) -> Outcome<Option<Fact>> {
        // Closing the heap over what it came from often gives back an assertion that was stable.
        if closed != heap
            && let Trial::Stable(fact) = self.trial(goal, rely, closed)?
        {
            return Ok(Some(fact));
        }
        let first = self.trial(goal, rely, heap)?;
        match self.closure(goal, rely, heap, first.clone())? {
            None => self.bounds(goal, rely, heap, self.enabling(goal, &first)?),
            found => Ok(found),
        }
    }

    fn trial(&self, goal: &Goal, rely: &Term, assertion: &Term) -> Outcome<Trial> {
        let start = goal.reduced(self.hole(), Term::of(LrgOp::Stable, [rely, assertion])?);
        let (root, mark, mut broken) = (start.hole, self.mark(goal)?, Vec::new());
        for case in flat_map(self.interferences(start)?, |(_, whole)| self.simplify(whole))? {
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
    ///
    /// `trial` is how `start` fares alone.
    fn closure(
        &self,
        goal: &Goal,
        rely: &Term,
        start: &Term,
        mut trial: Trial,
    ) -> Outcome<Option<Fact>> {
        let mut cases = vec![start.clone()];
        for _ in 0..STEPS {
            let Trial::Broken(ends, mark) = &trial else { break };
            if cases.len() + ends.len() > CASES {
                break;
            }
            for end in ends {
                let facts = self.learnt(end, *mark);
                cases.push(self.summary(end.left(), facts, |variable| !mark.knows(variable))?);
            }
            trial = self.trial(goal, rely, &any_of(cases.clone())?)?;
        }
        Ok(if let Trial::Stable(fact) = trial { Some(fact) } else { None })
    }

    /// A formula without which the rely cannot change the heap of `trial`, if `goal` leaves it open.
    fn enabling(&self, goal: &Goal, trial: &Trial) -> Outcome<Option<Term>> {
        let Trial::Broken(ends, mark) = trial else { return Ok(None) };
        let mut ways = Vec::new();
        for end in ends {
            let is_local = |variable: &Term| !mark.knows(variable);
            let (_, mut facts) = eliminated(end.left(), self.learnt(end, *mark), is_local)?;
            facts.retain(|fact| mark.knows(fact));
            if facts.is_empty() {
                return Ok(None);
            }
            ways.push(Term::and(facts)?);
        }
        let condition = Term::or(ways)?;
        Ok((!self.holds(&goal.facts, &condition)?).then_some(condition))
    }

    /// The stability of the shape of `heap`, with as many bounds on its values as the rely keeps.
    /// Unless the `enabling` condition holds, they stay as they are.
    fn bounds(
        &self,
        goal: &Goal,
        rely: &Term,
        heap: &Term,
        enabling: Option<Term>,
    ) -> Outcome<Option<Fact>> {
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
        let mut bounds = candidates(goal, &values, &self.strides(rely)?)?;
        if let Some(condition) = enabling {
            let equations = values.iter().map(|(new, old)| new.equals(old));
            bounds.push(Term::or([condition, Term::and(equations.collect::<Result<Vec<_>>>()?)?])?);
        }
        bounds = self.holding(goal, bounds, &values)?;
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
                strides.extend(offsets(part).filter(is_stride).cloned());
                if *part.sort() == Sort::Action && self.is_abbreviation(part) {
                    waiting.push(self.theory().unfold(part)?);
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
