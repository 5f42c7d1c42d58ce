//! Defined predicates, and `**` over a range.

use super::entailment;
use crate::definition::replace_positive;
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Term};

/// ```text
/// ───────────────────
/// R(t…) -||- body[t…]
/// ```
pub(super) fn unfold(step: &Inference<'_>) -> Result<Term> {
    let ([predicate], []) = step.inputs()?;
    predicate.equivalent_to(&step.theory.unfold(predicate)?)
}

/// ```text
///    body[I/R] |- I        x… are distinct, fresh and as general as R's parameters
/// ─────────────────────
/// forall x…. R(x…) |- I
/// ```
pub(super) fn least_fixpoint(step: &mut Inference<'_>) -> Result<Term> {
    let ([predicate], [premise]) = step.inputs()?;
    let [unfolded, invariant] = entailment(premise)?;
    let (Op::Named(symbol), params) = predicate.shape() else {
        return Err(Error::Shape("a predicate"));
    };
    // A recursive formula is justified by its measure, and may use itself negatively.
    ensure(!symbol.sort.is_data(), Error::Shape("a predicate"))?;
    ensure(
        params.iter().map(Term::sort).eq(symbol.params.iter()),
        Error::Shape("variables of the parameters' sorts"),
    )?;
    let template = invariant.abstracted(params)?;
    let body =
        replace_positive(&step.theory.unfold(predicate)?, symbol, |args| template.filled(args))?;
    ensure_same(unfolded, &body, "the left side of the premise")?;
    params.iter().for_each(|param| step.fresh(param));
    predicate.entails(invariant)?.quantified(&Op::Forall, params)
}

/// ```text
/// ─────────────────────────────────────────────────────────────────────
/// each(a, b, P) -||- if a < b { P[a] ** each(a + 1, b, P) } else { emp }
/// ```
pub(super) fn each_unfold(step: &Inference<'_>) -> Result<Term> {
    let ([whole], []) = step.inputs()?;
    let [low, high, body] = whole.expect(Op::Each, "an iterated `**`")?;
    let rest = Term::of(Op::Each, [&Term::of(Op::Add, [low, &Term::int(1)?])?, high, body])?;
    let unfolded = [Term::of(Op::Lt, [low, high])?, body.at(low)?.beside(&rest)?, Term::star([])?];
    whole.equivalent_to(&Term::new(Op::If, unfolded)?)
}

/// ```text
///                  a <= m && m <= b
/// ─────────────────────────────────────────────────
/// each(a, b, P) -||- each(a, m, P) ** each(m, b, P)
/// ```
pub(super) fn each_split(step: &Inference<'_>) -> Result<Term> {
    let ([whole, middle], [bounds]) = step.inputs()?;
    let [low, high, body] = whole.expect(Op::Each, "an iterated `**`")?;
    let is_within =
        Term::and([Term::of(Op::Le, [low, middle])?, Term::of(Op::Le, [middle, high])?])?;
    ensure_same(bounds, &is_within, "the premise")?;
    whole.equivalent_to(
        &Term::of(Op::Each, [low, middle, body])?
            .beside(&Term::of(Op::Each, [middle, high, body])?)?,
    )
}

/// ```text
///   [a <= i && i < b] P |- Q        i is fresh
/// ──────────────────────────────
/// each(a, b, P) |- each(a, b, Q)
/// ```
pub(super) fn each_monotone(step: &mut Inference<'_>) -> Result<Term> {
    let ([low, high, index], [premise]) = step.inputs()?;
    let [before, after] = entailment(premise)?;
    let each = |body: &Term| Term::of(Op::Each, [low, high, &body.bind(index)?]);
    step.discharge(
        0,
        &Term::and([Term::of(Op::Le, [low, index])?, Term::of(Op::Lt, [index, high])?])?,
    );
    step.fresh(index);
    each(before)?.entails(&each(after)?)
}
