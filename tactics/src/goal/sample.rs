//! A quick way to see that a formula does not follow: try it at one point.
//!
//! Most questions about addresses have the answer no, and most facts about them say only that two
//! differ. Numbers that lie far apart meet all such facts, and spare arithmetic its search.

use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use crate::Fact;

/// How many operators of one formula are looked into.
const BUDGET: usize = 64;

/// The distance between the numbers that variables are given.
const SPACING: i64 = 1_000_003;

/// Whether numbers were found that make all of `given` true and `formula` false.
pub(super) fn has_counterexample(given: &[Fact], formula: &Term) -> bool {
    let mut point = Point::default();
    let (equations, others): (Vec<_>, Vec<_>) =
        given.iter().map(Fact::claim).partition(|claim| *claim.op() == Op::Eq);
    equations.into_iter().all(|equation| point.solve(equation))
        && point.judge(formula) == Some(false)
        && others.into_iter().all(|claim| point.judge(claim) == Some(true))
}

#[derive(Default)]
struct Point<'t> {
    values: FxHashMap<&'t Term, i64>,
    budget: usize,
}

impl<'t> Point<'t> {
    /// Makes `equation` true if one side is a variable with no value yet, and says whether it is.
    fn solve(&mut self, equation: &'t Term) -> bool {
        let is_open = |side: &Term| is_unknown(side) && !self.values.contains_key(side);
        let (variable, other) = match equation.args() {
            [variable, other] | [other, variable] if is_open(variable) => (variable, other),
            _ => return self.judge(equation) == Some(true),
        };
        self.budget = BUDGET;
        self.number(other)
            .is_some_and(|value| *self.values.entry(variable).or_insert(value) == value)
    }

    fn judge(&mut self, formula: &'t Term) -> Option<bool> {
        self.budget = BUDGET;
        self.truth(formula)
    }

    fn truth(&mut self, formula: &'t Term) -> Option<bool> {
        self.budget = self.budget.checked_sub(1)?;
        Some(match formula.shape() {
            (Op::Bool(value), _) => *value,
            (Op::Eq, [a, b]) => self.number(a)? == self.number(b)?,
            (Op::Lt, [a, b]) => self.number(a)? < self.number(b)?,
            (Op::Le, [a, b]) => self.number(a)? <= self.number(b)?,
            (Op::Not, [inner]) => !self.truth(inner)?,
            (Op::Implies, [a, b]) => !self.truth(a)? || self.truth(b)?,
            (Op::And, parts) => {
                parts.iter().try_fold(true, |all, it| Some(all && self.truth(it)?))?
            }
            (Op::Or, parts) => {
                parts.iter().try_fold(false, |any, it| Some(any || self.truth(it)?))?
            }
            _ => return None,
        })
    }

    fn number(&mut self, term: &'t Term) -> Option<i64> {
        self.budget = self.budget.checked_sub(1)?;
        match term.shape() {
            (Op::Int(value), _) => i64::try_from(&value.0).ok(),
            (Op::Add, parts) => {
                parts.iter().try_fold(0_i64, |sum, it| sum.checked_add(self.number(it)?))
            }
            (Op::Sub, [a, b]) => self.number(a)?.checked_sub(self.number(b)?),
            (Op::Mul, [a, b]) => self.number(a)?.checked_mul(self.number(b)?),
            _ if is_unknown(term) => {
                let fresh = SPACING * (self.values.len() as i64 + 1);
                Some(*self.values.entry(term).or_insert(fresh))
            }
            _ => None,
        }
    }
}

fn is_unknown(term: &Term) -> bool {
    term.as_variable().is_some() && *term.sort() == Sort::Int
}
