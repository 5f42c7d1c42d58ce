//! Read-modify-writes: FAI, its kin, and CAS.
//!
//! An update reads a write in some state `s′`, makes a ghost move, and pays for a state `t` after
//! it. Its order shows in the modalities alone:
//!
//! | | it receives | it pays |
//! |---|---|---|
//! | with acquire, or release | `T(s′, z)` | `T(t, new)` |
//! | without | `pending(Q)`, from a premise as for a load | `shareable(T(t, new))` |
//!
//! For each `s′` the step gives an *outcome*: `at(l, T, t) && Q`, or `false`, or outcomes joined by
//! `||` and `exists`. The premise for `s′` is then
//!
//! ```text
//! s <= s′ ** at(l, T, s′) ** received ** P |=> outcome
//! ```
//!
//! with each `at(l, T, t) && Q` replaced by `s′ <= t ** paid ** Q`. As for a load, `P` is
//! `P₁ ** shareable(P₂)`.

use num_bigint::BigInt;

use super::Modality::Shareable;
use super::atomic::Access;
use super::moves::moves;
use super::triple::action;
use super::{Action, GpsOp, Order};
use crate::error::ensure;
use crate::inference::{Inference, ensure_fresh, ensure_same};
use crate::{Error, Op, Result, Term};

/// ```text
///                     the premises for each s′, reading z
/// ─────────────────────────────────────────────────────────────────────────
/// { at(l, T, s) ** P } fetch_add(l, n, o) or swap(l, v, o) { z. exists s′. outcome }
/// ```
pub(super) fn update(step: &mut Inference<'_>) -> Result<Term> {
    let access = Access::read(step)?;
    let (order, new) = match action(access.program)? {
        (Action::Swap(order), [_, new]) => (order, new.clone()),
        (Action::FetchAdd(order, word), [_, amount]) => {
            let sum = Term::of(Op::Add, [access.value, amount])?;
            match word {
                Some(bits) => {
                    (order, Term::new(Op::Rem, [sum, Term::int(BigInt::from(1) << bits)?])?)
                }
                None => (order, sum),
            }
        }
        _ => return Err(Error::Shape("a `fetch_add` or a `swap`")),
    };
    let mut premises = step.all_premises().into_iter();
    let outcomes = succeed(&access, &mut premises, *order, access.value, &new)?;
    ensure(premises.next().is_none(), Error::PremiseCount)?;
    access.triple(access.value, &outcomes)
}

/// ```text
/// the premises for each s′, reading a    the premises of load(l, failure)
/// ───────────────────────────────────────────────────────────────────────
///            { at(l, T, s) ** P } cas(l, a, b, success, failure)
///    { result == 1 ** (exists s′. outcome) || result == 0 ** P ** exists z. z != a ** loaded }
/// ```
/// The outcomes may not mention `z`.
pub(super) fn cas(step: &mut Inference<'_>) -> Result<Term> {
    let access = Access::read(step)?;
    let (Action::Cas(success, failure), [_, expected, new]) = action(access.program)? else {
        return Err(Error::Shape("a `cas`"));
    };
    let mut premises = step.all_premises().into_iter();
    let outcomes = succeed(&access, &mut premises, *success, expected, new)?;
    let z = access.value;
    ensure_fresh(z, [&outcomes])?;
    let loaded =
        z.equals(expected)?.negated()?.beside(&access.observed(premises.as_slice(), *failure)?)?;
    let failed = access.held()?.beside(&Term::new(Op::Exists, [loaded.bind(z)?])?)?;
    // Nothing mentions `z` any more, so it can serve as the result.
    let giving = |result: u8, post: &Term| z.equals(&Term::int(result)?)?.beside(post);
    access.triple(z, &Term::new(Op::Or, [giving(1, &outcomes)?, giving(0, &failed)?])?)
}

/// Checks the premises of an update that replaces `old` by `new`, and gives `exists s′. outcome`.
fn succeed<'p>(
    access: &Access<'_>,
    premises: &mut impl Iterator<Item = &'p Term>,
    order: Order,
    old: &Term,
    new: &Term,
) -> Result<Term> {
    ensure(order != Order::NonAtomic, Error::WrongOrder)?;
    ensure(access.rest.len() == access.states.len(), Error::TermCount)?;
    let mut premise = || premises.next().ok_or(Error::PremiseCount);
    let mut cases = Vec::new();
    for (state, outcome) in access.states.iter().zip(access.rest) {
        let received = match order.acquires() {
            true => access.theory.interpretation(access.protocol, state, old)?,
            false => access.gain(premise()?, state, old, order)?,
        };
        let before = Term::star([access.reached(state)?, received, access.held()?])?;
        ensure_same(
            premise()?,
            &moves(&before, &price(access, state, outcome, order, new)?)?,
            "the move of an update",
        )?;
        cases.push(outcome.quantified(&Op::Exists, state.args())?);
    }
    Term::or(cases)
}

/// What an update that read `state` must have in hand to earn `outcome`.
fn price(
    access: &Access<'_>,
    state: &Term,
    outcome: &Term,
    order: Order,
    new: &Term,
) -> Result<Term> {
    outcome.rewrite(|part, _| match part.shape() {
        (Op::Or | Op::Exists | Op::Bind(_) | Op::Bool(false), _) => Ok(None),
        (Op::And, [at, kept]) => {
            let [_, _, next] = at.expect(GpsOp::At, "`at`")?;
            ensure_same(at, &access.at(next)?, "the location of an outcome")?;
            let carried = access.theory.interpretation(access.protocol, next, new)?;
            let paid = if order.releases() { carried } else { Shareable.around(&carried)? };
            Term::star([access.theory.order(access.protocol, state, next)?, paid, kept.clone()])
                .map(Some)
        }
        _ => Err(Error::Shape("an outcome")),
    })
}
