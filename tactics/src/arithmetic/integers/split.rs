//! Branch and bound: a new comparison that the present, fractional solution meets in neither sense.

use palisade_kernel::{Op, Term};

use super::form::{Column, Form};
use super::simplex::{Bound, Side};
use super::{Int, Integers, Meaning, lattice};
use crate::arithmetic::budget::Budget;
use crate::arithmetic::{Result, Unproved};

/// How many splits one search may make.
const SPLITS: usize = 2_000;

/// A cut that is this much steeper than the problem slows the simplex by more than it gains.
const STEEPNESS: Int = Int::Small(1 << 10);

/// How the bounds of a column hold its value, most firmly first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grip {
    /// It has both bounds. Splits on combinations of such columns must come to an end.
    Between,
    /// It lies on a bound of the problem.
    OnBound,
    /// It lies on a bound that an earlier split made.
    OnSplit,
}

impl Integers {
    /// A comparison to decide next, unless every unknown has a whole value.
    pub(in crate::arithmetic) fn split(&mut self, budget: &mut Budget) -> Result<Option<Term>> {
        budget.spend(self.meanings.len())?;
        let fractional: Vec<Column> = (0..self.meanings.len())
            .filter(|column| matches!(self.meanings[*column], Meaning::Atom(_)))
            .filter(|column| self.is_integral(*column) && self.whole(*column).is_none())
            .collect();
        if fractional.is_empty() {
            return Ok(None);
        }
        self.splits += 1;
        if self.splits > SPLITS {
            return Err(Unproved::Unknown);
        }
        self.first_split.get_or_insert(self.comparisons.len());
        // No one way of splitting suits every problem, so they take turns.
        let mut forms = match self.splits % 3 {
            1 => lattice::basis(self.constraints(Grip::Between), budget)?,
            2 => lattice::basis(self.constraints(Grip::OnSplit), budget)?,
            _ => Vec::new(),
        };
        let steepest = &self.steepest() * &STEEPNESS;
        forms.retain(|cut| cut.entries().iter().all(|(_, it)| it.abs() <= steepest));
        forms.push(Form::unit(fractional[self.splits / 3 % fractional.len()]));
        let split = forms.iter().find_map(|form| Some((form, self.rounded_down(form)?)));
        split.map(|(form, limit)| self.at_most(form, &limit)).transpose()
    }

    /// The forms that their bounds hold at least as firmly as `loosest`, the most firmly held first.
    fn constraints(&self, loosest: Grip) -> Vec<Form> {
        let grips = (0..self.meanings.len())
            .filter(|column| self.is_integral(*column))
            .filter_map(|column| Some((self.grip(column)?, column)));
        let mut held: Vec<_> = grips.filter(|((grip, _), _)| *grip <= loosest).collect();
        held.sort();
        held.into_iter()
            .map(|(_, column)| match &self.meanings[column] {
                Meaning::Atom(_) => Form::unit(column),
                Meaning::Form(form) => form.clone(),
            })
            .collect()
    }

    /// How `column` is held, and the distance between its bounds if that is how.
    fn grip(&self, column: Column) -> Option<(Grip, Int)> {
        let is_original = |bound: &Bound| Some(bound.reason.variable()) < self.first_split;
        if let [Some(low), Some(high)] = Side::BOTH.map(|side| self.simplex.bound(column, side))
            && (low.limit == high.limit || (is_original(low) && is_original(high)))
        {
            return Some((Grip::Between, &high.limit - &low.limit));
        }
        let side = Side::BOTH.into_iter().find(|side| self.simplex.is_at(column, *side))?;
        let grip = if is_original(self.simplex.bound(column, side)?) {
            Grip::OnBound
        } else {
            Grip::OnSplit
        };
        Some((grip, Int::ZERO))
    }

    /// The largest coefficient in the problem itself.
    fn steepest(&self) -> Int {
        let original = self.comparisons.iter().take(self.first_split.unwrap_or(0)).flatten();
        let entries = original.filter(|it| !it.is_rational).flat_map(|comparison| {
            match &self.meanings[comparison.column] {
                Meaning::Atom(_) => &[],
                Meaning::Form(form) => form.entries(),
            }
        });
        entries.map(|(_, coefficient)| coefficient.abs()).max().unwrap_or(Int::ONE)
    }

    /// The value of `form` rounded down, unless it is whole.
    fn rounded_down(&self, form: &Form) -> Option<Int> {
        let (mut numerator, mut denominator) = (Int::ZERO, Int::ONE);
        for (column, coefficient) in form.entries() {
            let (above, below) = self.simplex.value(*column);
            numerator = &(&numerator * below) + &(&(coefficient * above) * &denominator);
            denominator = &denominator * below;
        }
        numerator.exact(&denominator).is_none().then(|| numerator.floor(&denominator))
    }

    fn at_most(&self, form: &Form, limit: &Int) -> Result<Term> {
        let mut summands = Vec::new();
        for (column, coefficient) in form.entries() {
            if let Meaning::Atom(atom) = &self.meanings[*column] {
                summands.push(match coefficient {
                    Int::Small(1) => atom.clone(),
                    _ => Term::of(Op::Mul, [&Term::int(coefficient.to_big())?, atom])?,
                });
            }
        }
        let sum =
            if summands.len() == 1 { summands.remove(0) } else { Term::new(Op::Add, summands)? };
        Ok(Term::of(Op::Le, [&sum, &Term::int(limit.to_big())?])?)
    }
}
