//! The conjuncts on the right that a match cannot take apart: each gets a proof of its own.

use palisade_kernel::Term;

use super::entail::{entail, right_rule};
use super::septraction::septraction;
use crate::Fact;
use crate::goal::{Outcome, Reason, Unifier, sides};
use crate::lrg::form::is_emp;
use crate::lrg::goal::Goal;
use crate::lrg::matching::Match;
use crate::normalise::{self, Rewrites};

/// Of up to so many conjuncts that are left over, each is tried alone.
const SINGLED: usize = 8;

/// The proof for `found`. What it deferred comes from the `rest`, and its pure conjuncts take what
/// then remains.
pub(super) fn conclude_with_deferred(
    goal: &Goal<'_>,
    found: &Match,
    values: &Unifier,
    rest: &Term,
) -> Outcome<Fact> {
    let (mut lemmas, mut rest) = (Vec::new(), rest.clone());
    for (position, deferred) in found.deferred.iter().enumerate() {
        let deferred = values.apply(deferred)?;
        let lemma = match position + 1 == found.deferred.len() && found.absorbers == 0 {
            true => from_all(goal, &rest, &deferred)?,
            false => from_part(goal, &rest, &deferred)?,
        };
        rest = rest.without(sides(&lemma)?.0)?;
        lemmas.push(lemma);
    }
    let fact = found.conclude(goal, values, &rest)?;
    lemmas.iter().try_fold(fact, |fact, lemma| goal.rules().cut(lemma, &fact))
}

/// `part |- wanted`, where `part` is all of `heap`, one conjunct of it, or none.
fn from_part(goal: &Goal<'_>, heap: &Term, wanted: &Term) -> Outcome<Fact> {
    let mut parts = Vec::new();
    if (2..=SINGLED).contains(&heap.conjuncts().count()) {
        parts.extend(heap.conjuncts().cloned());
    }
    if !is_emp(heap) {
        parts.push(Term::star([])?);
    }
    parts.iter().fold(from_all(goal, heap, wanted), |outcome, part| match outcome {
        Err(stuck) if !stuck.is_fatal() => from_all(goal, part, wanted),
        settled => settled,
    })
}

/// `source |- wanted`: by a right rule, as a septraction, or since the normaliser finds them equal.
fn from_all(goal: &Goal<'_>, source: &Term, wanted: &Term) -> Outcome<Fact> {
    let inner = goal.subgoal(source.entails(wanted)?);
    if let Some(parts) = right_rule(inner.clone())? {
        parts.into_iter().try_for_each(entail)?;
        return inner.build();
    } else if let Some(fact) = septraction(goal, source, wanted)? {
        return Ok(fact);
    }
    let equalities = [source, wanted].map(|side| goal.facts.aliases(side)).concat();
    let rewrites = Rewrites { equalities: &equalities, lemmas: &goal.equivalences() };
    normalise::equate(goal.prover(), source, wanted, &rewrites)?
        .ok_or_else(|| Reason::Missing(wanted.clone()).into())
}
