//! The assertions that occupy an address: which may read it, and which can stand side by side.

use super::fraction::is_positive;
use super::triple::{action, giving};
use super::{Action, GpsOp, life_of};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Term};

/// What an occupant knows of its location.
enum Right<'a> {
    /// It owns the cell, with this value if there is one.
    Whole(Option<&'a Term>),
    /// No one can change this value.
    Shared(&'a Term),
    /// No one can change this value, since a life has not ended.
    Lent(&'a Term),
    /// The location is atomic, for this life or for ever.
    Atomic(Option<&'a Term>),
}

struct Occupant<'a> {
    address: &'a Term,
    right: Right<'a>,
    /// That its fraction, if it has one, is positive.
    condition: Term,
}

impl<'a> Occupant<'a> {
    /// Reads a cell, a part of one, a `frozen` or an `at`. One that is for a life has `alive` beside it.
    fn read(whole: &'a Term) -> Result<Occupant<'a>> {
        let shape = Error::Shape("one occupant of an address");
        let is_alive = |part: &Term| *part.op() == GpsOp::Alive.into();
        let main = whole.only_conjunct(|part| (!is_alive(part)).then_some(part));
        let main = main.ok_or(shape.clone())?;
        let (address, right, life, fraction) = match main.shape() {
            (Op::PointsTo, [l, v]) => (l, Right::Whole(Some(v)), None, None),
            (Op::Gps(GpsOp::Uninit), [l]) => (l, Right::Whole(None), None, None),
            (Op::Gps(GpsOp::Share), [l, v, q]) => (l, Right::Shared(v), None, Some(q)),
            (Op::Gps(GpsOp::Frozen), [l, v]) => (l, Right::Shared(v), None, None),
            (Op::Gps(GpsOp::Frozen), [l, v, life]) => (l, Right::Lent(v), Some(life), None),
            (Op::Gps(GpsOp::At), [l, t, _]) => (l, Right::Atomic(life_of(t)), life_of(t), None),
            _ => return Err(shape),
        };
        let rest = whole.without(main)?;
        let fraction = match (life, rest.shape()) {
            (None, (Op::Emp, _)) => fraction,
            (Some(life), (Op::Gps(GpsOp::Alive), [held, q])) if held == life => Some(q),
            _ => return Err(Error::NotAlive),
        };
        let condition = fraction.map_or_else(|| Term::bool(true), is_positive)?;
        Ok(Occupant { address, right, condition })
    }
}

/// ```text
///         each fraction in A is positive
/// ───────────────────────────────────────
/// { A } load(l, o) { result == v ** A }
/// ```
/// `A` is `l |-> v`, `l |->[q] v`, `frozen(l, v)`, or `frozen(l, v, life) ** alive(life, q)`. Every write to
/// `l` happens before the load or after it, so any order will do.
pub(super) fn shared_load(step: &Inference<'_>) -> Result<Term> {
    let ([load, held], [premise]) = step.inputs()?;
    let Occupant { address, right, condition } = Occupant::read(held)?;
    let (Right::Whole(Some(value)) | Right::Shared(value) | Right::Lent(value)) = right else {
        return Err(Error::Shape("a cell with a value"));
    };
    let is_load = matches!(action(load)?, (Action::Load(_), [from]) if from == address);
    ensure(is_load, Error::Mismatch("the load"))?;
    ensure(*premise == condition, Error::Mismatch("the premise"))?;
    giving(held, load, value, held)
}

/// ```text
/// ─────────────────────────────────────────────────────────────
/// A(l) ** B(m) |- each fraction is positive && l == m ==> agreed
/// ```
/// Two that share a cell agree on its value, and two that are alive agree on the life. No other two
/// can have one address, except two `at` without lives.
pub(super) fn overlap(step: &Inference<'_>) -> Result<Term> {
    let ([left, right], []) = step.inputs()?;
    let (a, b) = (Occupant::read(left)?, Occupant::read(right)?);
    let agreed = match (a.right, b.right) {
        (Right::Lent(_), _) | (_, Right::Lent(_)) | (Right::Atomic(None), Right::Atomic(None)) => {
            return Err(Error::Shape("two occupants that can conflict"));
        }
        (Right::Shared(x), Right::Shared(y)) | (Right::Atomic(Some(x)), Right::Atomic(Some(y))) => {
            x.equals(y)?
        }
        _ => Term::bool(false)?,
    };
    let together = Term::and([a.condition, b.condition, a.address.equals(b.address)?])?;
    left.beside(right)?.entails(&together.implies(&agreed)?)
}
