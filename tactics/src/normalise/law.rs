//! The laws of the logic that a normal form has used up.

use palisade_kernel::gps::Modality::{Known, Pending};
use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::lrg::{LrgOp, LrgRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Error, Logic, Op, Result, Sort, Symbol, Term};
use rustc_hash::FxHashMap;

use super::congruence::truth;
use super::link::{Link, sides};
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
    /// Two transitions side by side are one transition, and so are two `same`s.
    Join,
}

/// Tells the assertions that are to stay as they are, with all that is inside them.
pub(crate) type Opaque<'a> = &'a dyn Fn(&Term) -> bool;

/// Finds the law for an assertion.
pub(super) struct Laws<'a> {
    prover: &'a Prover,
    opaque: Opaque<'a>,
    abbreviations: FxHashMap<Symbol, bool>,
}

impl<'a> Laws<'a> {
    pub(super) fn new(prover: &'a Prover, opaque: Opaque<'a>) -> Laws<'a> {
        Laws { prover, opaque, abbreviations: FxHashMap::default() }
    }

    pub(super) fn is_opaque(&self, assertion: &Term) -> bool {
        (self.opaque)(assertion)
    }

    /// The law that applies to the whole of `assertion`.
    pub(super) fn find(&mut self, assertion: &Term) -> Option<Law> {
        let law = match (self.prover.theory().logic(), assertion.shape()) {
            (_, (Op::Named(symbol), _)) => self.is_abbreviation(symbol).then_some(Law::Unfold),
            (Logic::Gps, (Op::Bool(true), _)) => Some(Law::Truth),
            (Logic::Gps, (Op::Gps(GpsOp::Modal(modality)), [inner])) => modal_law(*modality, inner),
            (Logic::Lrg, (Op::Star, _)) if *assertion.sort() == Sort::Action => joinable(assertion)
                .filter(|pair| !pair.iter().any(|it| self.is_opaque(it)))
                .map(|_| Law::Join),
            (Logic::Gps, (Op::Gps(GpsOp::Arriving), [inner])) => {
                is_distributed_over(inner).then_some(Law::Distribute)
            }
            _ => None,
        };
        law.filter(|_| !self.is_opaque(assertion))
    }

    fn is_abbreviation(&mut self, symbol: &Symbol) -> bool {
        let is_opaque = self.prover.script.as_ref().is_some_and(|script| script.is_opaque(symbol));
        if is_opaque || !matches!(symbol.sort, Sort::Pred | Sort::Assertion | Sort::Action) {
            return false;
        }
        let theory = self.prover.theory();
        *self.abbreviations.entry(symbol.clone()).or_insert_with(|| {
            matches!(theory.declaration(symbol), Some(Declaration::Definition { body, .. })
                if body.subterms(|_| true).all(|term| term.as_symbol() != Some(symbol)))
        })
    }
}

/// Two conjuncts of `action` that are both `~>` or both `same`.
fn joinable(action: &Term) -> Option<[&Term; 2]> {
    [LrgOp::Transition, LrgOp::Same].map(Op::from).into_iter().find_map(|op| {
        let mut alike = action.conjuncts().filter(|conjunct| *conjunct.op() == op);
        Some([alike.next()?, alike.next()?])
    })
}

fn join(prover: &Prover, action: &Term) -> Result<Link> {
    let [first, second] = joinable(action).ok_or(Error::Shape("two actions to join"))?;
    let rule = match first.op() {
        Op::Lrg(LrgOp::Same) => LrgRule::SplitSame,
        _ => LrgRule::SplitTransition,
    };
    let law = prover.by(rule, [first.args(), second.args()].concat(), [])?;
    let (split, merge) = (prover.conjunct(&law, 0)?, prover.conjunct(&law, 1)?);
    let joined = action.without(&first.beside(second)?)?.beside(sides(&merge)[1])?;
    let there = prover.cut(&merge, &prover.reflexive(&joined)?)?;
    Ok(Link::Entailments(there, prover.cut(&split, &prover.reflexive(action)?)?))
}

fn is_distributed_over(inner: &Term) -> bool {
    *inner.sort() == Sort::Bool
        || matches!(inner.op(), Op::Star | Op::Emp | Op::And | Op::Or | Op::If | Op::Implies)
        || matches!(inner.op(), Op::Exists | Op::Forall)
}

fn modal_law(modality: Modality, inner: &Term) -> Option<Law> {
    match (modality, inner.op()) {
        _ if is_distributed_over(inner) => Some(Law::Distribute),
        (Known, Op::Gps(op)) if op.is_knowledge() => Some(Law::Knowledge),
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
            Law::Join => join(prover, redex)?,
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
