//! The store that makes a cell an atomic location.
//!
//! Any order will do. Every later access needs an `at` that descends from this store, so it happens
//! before them all.

use super::cell::address_of;
use super::moves::ghost_move;
use super::op::ensure_normal;
use super::triple::{action, leaving};
use super::{Action, GpsOp, StakeRole, life_of};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Result, Term, Theory};

/// What the write must carry.
fn price(theory: &Theory, [store, cell, at]: &[Term; 3]) -> Result<Term> {
    let (Action::Store(_), [address, value]) = action(store)? else {
        return Err(Error::Shape("a store"));
    };
    let [location, protocol, state] = at.expect(GpsOp::At, "`at`")?;
    ensure(address_of(cell)? == address && location == address, Error::Mismatch("the address"))?;
    theory.interpretation(protocol, state, value)
}

impl Theory {
    /// Whether a declared protocol has neither stakes nor a life.
    pub fn is_plain(&self, protocol: &Term) -> Result<bool> {
        Ok(self.stakes(protocol)?.is_none() && life_of(protocol).is_none())
    }
}

/// ```text
/// ─────────────────────────────────────────────────────    T has no stakes and no life
/// { cell(l) ** T(s, v) } store(l, v, o) { at(l, T, s) }
/// ```
pub(super) fn first_store(step: &Inference<'_>) -> Result<Term> {
    let (terms @ [store, cell, at], []) = step.inputs()?;
    let price = price(step.theory, terms)?;
    ensure(step.theory.is_plain(&at.args()[1])?, Error::WrongProtocol("stakes or a life"))?;
    leaving(&cell.beside(&price)?, store, at)
}

/// ```text
/// P ** at(l, T, s) ** alive(life, 1) ** stake(l, T, total(s)) |=> T(s, v) ** Q    P and Q are normal
/// ────────────────────────────────────────────────────────────────────────────
///       { cell(l) ** unborn(life) ** ✓total(s) ** P } store(l, v, o) { Q }
/// ```
/// A protocol without a life, or without stakes, leaves those out. A stake that can be a key joins `Q`
/// after the move.
pub(super) fn initialise(step: &Inference<'_>) -> Result<Term> {
    let (terms @ [store, cell, at], [payment]) = step.inputs()?;
    let (price, [source, paid]) = (price(step.theory, terms)?, ghost_move(payment)?);
    ensure_normal(&source.beside(paid)?, "the payment")?;
    let [address, protocol, state] = at.expect(GpsOp::At, "`at`")?;
    let (mut needed, mut born, mut kept) = (vec![cell.clone()], vec![at.clone()], Vec::new());
    if let Some(life) = life_of(protocol) {
        needed.push(Term::of(GpsOp::Unborn, [life])?);
        born.push(Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?);
    }
    if let Some((stakes, total)) =
        step.theory.stakes(protocol)?.zip(step.theory.total(protocol, state)?)
    {
        let (pcm, value) = step.theory.element(&total)?;
        needed.push(pcm.is_element(value)?);
        let place = if stakes.role == StakeRole::Key { &mut kept } else { &mut born };
        place.push(Term::of(GpsOp::Stake, [address, protocol, &total])?);
    }
    needed.push(source.without(&Term::star(born)?)?);
    kept.push(paid.without(&price)?);
    leaving(&Term::star(needed)?, store, &Term::star(kept)?)
}
