//! Classical first-order logic with integer arithmetic, shared by every program logic.
//!
//! Judgements such as entailments and triples are atoms here. In the drawings of rules, `[A] B`
//! means that the premise `B` may use the assumption `A`.

pub mod bits;
mod certificate;
mod linear;
mod meaning;
mod product;
mod structural;

use serde::{Deserialize, Serialize};

pub use self::certificate::Lemma;
pub use self::meaning::{Clause, Literal};
pub use self::product::product_laws;
use crate::inference::Inference;
use crate::{Result, Term};

/// The rules of pure logic. Each lists its terms, and then its premises and its conclusion.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PureRule {
    /// Terms `A`. Gives `A`, assuming `A`.
    Assume,
    /// Terms `A`. From `[A] B`, gives `A ==> B`.
    Discharge,
    /// From `A ==> B` and `A`, gives `B`.
    ModusPonens,
    /// From a conjunction, gives the conjunct at this position, counted from 0.
    Conjunct(u32),
    /// Terms `c`. From `[c] A` and `[!c] A`, gives `A`.
    Cases,
    /// Terms `x…`. From `A`, gives `forall x…. A`.
    Generalise,
    /// Terms `t…`. From `forall x…. A`, gives `A[t…]`.
    Specialise,
    /// Terms `Bind x. A`. From `s == t` and `A[s]`, gives `A[t]`.
    Substitute,
    /// Terms `m, n, Bind x. A`. From `[forall m. 0 <= m && m < n ==> A[m]] A[n]`, gives `forall x. A`.
    Induction,
    /// Terms: the conclusion, then whatever the lemmas mention. From any premises, gives the
    /// conclusion if the lemmas refute its negation.
    Certificate(Vec<Lemma>),
}

impl PureRule {
    pub(crate) fn apply(&self, step: &mut Inference<'_>) -> Result<Term> {
        match self {
            PureRule::Assume => structural::assume(step),
            PureRule::Discharge => structural::discharge(step),
            PureRule::ModusPonens => structural::modus_ponens(step),
            PureRule::Conjunct(index) => structural::conjunct(step, *index),
            PureRule::Cases => structural::cases(step),
            PureRule::Generalise => structural::generalise(step),
            PureRule::Specialise => structural::specialise(step),
            PureRule::Substitute => structural::substitute(step),
            PureRule::Induction => structural::induction(step),
            PureRule::Certificate(lemmas) => certificate::check(step, lemmas),
        }
    }
}
