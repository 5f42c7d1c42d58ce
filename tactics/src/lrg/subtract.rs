//! Two heaps that describe one state: eliminating septraction, and `&&` by way of it.

use palisade_kernel::lrg::{LrgRule, is_cell, same_place};
use palisade_kernel::{Op, Term};

use super::heap::{address, is_emp, is_true, select};
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::goal::{Outcome, Stuck, sides};

impl Search<'_> {
    /// Replaces the `&&` of two heaps by the more telling one, beside what is left to learn from the other.
    pub(super) fn meet(&self, mut goal: Goal, whole: &Term) -> Outcome<Vec<Goal>> {
        let [first, second] = [&whole.args()[0], &whole.args()[1]];
        let merit = |heap: &Term| match heap.conjuncts().any(is_true) {
            true => (0, heap.conjuncts().filter(|conjunct| !is_true(conjunct)).count()),
            false => (1 + usize::from(heap.conjuncts().all(is_cell)), usize::from(is_emp(heap))),
        };
        let position = usize::from(merit(first) > merit(second));
        let (kept, other) = (&whole.args()[1 - position], &whole.args()[position]);
        let is_idle = kept == other || other.conjuncts().all(is_true);
        if is_idle || is_emp(kept) && !other.conjuncts().any(is_cell) {
            if !is_idle {
                if let Some(cases) = self.emptied(&goal, whole, position)? {
                    return Ok(cases);
                }
                goal = goal.losing(whole);
            }
            return Ok(vec![self.weaken(goal, self.project(whole, kept)?)?]);
        }
        // Taking a cell out of `emp` is what shows that the two cannot agree.
        let (view, other) = if is_emp(kept) { (other, kept) } else { (kept, other) };
        let goal = self.weaken(goal, self.project(whole, &Term::of(Op::And, [view, other])?)?)?;
        // What only the other view has, such as another cell, comes to stand in for `true`.
        let open = select(view, is_true)?;
        let lemma = self.by(LrgRule::SeptractIntro, [&view.without(&open)?, &open, other], [])?;
        Ok(vec![self.weaken(goal, lemma)?])
    }

    /// The cases of `goal` once a predicate is unfolded in the heap at `position` of `holder`, which
    /// must be empty. There are none unless each has a cell, which is absurd, or fewer such predicates.
    fn emptied(&self, goal: &Goal, holder: &Term, position: usize) -> Outcome<Option<Vec<Goal>>> {
        let heap = &holder.args()[position];
        let is_plain = |conjunct: &&Term| self.is_recursive(conjunct) && !self.is_tangled(conjunct);
        let Some(predicate) = heap.conjuncts().find(is_plain) else { return Ok(None) };
        let count = |heap: &Term| heap.conjuncts().filter(|it| it.op() == predicate.op()).count();
        let is_progress =
            |case: &Goal| case.left().conjuncts().any(is_cell) || count(case.left()) < count(heap);
        self.attempt(self.inside(goal, holder, position, |inner| {
            let cases = self.simplify(self.unfold(inner, predicate)?)?;
            match cases.iter().all(is_progress) {
                true => Ok(cases),
                false => Err(Stuck::misuse("unfolding may not end")),
            }
        }))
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
            if let Some(predicate) = self.overlapping(&goal.facts, heap, cells, usize::MAX)? {
                return self.inside(&goal, septraction, position, |inner| {
                    self.simplify(self.unfold(inner, predicate)?)
                });
            }
        }
        if let Some(cell) = part.conjuncts().find(|conjunct| is_cell(conjunct)) {
            return self.locate(goal, septraction, cell);
        } else if is_emp(whole)
            && let Some(cases) = self.emptied(&goal, septraction, 0)?
        {
            return Ok(cases);
        }
        let is_idle = !is_emp(whole) && whole.conjuncts().all(is_true);
        let goal = if is_idle { goal } else { goal.losing(septraction) };
        Ok(vec![self.weaken(goal, self.forget(septraction)?)?])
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
        let goal = if rest.conjuncts().all(is_true) { goal } else { goal.losing(septraction) };
        let terms = [vec![cell.clone(), part.without(cell)?, rest], cells].concat();
        Ok(vec![self.weaken(goal, self.prover.by(LrgRule::Locate, terms, [])?)?])
    }
}
