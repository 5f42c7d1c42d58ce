//! The laws of assertions that hold in GPS+ and in local rely-guarantee alike.
//!
//! An assertion is a set of resources, and a pure formula is all of them or none. Nothing here
//! drops a resource. In the drawings, `J(P)` is any judgement with the precondition `P`: an
//! entailment, a ghost move or a triple.

mod connective;
mod precondition;
mod recursion;

use serde::{Deserialize, Serialize};

pub(crate) use self::precondition::{precondition, with_precondition};
use crate::inference::Inference;
use crate::{Op, Result, Term};

/// The rules of entailment. Each lists its terms, and then its premises and its conclusion.
///
/// `P -||- Q` stands for the conjunction of `P |- Q` and `Q |- P`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SeparationRule {
    /// Terms `P`. Gives `P |- P`.
    Reflexive,
    /// From `P |- Q` and `J(Q ** F)`, gives `J(P ** F)`.
    Cut,
    /// From `P |- c` and `[c] J(P ** F)`, gives `J(P ** F)`.
    Learn,
    /// Terms `exists x. P` and a fresh `y`. From `J(P[y] ** F)`, gives `J((exists x. P) ** F)`.
    ExistsElim,
    /// Terms `P || …`. From `J(P ** F)` for each disjunct, gives `J((P || …) ** F)`.
    OrElim,
    /// Terms `P`. From `c`, gives `P |- c`.
    PureIntro,
    /// Terms `exists x…. P` and `t…`. Gives `P[t…] |- exists x…. P`.
    ExistsIntro,
    /// Terms `… || P || …` and `P`. Gives `P |- … || P || …`.
    OrIntro,
    /// From `P |- Q` for two or more `Q`, gives `P |- Q && …`.
    AndIntro,
    /// Terms `… && P && …` and `P`. Gives `… && P && … |- P`.
    AndElim,
    /// Terms: a fresh `x`. From `P |- Q`, gives `P |- forall x. Q`.
    ForallIntro,
    /// Terms `forall x…. P` and `t…`. Gives `(forall x…. P) |- P[t…]`.
    ForallElim,
    /// Terms `if c { P } else { Q }` or `c ==> P`. From `c` or `!c`, gives its equivalence to the branch.
    Branch,
    /// Terms: a defined predicate on its arguments, or `(map x. P)[t]`. Gives its equivalence to its body.
    Unfold,
    /// Terms `R(x…)` on fresh variables. From `body[I/R] |- I`, gives `forall x…. R(x…) |- I`.
    LeastFixpoint,
    /// Terms `each(a, b, P)`. Gives `each(a, b, P) -||- if a < b { P[a] ** each(a + 1, b, P) } else { emp }`.
    EachUnfold,
    /// Terms `each(a, b, P)` and `m`. From `a <= m && m <= b`, gives
    /// `each(a, b, P) -||- each(a, m, P) ** each(m, b, P)`.
    EachSplit,
    /// Terms `a`, `b` and a fresh `i`. From `[a <= i && i < b] P |- Q`, gives
    /// `each(a, b, P) |- each(a, b, Q)`.
    EachMonotone,
}

impl SeparationRule {
    pub(crate) fn apply(self, step: &mut Inference<'_>) -> Result<Term> {
        match self {
            SeparationRule::Reflexive => connective::reflexive(step),
            SeparationRule::Cut => precondition::cut(step),
            SeparationRule::Learn => precondition::learn(step),
            SeparationRule::ExistsElim => precondition::exists_elim(step),
            SeparationRule::OrElim => precondition::or_elim(step),
            SeparationRule::PureIntro => connective::pure_intro(step),
            SeparationRule::ExistsIntro => connective::exists_intro(step),
            SeparationRule::OrIntro => connective::or_intro(step),
            SeparationRule::AndIntro => connective::and_intro(step),
            SeparationRule::AndElim => connective::and_elim(step),
            SeparationRule::ForallIntro => connective::forall_intro(step),
            SeparationRule::ForallElim => connective::forall_elim(step),
            SeparationRule::Branch => connective::branch(step),
            SeparationRule::Unfold => recursion::unfold(step),
            SeparationRule::LeastFixpoint => recursion::least_fixpoint(step),
            SeparationRule::EachUnfold => recursion::each_unfold(step),
            SeparationRule::EachSplit => recursion::each_split(step),
            SeparationRule::EachMonotone => recursion::each_monotone(step),
        }
    }
}

/// The two sides of an entailment.
pub(crate) fn entailment(claim: &Term) -> Result<&[Term; 2]> {
    claim.expect(Op::Entails, "an entailment")
}
