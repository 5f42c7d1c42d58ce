//! Fences, and the other conditions of Lemma 6.7.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, LrgRule, Sharing};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::heap::has;
use super::settle::Shared;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Stuck, sides};
use crate::quote::quote;

impl Search<'_> {
    /// Proves a goal `fences(I, a)`.
    pub(super) fn fenced(&self, goal: &Goal) -> Outcome<()> {
        let (goal, invariant, action) =
            (&self.with_fences_opened(goal)?, goal.left(), goal.right());
        let parts = self.take_apart(
            self.by_meaning(goal, &self.by(LrgRule::Fences, [invariant, action], [])?)?,
        )?;
        let duties = ["allow a step that changes nothing", "start and end in the invariant"];
        for (position, part) in parts.into_iter().enumerate().rev() {
            let explain = |mut stuck: Stuck| {
                stuck.advice.extend(duties.get(position).map(|duty| {
                    format!("`{}` must {duty}: `{}`", quote(action), quote(&part.claim))
                }));
                stuck.needed_for("the fence", &goal.claim)
            };
            self.close(part.hole, self.lemma(&part, &part.claim).map_err(explain)?);
        }
        Ok(())
    }

    /// `fences(I, R)` and `fences(I, G)`.
    pub(super) fn fences(&self, goal: &Goal, sharing: &Sharing) -> Outcome<[Fact; 2]> {
        let [rely, guarantee] = sharing.fences()?;
        Ok([self.lemma(goal, &rely)?, self.lemma(goal, &guarantee)?])
    }

    /// Whether `invariant` can be shown to fence `action`.
    pub(super) fn is_fenced(&self, goal: &Goal, invariant: &Term, action: &Term) -> Outcome<bool> {
        Ok(self
            .attempt(self.lemma(goal, &Term::of(LrgOp::Fences, [invariant, action])?))?
            .is_some())
    }

    /// `assertion |- I ** true`.
    pub(super) fn within(&self, goal: &Goal, sharing: &Sharing, assertion: &Term) -> Outcome<Fact> {
        let is_at_hand = |shared: &&Rc<Shared>| {
            shared.sharing.invariant == sharing.invariant && has(assertion, &shared.assertion)
        };
        let bound = match goal.shared.as_ref().filter(is_at_hand) {
            Some(shared) => shared.within.clone(),
            None if has(assertion, &sharing.invariant) => {
                self.prover.reflexive(&sharing.invariant)?
            }
            None => {
                let explain = |stuck: Stuck| {
                    stuck.needed_for("the invariant to hold of a part of", assertion)
                };
                return self.lemma(goal, &sharing.is_within(assertion)?).map_err(explain);
            }
        };
        self.beside(&bound, &self.forget(&assertion.without(sides(&bound)?.0)?)?)
    }

    /// `first || second |- I ** true`.
    pub(super) fn both_within(
        &self,
        goal: &Goal,
        sharing: &Sharing,
        first: &Term,
        second: &Term,
    ) -> Outcome<Fact> {
        let cases = [self.within(goal, sharing, first)?, self.within(goal, sharing, second)?];
        self.by(SeparationRule::OrElim, [&Term::of(Op::Or, [first, second])?], cases.each_ref())
    }

    /// From `p |- q` and `p′ |- q′`, gives `p ** p′ |- q ** q′`.
    pub(super) fn beside(&self, first: &Fact, second: &Fact) -> Outcome<Fact> {
        let both = self.prover.reflexive(&sides(first)?.1.beside(sides(second)?.1)?)?;
        Ok(self.prover.cut(first, &self.prover.cut(second, &both)?)?)
    }
}
