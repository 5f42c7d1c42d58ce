//! The laws of the logic that a normal form has used up.

use palisade_kernel::gps::Modality::{Known, Pending};
use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Logic, Op, Result, Sort, Symbol, Term};
use rustc_hash::FxHashMap;

use super::congruence::truth;
use super::link::Link;
use crate::Prover;

/// An equivalence that is always used from left to right.
#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    /// A predicate that does not mention itself is its body.
    Unfold,
    /// A modality moves inside a connective, and leaves a pure formula or `emp`.
    Distribute,
    /// `known(K)` is `K`, where `K` is knowledge.
    Knowledge,
    /// `known((map x. P)[t])` is `known(P[t])`.
    KnownElement,
    /// `pending(known(P))` is `pending(P)`.
    PendingKnowledge,
    /// In an affine logic, `true` is `emp`.
    Truth,
}

/// Finds the law for an assertion.
pub(super) struct Laws<'a> {
    prover: &'a Prover,
    abbreviations: FxHashMap<Symbol, bool>,
}

impl<'a> Laws<'a> {
    pub(super) fn new(prover: &'a Prover) -> Laws<'a> {
        Laws { prover, abbreviations: FxHashMap::default() }
    }

    /// The law that applies to the whole of `assertion`.
    pub(super) fn find(&mut self, assertion: &Term) -> Option<Law> {
        match (self.prover.theory().logic(), assertion.shape()) {
            (_, (Op::Named(symbol), _)) => self.is_abbreviation(symbol).then_some(Law::Unfold),
            (Logic::Gps, (Op::Bool(true), _)) => Some(Law::Truth),
            (Logic::Gps, (Op::Gps(GpsOp::Modal(modality)), [inner])) => modal_law(*modality, inner),
            _ => None,
        }
    }

    fn is_abbreviation(&mut self, symbol: &Symbol) -> bool {
        if !matches!(symbol.sort, Sort::Pred | Sort::Assertion) {
            return false;
        }
        let theory = self.prover.theory();
        *self.abbreviations.entry(symbol.clone()).or_insert_with(|| {
            matches!(theory.declaration(symbol), Some(Declaration::Definition { body, .. })
                if body.subterms(|_| true).all(|term| term.as_symbol() != Some(symbol)))
        })
    }
}

fn modal_law(modality: Modality, inner: &Term) -> Option<Law> {
    match (modality, inner.op()) {
        _ if *inner.sort() == Sort::Bool => Some(Law::Distribute),
        (_, Op::Star | Op::Emp | Op::And | Op::Or | Op::If | Op::Implies) => Some(Law::Distribute),
        (_, Op::Exists | Op::Forall) => Some(Law::Distribute),
        (Known, Op::Gps(GpsOp::At | GpsOp::Packed | GpsOp::Modal(Known))) => Some(Law::Knowledge),
        (Known, Op::Apply) if matches!(inner.args()[0].op(), Op::Bind(_)) => {
            Some(Law::KnownElement)
        }
        (Pending, Op::Gps(GpsOp::Modal(Known))) => Some(Law::PendingKnowledge),
        _ => None,
    }
}

impl Law {
    /// Links `redex`, for which this law was found, to what the law makes of it.
    pub(super) fn apply(self, prover: &Prover, redex: &Term) -> Result<Link> {
        let whole = [redex.clone()];
        Ok(match self {
            Law::Unfold => {
                Link::equivalence(prover, &prover.by(SeparationRule::Unfold, whole, [])?)?
            }
            Law::Distribute => {
                Link::equivalence(prover, &prover.by(GpsRule::Distribute, whole, [])?)?
            }
            Law::Knowledge => Link::Entailments(
                prover.by(GpsRule::KnownElim, redex.args(), [])?,
                prover.by(GpsRule::Knowledge, redex.args(), [])?,
            ),
            Law::KnownElement => {
                let both_ways = prover.by(SeparationRule::Unfold, redex.args(), [])?;
                Link::equivalence(prover, &both_ways)?
                    .map(|fact| prover.by(GpsRule::Monotone(Known), [], [fact]))?
            }
            Law::PendingKnowledge => {
                let known = &redex.args()[0];
                let forget = prover.by(GpsRule::KnownElim, known.args(), [])?;
                Link::Entailments(
                    prover.by(GpsRule::Monotone(Pending), [], [&forget])?,
                    prover.by(GpsRule::Knowledge, [Pending.of(&known.args()[0])?], [])?,
                )
            }
            Law::Truth => {
                let emp = Term::star([])?;
                Link::Entailments(
                    prover.by(GpsRule::Weaken, whole, [&prover.reflexive(&emp)?])?,
                    prover.by(SeparationRule::PureIntro, [emp], [&truth(prover)?])?,
                )
            }
        })
    }
}
