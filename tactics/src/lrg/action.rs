//! Implication between actions. Both sides are brought to the form `(p ~> q) ** same(s)`.

use palisade_kernel::lrg::{LrgOp, LrgRule, any, is_cell, nothing, same, transition};
use palisade_kernel::{Op, Sort, Term};

use super::entail::EFFORT;
use super::heap::{common, has, is_emp, is_pure, select};
use super::matching::{Match, Matches};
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

/// The parts of a transition in which the three heaps of an action have been found.
struct Parts {
    before: Match,
    after: Match,
    kept: Match,
    /// What the transition leaves as it is, and `same` has: as it is before, and as it is after.
    unchanged: [Term; 2],
    /// What else is left over, before and after.
    absorbed: [Term; 2],
}

impl Search<'_> {
    /// Proves a goal `a |- b`.
    pub(super) fn imply(&self, goal: Goal) -> Outcome<()> {
        let (left, right) = (goal.left().clone(), goal.right().clone());
        if right == any()? {
            self.close(goal.hole, self.by(LrgRule::Anything, [&left], [])?);
            return Ok(());
        }
        let is_shared = |conjunct: &Term| {
            right.subterms(|part| *part.sort() == Sort::Action).any(|part| part == conjunct)
        };
        for case in self.simplify_but(goal, &|conjunct| {
            is_shared(conjunct) || matches!(conjunct.op(), Op::Lrg(_))
        })? {
            if self.attempt(self.imply_unopened(&case))?.is_none() {
                for case in flat_map(self.simplify(case)?, |case| self.merge(case))? {
                    self.persist(case, EFFORT, &mut |goal| self.imply_heaps(goal))?;
                }
            }
        }
        Ok(())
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
    fn imply_heaps(&self, goal: &Goal) -> Outcome<()> {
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

    /// Values for the unknowns of `target`, and the proof that `source` implies it at those.
    fn effect(
        &self,
        goal: &Goal,
        source: &Gathered,
        shape: &Match,
        target: &Gathered,
        failures: &mut Failures,
    ) -> Outcome<Option<(Unifier, Fact)>> {
        let facts = &goal.facts;
        let mut befores =
            Matches::of(shape.then(&source.before.beside(&source.kept)?, &target.before));
        while let Some(before) = befores.next(self, facts)? {
            let mut afters =
                Matches::of(before.then(&source.after.beside(&source.kept)?, &target.after));
            while let Some(after) = afters.next(self, facts)? {
                let pairs =
                    self.unchanged(goal, &source.kept, &before.available, &after.available)?;
                let mut kepts = Matches::of(
                    after
                        .then(&Term::star(pairs.iter().map(|(old, _)| old.clone()))?, &target.kept),
                );
                while let Some(kept) = kepts.next(self, facts)? {
                    if let Some(parts) = parts(&before, &after, kept, &pairs)?
                        && let Some(values) = self.solution(facts, &parts.kept, failures)?
                    {
                        return Ok(Some((
                            values.clone(),
                            self.regroup(goal, source, &parts, &values)?,
                        )));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The conjuncts that may be the same `before` and `after`: those that are `kept`, and cells in one place.
    fn unchanged(
        &self,
        goal: &Goal,
        kept: &Term,
        before: &Term,
        after: &Term,
    ) -> Outcome<Vec<(Term, Term)>> {
        let kept = common(&common(kept, before)?, after)?;
        let mut pairs: Vec<_> =
            kept.conjuncts().map(|conjunct| (conjunct.clone(), conjunct.clone())).collect();
        let mut later = after.without(&kept)?;
        for cell in before.without(&kept)?.conjuncts().filter(|conjunct| is_cell(conjunct)) {
            let rival =
                if has(&later, cell) { Some(cell) } else { self.rival(&goal.facts, &later, cell)? };
            if let Some(rival) = rival.cloned() {
                later = later.without(&rival)?;
                pairs.push((cell.clone(), rival));
            }
        }
        Ok(pairs)
    }

    /// From `source` to the form that has the targets of `parts`.
    fn regroup(
        &self,
        goal: &Goal,
        source: &Gathered,
        parts: &Parts,
        values: &Unifier,
    ) -> Outcome<Fact> {
        let ([old, new], facts) = (&parts.unchanged, &goal.facts);
        let (still, mut chain) =
            (common(&source.kept, old)?, self.prover.reflexive(sides(&source.forward)?.1)?);
        let (cells, later_cells, loosened) =
            (old.without(&still)?, new.without(&still)?, source.kept.without(&still)?);
        let (before, after) = (source.before.without(&cells)?, source.after.without(&later_cells)?);
        let restated = self.monotone(
            goal,
            &transition(&cells, &later_cells)?,
            1,
            self.transport(facts, &later_cells, &cells)?,
        )?;
        let apart = |law: Fact| self.prover.conjunct(&law, 0);
        let together = |law: Fact| self.prover.conjunct(&law, 1);
        let before_fact = self.conclude(facts, &parts.before, values, &parts.absorbed[0])?;
        let after_fact = self.conclude(facts, &parts.after, values, &parts.absorbed[1])?;
        let absorbed =
            if parts.kept.absorbers > 0 { parts.kept.available.clone() } else { Term::star([])? };
        let whole = transition(&before.beside(&loosened)?, &after.beside(&loosened)?)?;
        let weakened = self.monotone(goal, &whole, 0, before_fact)?;
        for step in [
            apart(self.by(
                LrgRule::SplitTransition,
                [&before, &after, &cells, &later_cells],
                [],
            )?)?,
            restated,
            self.by(LrgRule::Exact, [&cells], [])?,
            apart(self.by(LrgRule::SplitSame, [&still, &loosened], [])?)?,
            self.by(LrgRule::Stutter, [&loosened], [])?,
            together(self.by(
                LrgRule::SplitTransition,
                [&before, &after, &loosened, &loosened],
                [],
            )?)?,
            together(self.by(LrgRule::SplitSame, [&still, &cells], [])?)?,
            weakened.clone(),
            self.monotone(goal, sides(&weakened)?.1, 1, after_fact)?,
            self.monotone(
                goal,
                &same(old)?,
                0,
                self.conclude(facts, &parts.kept, values, &absorbed)?,
            )?,
        ] {
            chain = self.compose(&chain, &step)?;
        }
        Ok(chain)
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

/// Shares out what three matches have left over, if each part has a place.
fn parts(
    before: &Match,
    after: &Match,
    mut kept: Match,
    pairs: &[(Term, Term)],
) -> Outcome<Option<Parts>> {
    if kept.absorbers > 0 {
        // A cell that may have changed is better left to a transition, if one can hold of it.
        let is_free = before.absorbers > 0 && after.absorbers > 0;
        let changed = select(&kept.available, |cell| {
            is_free && pairs.iter().any(|(old, new)| old == cell && new != cell)
        })?;
        kept.available = kept.available.without(&changed)?;
        return share(before, after, kept, pairs, changed);
    }
    let unused = kept.available.clone();
    share(before, after, kept, pairs, unused)
}

/// The parts in which `same` has all of `pairs` but for those that are `unused`.
fn share(
    before: &Match,
    after: &Match,
    mut kept: Match,
    pairs: &[(Term, Term)],
    mut unused: Term,
) -> Outcome<Option<Parts>> {
    let mut unchanged = [Term::star([])?, Term::star([])?];
    for (old, new) in pairs {
        if let Ok(rest) = unused.without(old) {
            unused = rest;
            continue;
        }
        if let Some((was, is)) = old.args().last().zip(new.args().last()).filter(|_| old != new) {
            kept.require(&is.equals(was)?)?;
        }
        unchanged = [unchanged[0].beside(old)?, unchanged[1].beside(new)?];
    }
    let absorbed =
        [before.available.without(&unchanged[0])?, after.available.without(&unchanged[1])?];
    let has_place = |side: &Match, rest: &Term| {
        side.deferred.is_empty() && (is_emp(rest) || side.absorbers > 0)
    };
    let fits = has_place(before, &absorbed[0])
        && has_place(after, &absorbed[1])
        && kept.deferred.is_empty();
    Ok(fits.then(|| Parts {
        before: before.clone(),
        after: after.clone(),
        kept,
        unchanged,
        absorbed,
    }))
}
