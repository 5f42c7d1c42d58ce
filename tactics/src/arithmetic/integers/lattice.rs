//! Where to split when a solution is not whole.
//!
//! Splitting on single unknowns need not end if they are unbounded. So, after Dillig, Dillig and
//! Aiken, "Cuts from Proofs", the unknowns are changed for forms in which the constraints that the
//! solution lies on are triangular. A split on such a form cuts off the whole face at once.

use rustc_hash::FxHashMap;

use super::Int;
use super::form::{Column, Form};
use crate::arithmetic::Result;
use crate::arithmetic::budget::Budget;

/// Forms that are all whole exactly when the columns in `rows` are.
///
/// Those whose values are fixed by the values of `rows` come first, in the order of the rows.
pub(super) fn basis(mut rows: Vec<Form>, budget: &mut Budget) -> Result<Vec<Form>> {
    let columns = rows.iter().flat_map(Form::entries).map(|(column, _)| *column);
    let mut free: FxHashMap<Column, Form> = columns.map(|it| (it, Form::unit(it))).collect();
    let mut fixed = Vec::new();
    rows.reverse();
    while let Some(row) = rows.last() {
        let open = row.entries().iter().filter(|(column, _)| free.contains_key(column));
        let Some((pivot, least)) = open.clone().min_by_key(|(_, it)| it.abs()).cloned() else {
            rows.pop();
            continue;
        };
        let others = open.filter(|(column, _)| *column != pivot);
        let quotients =
            Form::new(others.map(|(column, it)| (*column, nearest(it, &least))).collect());
        if quotients.entries().is_empty() {
            fixed.extend(free.remove(&pivot));
            continue;
        }
        // One step of Euclid's algorithm: the pivot absorbs multiples of the other unknowns.
        let absorbed =
            quotients.entries().iter().fold(free[&pivot].clone(), |sum, (column, it)| {
                sum.combined(&Int::ONE, it, &free[column])
            });
        budget.spend(absorbed.cost() + rows.len())?;
        free.insert(pivot, absorbed);
        for row in &mut rows {
            if let Some(coefficient) = row.get(pivot) {
                *row = row.combined(&Int::ONE, &-coefficient, &quotients);
                budget.spend(row.cost())?;
            }
        }
    }
    let mut rest: Vec<_> = free.into_iter().collect();
    rest.sort_unstable_by_key(|(column, _)| *column);
    Ok(fixed.into_iter().chain(rest.into_iter().map(|(_, form)| form)).collect())
}

/// The whole number nearest to `a / b`.
fn nearest(a: &Int, b: &Int) -> Int {
    let size = b.abs();
    let quotient = (&(a + a) + &size).floor(&(&size + &size));
    if b.is_negative() { -&quotient } else { quotient }
}
