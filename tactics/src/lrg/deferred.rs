//! The conjuncts on the right that a match cannot take apart: each gets a proof of its own.

use palisade_kernel::Term;

use super::choices::Match;
use super::heap::is_emp;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};

/// Of up to so many conjuncts that are left over, each is tried alone.
const SINGLED: usize = 8;

impl Search<'_> {
    /// The proof for `found`. What it deferred comes from the `rest`, and its pure conjuncts take what remains.
    pub(super) fn with_deferred(
        &self,
        goal: &Goal,
        found: &Match,
        values: &Unifier,
        rest: &Term,
    ) -> Outcome<Fact> {
        let (mut lemmas, mut rest) = (Vec::new(), rest.clone());
        for (position, deferred) in found.deferred.iter().enumerate() {
            let deferred = values.apply(deferred)?;
            let lemma = match position + 1 == found.deferred.len() && found.absorbers == 0 {
                true => self.obtain(goal, &rest, &deferred)?,
                false => self.obtain_from_part(goal, &rest, &deferred)?,
            };
            rest = rest.without(sides(&lemma)?.0)?;
            lemmas.push(lemma);
        }
        let fact = self.conclude(&goal.facts, found, values, &rest)?;
        Ok(lemmas.iter().try_fold(fact, |fact, lemma| self.prover.cut(lemma, &fact))?)
    }

    /// `part |- wanted`, where `part` is all of `heap`, one conjunct of it, or none.
    fn obtain_from_part(&self, goal: &Goal, heap: &Term, wanted: &Term) -> Outcome<Fact> {
        let mut parts = Vec::new();
        if (2..=SINGLED).contains(&heap.conjuncts().count()) {
            parts.extend(heap.conjuncts().cloned());
        }
        if !is_emp(heap) {
            parts.push(Term::star([])?);
        }
        parts.iter().fold(self.obtain(goal, heap, wanted), |outcome, part| match outcome {
            Err(stuck) if !stuck.is_fatal() => self.obtain(goal, part, wanted),
            settled => settled,
        })
    }

    /// `source |- wanted`.
    fn obtain(&self, goal: &Goal, source: &Term, wanted: &Term) -> Outcome<Fact> {
        let inner = goal.reduced(self.hole(), source.entails(wanted)?);
        if let Some(parts) = self.right_rule(inner.clone())? {
            parts.into_iter().try_for_each(|part| self.entail(part))?;
            return self.build(inner.hole);
        }
        match self.septraction(goal, source, wanted)? {
            Some(fact) => Ok(fact),
            None => self.equate(goal, source, wanted),
        }
    }
}
