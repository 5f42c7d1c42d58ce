//! Blocks of cells: `alloc` and `free`. No address is given out twice, as in C's abstract machine.

use super::triple::{leaving, result, triple};
use super::{Action, GpsOp};
use crate::inference::{Inference, ensure_same};
use crate::{Op, Result, Sort, Term};

/// ```text
///                                0 < n
/// ─────────────────────────────────────────────────────────────────────
/// { emp } alloc(n) { 0 < result ** each(0, n, i. uninit(result + i)) }
/// ```
pub(super) fn alloc(step: &Inference<'_>) -> Result<Term> {
    let [size] = step.terms()?;
    allocating(step, size, &Term::star([])?)
}

/// As [`alloc`], with `block(result, n)` too in the postcondition.
pub(super) fn alloc_block(step: &Inference<'_>) -> Result<Term> {
    let [size] = step.terms()?;
    allocating(step, size, &Term::of(GpsOp::Block, [&result()?, size])?)
}

fn allocating(step: &Inference<'_>, size: &Term, right: &Term) -> Result<Term> {
    let ([premise], zero) = (step.premises()?, &Term::int(0)?);
    ensure_same(premise, &Term::of(Op::Lt, [zero, size])?, "the premise")?;
    let address = Term::new(Op::Add, [bound(1)?, bound(0)?])?;
    let cell = Term::of(GpsOp::Uninit, [&address])?.under_binder("i", Sort::Int)?;
    let cells = Term::of(Op::Each, [zero, size, &cell])?;
    let post = Term::star([Term::of(Op::Lt, [zero, &result()?])?, cells, right.clone()])?;
    triple(&Term::star([])?, &Term::of(GpsOp::Act(Action::Alloc), [size])?, &post)
}

/// ```text
/// ──────────────────────────────────────────────────────────────────────────────────────
/// { block(l, n) ** each(0, n, i. uninit(l + i) || exists v. l + i |-> v) } free(l) { emp }
/// ```
pub(super) fn free(step: &Inference<'_>) -> Result<Term> {
    let ([block], []) = step.inputs()?;
    let [start, size] = block.expect(GpsOp::Block, "`block`")?;
    let address = |binders: u32| Term::of(Op::Add, [start, &bound(binders)?]);
    let written =
        Term::new(Op::PointsTo, [address(1)?, bound(0)?])?.under_binder("v", Sort::Int)?;
    let either = [Term::of(GpsOp::Uninit, [&address(0)?])?, Term::new(Op::Exists, [written])?];
    let cell = Term::new(Op::Or, either)?.under_binder("i", Sort::Int)?;
    let pre = block.beside(&Term::of(Op::Each, [&Term::int(0)?, size, &cell])?)?;
    leaving(&pre, &Term::of(GpsOp::Act(Action::Free), [start])?, &Term::star([])?)
}

fn bound(binders: u32) -> Result<Term> {
    Term::new(Op::Bound(binders, Sort::Int), [])
}
