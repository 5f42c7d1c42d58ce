//! What a thread brings to an atomic location, and the writes that it may meet there.
//!
//! The *handle* is `at(l, T, s)`, beside at most one each of these:
//!
//! | With | The thread also learns, of a write in state `s′` |
//! |---|---|
//! | `stake(l, T, a)` | That `a` is part of `total(s′)` |
//! | `fenced(m)` | If it reads it, `after(l, T, s′, m)` |
//! | `latest(k)` | If its access is SC, the stamps of that access |

use super::{GpsOp, Order, Stamped};
use crate::error::ensure;
use crate::inference::{Inference, ensure_fresh, ensure_same};
use crate::{Error, Op, Result, Sort, Term, Theory};

/// A handle, and the variables that stand for the write that is met.
pub(super) struct Location<'a> {
    pub(super) theory: &'a Theory,
    pub(super) handle: &'a Term,
    pub(super) at: &'a Term,
    pub(super) address: &'a Term,
    pub(super) protocol: &'a Term,
    known: &'a Term,
    /// A stake, or `emp`.
    pub(super) stake: Term,
    fenced: Option<&'a Term>,
    latest: Option<&'a Term>,
    /// A fresh variable for the value of the write.
    pub(super) value: &'a Term,
    /// The states of that write, on fresh variables.
    pub(super) states: &'a [Term],
    /// The step's remaining terms.
    pub(super) rest: &'a [Term],
}

impl<'a> Location<'a> {
    /// Reads `handle`, and from `terms` the value and the states.
    pub(super) fn read(
        step: &mut Inference<'a>,
        handle: &'a Term,
        terms: &'a [Term],
    ) -> Result<Location<'a>> {
        let found = [GpsOp::At, GpsOp::Stake, GpsOp::Fenced, GpsOp::Latest].map(|head| {
            handle.only_conjunct(|part| {
                matches!(part.op(), Op::Gps(op) if *op == head).then_some(part)
            })
        });
        let [at, stake, fenced, latest] = found;
        let at = at.ok_or(Error::Shape("`at`"))?;
        ensure_same(handle, &Term::star(found.into_iter().flatten().cloned())?, "the handle")?;
        let [address, protocol, known] = at.expect(GpsOp::At, "`at`")?;
        let (value, rest) = terms.split_first().ok_or(Error::TermCount)?;
        ensure(*value.sort() == Sort::Int, Error::Shape("an integer variable"))?;
        step.fresh(value);
        if latest.is_some() {
            ensure_fresh(&stamp()?, step.terms.iter().chain(step.all_premises()))?;
        }
        let families = step.theory.successors(protocol, known)?;
        let (states, rest) = rest.split_at_checked(families.len()).ok_or(Error::TermCount)?;
        for (state, family) in states.iter().zip(families) {
            ensure(state.as_symbol() == Some(family), Error::Mismatch("a state that may be met"))?;
            ensure_fresh(value, [state])?;
            // This refuses a variable that stands for two parameters.
            state.abstracted(state.args())?;
            state.args().iter().for_each(|variable| step.fresh(variable));
        }
        let (theory, stake) = (step.theory, Term::star(stake.cloned())?);
        Ok(Location {
            theory,
            handle,
            at,
            address,
            protocol,
            known,
            stake,
            fenced,
            latest,
            value,
            states,
            rest,
        })
    }

    /// `at(l, T, state)`.
    pub(super) fn at(&self, state: &Term) -> Result<Term> {
        self.at.with_last(state)
    }

    /// What is sure of a write in `state`: `s <= s′`, and that its total covers the stake.
    pub(super) fn may_meet(&self, state: &Term) -> Result<Term> {
        let order = self.theory.order(self.protocol, self.known, state)?;
        order.beside(&self.theory.coverage(self.at, &self.stake, state)?)
    }

    /// That, and `at(l, T, s′)`.
    pub(super) fn reached(&self, state: &Term) -> Result<Term> {
        self.may_meet(state)?.beside(&self.at(state)?)
    }

    /// `T(state, value)`.
    pub(super) fn carried(&self, state: &Term, value: &Term) -> Result<Term> {
        self.theory.interpretation(self.protocol, state, value)
    }

    /// What the handle's stamps become by an access with `order` that reads one state, or writes
    /// one, or both. It is to stand inside [`Location::stamped`].
    pub(super) fn stamps(
        &self,
        order: Order,
        read: Option<&Term>,
        written: Option<&Term>,
    ) -> Result<Term> {
        let about = |op: GpsOp, state: Option<&Term>, stamp: &Term| match state {
            Some(state) => Term::of(op, [self.address, self.protocol, state, stamp]),
            None => Term::star([]),
        };
        let mut facts = Vec::new();
        if let Some(fenced) = self.fenced {
            facts.push(about(GpsOp::After(Stamped::Fence), read, &fenced.args()[0])?);
        }
        match self.latest {
            Some(latest) if order == Order::Sequential => {
                let (first, second) = (&stamp()?, &Term::new(Op::Add, [stamp()?, Term::int(1)?])?);
                facts.extend([
                    Term::of(Op::Lt, [&latest.args()[0], first])?,
                    about(GpsOp::After(Stamped::Access), read, first)?,
                    about(GpsOp::Before(Stamped::Access), written, second)?,
                    latest.with_last(second)?,
                ]);
            }
            latest => facts.extend(latest.cloned()),
        }
        Term::star(facts)
    }

    /// `post`, with the stamp of the access bound in it if the handle asks for one.
    pub(super) fn stamped(&self, post: &Term) -> Result<Term> {
        match self.latest {
            Some(_) => Term::new(Op::Exists, [post.bind(&stamp()?)?]),
            None => Ok(post.clone()),
        }
    }
}

/// The variable for the stamp of an access, until it is bound.
fn stamp() -> Result<Term> {
    Term::variable(u32::MAX, "stamp", Sort::Int)
}
