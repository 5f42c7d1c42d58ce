//! Proofs that two terms are in one class.

use palisade_kernel::{Op, Result, Term};

use super::shape::Layer;
use crate::{Fact, Prover};

/// A proof that relates a left term and a right term, perhaps under quantifiers.
#[derive(Clone)]
pub(super) enum Link {
    /// `left == right`.
    Equation(Fact),
    /// `left |- right` and `right |- left`.
    Entailments(Fact, Fact),
}

impl Link {
    /// The link that `fact` makes, if it is an equation or an equivalence.
    pub(super) fn of(prover: &Prover, fact: &Fact) -> Result<Option<Link>> {
        Ok(match fact.claim().shape() {
            (Op::Eq, _) => Some(Link::Equation(fact.clone())),
            (Op::And, [there, back])
                if *there.op() == Op::Entails
                    && *back.op() == Op::Entails
                    && there.args().iter().eq(back.args().iter().rev()) =>
            {
                Some(Link::equivalence(prover, fact)?)
            }
            _ => None,
        })
    }

    /// The link of `P -||- Q`.
    pub(super) fn equivalence(prover: &Prover, fact: &Fact) -> Result<Link> {
        Ok(Link::Entailments(prover.conjunct(fact, 0)?, prover.conjunct(fact, 1)?))
    }

    /// The layer of the two terms.
    pub(super) fn layer(&self) -> Layer {
        match self {
            Link::Equation(_) => Layer::Data,
            Link::Entailments(..) => Layer::Assertion,
        }
    }

    /// The left and right terms of a link that has no quantifiers.
    pub(super) fn sides(&self) -> [&Term; 2] {
        let (Link::Equation(fact) | Link::Entailments(fact, _)) = self;
        sides(fact)
    }

    /// The link with `change` made to each of its facts.
    pub(super) fn map(&self, change: impl Fn(&Fact) -> Result<Fact>) -> Result<Link> {
        Ok(match self {
            Link::Equation(equation) => Link::Equation(change(equation)?),
            Link::Entailments(there, back) => Link::Entailments(change(there)?, change(back)?),
        })
    }
}

/// The two sides of an equation or an entailment.
pub(super) fn sides(fact: &Fact) -> [&Term; 2] {
    [0, 1].map(|side| &fact.claim().args()[side])
}
