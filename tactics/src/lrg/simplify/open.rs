//! Opening the conjuncts of the left side, one connective at a time. The steps that only
//! rewrite it are left to the normaliser.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::align::align_before_removal;
use super::separate;
use super::subtract::{merge, subtract};
use crate::goal::{Case, Outcome};
use crate::lrg::form::{Definitions, is_opaque_meet, is_pure, is_true};
use crate::lrg::goal::{Failure, Goal, flat_map};
use crate::normalise::{Direction, by_laws};

/// Up to so many cells, a heap learns unasked that their addresses differ. The cost is quadratic.
const FEW_CELLS: usize = 12;

/// Opens every conjunct but those that it is told to keep as they are.
#[derive(Clone, Copy)]
pub(crate) struct Simplifier<'k> {
    keeps: &'k dyn Fn(&Term) -> bool,
}

impl<'k> Simplifier<'k> {
    pub(crate) const FULL: Simplifier<'static> = Simplifier { keeps: &|_| false };

    pub(crate) fn keeping(keeps: &'k dyn Fn(&Term) -> bool) -> Simplifier<'k> {
        Simplifier { keeps }
    }

    /// Whether `assertion` has nothing left to open.
    pub(crate) fn is_done(self, definitions: Definitions<'_>, assertion: &Term) -> bool {
        assertion.conjuncts().all(|conjunct| match conjunct.shape() {
            _ if is_pure(conjunct) => is_true(conjunct),
            (Op::Lrg(LrgOp::Transition | LrgOp::Same), sides) => {
                sides.iter().all(|side| self.is_done(definitions, side)) || (self.keeps)(conjunct)
            }
            (
                Op::Exists | Op::Or | Op::If | Op::Implies | Op::And | Op::Lrg(LrgOp::Septract),
                _,
            ) => (self.keeps)(conjunct) || is_opaque_meet(conjunct),
            _ => !definitions.is_abbreviation(conjunct) || (self.keeps)(conjunct),
        })
    }

    /// A goal for each case of the left side that is not absurd.
    pub(crate) fn run(self, goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
        if *goal.claim.op() == LrgOp::Concurrent.into()
            && self.is_done(goal.definitions(), goal.left())
        {
            return Ok(Vec::from_iter(goal.unless_absurd()?));
        }
        goal.pointwise(|goal| {
            let (mut open, mut done) = (vec![goal], Vec::new());
            while let Some(goal) = open.pop() {
                goal.proof().spend(1)?;
                let Some(conjunct) = self.next_conjunct(&goal) else {
                    done.extend(separate(goal, FEW_CELLS)?.unless_absurd()?);
                    continue;
                };
                // An absurd goal is not worth splitting.
                let goal = if is_branching(&conjunct) { goal.unless_absurd()? } else { Some(goal) };
                if let Some(goal) = goal {
                    open.extend(self.open(goal, &conjunct)?.into_iter().rev());
                }
            }
            Ok(done)
        })
    }

    /// The conjunct to open next. Those that make several goals come last.
    fn next_conjunct(self, goal: &Goal<'_>) -> Option<Term> {
        let unopened =
            || goal.left().conjuncts().filter(|it| !self.is_done(goal.definitions(), it));
        unopened().find(|conjunct| !is_branching(conjunct)).or_else(|| unopened().next()).cloned()
    }

    fn open<'a>(self, mut goal: Goal<'a>, conjunct: &Term) -> Outcome<Vec<Goal<'a>>> {
        let (rules, definitions) = (goal.rules(), goal.definitions());
        match conjunct.shape() {
            _ if is_pure(conjunct) => {
                Ok(vec![goal.learn(&rules.reflexive(conjunct)?)?.weaken(rules.forget(conjunct)?)?])
            }
            (Op::Exists, [binder]) => {
                let variable = goal.variable_for(binder)?;
                Ok(vec![goal.open_at(conjunct, &variable)?])
            }
            (Op::Or, _) => goal.disjuncts(conjunct),
            (Op::If | Op::Implies, [condition, ..]) => branches(&goal, conjunct, condition),
            (Op::And, _) => self.open_conjunction(goal, conjunct),
            (Op::Named(_), _) => Ok(vec![self.normalise(goal)?]),
            (_, sides) => match sides.iter().position(|side| !self.is_done(definitions, side)) {
                Some(position) => goal.inside(conjunct, position, |inner| self.run(inner)),
                None => subtract(goal, conjunct),
            },
        }
    }

    /// Has the normaliser unfold each abbreviation that is not kept, and join the transitions.
    fn normalise(self, goal: Goal<'_>) -> Outcome<Goal<'_>> {
        let definitions = goal.definitions();
        let is_opaque = |part: &Term| is_pure(part) || self.is_done(definitions, part);
        let lemmas = by_laws(goal.prover(), goal.left(), &is_opaque, [Direction::Forward])?;
        let [lemma] = lemmas.ok_or(Failure::Exhausted)?;
        goal.weaken(lemma)
    }

    /// Takes the formulas out of `p && q && …`, and groups the rest to the left as meets of two.
    fn open_conjunction<'a>(self, goal: Goal<'a>, whole: &Term) -> Outcome<Vec<Goal<'a>>> {
        let (rules, definitions) = (goal.rules(), goal.definitions());
        let (pure, spatial): (Vec<Term>, Vec<Term>) =
            whole.args().iter().cloned().partition(is_pure);
        let regrouped = match &spatial[..] {
            _ if !pure.is_empty() => Term::and(spatial)?,
            // No rule merges two actions.
            [first, ..] if *whole.sort() == Sort::Action => {
                return Ok(vec![goal.losing(whole).weaken(rules.project(whole, first)?)?]);
            }
            [first, second, rest @ ..] if !rest.is_empty() => {
                let pair = Term::of(Op::And, [first, second])?;
                Term::and([pair].into_iter().chain(rest.iter().cloned()))?
            }
            [first, second] if *second.op() == Op::And => {
                Term::and([first].into_iter().chain(second.args()).cloned())?
            }
            [first, _] if !self.is_done(definitions, first) => {
                return goal.inside(whole, 0, |inner| self.run(inner));
            }
            [first, second]
                if *second.op() == LrgOp::Septract.into() && definitions.has_segment(first) =>
            {
                return align_before_removal(goal, first, second);
            }
            [_, second] if *second.op() == Op::Exists => {
                return goal.inside(whole, 1, |inner| self.open(inner, second));
            }
            [_, second] if !self.is_done(definitions, second) => {
                return goal.inside(whole, 1, |inner| self.run(inner));
            }
            _ => return merge(goal, whole),
        };
        let goal = pure
            .iter()
            .try_fold(goal, |goal, formula| goal.learn(&rules.project(whole, formula)?))?;
        Ok(vec![goal.weaken(rules.project(whole, &regrouped)?)?])
    }
}

/// Simplifies `goal` but for the meets and septractions whose opening may lose something.
pub(crate) fn simplify_losslessly(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    let definitions = goal.definitions();
    Simplifier::keeping(&|conjunct| is_lossy(definitions, conjunct)).run(goal)
}

/// Whether `conjunct` is a meet or a septraction whose next step of opening may lose something.
pub(crate) fn is_lossy(definitions: Definitions<'_>, conjunct: &Term) -> bool {
    let keeps = |inner: &Term| is_lossy(definitions, inner);
    match conjunct.shape() {
        (Op::And, parts) if parts.iter().any(is_pure) => false,
        (Op::And, _) if *conjunct.sort() == Sort::Action => true,
        (Op::And | Op::Lrg(LrgOp::Septract), sides) => {
            sides.iter().all(|side| Simplifier::keeping(&keeps).is_done(definitions, side))
        }
        _ => false,
    }
}

/// The goal with each branch of `conditional`, which is an `if` or a `==>`, that can be taken.
fn branches<'a>(goal: &Goal<'a>, conditional: &Term, condition: &Term) -> Outcome<Vec<Goal<'a>>> {
    flat_map(goal.proof().cases(goal, condition)?, |Case { goal, fact }| {
        let Some(goal) = goal.unless_absurd()? else { return Ok(Vec::new()) };
        let both_ways = goal.rules().by(SeparationRule::Branch, [conditional], [&fact])?;
        let lemma = goal.prover().conjunct(&both_ways, 0)?;
        Ok(vec![goal.weaken(lemma)?])
    })
}

/// Whether opening `conjunct` may make several goals.
fn is_branching(conjunct: &Term) -> bool {
    !is_pure(conjunct)
        && matches!(conjunct.op(), Op::Or | Op::If | Op::Implies | Op::Lrg(LrgOp::Septract))
}
