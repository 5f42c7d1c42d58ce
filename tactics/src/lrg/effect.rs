//! Finding the three heaps of `(p ~> q) ** same(s)` in a transition between heaps.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgRule, is_cell, same, transition};

use super::action::Gathered;
use super::choices::Match;
use super::heap::{common, has, is_emp, select};
use super::matching::Matches;
use super::witness::Failures;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};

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
    /// Values for the unknowns of `target`, and the proof that `source` implies it at those.
    pub(super) fn effect(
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
                        && let Some(fact) =
                            self.attempt(self.regroup(goal, source, &parts, &values))?
                    {
                        return Ok(Some((values, fact)));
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
        let before_fact = self.with_deferred(goal, &parts.before, values, &parts.absorbed[0])?;
        let after_fact = self.with_deferred(goal, &parts.after, values, &parts.absorbed[1])?;
        let absorbed =
            if parts.kept.has_room() { parts.kept.available.clone() } else { Term::star([])? };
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
                self.with_deferred(goal, &parts.kept, values, &absorbed)?,
            )?,
        ] {
            chain = self.compose(&chain, &step)?;
        }
        Ok(chain)
    }
}

/// Shares out what three matches have left over, if each part has a place.
fn parts(
    before: &Match,
    after: &Match,
    mut kept: Match,
    pairs: &[(Term, Term)],
) -> Outcome<Option<Parts>> {
    if kept.has_room() {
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
    let has_place = |side: &Match, rest: &Term| is_emp(rest) || side.has_room();
    let fits = has_place(before, &absorbed[0]) && has_place(after, &absorbed[1]);
    Ok(fits.then(|| Parts {
        before: before.clone(),
        after: after.clone(),
        kept,
        unchanged,
        absorbed,
    }))
}
