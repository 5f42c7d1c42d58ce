//! Telling the shared part of a precondition from the private part.
//!
//! Only the shared part has to be stable. It stays closed while private commands run.

use std::rc::Rc;

use palisade_kernel::lrg::{LrgOp, Sharing};
use palisade_kernel::{Op, Term};

use super::heap::{has, is_pure, select};
use super::meet::is_meet;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};

/// The effort that goes into each guess at which conjuncts are shared.
const GUESS: u32 = 2;

/// Of so many closed conjuncts, each two are tried as the shared part.
const PAIRED: usize = 5;

/// An assertion about exactly the shared state, which the environment keeps true.
pub(super) struct Shared {
    pub(super) sharing: Sharing,
    pub(super) assertion: Term,
    /// `assertion |- I`.
    pub(super) within: Fact,
    /// `stable(assertion, R)`.
    pub(super) stable: Fact,
}

impl Goal {
    /// The shared part of the left side under `sharing`, if that is known.
    pub(super) fn shared_under(&self, sharing: &Sharing) -> Option<Rc<Shared>> {
        self.shared
            .clone()
            .filter(|shared| shared.sharing == *sharing && has(self.left(), &shared.assertion))
    }
}

impl Search<'_> {
    /// The cases of `goal`, each with a private heap beside a [`Shared`] assertion on its left.
    pub(super) fn settle(&self, goal: Goal, sharing: &Sharing) -> Outcome<Vec<Goal>> {
        if let Some(shared) = goal.shared_under(sharing) {
            return self.simplify_but(goal, &|conjunct| has(&shared.assertion, conjunct));
        }
        let mark = self.mark(&goal)?;
        flat_map(self.open_private(goal, &sharing.invariant)?, |case| {
            if let Some(within) = self.shared_part(&case, case.left(), &sharing.invariant)? {
                let assertion = sides(&within)?.0.clone();
                match self.as_shared(&case, sharing, within) {
                    Ok(shared) => {
                        return self
                            .settle(Goal { shared: Some(Rc::new(shared)), ..case }, sharing);
                    }
                    Err(stuck) if stuck.is_fatal() => return Err(stuck),
                    Err(stuck) if mark.knows(&assertion) => {
                        _ = self.memory.instability.borrow_mut().get_or_insert(stuck)
                    }
                    Err(_) => {}
                }
            }
            flat_map(self.simplify(case)?, |heap| self.widen(heap, sharing, mark))
        })
    }

    /// Opens as much of the left side as brings its facts and its private variables to the top.
    pub(super) fn open_private(&self, goal: Goal, invariant: &Term) -> Outcome<Vec<Goal>> {
        let shared = self.program_variables(invariant);
        self.simplify_but(goal, &|conjunct| {
            let has_facts = *conjunct.op() == Op::And && conjunct.args().iter().any(is_pure);
            !has_facts && self.program_variables(conjunct).is_subset(&shared)
        })
    }

    /// `part |- invariant` for some conjuncts of `assertion`, as they stand.
    pub(super) fn shared_part(
        &self,
        goal: &Goal,
        assertion: &Term,
        invariant: &Term,
    ) -> Outcome<Option<Fact>> {
        if let Some(found) =
            self.attempt(self.extract(goal, assertion, invariant, &mut Unifier::default()))?
        {
            return Ok(Some(found));
        }
        let names = self.program_variables(invariant);
        let possible =
            select(assertion, |conjunct| self.program_variables(conjunct).is_subset(&names))?;
        let variables =
            select(&possible, |conjunct| matches!(conjunct.op(), Op::Lrg(LrgOp::Var(_))))?;
        let closed: Vec<&Term> = possible
            .conjuncts()
            .filter(|conjunct| is_meet(conjunct) || !self.is_simple(conjunct, &|_| false))
            .collect();
        let mut groups: Vec<Vec<&Term>> = closed.iter().map(|conjunct| vec![*conjunct]).collect();
        for (position, second) in closed.iter().enumerate().filter(|_| closed.len() <= PAIRED) {
            groups.extend(closed[..position].iter().map(|first| vec![*first, *second]));
        }
        groups.extend((closed.len() > 2).then(|| closed.clone()));
        let mut guesses = groups
            .into_iter()
            .map(|group| Term::star(group.into_iter().chain([&variables]).cloned()))
            .collect::<Result<Vec<_>, _>>()?;
        guesses
            .extend((!closed.is_empty() && !guesses.contains(&possible)).then(|| possible.clone()));
        for guess in guesses {
            let found = self
                .lemma_by(goal, &guess.entails(invariant)?, |inner| self.entail_with(inner, GUESS));
            if let Some(found) = self.attempt(found)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The left side of `within`, which entails the invariant, if it is stable.
    fn as_shared(&self, goal: &Goal, sharing: &Sharing, within: Fact) -> Outcome<Shared> {
        let assertion = sides(&within)?.0.clone();
        if assertion == sharing.invariant {
            return self.whole_invariant(goal, sharing);
        }
        let stable = self.lemma(goal, &Term::of(LrgOp::Stable, [&sharing.rely, &assertion])?)?;
        Ok(Shared { sharing: sharing.clone(), assertion, within, stable })
    }

    /// The invariant itself, which is the least that can be said of the shared state.
    pub(super) fn whole_invariant(&self, goal: &Goal, sharing: &Sharing) -> Outcome<Shared> {
        let assertion = sharing.invariant.clone();
        let stable =
            self.lemma_by(goal, &Term::of(LrgOp::Stable, [&sharing.rely, &assertion])?, |inner| {
                self.invariant_is_stable(goal, sharing).map(|fact| self.close(inner.hole, fact))
            })?;
        Ok(Shared {
            sharing: sharing.clone(),
            within: self.prover.reflexive(&assertion)?,
            assertion,
            stable,
        })
    }
}
