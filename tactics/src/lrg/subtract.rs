//! Two heaps that describe one state: eliminating septraction, and `&&` by way of it.

use palisade_kernel::lrg::{LrgRule, is_cell, same_place};
use palisade_kernel::{Op, Term};

use super::heap::{address, is_emp, is_true};
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::goal::{Outcome, sides};

impl Search<'_> {
    /// Replaces the `&&` of two heaps by the more telling one, beside what is left to learn from the other.
    pub(super) fn meet(&self, goal: Goal, whole: &Term) -> Outcome<Goal> {
        let [first, second] = [&whole.args()[0], &whole.args()[1]];
        let merit = |heap: &Term| match heap.conjuncts().any(is_true) {
            true => (0, heap.conjuncts().count()),
            false => (1, usize::from(is_emp(heap))),
        };
        let (kept, other) =
            if merit(first) > merit(second) { (first, second) } else { (second, first) };
        let has_cells = other.conjuncts().any(is_cell);
        if kept == other || other.conjuncts().all(is_true) || is_emp(kept) && !has_cells {
            return self.weaken(goal, self.project(whole, kept)?);
        }
        // Taking a cell out of `emp` is what shows that the two cannot agree.
        let (part, other) = if is_emp(kept) { (other, kept) } else { (kept, other) };
        let goal = self.weaken(goal, self.project(whole, &Term::of(Op::And, [part, other])?)?)?;
        self.weaken(goal, self.by(LrgRule::SeptractIntro, [part, &Term::star([])?, other], [])?)
    }

    /// Takes one step in eliminating `septraction`, both of whose sides are heaps.
    pub(super) fn subtract(&self, goal: Goal, septraction: &Term) -> Outcome<Vec<Goal>> {
        let [part, whole] = [&septraction.args()[0], &septraction.args()[1]];
        if is_emp(part) {
            return Ok(vec![self.weaken(goal, self.by(LrgRule::SeptractEmp, [whole], [])?)?]);
        } else if is_true(whole) {
            return Ok(vec![self.weaken(goal, self.forget(septraction)?)?]);
        } else if let Some(agreement) = self.coincidence(&goal, whole, part)? {
            let (present, taken) =
                sides(&agreement).map(|(present, target)| (present, &target.args()[0]))?;
            let lemma = self.by(
                LrgRule::Cancel,
                [&part.without(taken)?, &whole.without(present)?],
                [&agreement],
            )?;
            return Ok(vec![self.weaken(goal, lemma)?]);
        }
        for (position, heap, cells) in [(1, whole, part), (0, part, whole)] {
            if let Some(predicate) = self.overlapping(&goal.facts, heap, cells)? {
                return self.inside(&goal, septraction, position, |inner| {
                    self.simplify(self.unfold(inner, predicate)?)
                });
            }
        }
        match part.conjuncts().find(|conjunct| is_cell(conjunct)) {
            Some(cell) => self.locate(goal, septraction, cell),
            None => Ok(vec![self.weaken(goal, self.forget(septraction)?)?]),
        }
    }

    /// Splits on whether `cell`, which `septraction` takes away, is some cell of the whole; or shows that it is none.
    fn locate(&self, goal: Goal, septraction: &Term, cell: &Term) -> Outcome<Vec<Goal>> {
        let [part, whole] = [&septraction.args()[0], &septraction.args()[1]];
        let known = goal.facts.len();
        let separated =
            flat_map(self.inside(&goal, septraction, 0, |inner| self.simplify(inner))?, |goal| {
                self.inside(&goal, septraction, 1, |inner| self.simplify(inner))
            })?;
        let goal = match &separated[..] {
            [goal] if goal.facts.len() == known => goal.clone(),
            _ => return Ok(separated),
        };
        for other in
            whole.conjuncts().filter(|other| address(other).is_some() && address(cell).is_some())
        {
            let equation = same_place(cell, other)?;
            if !self.holds(&goal.facts, &equation.negated()?)? {
                return Ok(self.either(&goal, &equation)?.into());
            }
        }
        let cells: Vec<Term> = whole.conjuncts().filter(|other| is_cell(other)).cloned().collect();
        let rest = whole.without(&Term::star(cells.clone())?)?;
        let terms = [vec![cell.clone(), part.without(cell)?, rest], cells].concat();
        Ok(vec![self.weaken(goal, self.prover.by(LrgRule::Locate, terms, [])?)?])
    }
}
