//! What the rules for updates share: what each action writes and gives, and the form of an outcome.
//!
//! An *outcome* says where an update ends. It is `at(l, T, t) && R`, for the new state and what the
//! thread gains; or `false`; or outcomes joined by `||` and `exists`.

use num_bigint::BigInt;

use super::atomic::Access;
use super::code::operate;
use super::triple::action;
use super::{Action, GpsOp, Operator, Order};
use crate::error::ensure;
use crate::inference::{ensure_fresh, ensure_same};
use crate::{Error, Op, Result, Term};

/// An update that writes.
pub(super) struct Exchange<'a> {
    pub(super) order: Order,
    pub(super) old: &'a Term,
    pub(super) new: Term,
}

/// The premises that a rule has yet to use.
pub(super) type Premises<'p> = std::vec::IntoIter<&'p Term>;

/// What `update` writes if it reads `old`. A compare-exchange has then read what it expected.
pub fn written(update: &Term, old: &Term) -> Result<Term> {
    match action(update)? {
        (Action::Swap(_) | Action::Cas(..) | Action::CompareExchange(..), [.., new]) => {
            Ok(new.clone())
        }
        (Action::FetchAdd(_, None), [_, amount]) => Term::of(Op::Add, [old, amount]),
        (Action::FetchAdd(_, Some(bits)), [_, amount]) => {
            let sum = Term::of(Op::Add, [old, amount])?;
            Term::new(Op::Rem, [sum, Term::int(BigInt::from(1) << bits)?])
        }
        (Action::Fetch(operator, _), [_, operand]) if *operator != Operator::Not => {
            operate(*operator, vec![old.clone(), operand.clone()])
        }
        _ => Err(Error::Shape("an update")),
    }
}

/// The triple of an update. `succeed` checks the premises for the write, and gives what it leaves.
///
/// A compare-exchange has the premises of `load(l, failure)` after those, and its postcondition is
///
/// ```text
/// result == 1 ** succeeded || result == 0 ** P ** exists z. z != a ** loaded    for `cas`
/// result == a ** succeeded || P ** result != a ** loaded                        for `compare_exchange`
/// ```
pub(super) fn conclude<'p>(
    access: &Access<'p>,
    succeed: impl FnOnce(&Exchange<'_>, &mut Premises<'p>) -> Result<Term>,
) -> Result<Term> {
    let (z, (action, operands)) = (access.value, action(access.program)?);
    let (order, old, failure) = match (action, operands) {
        (Action::Swap(order) | Action::FetchAdd(order, _) | Action::Fetch(_, order), _) => {
            (*order, z, None)
        }
        (
            Action::Cas(order, failure) | Action::CompareExchange(order, failure),
            [_, expected, _],
        ) => (*order, expected, Some(*failure)),
        _ => return Err(Error::Shape("an update")),
    };
    ensure(order != Order::NonAtomic, Error::WrongOrder)?;
    let mut premises = access.premises.clone().into_iter();
    let succeeded =
        succeed(&Exchange { order, old, new: written(access.program, old)? }, &mut premises)?;
    let Some(failure) = failure else {
        ensure(premises.next().is_none(), Error::PremiseCount)?;
        return access.triple(&succeeded);
    };
    ensure_fresh(z, [&succeeded])?;
    let [kept, loaded] = access.observed(premises.as_slice(), failure)?;
    let loaded = z.equals(old)?.negated()?.beside(&loaded)?;
    let cases = if let Action::Cas(..) = action {
        // Once `z` is bound, nothing mentions it, so it can serve as the result.
        let giving = |result: u8, post: &Term| z.equals(&Term::int(result)?)?.beside(post);
        let failed = kept.beside(&Term::new(Op::Exists, [loaded.bind(z)?])?)?;
        [giving(1, &succeeded)?, giving(0, &failed)?]
    } else {
        [z.equals(old)?.beside(&succeeded)?, kept.beside(&loaded)?]
    };
    access.triple(&Term::new(Op::Or, cases)?)
}

/// `outcome`, with each `at(l, T, t) && R` replaced by what `leaf` makes of `t` and `R`.
pub(super) fn map_outcome(
    access: &Access<'_>,
    outcome: &Term,
    leaf: impl Fn(&Term, &Term) -> Result<Term>,
) -> Result<Term> {
    outcome.rewrite(|part, _| match part.shape() {
        (Op::Or | Op::Exists | Op::Bind(_) | Op::Bool(false), _) => Ok(None),
        (Op::And, [at, gained]) => {
            let [_, _, next] = at.expect(GpsOp::At, "`at`")?;
            ensure_same(at, &access.at(next)?, "the location of an outcome")?;
            leaf(next, gained).map(Some)
        }
        _ => Err(Error::Shape("an outcome")),
    })
}
