//! The normaliser: brings an assertion or an action to its cheapest form in an e-graph, and proves the two equal.
//!
//! In a normal form no [`law`] applies, and no equality or lemma is known to give anything cheaper.
//! Binders are leaves. `**` is one node over a multiset, so nothing is spent on reordering it.
//!
//! [`graph`] keeps terms in egg's e-graph, [`saturate`] and [`search`] grow it, and [`explain`]
//! turns egg's explanations into kernel steps.

mod congruence;
mod cost;
mod explain;
mod graph;
mod law;
mod lemma;
mod link;
mod matching;
mod saturate;
mod search;
mod shape;
#[cfg(test)]
mod tests;

use palisade_kernel::{Result, Term};

pub(crate) use self::congruence::monotone;
use self::explain::Explainer;
use self::law::Opaque;
use self::saturate::Saturation;
use crate::{Fact, Prover};

/// What may be used besides the laws of the logic.
#[derive(Default)]
pub(crate) struct Rewrites<'a> {
    /// Facts `s == t` on data.
    pub equalities: &'a [Fact],
    /// Facts `forall x…. P -||- Q` and `forall x…. s == t`. Any others are passed over.
    pub lemmas: &'a [Fact],
}

/// `assertion |- N` for its normal form `N`, unless it is normal already.
pub(crate) fn forward(
    prover: &Prover,
    assertion: &Term,
    rewrites: &Rewrites,
) -> Result<Option<Fact>> {
    with_normal_form(prover, assertion, rewrites, |root, normal| [root, normal])
}

/// `N |- assertion` for its normal form `N`, unless it is normal already.
pub(crate) fn backward(
    prover: &Prover,
    assertion: &Term,
    rewrites: &Rewrites,
) -> Result<Option<Fact>> {
    with_normal_form(prover, assertion, rewrites, |root, normal| [normal, root])
}

/// The entailment between `assertion` and its normal form, in the order that `arrange` gives them.
fn with_normal_form(
    prover: &Prover,
    assertion: &Term,
    rewrites: &Rewrites,
    arrange: fn(egg::Id, egg::Id) -> [egg::Id; 2],
) -> Result<Option<Fact>> {
    let Some((mut graph, [root])) = Saturation::run(prover, [assertion], rewrites, &|_| false)?
    else {
        return Ok(None);
    };
    let [from, to] = arrange(root, graph.best(root));
    Explainer::new(prover, &mut graph).prove(from, to)
}

/// Which way an entailment runs between a term and its normal form.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// The entailments between `term` and its normal form under the laws alone, unless it is normal
/// already. The parts that are `opaque` stay as they are.
pub(crate) fn by_laws<const N: usize>(
    prover: &Prover,
    term: &Term,
    opaque: Opaque<'_>,
    directions: [Direction; N],
) -> Result<Option<[Fact; N]>> {
    let Some((mut graph, [root])) = Saturation::run(prover, [term], &Rewrites::default(), opaque)?
    else {
        return Ok(None);
    };
    let normal = graph.best(root);
    let (mut explainer, mut facts) = (Explainer::new(prover, &mut graph), Vec::new());
    for direction in directions {
        facts.extend(match direction {
            Direction::Forward => explainer.prove(root, normal)?,
            Direction::Backward => explainer.prove(normal, root)?,
        });
    }
    Ok(facts.try_into().ok())
}

/// `from |- to`, if the two meet in the e-graph.
pub(crate) fn equate(
    prover: &Prover,
    from: &Term,
    to: &Term,
    rewrites: &Rewrites,
) -> Result<Option<Fact>> {
    if from == to {
        return prover.reflexive(from).map(Some);
    }
    match Saturation::run(prover, [from, to], rewrites, &|_| false)? {
        Some((mut graph, [from, to])) if graph.are_equal(from, to) => {
            Explainer::new(prover, &mut graph).prove(from, to)
        }
        _ => Ok(None),
    }
}
