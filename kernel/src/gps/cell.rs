//! Cells that one thread owns: `uninit(l)` and `l |-> v`.

use super::triple::{action, giving, leaving};
use super::{Action, GpsOp, Order, life_of};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Term};

pub(super) fn address_of(cell: &Term) -> Result<&Term> {
    match cell.shape() {
        (Op::PointsTo | Op::Gps(GpsOp::Uninit), [address, ..]) => Ok(address),
        _ => Err(Error::Shape("a cell")),
    }
}

/// ```text
/// ────────────────────────────    ────────────────────────────────
/// cell(l) ** cell(m) |- l != m    cell(l) ** at(m, T, s) |- l != m
/// ```
pub(super) fn distinct(step: &Inference<'_>) -> Result<Term> {
    let ([cell, other], []) = step.inputs()?;
    let other_address = match other.shape() {
        (Op::Gps(GpsOp::At), [address, protocol, _]) => {
            ensure(life_of(protocol).is_none(), Error::WrongProtocol("a life"))?;
            address
        }
        _ => address_of(other)?,
    };
    cell.beside(other)?.entails(&address_of(cell)?.equals(other_address)?.negated()?)
}

/// ```text
/// ──────────────────────────────────────────────────
/// { l |-> v } load(l, na) { result == v ** l |-> v }
/// ```
pub(super) fn plain_load(step: &Inference<'_>) -> Result<Term> {
    let ([cell], []) = step.inputs()?;
    let [address, value] = cell.expect(Op::PointsTo, "a cell with a value")?;
    giving(cell, &Term::of(GpsOp::Act(Action::Load(Order::NonAtomic)), [address])?, value, cell)
}

/// ```text
/// ───────────────────────────────────────
/// { cell(l) } store(l, v, na) { l |-> v }
/// ```
/// In place of `v`, the step may give a store of any order: nothing races with it.
pub(super) fn plain_store(step: &Inference<'_>) -> Result<Term> {
    let ([cell, value], []) = step.inputs()?;
    let address = address_of(cell)?;
    let (order, value) = match action(value) {
        Ok((Action::Store(order), [_, value])) => (*order, value),
        _ => (Order::NonAtomic, value),
    };
    let store = Term::of(GpsOp::Act(Action::Store(order)), [address, value])?;
    leaving(cell, &store, &Term::of(Op::PointsTo, [address, value])?)
}
