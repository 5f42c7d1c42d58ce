//! Implication between actions. Both sides are brought to the form `(p ~> q) ** same(s)`.

use palisade_kernel::lrg::{LrgOp, LrgRule, any, nothing, same, transition};
use palisade_kernel::{Op, Sort, Term};

use super::choices::Match;
use super::entail::EFFORT;
use super::heap::{common, is_emp, is_pure};
use super::matching::Matches;
use super::meet::is_meet;
use super::simplify::flat_map;
use super::witness::Failures;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Reason, Stuck, Unifier, sides};

/// An action as `(before ~> after) ** same(kept)`, with the proofs that it is the same action.
pub(super) struct Gathered {
    pub(super) before: Term,
    pub(super) after: Term,
    pub(super) kept: Term,
    /// From the action to this form.
    pub(super) forward: Fact,
    backward: Fact,
}

impl Search<'_> {
    /// Proves a goal `a |- b`.
    pub(super) fn imply(&self, goal: Goal) -> Outcome<()> {
        if *goal.right() == any()? {
            self.close(goal.hole, self.by(LrgRule::Anything, [goal.left()], [])?);
            return Ok(());
        } else if is_meet(goal.right())
            && let Some(parts) = self.right_rule(goal.clone())?
        {
            return parts.into_iter().try_for_each(|part| self.imply(part));
        }
        self.untangling(goal, &|goal| self.imply_cases(&goal))
    }

    /// Proves each case of the left side of `goal`.
    fn imply_cases(&self, goal: &Goal) -> Outcome<()> {
        let is_shared = |conjunct: &Term| {
            goal.right().subterms(|part| *part.sort() == Sort::Action).any(|part| part == conjunct)
        };
        let keep = |conjunct: &Term| {
            is_shared(conjunct)
                || matches!(conjunct.op(), Op::Lrg(_))
                || is_meet(conjunct) && !conjunct.args().iter().any(is_pure)
        };
        let is_tangled = self.is_tangled(&goal.claim);
        for case in self.simplify_but(goal.clone(), &keep)? {
            if self.attempt(self.imply_unopened(&case))?.is_some()
                || is_tangled && self.imply_in_part(&case)?
            {
                continue;
            }
            for case in flat_map(self.simplify(case)?, |case| self.merge(case))? {
                let lost = case.lost.clone();
                self.persist(case, EFFORT, &mut |case| self.imply_heaps(case))
                    .map_err(|stuck| self.qualified(goal, lost.as_ref(), stuck))?;
            }
        }
        Ok(())
    }

    /// Whether `goal` holds since some conjuncts are on both sides, and the others on the left imply the rest.
    fn imply_in_part(&self, goal: &Goal) -> Outcome<bool> {
        let mut matches = Matches::of(Match::new(Unifier::default(), goal.left(), goal.right()));
        while let Some(found) = matches.next(self, &goal.facts)? {
            let is_smaller = found.available != *goal.left()
                || matches!(&found.deferred[..], [only] if is_meet(only));
            if is_smaller
                && found.absorbers == 0
                && let Some(values) =
                    self.solution(&goal.facts, &found, &mut Failures::default())?
                && let Some(fact) = self.attempt(self.with_rest(goal, &found, &values))?
            {
                self.close(goal.hole, fact);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The proof for `found`, in which what is left over implies what was deferred. Either may be `Emp`.
    fn with_rest(&self, goal: &Goal, found: &Match, values: &Unifier) -> Outcome<Fact> {
        let wanted = values.apply(&Term::star(found.deferred.iter().cloned())?)?;
        let padded = |action: &Term| if is_emp(action) { nothing() } else { Ok(action.clone()) };
        let lemma = self.lemma(goal, &padded(&found.available)?.entails(&padded(&wanted)?)?)?;
        let unit = |action: &Term, way: u32| -> Outcome<Fact> {
            Ok(self.prover.conjunct(&self.by(LrgRule::Unit, [action], [])?, way)?)
        };
        let mut chain = match is_emp(&found.available) {
            true => self.compose(&unit(goal.left(), 1)?, &lemma)?,
            false => self.compose(&self.prover.reflexive(goal.left())?, &lemma)?,
        };
        if is_emp(&wanted) {
            chain = self.compose(&chain, &unit(&goal.left().without(&found.available)?, 0)?)?;
        }
        Ok(self
            .prover
            .cut(&chain, &self.conclude(&goal.facts, found, values, &Term::star([])?)?)?)
    }

    /// Joins the transitions on the left of `goal`, and learns that the cells at each end lie apart.
    fn merge(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        if goal
            .left()
            .conjuncts()
            .filter(|conjunct| *conjunct.op() == LrgOp::Transition.into())
            .count()
            < 2
        {
            return Ok(vec![goal]);
        }
        let form = self.gather(goal.left())?;
        let whole = transition(&form.before, &form.after)?;
        let separate =
            |goal: Goal, end| self.inside(&goal, &whole, end, |inner| self.simplify(inner));
        flat_map(separate(self.weaken(goal, form.forward)?, 0)?, |goal| separate(goal, 1))
    }

    /// Tries to find the conjuncts of the left side in the right side as they stand.
    fn imply_unopened(&self, goal: &Goal) -> Outcome<()> {
        if let (Op::Lrg(LrgOp::Same), [assertion]) = goal.left().shape()
            && *goal.right() == transition(assertion, assertion)?
        {
            self.close(goal.hole, self.by(LrgRule::Stutter, [assertion], [])?);
            return Ok(());
        }
        let mut matches = Matches::of(Match::new(Unifier::default(), goal.left(), goal.right()));
        while let Some(found) = matches.next(self, &goal.facts)? {
            if is_emp(&found.available)
                && found.deferred.is_empty()
                && found.absorbers == 0
                && let Some(values) =
                    self.solution(&goal.facts, &found, &mut Failures::default())?
            {
                self.close(
                    goal.hole,
                    self.conclude(&goal.facts, &found, &values, &found.available)?,
                );
                return Ok(());
            }
        }
        Err(matches.failure(goal.right()))
    }

    /// Proves a goal whose left side is made of transitions between heaps.
    pub(super) fn imply_heaps(&self, goal: &Goal) -> Outcome<()> {
        if is_pure(goal.right()) {
            return self.conclude_goal(goal);
        }
        let source = self.gather(goal.left())?;
        let (mut shapes, mut failures) = (
            Matches::of(Match::new(Unifier::default(), &Term::star([])?, goal.right())),
            Failures::default(),
        );
        while let Some(shape) = shapes.next(self, &goal.facts)? {
            let atoms = Term::star(shape.deferred.iter().cloned())?;
            if shape.absorbers == 0
                && let Some(whole) = shape.deferred.iter().find(|atom| is_meet(atom))
                && let Some(values) = self.solution(&goal.facts, &shape, &mut failures)?
                && let Some(fact) =
                    self.carve(goal, &source, &values.apply(&atoms)?, &values.apply(whole)?)?
            {
                let folded = self.conclude(&goal.facts, &shape, &values, &shape.available)?;
                self.close(goal.hole, self.prover.cut(&fact, &folded)?);
                return Ok(());
            }
            let effect = match self.attempt(self.gather(&atoms))? {
                Some(target) if shape.absorbers == 0 => {
                    self.effect(goal, &source, &shape, &target, &mut failures)?
                }
                _ => None,
            };
            if let Some((values, effect)) = effect {
                let regrouped =
                    self.prover.cut(&effect, &self.gather(&values.apply(&atoms)?)?.backward)?;
                let whole = self.prover.cut(
                    &regrouped,
                    &self.conclude(&goal.facts, &shape, &values, &shape.available)?,
                )?;
                self.close(goal.hole, self.prover.cut(&source.forward, &whole)?);
                return Ok(());
            }
        }
        let mut stuck = failures.or(Reason::Missing(goal.right().clone()).into());
        stuck.at_hand.get_or_insert_with(|| self.at_hand(goal));
        Err(stuck)
    }

    /// That the left side of `goal` implies `wanted`, whose conjunct `whole` is an `&&` of actions.
    ///
    /// All of its sides must hold of one part of `source`. Each in turn is asked which part that is.
    fn carve(
        &self,
        goal: &Goal,
        source: &Gathered,
        wanted: &Term,
        whole: &Term,
    ) -> Outcome<Option<Fact>> {
        for side in whole.args() {
            let mut shapes = Matches::of(Match::new(Unifier::default(), &Term::star([])?, side));
            while let Some(shape) = shapes.next(self, &goal.facts)? {
                let outcome = self.part_for(goal, source, &shape).and_then(|part| {
                    let inner = self.lemma(goal, &part.entails(whole)?)?;
                    let split = goal.left().entails(&wanted.without(whole)?.beside(&part)?)?;
                    Ok(self.compose(&self.lemma(goal, &split)?, &inner)?)
                });
                if let Some(fact) = self.attempt(outcome)? {
                    return Ok(Some(fact));
                }
            }
        }
        Ok(None)
    }

    /// The part of `source` in which the action that `shape` has found starts and ends.
    fn part_for(&self, goal: &Goal, source: &Gathered, shape: &Match) -> Outcome<Term> {
        let target = self.gather(&Term::star(shape.deferred.iter().cloned())?)?;
        let end = |heap: &Term, pattern: &Term| -> Outcome<Term> {
            let (heap, pattern) = (heap.beside(&source.kept)?, pattern.beside(&target.kept)?);
            let found = self.extract(goal, &heap, &pattern, &mut shape.unifier.clone())?;
            Ok(sides(&found)?.0.clone())
        };
        let (before, after) =
            (end(&source.before, &target.before)?, end(&source.after, &target.after)?);
        let kept = common(&common(&source.kept, &before)?, &after)?;
        Ok(transition(&before.without(&kept)?, &after.without(&kept)?)?.beside(&same(&kept)?)?)
    }

    /// Joins the conjuncts of `action`, each of which must be a `~>` or a `same`.
    pub(super) fn gather(&self, action: &Term) -> Outcome<Gathered> {
        let (emp, unit) = (Term::star([])?, nothing()?);
        let both_ways = |fact: Fact| {
            Ok::<_, Stuck>([self.prover.conjunct(&fact, 1)?, self.prover.conjunct(&fact, 0)?])
        };
        let mut steps = vec![
            both_ways(self.by(LrgRule::Unit, [action], [])?)?,
            both_ways(self.by(LrgRule::Unit, [&unit], [])?)?,
            [self.by(LrgRule::Exact, [&emp], [])?, self.by(LrgRule::Stutter, [&emp], [])?],
        ];
        let (mut before, mut after, mut kept) = (emp.clone(), emp.clone(), emp);
        for conjunct in action.conjuncts() {
            match conjunct.shape() {
                (Op::Lrg(LrgOp::Transition), [from, to]) => {
                    steps.push(both_ways(self.by(
                        LrgRule::SplitTransition,
                        [&before, &after, from, to],
                        [],
                    )?)?);
                    (before, after) = (before.beside(from)?, after.beside(to)?);
                }
                (Op::Lrg(LrgOp::Same), [still]) => {
                    steps.push(both_ways(self.by(LrgRule::SplitSame, [&kept, still], [])?)?);
                    kept = kept.beside(still)?;
                }
                _ => return Err(Reason::Missing(conjunct.clone()).into()),
            }
        }
        let start = self.prover.reflexive(action)?;
        let forward =
            steps.iter().try_fold(start.clone(), |chain, [step, _]| self.compose(&chain, step))?;
        let backward =
            steps.iter().try_fold(start, |chain, [_, step]| self.prover.cut(step, &chain))?;
        Ok(Gathered { before, after, kept, forward, backward })
    }
}
