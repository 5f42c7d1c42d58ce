//! The laws of the three modalities, and weakening. `M` is any of the three.

use super::Modality::{self, Known, Pending, Shareable};
use super::op::ensure_normal;
use super::{GpsOp, ghost};
use crate::error::ensure;
use crate::inference::Inference;
use crate::separation::{entailment, with_precondition};
use crate::{Error, Op, Result, Sort, Term};

/// ```text
///    J(F)
/// ─────────
/// J(P ** F)
/// ```
pub(super) fn weaken(step: &Inference<'_>) -> Result<Term> {
    let ([unused], [judgement]) = step.inputs()?;
    with_precondition(judgement, &Term::star([])?, unused)
}

/// ```text
///    P |- Q
/// ────────────
/// M(P) |- M(Q)
/// ```
pub(super) fn monotone(step: &Inference<'_>, modality: Modality) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [stronger, weaker] = entailment(premise)?;
    modality.of(stronger)?.entails(&modality.of(weaker)?)
}

/// ```text
/// ───────────    ───────────────────────────
/// M(c) -||- c    M(P ** Q) -||- M(P) ** M(Q)
/// ```
/// And likewise for `emp`, `each`, `&&`, `||`, the quantifiers and the conditionals. Here `M` may
/// also be `arriving`.
pub(super) fn distribute(step: &Inference<'_>) -> Result<Term> {
    let ([whole], []) = step.inputs()?;
    let (Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving), [inner]) = whole.shape() else {
        return Err(Error::Shape("a modality"));
    };
    let wrap = |part: &Term| match part.shape() {
        (Op::Bind(_), [body]) => part.with_args(vec![whole.with_last(body)?]),
        _ if part.sort().is_data() => Ok(part.clone()),
        _ => whole.with_last(part),
    };
    whole.equivalent_to(&match inner.op() {
        _ if *inner.sort() == Sort::Bool => inner.clone(),
        Op::Star | Op::Emp => Term::star(inner.conjuncts().map(wrap).collect::<Result<Vec<_>>>()?)?,
        Op::And | Op::Or | Op::If | Op::Implies | Op::Exists | Op::Forall | Op::Each => {
            inner.with_args(inner.args().iter().map(wrap).collect::<Result<_>>()?)?
        }
        _ => return Err(Error::Shape("a compound or pure assertion")),
    })
}

/// ```text
/// ─────────────
/// known(P) |- P
/// ```
pub(super) fn known_elim(step: &Inference<'_>) -> Result<Term> {
    let ([assertion], []) = step.inputs()?;
    Known.of(assertion)?.entails(assertion)
}

/// ```text
/// ─────────────  K is at(…), packed(…) or known(P)    ───────────────────────────────
/// K |- known(K)                                       pending(P) |- pending(known(P))
/// ```
/// `K` may also be `frozen`, `ended`, `before`, `after` or `fenced`.
pub(super) fn knowledge(step: &Inference<'_>) -> Result<Term> {
    let ([fact], []) = step.inputs()?;
    fact.entails(&match fact.shape() {
        (Op::Gps(op), _) if op.is_knowledge() => Known.of(fact)?,
        (Op::Gps(GpsOp::Modal(Pending)), [inner]) => Pending.of(&Known.of(inner)?)?,
        _ => return Err(Error::Shape("knowledge")),
    })
}

/// ```text
///    P |- known(K)
/// ──────────────────
/// P |- known(K) ** P
/// ```
pub(super) fn keep(step: &Inference<'_>) -> Result<Term> {
    let ([], [premise]) = step.inputs()?;
    let [source, known] = entailment(premise)?;
    known.expect::<1>(GpsOp::Modal(Known), "knowledge")?;
    source.entails(&known.beside(source)?)
}

/// ```text
/// ───────────────────────────    ─────────────────────────
/// M(shareable(P)) |- known(P)    M(pending(P)) |- known(P)
/// ```
/// The inner modality reads an empty part, so `P` holds of nothing, and hence of everything. Where
/// `P` is a basic assertion, the conclusion is instead the pure fact that it asks for nothing.
pub(super) fn nesting(step: &Inference<'_>) -> Result<Term> {
    let ([whole], []) = step.inputs()?;
    let (modality, inner) = modal(modal(whole)?.1)?;
    ensure(modality != Known, Error::Shape("`shareable` or `pending` under a modality"))?;
    whole.entails(&match inner.op() {
        Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::At | GpsOp::Packed) => Term::bool(false)?,
        Op::Gps(GpsOp::Own) => ghost::is_part_of_unit(step.theory, inner)?,
        _ => Known.of(inner)?,
    })
}

/// ```text
///            L ** S ** A |- c              L, S and A are normal, and c is pure
/// ────────────────────────────────────
/// L ** shareable(S) ** pending(A) |- c
/// ```
pub(super) fn compatible(step: &Inference<'_>) -> Result<Term> {
    let ([shareable, pending], [premise]) = step.inputs()?;
    let [all, fact] = entailment(premise)?;
    ensure_normal(all, "the left side of the premise")?;
    ensure(*fact.sort() == Sort::Bool, Error::Shape("a pure formula"))?;
    let placed = Shareable.around(shareable)?.beside(&Pending.around(pending)?)?;
    with_precondition(premise, &shareable.beside(pending)?, &placed)
}

fn modal(assertion: &Term) -> Result<(Modality, &Term)> {
    match assertion.shape() {
        (Op::Gps(GpsOp::Modal(modality)), [inner]) => Ok((*modality, inner)),
        _ => Err(Error::Shape("a modality")),
    }
}
