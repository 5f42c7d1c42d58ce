//! Ghost state. `✓a` says that `a` is an element of its PCM.
//!
//! Stakes join, split and have a unit as `own` does, and obey none of the other rules here.

use super::Modality::Known;
use super::moves::moves;
use super::{GpsOp, Pcm};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Sort, Term, Theory};

/// An `own` or a `stake`, and the value that it has.
struct Owned<'a> {
    whole: &'a Term,
    pcm: &'a Pcm,
    value: &'a Term,
}

impl<'a> Owned<'a> {
    fn read(theory: &'a Theory, whole: &'a Term) -> Result<Owned<'a>> {
        whole.expect::<2>(GpsOp::Own, "`own`")?;
        Owned::read_or_stake(theory, whole)
    }

    fn read_or_stake(theory: &'a Theory, whole: &'a Term) -> Result<Owned<'a>> {
        let (Op::Gps(GpsOp::Own | GpsOp::Stake), [.., element]) = whole.shape() else {
            return Err(Error::Shape("`own` or `stake`"));
        };
        let (pcm, value) = theory.element(element)?;
        Ok(Owned { whole, pcm, value })
    }

    /// The value of another assertion, which must differ from this one in nothing else.
    fn value_of(&self, theory: &'a Theory, assertion: &'a Term) -> Result<&'a Term> {
        let other = Owned::read_or_stake(theory, assertion)?;
        let is_alike =
            other.pcm.symbol == self.pcm.symbol && self.with(other.value.clone())? == *assertion;
        ensure(is_alike, Error::Mismatch("the ghost variable"))?;
        Ok(other.value)
    }

    fn with(&self, value: Term) -> Result<Term> {
        self.whole.with_last(&Term::named(&self.pcm.symbol, [value])?)
    }
}

/// ```text
/// ───────────────
/// own(g, a) |- ✓a
/// ```
pub(super) fn own_valid(step: &Inference<'_>) -> Result<Term> {
    let ([whole], []) = step.inputs()?;
    let Owned { pcm, value, .. } = Owned::read(step.theory, whole)?;
    whole.entails(&pcm.is_element(value)?)
}

/// ```text
/// ───────────────────────────────────────
/// own(g, a) ** own(g, b) |- own(g, a · b)
/// ```
pub(super) fn own_join(step: &Inference<'_>) -> Result<Term> {
    let ([left, right], []) = step.inputs()?;
    let a = Owned::read_or_stake(step.theory, left)?;
    left.beside(right)?.entails(&a.with(a.pcm.sum(a.value, a.value_of(step.theory, right)?)?)?)
}

/// ```text
///                ✓a && ✓b
/// ───────────────────────────────────────
/// own(g, a · b) |- own(g, a) ** own(g, b)
/// ```
pub(super) fn own_split(step: &Inference<'_>) -> Result<Term> {
    let ([left, right], [validity]) = step.inputs()?;
    let a = Owned::read_or_stake(step.theory, left)?;
    let b = a.value_of(step.theory, right)?;
    ensure_same(validity, &a.pcm.are_elements(&[a.value, b])?, "the premise")?;
    a.with(a.pcm.sum(a.value, b)?)?.entails(&left.beside(right)?)
}

/// ```text
///       the PCM's cores add up
/// ───────────────────────────────────
/// own(g, a) |- known(own(g, core(a)))
/// ```
pub(super) fn own_core(step: &Inference<'_>) -> Result<Term> {
    let [whole] = step.terms()?;
    let a = Owned::read(step.theory, whole)?;
    let name = &a.pcm.symbol.name;
    ensure(step.all_premises() == [&a.pcm.additivity()?], Error::NotAdditive(name.to_string()))?;
    whole.entails(&Known.of(&a.with(a.pcm.core_of(a.value)?)?)?)
}

/// ```text
/// ───────────────────
/// emp |- own(g, unit)
/// ```
pub(super) fn own_unit(step: &Inference<'_>) -> Result<Term> {
    let ([sample], []) = step.inputs()?;
    let a = Owned::read_or_stake(step.theory, sample)?;
    Term::star([])?.entails(&a.with(a.pcm.unit.clone())?)
}

/// ```text
///             ✓a
/// ───────────────────────────
/// emp |=> exists g. own(g, a)
/// ```
pub(super) fn ghost_alloc(step: &Inference<'_>) -> Result<Term> {
    let ([element], [validity]) = step.inputs()?;
    let (pcm, value) = step.theory.element(element)?;
    ensure_same(validity, &pcm.is_element(value)?, "the premise")?;
    let owned = Term::of(GpsOp::Own, [&Term::innermost(Sort::Ghost)?, element])?;
    moves(&Term::star([])?, &Term::new(Op::Exists, [owned.under_binder("g", Sort::Ghost)?])?)
}

/// ```text
/// ✓a && ✓f && ✓(a · f) ==> ✓b && ✓(b · f)    f is fresh
/// ───────────────────────────────────────
///         own(g, a) |=> own(g, b)
/// ```
pub(super) fn ghost_update(step: &mut Inference<'_>) -> Result<Term> {
    let ([before, after, frame], [preservation]) = step.inputs()?;
    let a = Owned::read(step.theory, before)?;
    let (pcm, b) = (a.pcm, a.value_of(step.theory, after)?);
    ensure(frame.sort() == b.sort(), Error::Mismatch("the sort of the frame"))?;
    let fitted = pcm.are_elements(&[a.value, frame, &pcm.sum(a.value, frame)?])?;
    ensure_same(
        preservation,
        &fitted.implies(&pcm.are_elements(&[b, &pcm.sum(b, frame)?])?)?,
        "the premise",
    )?;
    step.fresh(frame);
    moves(before, after)
}

/// For `own(g, a)`, the formula `exists f. ✓a && ✓f && a · f == unit`.
pub(super) fn is_part_of_unit(theory: &Theory, assertion: &Term) -> Result<Term> {
    let Owned { pcm, value, .. } = Owned::read(theory, assertion)?;
    let rest = &Term::innermost(value.sort().clone())?;
    let cancels =
        Term::and([pcm.are_elements(&[value, rest])?, pcm.sum(value, rest)?.equals(&pcm.unit)?])?;
    Term::new(Op::Exists, [cancels.under_binder("rest", value.sort().clone())?])
}
