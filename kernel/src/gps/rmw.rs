//! The rule for every update, with release sequences.
//!
//! The update's ghost move is made on the write itself. Whatever its order, it has all that the
//! write before it carries, and may pay with that. Its order says what can pass in and out:
//!
//! | | If the order has it | If not |
//! |---|---|---|
//! | Release: `give(P)` is | `P` | `shareable(P)` |
//! | Acquire: `take(R)` is | `R` | `arriving(R)` |

use super::Modality::Shareable;
use super::arriving;
use super::atomic::Access;
use super::moves::ghost_move;
use super::op::ensure_normal;
use super::outcome::{Exchange, Premises, conclude, map_outcome};
use crate::error::ensure;
use crate::inference::{Inference, ensure_same};
use crate::{Error, Op, Result, Sort, Term};

/// ```text
/// for each s′:    s <= s′ ** T(s′, z) ** P₁ ** P₂ |- c₁ || … || cₙ
/// and each c:     c ** P₁ ** shareable(P₂) |=> K ** give(P)
///                 c ** s <= s′ ** at(l, T, s′) ** T(s′, z) ** P |=> exists t. s′ <= t ** T(t, new) ** R
/// ─────────────────────────────────────────────────────────────────────────────────────────────────────
///                     { at(l, T, s) ** P₁ ** shareable(P₂) } update(l, o)
///         { z. exists s′. c ** s <= s′ ** at(l, T, s′) ** K ** exists t. at(l, T, t) ** take(R) }
/// ```
/// The cases `c` are pure, and there are none for `false`. `P` and `R` are normal. For each case the
/// step gives an outcome, which lists `t` and `R`, and two stakes that the update gains, or `emp`. The
/// first joins `P` in the second move, whose end has the trade too. The other joins `K`.
///
/// For a compare-exchange, `z` is the expected value, and [`conclude`] adds the failure.
pub(super) fn rmw(step: &mut Inference<'_>) -> Result<Term> {
    let access = &Access::read(step)?;
    conclude(access, |exchange, premises| {
        let (mut terms, mut ends) = (access.rest, Vec::new());
        for state in access.states {
            let split = premises.next().ok_or(Error::PremiseCount)?;
            let learnt = access.meeting(split, state, exchange.old)?;
            ensure(*learnt.sort() == Sort::Bool, Error::Shape("a pure formula"))?;
            let cases = match learnt.shape() {
                (Op::Or | Op::Bool(false), cases) => cases,
                _ => std::slice::from_ref(learnt),
            };
            for case in cases {
                let (plan, rest) = terms.split_first_chunk().ok_or(Error::TermCount)?;
                let end = write(access, exchange, [state, case], plan, premises)?;
                ends.push(end.quantified(&Op::Exists, state.args())?);
                terms = rest;
            }
        }
        ensure(terms.is_empty(), Error::TermCount)?;
        Term::or(ends)
    })
}

/// Checks the two moves of one case, and gives what the update then leaves.
fn write(
    access: &Access<'_>,
    Exchange { order, old, new }: &Exchange<'_>,
    [state, case]: [&Term; 2],
    [outcome, paid_in, stake]: &[Term; 3],
    premises: &mut Premises<'_>,
) -> Result<Term> {
    let mut premise = || ghost_move(premises.next().ok_or(Error::PremiseCount)?);
    let ([held, parted], [source, end]) = (premise()?, premise()?);
    ensure_normal(&source.beside(end)?, "the move of an update")?;
    let price = map_outcome(access, outcome, |next, gained| {
        let is_later = access.theory.order(access.protocol, state, next)?;
        let trade = access.trade([paid_in, stake], [state, next])?;
        Term::star([is_later, trade, access.carried(next, new)?, gained.clone()])
    })?;
    ensure_same(end, &price, "the end of the move of an update")?;
    // An outcome that is `false` has no trade to check these by.
    access.trade([paid_in, stake], [state, state])?;
    let met = case.beside(&access.reached(state)?)?;
    let given = source.without(&Term::star([
        met.clone(),
        access.carried(state, old)?,
        paid_in.clone(),
    ])?)?;
    ensure_same(held, &case.beside(&access.held()?)?, "what an update has")?;
    let kept =
        parted.without(&if order.releases() { given } else { Shareable.around(&given)? })?;
    let taken = map_outcome(access, outcome, |next, gained| {
        let taken = if order.acquires() { gained.clone() } else { arriving(gained)? };
        Term::star([access.at(next)?, access.stamps(*order, Some(state), Some(next))?, taken])
    })?;
    Term::star([met, kept, stake.clone(), taken])
}
