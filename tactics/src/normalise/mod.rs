//! The normaliser: brings an assertion to its cheapest form in an e-graph, and proves the two equal.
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

use self::explain::Explainer;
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
    let Some((mut graph, [root])) = Saturation::run(prover, [assertion], rewrites)? else {
        return Ok(None);
    };
    let [from, to] = arrange(root, graph.best(root));
    Explainer::new(prover, &mut graph).prove(from, to)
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
    match Saturation::run(prover, [from, to], rewrites)? {
        Some((mut graph, [from, to])) if graph.are_equal(from, to) => {
            Explainer::new(prover, &mut graph).prove(from, to)
        }
        _ => Ok(None),
    }
}
