//! Atomic loads and stores, and what all atomic accesses have in common.
//!
//! An access knows `at(l, T, s)`, and may meet a write in any state `s′` at or after `s`. To rule
//! some out it may set what such a write carries, `T(s′, z)`, beside a local `P₁` and a shareable
//! `P₂`. Both must be normal. Pending knowledge may stem from a later write than the one met, and a
//! resource that stayed shareable across a store could reach a thread that overtakes that store.

use super::Modality::{Known, Pending, Shareable};
use super::moves::ghost_move;
use super::op::ensure_normal;
use super::triple::{action, leaving};
use super::{Action, GpsOp, Order};
use crate::error::ensure;
use crate::inference::{Inference, ensure_fresh, ensure_same};
use crate::separation::entailment;
use crate::{Error, Op, Result, Sort, Term, Theory};

/// The terms that every atomic rule starts with.
pub(super) struct Access<'a> {
    pub(super) theory: &'a Theory,
    pub(super) program: &'a Term,
    pub(super) at: &'a Term,
    address: &'a Term,
    pub(super) protocol: &'a Term,
    known: &'a Term,
    local: &'a Term,
    shared: &'a Term,
    /// A fresh variable for the value of the write that is met.
    pub(super) value: &'a Term,
    /// The states of that write, on fresh variables.
    pub(super) states: &'a [Term],
    /// The step's remaining terms.
    pub(super) rest: &'a [Term],
}

impl<'a> Access<'a> {
    pub(super) fn read(step: &mut Inference<'a>) -> Result<Access<'a>> {
        let ([program, at, local, shared, value], rest) =
            step.terms.split_first_chunk().ok_or(Error::TermCount)?;
        let [address, protocol, known] = at.expect(GpsOp::At, "`at`")?;
        ensure(action(program)?.1.first() == Some(address), Error::Mismatch("the address"))?;
        ensure_normal(&local.beside(shared)?, "what an atomic access uses")?;
        ensure(*value.sort() == Sort::Int, Error::Shape("an integer variable"))?;
        step.fresh(value);
        let families = step.theory.successors(protocol, known)?;
        let (states, rest) = rest.split_at_checked(families.len()).ok_or(Error::TermCount)?;
        for (state, family) in states.iter().zip(families) {
            ensure(state.as_symbol() == Some(family), Error::Mismatch("a state that may be met"))?;
            ensure_fresh(value, [state])?;
            // This refuses a variable that stands for two parameters.
            state.abstracted(state.args())?;
            state.args().iter().for_each(|variable| step.fresh(variable));
        }
        Ok(Access {
            theory: step.theory,
            program,
            at,
            address,
            protocol,
            known,
            local,
            shared,
            value,
            states,
            rest,
        })
    }

    /// `P₁ ** shareable(P₂)`.
    pub(super) fn held(&self) -> Result<Term> {
        self.local.beside(&Shareable.around(self.shared)?)
    }

    /// `s <= s′ ** at(l, T, s′)`.
    pub(super) fn reached(&self, state: &Term) -> Result<Term> {
        self.theory.order(self.protocol, self.known, state)?.beside(&self.at(state)?)
    }

    pub(super) fn at(&self, state: &Term) -> Result<Term> {
        Term::of(GpsOp::At, [self.address, self.protocol, state])
    }

    /// For a premise `s <= s′ ** T(s′, value) ** P₁ ** P₂ |- Q`, gives `Q`.
    fn meeting<'p>(&self, premise: &'p Term, state: &Term, value: &Term) -> Result<&'p Term> {
        let [source, consequence] = entailment(premise)?;
        let order = self.theory.order(self.protocol, self.known, state)?;
        let carried = self.theory.interpretation(self.protocol, state, value)?;
        ensure_same(
            source,
            &Term::star([order, carried, self.local.clone(), self.shared.clone()])?,
            "the left side of a premise",
        )?;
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

    /// `exists s′. s <= s′ ** at(l, T, s′) ** gain`, from one premise for each state.
    pub(super) fn observed(&self, premises: &[&Term], order: Order) -> Result<Term> {
        ensure(premises.len() == self.states.len(), Error::PremiseCount)?;
        let case = |(state, premise): (&Term, &&Term)| {
            let gain = self.gain(premise, state, self.value, order)?;
            self.reached(state)?.beside(&gain)?.quantified(&Op::Exists, state.args())
        };
        Term::or(self.states.iter().zip(premises).map(case).collect::<Result<Vec<_>>>()?)
    }

    /// The triple from `at(l, T, s) ** P₁ ** shareable(P₂)` to `post`, with `result` bound in it.
    pub(super) fn triple(&self, result: &Term, post: &Term) -> Result<Term> {
        Term::of(
            GpsOp::Triple,
            [&self.at.beside(&self.held()?)?, self.program, &post.bind(result)?],
        )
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
    access.triple(
        access.value,
        &access.held()?.beside(&access.observed(&step.all_premises(), *order)?)?,
    )
}

/// ```text
/// P₂ |=> T(t, v) ** Q    for each s′:  s <= s′ ** T(s′, z) ** P₁ ** P₂ |- s′ <= t
/// ───────────────────────────────────────────────────────────────────────────────
///     { at(l, T, s) ** P₁ ** P₂ } store(l, v, rel) { at(l, T, t) ** P₁ ** Q }
/// ```
/// `Q` is normal. Unless the store releases, it starts from `shareable(P₂)`.
pub(super) fn store(step: &mut Inference<'_>) -> Result<Term> {
    let access = Access::read(step)?;
    let (Action::Store(order), [_, value]) = action(access.program)? else {
        return Err(Error::Shape("a store"));
    };
    ensure(*order != Order::NonAtomic, Error::WrongOrder)?;
    let [new] = access.rest else {
        return Err(Error::TermCount);
    };
    let premises = step.all_premises();
    let (payment, cases) = premises.split_first().ok_or(Error::PremiseCount)?;
    ensure(cases.len() == access.states.len(), Error::PremiseCount)?;
    for (state, case) in access.states.iter().zip(cases) {
        let is_earlier = step.theory.order(access.protocol, state, new)?;
        ensure_same(
            access.meeting(case, state, access.value)?,
            &is_earlier,
            "the right side of a premise",
        )?;
    }
    let [source, paid] = ghost_move(payment)?;
    ensure_same(source, access.shared, "the start of the payment")?;
    ensure_normal(paid, "the end of the payment")?;
    let change = paid.without(&step.theory.interpretation(access.protocol, new, value)?)?;
    let held =
        if order.releases() { access.local.beside(access.shared)? } else { access.held()? };
    leaving(
        &access.at.beside(&held)?,
        access.program,
        &Term::star([access.at(new)?, access.local.clone(), change])?,
    )
}
