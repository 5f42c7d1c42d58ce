//! The shape of a heap with a variable for each value, and candidate bounds on those variables.

use palisade_kernel::lrg::is_cell;
use palisade_kernel::{Op, Result, Sort, Term};

use crate::goal::{Outcome, Unifier, offsets, substitute};
use crate::lrg::form::{with_facts, with_value};
use crate::lrg::goal::{Goal, attempt};
use crate::lrg::matching::extract;

/// The values of up to so many cells are compared with each other.
const COMPARED: usize = 4;

/// The assertion `exists variables…. shape && formulas…`.
pub(super) struct Bounds {
    shape: Term,
    variables: Vec<Term>,
    formulas: Vec<Term>,
}

impl Bounds {
    /// The shape of `heap`, with each candidate that holds of its values. One candidate is that
    /// nothing changes unless the `enabling` condition holds.
    pub(super) fn of(
        goal: &Goal<'_>,
        heap: &Term,
        rely: &Term,
        enabling: Option<Term>,
    ) -> Outcome<Bounds> {
        let (mut shape, mut values) = (heap.clone(), Vec::new());
        let cells = heap.conjuncts().filter(|conjunct| is_cell(conjunct));
        for (cell, old) in cells.filter_map(|cell| Some((cell, cell.args().last()?))) {
            let variable = goal.prover().fresh("v", Sort::Int)?;
            shape = shape.without(cell)?.beside(&with_value(cell, variable.clone())?)?;
            values.push((variable, old.clone()));
        }
        let mut formulas = candidates(goal, &values, &strides(goal, rely)?)?;
        if let Some(condition) = enabling {
            let equations = values.iter().map(|(new, old)| new.equals(old));
            formulas
                .push(Term::or([condition, Term::and(equations.collect::<Result<Vec<_>>>()?)?])?);
        }
        let variables = values.iter().map(|(variable, _)| variable.clone()).collect();
        let mut bounds = Bounds { shape, variables, formulas };
        bounds.retain_at(goal, &values)?;
        Ok(bounds)
    }

    pub(super) fn assertion(&self) -> Result<Term> {
        with_facts(&self.shape, &self.formulas)?.quantified(&Op::Exists, &self.variables)
    }

    pub(super) fn count(&self) -> usize {
        self.formulas.len()
    }

    /// Keeps the bounds that hold of the heap of `goal`. Tells whether that heap has the shape at all.
    pub(super) fn retain_in(&mut self, goal: &Goal<'_>) -> Outcome<bool> {
        let (mut unifier, any) =
            (Unifier::default(), self.shape.quantified(&Op::Exists, &self.variables)?);
        let (unknowns, pattern) = unifier.open(goal.prover(), &Op::Exists, &any)?;
        if attempt(extract(goal, goal.left(), &pattern, &mut unifier))?.is_none() {
            return Ok(false);
        }
        let pairs = self.variables.iter().zip(&unknowns);
        let values =
            pairs.map(|(variable, unknown)| Ok((variable.clone(), unifier.apply(unknown)?)));
        self.retain_at(goal, &values.collect::<Result<Vec<_>>>()?).map(|()| true)
    }

    fn retain_at(&mut self, goal: &Goal<'_>, values: &[(Term, Term)]) -> Outcome<()> {
        for formula in std::mem::take(&mut self.formulas) {
            if goal.holds(&substitute(&formula, values)?)? {
                self.formulas.push(formula);
            }
        }
        Ok(())
    }
}

/// The numbers above 1 that `action` adds or subtracts.
fn strides(goal: &Goal<'_>, action: &Term) -> Outcome<Vec<Term>> {
    let (mut strides, mut waiting) = (Vec::new(), vec![action.clone()]);
    let is_stride = |operand: &&Term| operand.as_int().is_some_and(|number| *number > 1.into());
    while let Some(next) = waiting.pop() {
        for part in next.subterms(|_| true) {
            goal.proof().spend(1)?;
            strides.extend(offsets(part).filter(is_stride).cloned());
            if *part.sort() == Sort::Action {
                waiting.extend(goal.definitions().expansion(part)?);
            }
        }
    }
    Ok(strides)
}

/// Formulas about variables that stand for `values`: each against its old value, also
/// modulo the `strides`; each against another; and whatever `goal` knows of the old ones.
fn candidates(goal: &Goal<'_>, values: &[(Term, Term)], strides: &[Term]) -> Result<Vec<Term>> {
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
