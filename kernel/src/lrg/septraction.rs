//! Taking a part out of a state, `p -o q`, and putting one in, `p -* q`.

use super::op::at_least;
use super::precision::matched;
use super::{LrgOp, is_cell, same_place};
use crate::error::ensure;
use crate::inference::Inference;
use crate::separation::entailment;
use crate::{Error, Op, Result, Term};

pub(super) fn septract(part: &Term, whole: &Term) -> Result<Term> {
    Term::of(LrgOp::Septract, [part, whole])
}

/// ```text
/// ───────────────────────────────────────
/// (p ** f) && q |- p ** (f && (p -o q))
/// ```
pub(super) fn septract_intro(step: &Inference<'_>) -> Result<Term> {
    let ([part, frame, whole], []) = step.inputs()?;
    let rest = Term::of(Op::And, [frame, &septract(part, whole)?])?;
    Term::of(Op::And, [&part.beside(frame)?, whole])?.entails(&part.beside(&rest)?)
}

/// ```text
/// ───────────────────────────────────────
/// f && (p -o q) |- p -o ((p ** f) && q)
/// ```
pub(super) fn restore(step: &Inference<'_>) -> Result<Term> {
    let ([part, frame, whole], []) = step.inputs()?;
    let both = Term::of(Op::And, [&part.beside(frame)?, whole])?;
    Term::of(Op::And, [frame, &septract(part, whole)?])?.entails(&septract(part, &both)?)
}

/// ```text
/// ─────────────
/// emp -o q |- q
/// ```
pub(super) fn septract_emp(step: &Inference<'_>) -> Result<Term> {
    let ([whole], []) = step.inputs()?;
    septract(&Term::star([])?, whole)?.entails(whole)
}

/// ```text
///           u |- matches(v, c)
/// ─────────────────────────────────────
/// (v ** p) -o (u ** q) |- (p -o q) && c
/// ```
pub(super) fn cancel(step: &Inference<'_>) -> Result<Term> {
    let ([part, whole], [premise]) = step.inputs()?;
    let [present, taken, fact] = matched(premise)?;
    let rest = Term::of(Op::And, [&septract(part, whole)?, fact])?;
    septract(&taken.beside(part)?, &present.beside(whole)?)?.entails(&rest)
}

/// ```text
///         c and each d are cells
/// ──────────────────────────────────────────────────────────────────────────────
/// (c ** p) -o (d… ** q) |- c is in the place of some d || p -o (d… ** true)
/// ```
/// If `q` is `emp`, the last case is left out.
pub(super) fn locate(step: &Inference<'_>) -> Result<Term> {
    let ([cell, part, rest, others @ ..], []) = (step.terms, step.premises()?) else {
        return Err(Error::TermCount);
    };
    ensure(is_cell(cell) && others.iter().all(is_cell), Error::Shape("a cell or a variable"))?;
    let cells = Term::star(others.iter().cloned())?;
    let places = others.iter().map(|other| same_place(cell, other));
    let mut cases = vec![Term::or(places.collect::<Result<Vec<_>>>()?)?];
    if *rest.op() != Op::Emp {
        cases.push(septract(part, &at_least(&cells)?)?);
    }
    septract(&cell.beside(part)?, &cells.beside(rest)?)?.entails(&Term::or(cases)?)
}

/// ```text
/// f ** p |- q
/// ───────────
/// f |- p -* q
/// ```
pub(super) fn wand_intro(step: &Inference<'_>) -> Result<Term> {
    let ([part], [premise]) = step.inputs()?;
    let [source, whole] = entailment(premise)?;
    source.without(part)?.entails(&Term::of(LrgOp::Wand, [part, whole])?)
}

/// ```text
/// ──────────────────
/// (p -* q) ** p |- q
/// ```
pub(super) fn wand_elim(step: &Inference<'_>) -> Result<Term> {
    let ([part, whole], []) = step.inputs()?;
    Term::of(LrgOp::Wand, [part, whole])?.beside(part)?.entails(whole)
}
