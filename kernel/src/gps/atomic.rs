//! Atomic loads and stores, and what all atomic accesses have in common.
//!
//! An access knows `at(l, T, s)`, and may meet a write in any state `s′` at or after `s`. To rule
//! some out it may set what such a write carries, `T(s′, z)`, beside a local `P₁` and a shareable
//! `P₂`. Both must be normal. Pending knowledge may stem from a later write than the one met, and a
//! resource that stayed shareable across a store could reach a thread that overtakes that store.
//!
//! The drawings show the plainest handle, and `location` says what a larger one adds. If `T` has a
//! life, a last premise is `0 < q`, and the precondition has the conjunct `alive(life, q)`. That is
//! local, so only a write that itself releases can pay it in.

use std::ops::Deref;

use super::Modality::{Known, Pending, Shareable};
use super::fraction::is_positive;
use super::location::Location;
use super::moves::ghost_move;
use super::op::ensure_normal;
use super::triple::{action, leaving};
use super::{Action, GpsOp, Order, StakeRole, life_of};
use crate::error::ensure;
use crate::inference::{Inference, ensure_fresh, ensure_same};
use crate::separation::entailment;
use crate::{Error, Op, Result, Term};

/// The terms that every atomic rule starts with, and its premises.
pub(super) struct Access<'a> {
    location: Location<'a>,
    pub(super) program: &'a Term,
    local: &'a Term,
    shared: &'a Term,
    /// What the precondition must have to keep the location alive: perhaps `emp`.
    alive: Term,
    /// All but the one about `alive`.
    pub(super) premises: Vec<&'a Term>,
}

impl<'a> Deref for Access<'a> {
    type Target = Location<'a>;

    fn deref(&self) -> &Location<'a> {
        &self.location
    }
}

impl<'a> Access<'a> {
    pub(super) fn read(step: &mut Inference<'a>) -> Result<Access<'a>> {
        let ([program, handle, local, shared], rest) =
            step.terms.split_first_chunk().ok_or(Error::TermCount)?;
        let location = Location::read(step, handle, rest)?;
        let is_there = action(program)?.1.first() == Some(location.address);
        ensure(is_there, Error::Mismatch("the address"))?;
        ensure_normal(&local.beside(shared)?, "what an atomic access uses")?;
        let (mut premises, mut alive) = (step.all_premises(), Term::star([])?);
        if let Some(life) = life_of(location.protocol) {
            let premise = premises.pop().ok_or(Error::NotAlive)?;
            let fraction = premise.args().last().ok_or(Error::NotAlive)?;
            ensure(is_positive(fraction).as_ref() == Ok(premise), Error::NotAlive)?;
            alive = Term::of(GpsOp::Alive, [life, fraction])?;
        }
        Ok(Access { location, program, local, shared, alive, premises })
    }

    /// `P₁ ** shareable(P₂)`.
    pub(super) fn held(&self) -> Result<Term> {
        self.local.beside(&Shareable.around(self.shared)?)
    }

    /// For a premise `s <= s′ ** T(s′, value) ** P₁ ** P₂ |- Q`, gives `Q`.
    pub(super) fn meeting<'p>(
        &self,
        premise: &'p Term,
        state: &Term,
        value: &Term,
    ) -> Result<&'p Term> {
        let [source, consequence] = entailment(premise)?;
        let met = self.may_meet(state)?.beside(&self.carried(state, value)?)?;
        let together = Term::star([met, self.local.clone(), self.shared.clone()])?;
        ensure_same(source, &together, "the left side of a premise")?;
        Ok(consequence)
    }

    /// For a premise that ends in `known(Q)`, what a read with `order` gains: that, or `pending(Q)`.
    pub(super) fn gain(
        &self,
        premise: &Term,
        state: &Term,
        value: &Term,
        order: Order,
    ) -> Result<Term> {
        let [knowledge] =
            self.meeting(premise, state, value)?.expect(GpsOp::Modal(Known), "knowledge")?;
        ensure(order != Order::NonAtomic, Error::WrongOrder)?;
        if order.acquires() { Known } else { Pending }.around(knowledge)
    }

    /// What a load keeps, and `exists s′. s <= s′ ** at(l, T, s′) ** gain`, from one premise for each state.
    pub(super) fn observed(&self, premises: &[&Term], order: Order) -> Result<[Term; 2]> {
        ensure(premises.len() == self.states.len(), Error::PremiseCount)?;
        let case = |(state, premise): (&Term, &&Term)| {
            let gain = self.gain(premise, state, self.value, order)?;
            Term::star([self.reached(state)?, self.stamps(order, Some(state), None)?, gain])?
                .quantified(&Op::Exists, state.args())
        };
        let cases = self.states.iter().zip(premises).map(case).collect::<Result<Vec<_>>>()?;
        Ok([self.held()?.beside(&self.stake)?, Term::or(cases)?])
    }

    /// That a write from state `old` to `new` may trade the handle's stake for these two, of which
    /// the first joins its payment. It is `emp` for a protocol without stakes.
    pub(super) fn trade(&self, gained @ [paid, _]: [&Term; 2], states: [&Term; 2]) -> Result<Term> {
        let are_keys =
            self.theory.stakes(self.protocol)?.is_some_and(|it| it.role == StakeRole::Key);
        ensure(!are_keys || *paid.op() == Op::Emp, Error::WrongProtocol("stakes that are keys"))?;
        self.theory.trade(self.at, &self.stake, gained, states)
    }

    /// The handle beside `held`, which must keep the location alive.
    fn precondition(&self, held: &Term) -> Result<Term> {
        held.without(&self.alive).map_err(|_| Error::NotAlive)?;
        self.handle.beside(held)
    }

    /// The triple from the handle and `P₁ ** shareable(P₂)` to `post`, with `z` for the result.
    pub(super) fn triple(&self, post: &Term) -> Result<Term> {
        let (pre, post) = (self.precondition(&self.held()?)?, self.stamped(post)?);
        Term::of(GpsOp::Triple, [&pre, self.program, &post.bind(self.value)?])
    }
}

/// ```text
///                  for each s′:  s <= s′ ** T(s′, z) ** P₁ ** P₂ |- known(Q)
/// ───────────────────────────────────────────────────────────────────────────────────────────
/// { at(l, T, s) ** P } load(l, o) { z. P ** exists s′. s <= s′ ** at(l, T, s′) ** known(Q) }
/// ```
/// `P` is `P₁ ** shareable(P₂)`. Unless `o` acquires, the load gains only `pending(Q)`.
pub(super) fn load(step: &mut Inference<'_>) -> Result<Term> {
    let access = Access::read(step)?;
    let (Action::Load(order), _) = action(access.program)? else {
        return Err(Error::Shape("a load"));
    };
    ensure(access.rest.is_empty(), Error::TermCount)?;
    access.triple(&Term::star(access.observed(&access.premises, *order)?)?)
}

/// ```text
/// P₂ |=> T(t, v) ** Q    for each s′:  s <= s′ ** T(s′, z) ** P₁ ** P₂ |- s′ <= t
/// ───────────────────────────────────────────────────────────────────────────────
///     { at(l, T, s) ** P₁ ** P₂ } store(l, v, rel) { at(l, T, t) ** P₁ ** Q }
/// ```
/// `Q` is normal. Unless the store releases, it starts from `shareable(P₂)`. With stakes, the step
/// names two that the store gains: one joins `P₂` in the payment, and the other joins the postcondition.
/// Each `s′ <= t` then has the trade beside it.
pub(super) fn store(step: &mut Inference<'_>) -> Result<Term> {
    let (access, emp) = (Access::read(step)?, &Term::star([])?);
    let (Action::Store(order), [_, value]) = action(access.program)? else {
        return Err(Error::Shape("a store"));
    };
    ensure(*order != Order::NonAtomic, Error::WrongOrder)?;
    let (new, gained @ [paid_in, kept]) = match access.rest {
        [new] => (new, [emp, emp]),
        [new, paid_in, kept] => (new, [paid_in, kept]),
        _ => return Err(Error::TermCount),
    };
    // A store cannot see the write that it follows, so what it gains must not depend on that write.
    let mut met = access.states.iter().flat_map(Term::args).chain([access.value]);
    met.try_for_each(|variable| ensure_fresh(variable, gained))?;
    let (payment, cases) = access.premises.split_first().ok_or(Error::PremiseCount)?;
    ensure(cases.len() == access.states.len(), Error::PremiseCount)?;
    for (state, case) in access.states.iter().zip(cases) {
        let is_earlier = access.theory.order(access.protocol, state, new)?;
        ensure_same(
            access.meeting(case, state, access.value)?,
            &is_earlier.beside(&access.trade(gained, [state, new])?)?,
            "the right side of a premise",
        )?;
    }
    let [source, paid] = ghost_move(payment)?;
    ensure_same(source, &access.shared.beside(paid_in)?, "the start of the payment")?;
    ensure_normal(paid, "the end of the payment")?;
    let change = paid.without(&access.carried(new, value)?)?;
    let held =
        if order.releases() { access.local.beside(access.shared)? } else { access.held()? };
    let stamps = access.stamps(*order, None, Some(new))?;
    let post = Term::star([access.at(new)?, access.local.clone(), change, kept.clone(), stamps])?;
    leaving(&access.precondition(&held)?, access.program, &access.stamped(&post)?)
}
