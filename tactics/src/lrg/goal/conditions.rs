//! The side conditions that every concurrent triple carries: those of the paper's Lemma 6.7.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, LrgRule, Sharing};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::{Goal, Shared};
use crate::Fact;
use crate::goal::{Outcome, sides};
use crate::lrg::form::has;

/// Proves the side conditions of one `R; G; I`, from the facts of one goal.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<'g> {
    goal: &'g Goal<'g>,
    sharing: &'g Sharing,
}

impl Goal<'_> {
    pub(crate) fn conditions<'g>(&'g self, sharing: &'g Sharing) -> Conditions<'g> {
        Conditions { goal: self, sharing }
    }
}

impl Conditions<'_> {
    /// `fences(I, R)` and `fences(I, G)`.
    pub(crate) fn fences(self) -> Outcome<[Fact; 2]> {
        let [rely, guarantee] = self.sharing.fences()?;
        Ok([self.goal.lemma(&rely)?, self.goal.lemma(&guarantee)?])
    }

    /// `assertion |- I ** true`.
    pub(crate) fn within(self, assertion: &Term) -> Outcome<Fact> {
        let (invariant, rules) = (&self.sharing.invariant, self.goal.rules());
        let is_at_hand = |shared: &&Rc<Shared>| {
            shared.sharing.invariant == *invariant && has(assertion, &shared.assertion)
        };
        let bound = match self.goal.shared.as_ref().filter(is_at_hand) {
            Some(shared) => shared.within.clone(),
            None if has(assertion, invariant) => rules.reflexive(invariant)?,
            None => {
                return self.goal.lemma(&self.sharing.is_within(assertion)?).map_err(|stuck| {
                    stuck.needed_for("the invariant to hold of a part of", assertion)
                });
            }
        };
        rules.beside(&bound, &rules.forget(&assertion.without(sides(&bound)?.0)?)?)
    }

    /// `first || second |- I ** true`.
    pub(crate) fn both_within(self, first: &Term, second: &Term) -> Outcome<Fact> {
        let cases = [self.within(first)?, self.within(second)?];
        let either = Term::of(Op::Or, [first, second])?;
        self.goal.rules().by(SeparationRule::OrElim, [&either], cases.each_ref())
    }

    /// `stable(shared ** private, R ** Id)`, by Lemma 5.10.
    pub(crate) fn stable_beside(self, shared: &Shared, private: &Term) -> Outcome<Fact> {
        let ([fence, _], rules) = (self.fences()?, self.goal.rules());
        let premises = [&shared.stable, &rules.stable_under_id(private)?, &shared.within, &fence];
        rules.by(LrgRule::StableStar, [], premises)
    }

    /// The invariant itself, which is the least that can be said of the shared state.
    pub(crate) fn invariant(self) -> Outcome<Shared> {
        let (assertion, rules) = (self.sharing.invariant.clone(), self.goal.rules());
        let claim = Term::of(LrgOp::Stable, [&self.sharing.rely, &assertion])?;
        let stable = self.goal.lemma_by(&claim, |inner| {
            rules.invariant_is_stable(&self.fences()?[0]).map(|fact| inner.close(fact))
        })?;
        let within = rules.reflexive(&assertion)?;
        Ok(Shared { sharing: self.sharing.clone(), assertion, within, stable })
    }
}
