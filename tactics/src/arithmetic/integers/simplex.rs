//! The simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)".
//!
//! All bounds are whole and none is strict, so a column outside the basis always has a whole value.
//! With rows that keep whole coefficients, no fraction is ever calculated with.

use std::collections::BTreeSet;

use super::Int;
use super::form::{Column, Form};
use crate::arithmetic::Result;
use crate::arithmetic::budget::Budget;
use crate::arithmetic::sat::Lit;

/// After this many pivots and one for each column, Bland's rule takes over, since it cannot cycle.
const GREEDY_PIVOTS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    pub(super) fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side on which a column must be bounded for its multiple to be bounded on this side.
    fn through(self, coefficient: &Int) -> Side {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// Whether `value` breaks a bound at `limit` on this side.
    pub(super) fn is_past(self, value: &Int, limit: &Int) -> bool {
        if self == Side::Lower { value < limit } else { value > limit }
    }
}

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) limit: Int,
    /// The true literal that says so.
    pub(super) reason: Lit,
}

/// Bounds with positive weights, whose sum is absurd.
pub(super) type Farkas = Vec<(Column, Side, Int)>;

struct Unknown {
    /// The value, times the column's coefficient in its row if it has one.
    numerator: Int,
    bounds: [Option<Bound>; 2],
    /// For a column in the basis, a form that is zero. It has this column, with a positive
    /// coefficient, and no other of the basis.
    row: Option<Form>,
    /// For a column outside the basis, the columns whose rows have it.
    users: Vec<Column>,
}

/// Linear equations between columns, bounds on the columns, and values that meet the equations.
#[derive(Default)]
pub(super) struct Simplex {
    columns: Vec<Unknown>,
    /// The columns of the basis that may be out of bounds.
    suspects: BTreeSet<Column>,
    work: usize,
}

impl Simplex {
    /// A new column with no bounds.
    pub(super) fn column(&mut self) -> Column {
        let (numerator, bounds) = (Int::ZERO, [None, None]);
        self.columns.push(Unknown { numerator, bounds, row: None, users: Vec::new() });
        self.columns.len() - 1
    }

    /// A new column that equals `form`.
    pub(super) fn define(&mut self, form: &Form) -> Column {
        let column = self.column();
        let mut row = Form::unit(column).combined(&Int::ONE, &-&Int::ONE, form);
        for (used, _) in form.entries() {
            if let Some(definition) = &self.columns[*used].row {
                row = eliminate(&row, *used, definition);
                self.work += row.cost();
            }
        }
        self.set_row(column, row);
        column
    }

    pub(super) fn bound(&self, column: Column, side: Side) -> Option<&Bound> {
        self.columns[column].bounds[side as usize].as_ref()
    }

    /// The value of a column, as a numerator and a positive denominator.
    pub(super) fn value(&self, column: Column) -> (&Int, &Int) {
        let Unknown { numerator, row, .. } = &self.columns[column];
        (numerator, row.as_ref().and_then(|row| row.get(column)).unwrap_or(&Int::ONE))
    }

    /// Whether the value of `column` would break a bound at `limit`.
    pub(super) fn is_past(&self, column: Column, side: Side, limit: &Int) -> bool {
        let (numerator, denominator) = self.value(column);
        side.is_past(numerator, &(limit * denominator))
    }

    /// Whether the value of `column` is exactly its bound on `side`.
    pub(super) fn is_at(&self, column: Column, side: Side) -> bool {
        let (numerator, denominator) = self.value(column);
        self.bound(column, side).is_some_and(|bound| *numerator == &bound.limit * denominator)
    }

    /// Replaces a bound by one that does not cross the opposite bound, and returns the old one.
    pub(super) fn set_bound(
        &mut self,
        column: Column,
        side: Side,
        bound: Option<Bound>,
    ) -> Option<Bound> {
        if let Some(Bound { limit, .. }) = &bound
            && self.is_past(column, side, limit)
        {
            match self.columns[column].row {
                Some(_) => drop(self.suspects.insert(column)),
                None => self.shift(column, limit),
            }
        }
        std::mem::replace(&mut self.columns[column].bounds[side as usize], bound)
    }

    /// Moves a column outside the basis to `value`.
    fn shift(&mut self, column: Column, value: &Int) {
        let change = value - &std::mem::replace(&mut self.columns[column].numerator, value.clone());
        let users = std::mem::take(&mut self.columns[column].users);
        self.work += 4 * users.len();
        for &user in &users {
            let Unknown { numerator, row, bounds, .. } = &mut self.columns[user];
            if let Some(coefficient) = row.as_ref().and_then(|row| row.get(column)) {
                *numerator = &*numerator - &(coefficient * &change);
            }
            if bounds.iter().any(Option::is_some) {
                self.suspects.insert(user);
            }
        }
        self.columns[column].users = users;
    }

    /// Brings every column within its bounds, or finds bounds that cannot all be met.
    pub(super) fn check(&mut self, budget: &mut Budget) -> Result<Option<Farkas>> {
        let (mut pivots, greedy) = (0, GREEDY_PIVOTS + self.columns.len());
        while let Some(basic) = self.suspects.pop_first() {
            budget.spend(1 + std::mem::take(&mut self.work))?;
            let (Some(row), Some((side, limit))) =
                (&self.columns[basic].row, self.violation(basic))
            else {
                continue;
            };
            let blocking =
                row.entries().iter().map(|(it, weight)| (*it, side.through(weight), weight));
            let movable =
                blocking.clone().filter(|(it, side, _)| *it != basic && !self.is_at(*it, *side));
            let fill = |it: Column| if pivots < greedy { self.columns[it].users.len() } else { 0 };
            let Some(entering) = movable.map(|(it, ..)| it).min_by_key(|it| fill(*it)) else {
                let farkas = blocking.map(|(it, side, weight)| (it, side, weight.abs())).collect();
                self.suspects.insert(basic);
                return Ok(Some(farkas));
            };
            self.pivot(basic, limit, entering);
            pivots += 1;
        }
        Ok(None)
    }

    fn violation(&self, column: Column) -> Option<(Side, Int)> {
        Side::BOTH.into_iter().find_map(|side| {
            let limit = &self.bound(column, side)?.limit;
            self.is_past(column, side, limit).then(|| (side, limit.clone()))
        })
    }

    /// Swaps `entering` into the basis for `leaving`, which takes `value`.
    fn pivot(&mut self, leaving: Column, value: Int, entering: Column) {
        let Some(mut row) = self.columns[leaving].row.take() else { return };
        self.columns[leaving].numerator = value;
        for (column, _) in row.entries() {
            self.drop_user(*column, leaving);
        }
        if row.get(entering).is_some_and(Int::is_negative) {
            row.negate();
        }
        for user in std::mem::take(&mut self.columns[entering].users) {
            if let Some(old) = &self.columns[user].row {
                self.set_row(user, eliminate(old, entering, &row));
            }
        }
        self.set_row(entering, row);
    }

    /// Gives `basic` a row, and the value that follows from it.
    fn set_row(&mut self, basic: Column, row: Form) {
        let old = self.columns[basic].row.take().unwrap_or_default();
        for (column, _) in old.entries().iter().filter(|(column, _)| row.get(*column).is_none()) {
            self.drop_user(*column, basic);
        }
        let mut numerator = Int::ZERO;
        for (column, coefficient) in row.entries().iter().filter(|(column, _)| *column != basic) {
            numerator = &numerator - &(coefficient * &self.columns[*column].numerator);
            if old.get(*column).is_none() {
                self.columns[*column].users.push(basic);
            }
        }
        self.work += 10 + 2 * row.cost();
        let unknown = &mut self.columns[basic];
        (unknown.numerator, unknown.row) = (numerator, Some(row));
        if unknown.bounds.iter().any(Option::is_some) {
            self.suspects.insert(basic);
        }
    }

    fn drop_user(&mut self, column: Column, user: Column) {
        let users = &mut self.columns[column].users;
        self.work += users.len() / 8;
        if let Some(at) = users.iter().position(|other| *other == user) {
            users.swap_remove(at);
        }
    }
}

/// `row` without `column`, by way of a `definition` in which its coefficient is positive.
fn eliminate(row: &Form, column: Column, definition: &Form) -> Form {
    let (Some(factor), Some(scale)) = (row.get(column), definition.get(column)) else {
        return row.clone();
    };
    let mut result = row.combined(scale, &-factor, definition);
    result.reduce();
    result
}
