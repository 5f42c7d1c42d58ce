//! Choosing between the sides of an `&&` that are both about the state.
//!
//! A symbolic heap has no room for two views of one state. Where `subtract` cannot merge them,
//! simplifying keeps one. If that leads nowhere, the goal is tried with each side, and with the
//! `&&` left whole.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Sort, Term};

use super::heap::{has, is_emp, is_pure, is_true};
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Help, Outcome, Reason, Stuck, sides};
use crate::quote::quote;

/// A way to prove a goal that makes no choices.
type Plain<'p> = &'p dyn Fn(Goal) -> Outcome<()>;

/// Whether `term` is an `&&` with two or more parts that are not pure.
pub(super) fn is_meet(term: &Term) -> bool {
    *term.op() == Op::And && term.args().iter().filter(|part| !is_pure(part)).count() > 1
}

/// Whether `term` is an `&&` of heaps that are made of parameters, so that opening it tells nothing.
pub(super) fn is_opaque_meet(term: &Term) -> bool {
    let is_opaque = |atom: &Term| {
        !is_pure(atom) && matches!(atom.op(), Op::Variable(_) | Op::Apply) || is_opaque_meet(atom)
    };
    let is_side = |side: &Term| {
        side.conjuncts().all(|atom| is_true(atom) || is_opaque(atom))
            && (is_emp(side) || !side.conjuncts().all(is_true))
    };
    matches!(term.shape(), (Op::And, [first, second, ..]) if first != second)
        && term.args().iter().all(is_side)
}

/// The assertions in `conjunct` that the left rules can reach.
fn inner_heaps(conjunct: &Term) -> &[Term] {
    match conjunct.op() {
        Op::Lrg(LrgOp::Transition | LrgOp::Same | LrgOp::Septract) => conjunct.args(),
        Op::And if *conjunct.sort() == Sort::Pred => conjunct.args(),
        _ => &[],
    }
}

/// `left`, and all that the left rules can reach in it, outermost first.
fn places(left: &Term) -> impl Iterator<Item = &Term> {
    let mut waiting = vec![left];
    std::iter::from_fn(move || {
        let next = waiting.pop()?;
        waiting.extend(next.conjuncts().flat_map(inner_heaps));
        Some(next)
    })
}

/// Whether the left rules can reach `part` in `left`.
pub(super) fn reaches(left: &Term, part: &Term) -> bool {
    places(left).any(|place| has(place, part))
}

fn first_meet(left: &Term) -> Option<&Term> {
    places(left).flat_map(Term::conjuncts).find(|conjunct| is_meet(conjunct))
}

impl Search<'_> {
    /// Whether `term`, or a definition that it uses, describes one state in two ways.
    pub(super) fn is_tangled(&self, term: &Term) -> bool {
        self.constituents(term)
            .iter()
            .any(|part| is_meet(part) || *part.op() == LrgOp::Septract.into())
    }

    /// Proves `goal` by `plain`, or failing that, with more care for each `&&` and septraction on its left.
    pub(super) fn untangling(&self, goal: Goal, plain: Plain<'_>) -> Outcome<()> {
        self.or_else(plain(goal.clone()), || {
            Ok(self.is_tangled(goal.left()) && self.untangle(&goal, plain)?)
        })
    }

    fn untangle(&self, goal: &Goal, plain: Plain<'_>) -> Outcome<bool> {
        // A test on variables is an `&&` too, and no reason to run a command again.
        let has_choice = |case: &Goal| case.lost.is_some() || first_meet(case.left()).is_some();
        if goal.triple().is_ok() && !self.simplify(goal.clone())?.iter().any(has_choice) {
            return Ok(false);
        }
        let keep = |conjunct: &Term| self.is_knot(conjunct);
        if self.is_simple(goal.left(), &keep) {
            return Ok(self.as_it_stands(goal)? || self.by_one_side(goal, plain)?);
        } else if self.by_one_side(goal, plain)? {
            return Ok(true);
        }
        let cases = self.simplify_but(goal.clone(), &keep)?;
        let outcome = cases.into_iter().try_for_each(|case| self.untangling(case, plain));
        Ok(self.attempt(outcome)?.is_some())
    }

    /// Whether `conjunct` is an `&&` or a septraction that cannot be opened further without a risk of loss.
    fn is_knot(&self, conjunct: &Term) -> bool {
        let is_open = |side: &Term| self.is_simple(side, &|inner| self.is_knot(inner));
        match conjunct.shape() {
            (Op::And, parts) if parts.iter().any(is_pure) => false,
            (Op::And, _) if *conjunct.sort() == Sort::Action => true,
            (Op::And | Op::Lrg(LrgOp::Septract), parts) => parts.iter().all(is_open),
            _ => false,
        }
    }

    /// Whether `goal` is an entailment that holds with its knots taken for atoms.
    fn as_it_stands(&self, goal: &Goal) -> Outcome<bool> {
        let outcome = match goal.claim.op() {
            Op::Entails if *goal.left().sort() == Sort::Action => self.imply_heaps(goal),
            Op::Entails => self.conclude_goal(goal),
            _ => return Ok(false),
        };
        Ok(self.attempt(outcome)?.is_some())
    }

    /// Whether one side of the first `&&` on the left proves `goal`. Those that it asks for come first.
    fn by_one_side(&self, goal: &Goal, plain: Plain<'_>) -> Outcome<bool> {
        let Some(whole) = first_meet(goal.left()) else { return Ok(false) };
        let is_asked_for = |side: &Term| {
            goal.claim.args()[1..].iter().any(|arg| arg.subterms(|_| true).any(|part| part == side))
        };
        let mut parts: Vec<&Term> = whole.args().iter().filter(|part| !is_pure(part)).collect();
        parts.sort_by_key(|side| !is_asked_for(side));
        for part in parts {
            let narrowed = self.weaken_within(goal.clone(), &self.project(whole, part)?)?;
            if self.attempt(self.untangling(narrowed, plain))?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `action` with the first side for each `&&` of actions in it, then with the second, and so on.
    pub(super) fn views(&self, action: &Term) -> Outcome<Vec<Term>> {
        let parts = self.constituents(action);
        let meets = parts.iter().filter(|part| *part.sort() == Sort::Action && is_meet(part));
        match meets.map(|whole| whole.args().len()).max() {
            Some(count) => (0..count).map(|position| self.view(action, position)).collect(),
            None => Ok(vec![action.clone()]),
        }
    }

    fn view(&self, action: &Term, position: usize) -> Outcome<Term> {
        self.spend(1)?;
        let views = |parts: &[Term]| {
            parts.iter().map(|part| self.view(part, position)).collect::<Outcome<Vec<_>>>()
        };
        Ok(match action.shape() {
            _ if is_pure(action) => action.clone(),
            (Op::And, parts) => {
                let (mut kept, spatial): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(is_pure);
                kept.extend(spatial.get(position).or(spatial.last()).cloned());
                Term::and(views(&kept)?)?
            }
            (Op::Star, parts) => Term::star(views(parts)?)?,
            (Op::Or | Op::Exists | Op::Bind(_), parts) => action.with_args(views(parts)?)?,
            _ if self.is_abbreviation(action) => {
                self.view(&self.theory().unfold(action)?, position)?
            }
            _ => action.clone(),
        })
    }

    /// As [`Search::weaken`], wherever the left rules can reach the left side of `lemma`.
    pub(super) fn weaken_within(&self, goal: Goal, lemma: &Fact) -> Outcome<Goal> {
        let old = sides(lemma)?.0;
        if has(goal.left(), old) {
            return self.weaken(goal, lemma.clone());
        }
        for conjunct in goal.left().conjuncts() {
            if let Some(position) = inner_heaps(conjunct).iter().position(|it| reaches(it, old)) {
                let work = |inner| Ok(vec![self.weaken_within(inner, lemma)?]);
                return Ok(self.inside(&goal, conjunct, position, work)?.remove(0));
            }
        }
        Err(Reason::Missing(old.clone()).into())
    }

    /// Why `goal` is not proved, given that a case of it is `stuck`, and what that case has `lost`.
    ///
    /// Values that break a weakened goal need not break the goal, so they are not shown.
    pub(super) fn qualified(&self, goal: &Goal, lost: Option<&Term>, mut stuck: Stuck) -> Stuck {
        let is_verdict = !stuck.is_fatal() && !matches!(stuck.reason, Reason::Undecided(_));
        if let Some(lost) = lost.filter(|_| is_verdict) {
            stuck.reason = Reason::Misuse(format!("could not prove `{}`", quote(&goal.claim)));
            stuck.at_hand = Some(self.at_hand(goal));
            stuck.advice = Help::default();
            stuck.advice.push(loss(lost));
        }
        stuck
    }
}

/// What to tell the user about an assertion or an action that the search has `lost`.
pub(super) fn loss(lost: &Term) -> String {
    format!("the search could not use all of `{}`, so the claim may still be true", quote(lost))
}
