//! Lives: atomic locations that become plain cells again, so that they can be freed.
//!
//! A protocol whose first parameter is a `Life` is for that life. Each assertion about the location
//! names the protocol, so nothing that is known of one life says anything of the next.

use super::GpsOp;
use super::location::Location;
use super::moves::moves;
use super::triple::parts;
use crate::error::ensure;
use crate::inference::Inference;
use crate::separation::with_precondition;
use crate::{Error, Op, Result, Sort, Term};

/// The life of a protocol, if it has one.
pub fn life_of(protocol: &Term) -> Option<&Term> {
    protocol.args().first().filter(|first| *first.sort() == Sort::Life)
}

/// ```text
/// ─────────────────────────────────
/// emp |=> exists life. unborn(life)
/// ```
pub(super) fn new_life(step: &Inference<'_>) -> Result<Term> {
    let ([], []) = step.inputs()?;
    let unborn = Term::of(GpsOp::Unborn, [&Term::innermost(Sort::Life)?])?;
    moves(&Term::star([])?, &Term::new(Op::Exists, [unborn.under_binder("life", Sort::Life)?])?)
}

/// ```text
/// { ended(life) ** (exists z, s′. s <= s′ ** l |-> z ** T(s′, z)) ** F } e { Q }
/// ──────────────────────────────────────────────────────────────────────────────
///                { at(l, T, s) ** alive(life, 1) ** F } e { Q }
/// ```
/// Every access has happened before, so the thread takes the last write with all that it carries. This
/// is no ghost move: inside a payment, the write that is being paid for would come later still.
pub(super) fn end_life(step: &mut Inference<'_>) -> Result<Term> {
    let ([judgement], (handle, terms)) =
        (step.premises()?, step.terms.split_first().ok_or(Error::TermCount)?);
    parts(judgement)?;
    let location = Location::read(step, handle, terms)?;
    ensure(location.rest.is_empty(), Error::TermCount)?;
    let life = life_of(location.protocol).ok_or(Error::WrongProtocol("no life"))?;
    let cell = Term::of(Op::PointsTo, [location.address, location.value])?;
    let case = |state: &Term| {
        let last = location.may_meet(state)?.beside(&location.carried(state, location.value)?)?;
        last.beside(&cell)?.quantified(&Op::Exists, state.args())
    };
    let cases = Term::or(location.states.iter().map(case).collect::<Result<Vec<_>>>()?)?;
    let left = Term::new(Op::Exists, [cases.bind(location.value)?])?;
    let alive = Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?;
    let ended = Term::of(GpsOp::Ended, [life])?;
    with_precondition(judgement, &left.beside(&ended)?, &handle.beside(&alive)?)
}
