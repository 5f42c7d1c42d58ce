//! Cells: the smallest states. A heap cell and a program variable obey the same laws.

use super::LrgOp;
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Term};

/// Whether `assertion` is `address |-> value` or `var(name, value)`.
pub fn is_cell(assertion: &Term) -> bool {
    matches!(assertion.op(), Op::PointsTo | Op::Lrg(LrgOp::Var(_)))
}

/// The formula that two cells have one address, or are one variable.
pub fn same_place(first: &Term, second: &Term) -> Result<Term> {
    ensure(is_cell(first) && is_cell(second), Error::Shape("a cell or a variable"))?;
    match (first.shape(), second.shape()) {
        ((Op::PointsTo, [here, _]), (Op::PointsTo, [there, _])) => here.equals(there),
        _ => Term::bool(first.op() == second.op()),
    }
}

/// ```text
/// ─────────────────────────────    ───────────────────────────────
/// x |-> a ** y |-> b |- x != y     var(t, a) ** var(t, b) |- !true
/// ```
pub(super) fn distinct(step: &Inference<'_>) -> Result<Term> {
    let ([first, second], []) = step.inputs()?;
    first.beside(second)?.entails(&same_place(first, second)?.negated()?)
}

/// ```text
/// ───────────────────────────────────
/// x |-> a |- matches(x |-> b, a == b)
/// ```
pub(super) fn agree(step: &Inference<'_>) -> Result<Term> {
    let ([cell, other], []) = step.inputs()?;
    let parts = cell.args().split_last().filter(|_| is_cell(cell));
    let (value, place) = parts.ok_or(Error::Shape("a cell or a variable"))?;
    let rival = cell.with_args([place, std::slice::from_ref(other)].concat())?;
    cell.entails(&Term::of(LrgOp::Matches, [&rival, &value.equals(other)?])?)
}
