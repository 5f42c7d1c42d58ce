//! Cells that one thread owns: `uninit(l)` and `l |-> v`.

use super::triple::{action, giving, leaving, result, triple};
use super::{Action, GpsOp, Order};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Sort, Term};

fn address_of(cell: &Term) -> Result<&Term> {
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
        (Op::Gps(GpsOp::At), [address, ..]) => address,
        _ => address_of(other)?,
    };
    cell.beside(other)?.entails(&address_of(cell)?.equals(other_address)?.negated()?)
}

/// ```text
///                                0 < n
/// ─────────────────────────────────────────────────────────────────────
/// { emp } alloc(n) { 0 < result ** each(0, n, i. uninit(result + i)) }
/// ```
pub(super) fn alloc(step: &Inference<'_>) -> Result<Term> {
    let ([size], [premise]) = step.inputs()?;
    let (zero, start) = (&Term::int(0)?, &result()?);
    ensure_same(premise, &Term::of(Op::Lt, [zero, size])?, "the premise")?;
    let address =
        Term::new(Op::Add, [Term::new(Op::Bound(1, Sort::Int), [])?, Term::innermost(Sort::Int)?])?;
    let cell = Term::of(GpsOp::Uninit, [&address])?.under_binder("i", Sort::Int)?;
    let cells = Term::of(Op::Each, [zero, size, &cell])?;
    let post = Term::of(Op::Lt, [zero, start])?.beside(&cells)?;
    triple(&Term::star([])?, &Term::of(GpsOp::Act(Action::Alloc), [size])?, &post)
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
pub(super) fn plain_store(step: &Inference<'_>) -> Result<Term> {
    let ([cell, value], []) = step.inputs()?;
    let address = address_of(cell)?;
    let store = Term::of(GpsOp::Act(Action::Store(Order::NonAtomic)), [address, value])?;
    leaving(cell, &store, &Term::of(Op::PointsTo, [address, value])?)
}

/// ```text
/// ─────────────────────────────────────────────────────
/// { cell(l) ** T(s, v) } store(l, v, o) { at(l, T, s) }
/// ```
/// Any order will do. Every later access needs an `at` that descends from this one, so this store
/// happens before them all.
pub(super) fn first_store(step: &Inference<'_>) -> Result<Term> {
    let ([store, cell, at], []) = step.inputs()?;
    let (Action::Store(_), [address, value]) = action(store)? else {
        return Err(Error::Shape("a store"));
    };
    let [location, protocol, state] = at.expect(GpsOp::At, "`at`")?;
    ensure(address_of(cell)? == address && location == address, Error::Mismatch("the address"))?;
    leaving(&cell.beside(&step.theory.interpretation(protocol, state, value)?)?, store, at)
}
