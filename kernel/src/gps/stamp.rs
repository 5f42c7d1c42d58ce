//! Sequential consistency, by stamps.
//!
//! Take a total order of the SC events that extends RC11's `psc`. The `i`th event has the stamp `2i`,
//! and its write, if it makes one, has `2i + 1`. Stamps only give knowledge: no resource and no view
//! passes along that order, which can run against program order and reads-from.

use super::Modality::Shareable;
use super::fence::fence;
use super::op::ensure_normal;
use super::triple::leaving;
use super::{GpsOp, Order, Stamped, arriving};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Term};

/// ```text
/// ────────────────
/// emp |- latest(0)
/// ```
pub(super) fn first_stamp(step: &Inference<'_>) -> Result<Term> {
    let ([], []) = step.inputs()?;
    Term::star([])?.entails(&Term::of(GpsOp::Latest, [&Term::int(0)?])?)
}

/// ```text
/// ─────────────────────────────────────────────────────────────────────────────────────────
///                     { latest(k) ** arriving(A) ** P ** S } fence(sc)
/// { shareable(S) ** exists n. k < n ** latest(n) ** shareable(A ** P ** fenced(n) ** K) }
/// ```
/// `P` and `S` are normal, and `n` is fresh.
/// `K` has `before(l, T, s, n)` for each conjunct `at(l, T, s)` of `A ** P`, and `m < n` for each `fenced(m)`.
pub(super) fn sc_fence(step: &mut Inference<'_>) -> Result<Term> {
    let ([latest, awaited, local, other, stamp], []) = step.inputs()?;
    let [earlier] = latest.expect(GpsOp::Latest, "`latest`")?;
    ensure_normal(&local.beside(other)?, "what an SC fence shares")?;
    let held = awaited.beside(local)?;
    let mut shared = vec![held.clone(), Term::of(GpsOp::Fenced, [stamp])?];
    for conjunct in held.conjuncts() {
        shared.extend(match conjunct.shape() {
            (Op::Gps(GpsOp::At), [l, protocol, state]) => {
                Some(Term::of(GpsOp::Before(Stamped::Fence), [l, protocol, state, stamp])?)
            }
            (Op::Gps(GpsOp::Fenced), [m]) => Some(Term::of(Op::Lt, [m, stamp])?),
            _ => None,
        });
    }
    let rising = Term::of(Op::Lt, [earlier, stamp])?;
    let post = Term::star([rising, latest.with_last(stamp)?, Shareable.of(&Term::star(shared)?)?])?;
    step.fresh(stamp);
    let pre = Term::star([latest.clone(), arriving(awaited)?, local.clone(), other.clone()])?;
    let post = Term::new(Op::Exists, [post.bind(stamp)?])?.beside(&Shareable.around(other)?)?;
    leaving(&pre, &fence(Order::Sequential)?, &post)
}

/// ```text
/// ─────────────────────────────────────────────────────────────
/// before(l, T, s, n) ** after(l, T, s′, m) |- n <= m ==> s <= s′
/// ```
/// A read that missed the write would put `m` before `n`. That does not hold of a fence and an SC
/// read, since the fence may know the write only by having read it.
pub(super) fn stamp_order(step: &Inference<'_>) -> Result<Term> {
    let ([before, after], []) = step.inputs()?;
    let (
        (Op::Gps(GpsOp::Before(first)), [l, protocol, seen, n]),
        (Op::Gps(GpsOp::After(second)), [k, other, read, m]),
    ) = (before.shape(), after.shape())
    else {
        return Err(Error::Shape("`before` and `after`"));
    };
    ensure((*first, *second) != (Stamped::Fence, Stamped::Access), Error::WrongOrder)?;
    ensure(l == k && protocol == other, Error::Mismatch("the location"))?;
    let in_order = Term::of(Op::Le, [n, m])?.implies(&step.theory.order(protocol, seen, read)?)?;
    before.beside(after)?.entails(&in_order)
}
