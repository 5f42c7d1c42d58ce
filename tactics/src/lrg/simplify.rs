//! Bringing the left side of a goal to symbolic heaps, with one goal for each case.

use palisade_kernel::lrg::{LrgOp, LrgRule, is_cell, same_place};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::heap::{address, is_pure, is_true};
use super::meet::is_opaque_meet;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::Outcome;
use crate::normalise::{self, Rewrites};

/// Up to so many cells, a heap learns unasked that their addresses differ. The cost is quadratic.
const FEW_CELLS: usize = 12;

/// Tells which conjuncts to leave as they are.
pub(super) type Keep<'k> = &'k dyn Fn(&Term) -> bool;

impl Search<'_> {
    /// Opens, splits and unfolds all of the left side. Gives a goal for each case that is not absurd.
    pub(super) fn simplify(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        self.simplify_but(goal, &|_| false)
    }

    /// As [`Search::simplify`], but for the conjuncts to `keep`.
    pub(super) fn simplify_but(&self, goal: Goal, keep: Keep<'_>) -> Outcome<Vec<Goal>> {
        if *goal.claim.op() == LrgOp::Concurrent.into() && self.is_simple(goal.left(), keep) {
            return Ok(Vec::from_iter(self.unless_absurd(goal)?));
        }
        self.pointwise(goal, |goal| {
            let (mut open, mut simple) = (vec![goal], Vec::new());
            while let Some(goal) = open.pop() {
                self.spend(1)?;
                let unopened =
                    || goal.left().conjuncts().filter(|conjunct| !self.is_simple(conjunct, keep));
                let next = unopened()
                    .find(|conjunct| !is_branching(conjunct))
                    .or_else(|| unopened().next())
                    .cloned();
                let goal = match &next {
                    Some(conjunct) if !is_branching(conjunct) => Some(goal),
                    Some(_) => self.unless_absurd(goal)?,
                    None => self.unless_absurd(self.separate(goal, FEW_CELLS)?)?,
                };
                match (goal, next) {
                    (Some(goal), Some(conjunct)) => {
                        open.extend(self.open_conjunct(goal, &conjunct, keep)?.into_iter().rev())
                    }
                    (goal, _) => simple.extend(goal),
                }
            }
            Ok(simple)
        })
    }

    /// Simplifies each of `goals`.
    pub(super) fn simplify_all(&self, goals: impl IntoIterator<Item = Goal>) -> Outcome<Vec<Goal>> {
        flat_map(goals, |goal| self.simplify(goal))
    }

    pub(super) fn is_simple(&self, assertion: &Term, keep: Keep<'_>) -> bool {
        assertion.conjuncts().all(|conjunct| match conjunct.op() {
            _ if is_pure(conjunct) => is_true(conjunct),
            Op::Lrg(LrgOp::Transition | LrgOp::Same) => {
                conjunct.args().iter().all(|side| self.is_simple(side, keep)) || keep(conjunct)
            }
            Op::Exists | Op::Or | Op::If | Op::Implies | Op::And | Op::Lrg(LrgOp::Septract) => {
                keep(conjunct) || is_opaque_meet(conjunct)
            }
            _ => !self.is_abbreviation(conjunct) || keep(conjunct),
        })
    }

    fn open_conjunct(&self, mut goal: Goal, conjunct: &Term, keep: Keep<'_>) -> Outcome<Vec<Goal>> {
        let goal = match conjunct.shape() {
            _ if is_pure(conjunct) => {
                let goal = self.note(goal, self.prover.reflexive(conjunct)?)?;
                self.weaken(goal, self.forget(conjunct)?)?
            }
            (Op::Exists, [binder]) => {
                let variable = self.variable_for(&mut goal, binder)?;
                self.open_at(&goal, conjunct, &variable)?
            }
            (Op::Or, _) => return self.disjuncts(&goal, conjunct),
            (Op::If | Op::Implies, [condition, ..]) => {
                return self.branch(&goal, conjunct, condition);
            }
            (Op::And, _) => return self.open_conjunction(goal, conjunct, keep),
            (Op::Named(_), _) => self.unfold(goal, conjunct)?,
            (_, args) => match args.iter().position(|side| !self.is_simple(side, keep)) {
                Some(position) => {
                    return self
                        .inside(&goal, conjunct, position, |inner| self.simplify_but(inner, keep));
                }
                None => return self.subtract(goal, conjunct),
            },
        };
        Ok(vec![goal])
    }

    /// Replaces `predicate`, which is at hand, by its body.
    pub(super) fn unfold(&self, goal: Goal, predicate: &Term) -> Outcome<Goal> {
        self.weaken(
            goal,
            self.prover.conjunct(&self.by(SeparationRule::Unfold, [predicate], [])?, 0)?,
        )
    }

    fn branch(&self, goal: &Goal, conditional: &Term, condition: &Term) -> Outcome<Vec<Goal>> {
        let cases = self
            .either(goal, condition)?
            .into_iter()
            .zip([condition.clone(), condition.negated()?]);
        flat_map(cases, |(case, formula)| {
            let Some(case) = self.unless_absurd(case)? else { return Ok(Vec::new()) };
            let both_ways =
                self.by(SeparationRule::Branch, [conditional], [&self.prover.assume(&formula)?])?;
            Ok(vec![self.weaken(case, self.prover.conjunct(&both_ways, 0)?)?])
        })
    }

    /// Takes the facts out of `P && Q && …`, and leaves the rest as `&&`s of two heaps, first one first.
    fn open_conjunction(&self, goal: Goal, whole: &Term, keep: Keep<'_>) -> Outcome<Vec<Goal>> {
        let (pure, spatial): (Vec<Term>, Vec<Term>) =
            whole.args().iter().cloned().partition(is_pure);
        let regrouped = match &spatial[..] {
            _ if !pure.is_empty() => Term::and(spatial)?,
            [first, ..] if *whole.sort() == Sort::Action => {
                return Ok(vec![self.weaken(goal.losing(whole), self.project(whole, first)?)?]);
            }
            [first, second, rest @ ..] if !rest.is_empty() => Term::and(
                [Term::of(Op::And, [first, second])?].into_iter().chain(rest.iter().cloned()),
            )?,
            [first, second] if *second.op() == Op::And => {
                Term::and([first].into_iter().chain(second.args()).cloned())?
            }
            [first, _] if !self.is_simple(first, keep) => {
                return self.inside(&goal, whole, 0, |inner| self.simplify_but(inner, keep));
            }
            [_, second] if *second.op() == Op::Exists => {
                return self
                    .inside(&goal, whole, 1, |inner| self.open_conjunct(inner, second, keep));
            }
            [_, second] if !self.is_simple(second, keep) => {
                return self.inside(&goal, whole, 1, |inner| self.simplify_but(inner, keep));
            }
            _ => return self.meet(goal, whole),
        };
        let goal = pure
            .iter()
            .try_fold(goal, |goal, formula| self.note(goal, self.project(whole, formula)?))?;
        Ok(vec![self.weaken(goal, self.project(whole, &regrouped)?)?])
    }

    /// `whole |- part`, where `part` is made of conjuncts of `whole` by `&&`.
    pub(super) fn project(&self, whole: &Term, part: &Term) -> Outcome<Fact> {
        let inner = || whole.args().iter().filter(|_| *whole.op() == Op::And);
        let holder =
            inner().find(|arg| *arg == part || *arg.op() == Op::And && arg.args().contains(part));
        match holder {
            _ if whole == part => Ok(self.prover.reflexive(whole)?),
            Some(holder) if holder == part => self.by(SeparationRule::AndElim, [whole, part], []),
            Some(holder) => {
                Ok(self.prover.cut(&self.project(whole, holder)?, &self.project(holder, part)?)?)
            }
            None => {
                let parts = part
                    .args()
                    .iter()
                    .map(|arg| self.project(whole, arg))
                    .collect::<Outcome<Vec<_>>>()?;
                Ok(self.prover.by(SeparationRule::AndIntro, [], &parts)?)
            }
        }
    }

    /// Learns that no variable is owned twice and, if there are at most `limit`, that cells lie apart.
    pub(super) fn separate(&self, mut goal: Goal, limit: usize) -> Outcome<Goal> {
        let (cells, mut variables): (Vec<Term>, Vec<Term>) = goal
            .left()
            .conjuncts()
            .filter(|it| is_cell(it))
            .cloned()
            .partition(|it| address(it).is_some());
        variables.sort_by_cached_key(|variable| format!("{:?}", variable.op()));
        let repeated = variables
            .windows(2)
            .filter(|pair| pair[0].op() == pair[1].op())
            .map(|pair| (&pair[0], &pair[1]));
        let few = if cells.len() <= limit { &cells[..] } else { &[] };
        let pairs = few
            .iter()
            .enumerate()
            .flat_map(|(position, cell)| few[..position].iter().map(move |other| (other, cell)));
        for (first, second) in repeated.chain(pairs) {
            let distance = address(first)
                .zip(address(second))
                .and_then(|(here, there)| goal.facts.distance(here, there));
            let (formula, mirror) =
                (same_place(first, second)?.negated()?, same_place(second, first)?.negated()?);
            if distance.is_none_or(|distance| distance == 0.into())
                && !goal.facts.contains(&formula)
                && !goal.facts.contains(&mirror)
            {
                self.memory.apart.borrow_mut().insert(formula);
                goal = self.note(goal, self.by(LrgRule::Distinct, [first, second], [])?)?;
            }
        }
        Ok(goal)
    }

    /// The equivalences and equations at hand, for the normaliser.
    pub(super) fn equivalences(&self) -> Vec<Fact> {
        self.lemmas
            .iter()
            .filter(|lemma| *lemma.core().op() == Op::And)
            .map(|lemma| lemma.fact.clone())
            .collect()
    }

    /// Brings the left side to its normal form under the equations and the equivalences at hand.
    pub(super) fn normalise(&self, goal: Goal) -> Outcome<Goal> {
        let rewrites =
            Rewrites { equalities: &goal.facts.aliases(goal.left()), lemmas: &self.equivalences() };
        match normalise::forward(self.prover, goal.left(), &rewrites)? {
            Some(lemma) => self.weaken(goal, lemma),
            None => Ok(goal),
        }
    }
}

/// Whether opening `conjunct` makes several goals, so that it is best left till last.
fn is_branching(conjunct: &Term) -> bool {
    !is_pure(conjunct)
        && matches!(conjunct.op(), Op::Or | Op::If | Op::Implies | Op::Lrg(LrgOp::Septract))
}

/// All that `work` gives for each of `items`.
pub(super) fn flat_map<T, U>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Outcome<Vec<U>>,
) -> Outcome<Vec<U>> {
    let mut all = Vec::new();
    for item in items {
        all.extend(work(item)?);
    }
    Ok(all)
}
