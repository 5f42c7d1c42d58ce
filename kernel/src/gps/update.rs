//! FAI and CAS, for a protocol without stakes or a life.
//!
//! An update reads a write in some state `s′`, makes a ghost move, and pays for a state `t` after
//! it. The move is the thread's own, and its order shows in the modalities alone:
//!
//! | | it receives | it pays |
//! |---|---|---|
//! | with acquire, or release | `T(s′, z)` | `T(t, new)` |
//! | without | `pending(Q)`, from a premise as for a load | `shareable(T(t, new))` |
//!
//! For each `s′` the step gives an outcome, and the premise for `s′` is
//!
//! ```text
//! s <= s′ ** at(l, T, s′) ** received ** P |=> outcome
//! ```
//!
//! with each `at(l, T, t) && Q` replaced by `s′ <= t ** paid ** Q`. As for a load, `P` is
//! `P₁ ** shareable(P₂)`.

use super::Modality::Shareable;
use super::atomic::Access;
use super::moves::moves;
use super::outcome::{Exchange, conclude, map_outcome};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Term};

/// ```text
///              the premises for each s′, reading z
/// ────────────────────────────────────────────────────────────
/// { at(l, T, s) ** P } update(l, o) { z. exists s′. outcome }
/// ```
/// For a compare-exchange, `z` is the expected value, and [`conclude`] adds the failure.
pub(super) fn update(step: &mut Inference<'_>) -> Result<Term> {
    let access = &Access::read(step)?;
    ensure(access.theory.is_plain(access.protocol)?, Error::WrongProtocol("stakes or a life"))?;
    ensure_same(access.handle, access.at, "the handle")?;
    ensure(access.rest.len() == access.states.len(), Error::TermCount)?;
    conclude(access, |Exchange { order, old, new }, premises| {
        let mut premise = || premises.next().ok_or(Error::PremiseCount);
        let mut cases = Vec::new();
        for (state, outcome) in access.states.iter().zip(access.rest) {
            let received = match order.acquires() {
                true => access.carried(state, old)?,
                false => access.gain(premise()?, state, old, *order)?,
            };
            let price = map_outcome(access, outcome, |next, kept| {
                let carried = access.carried(next, new)?;
                let paid = if order.releases() { carried } else { Shareable.around(&carried)? };
                Term::star([access.theory.order(access.protocol, state, next)?, paid, kept.clone()])
            })?;
            let before = Term::star([access.reached(state)?, received, access.held()?])?;
            ensure_same(premise()?, &moves(&before, &price)?, "the move of an update")?;
            cases.push(outcome.quantified(&Op::Exists, state.args())?);
        }
        Term::or(cases)
    })
}
