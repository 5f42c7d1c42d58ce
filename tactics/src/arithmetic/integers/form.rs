//! Linear forms, and the reading of terms as such.

use std::collections::binary_heap::{BinaryHeap, PeekMut};

use palisade_kernel::{Op, Term};

use super::Int;
use crate::arithmetic::Result;
use crate::arithmetic::budget::Budget;

/// An unknown of the simplex, by the order in which it was made.
pub(super) type Column = usize;

/// A sum of multiples of columns, in the order of the columns, with no coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Form(Vec<(Column, Int)>);

impl Form {
    /// The sum of multiples of distinct columns.
    pub(super) fn new(mut entries: Vec<(Column, Int)>) -> Form {
        entries.retain(|(_, coefficient)| !coefficient.is_zero());
        entries.sort_unstable_by_key(|(column, _)| *column);
        Form(entries)
    }

    pub(super) fn unit(column: Column) -> Form {
        Form(vec![(column, Int::ONE)])
    }

    pub(super) fn entries(&self) -> &[(Column, Int)] {
        &self.0
    }

    pub(super) fn get(&self, column: Column) -> Option<&Int> {
        self.0.binary_search_by_key(&column, |(other, _)| *other).ok().map(|at| &self.0[at].1)
    }

    /// `scale × self + factor × other`, for a `scale` and a `factor` that are not zero.
    pub(super) fn combined(&self, scale: &Int, factor: &Int, other: &Form) -> Form {
        let mut sum = Vec::with_capacity(self.0.len() + other.0.len());
        let mut others = other.0.iter().map(|(column, it)| (*column, it * factor)).peekable();
        for (column, coefficient) in &self.0 {
            sum.extend(std::iter::from_fn(|| others.next_if(|(next, _)| next < column)));
            let mut total = coefficient * scale;
            if let Some((_, more)) = others.next_if(|(next, _)| next == column) {
                total = &total + &more;
            }
            if !total.is_zero() {
                sum.push((*column, total));
            }
        }
        sum.extend(others);
        Form(sum)
    }

    pub(super) fn negate(&mut self) {
        self.0.iter_mut().for_each(|(_, coefficient)| *coefficient = -&*coefficient);
    }

    /// Divides by the greatest common divisor of the coefficients, and returns it.
    pub(super) fn reduce(&mut self) -> Int {
        let mut divisor = Int::ZERO;
        for (_, coefficient) in &self.0 {
            divisor = divisor.gcd(coefficient);
            if divisor == Int::ONE {
                return divisor;
            }
        }
        self.0.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.floor(&divisor));
        divisor.max(Int::ONE)
    }

    /// About how much work it is to calculate with the form.
    pub(super) fn cost(&self) -> usize {
        self.0.iter().map(|(_, coefficient)| 2 * coefficient.cost()).sum()
    }
}

/// A weighted sum of numbers, split into its atoms and a constant just as the kernel does.
pub(super) fn linearise<'t>(
    mut parts: Vec<(&'t Term, Int)>,
    budget: &mut Budget,
) -> Result<(Vec<(&'t Term, Int)>, Int)> {
    let (mut atoms, mut constant) = (Vec::new(), Int::ZERO);
    // Deepest first, so that a shared subterm is visited once.
    let (mut waiting, mut weights) = (BinaryHeap::new(), Vec::new());
    loop {
        for (part, weight) in parts.drain(..) {
            budget.spend(10 + weight.cost())?;
            waiting.push((part.depth(), part, weights.len()));
            weights.push(weight);
        }
        let Some((_, term, position)) = waiting.pop() else { return Ok((atoms, constant)) };
        let mut weight = std::mem::replace(&mut weights[position], Int::ZERO);
        while let Some(again) = waiting.peek_mut().filter(|next| next.1 == term) {
            weight = &weight + &weights[PeekMut::pop(again).2];
        }
        match term.shape() {
            (Op::Int(value), _) => constant = &constant + &(&weight * &Int::from(&value.0)),
            (Op::Add | Op::Rational, summands) => {
                parts.extend(summands.iter().map(|it| (it, weight.clone())))
            }
            (Op::Sub, [a, b]) => parts.extend([(b, -&weight), (a, weight)]),
            (Op::Mul, [a, b]) => match (a.as_whole_number(), b.as_whole_number()) {
                (Some(factor), _) => parts.push((b, &weight * &Int::from(factor))),
                (_, Some(factor)) => parts.push((a, &weight * &Int::from(factor))),
                _ => atoms.push((term, weight)),
            },
            _ => atoms.push((term, weight)),
        }
    }
}
