//! Finding the three heaps of `(p ~> q) ** same(s)` in a transition between heaps.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgRule, is_cell, same, transition};

use super::deferred::conclude_with_deferred;
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};
use crate::lrg::form::{common, has, is_emp, select};
use crate::lrg::goal::{Goal, attempt};
use crate::lrg::matching::{Locator, Match, Matcher, NearMisses};
use crate::lrg::rules::CanonicalAction;

/// What a step does to a heap, in which an action is to be found.
#[derive(Clone, Copy)]
pub(super) struct Effect<'g> {
    goal: &'g Goal<'g>,
    source: &'g CanonicalAction,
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

impl<'g> Effect<'g> {
    pub(super) fn new(goal: &'g Goal<'g>, source: &'g CanonicalAction) -> Effect<'g> {
        Effect { goal, source }
    }

    /// Values for the unknowns of `target`, which `shape` has chosen, and the proof that the step
    /// implies it at those.
    pub(super) fn find(
        &self,
        shape: &Match,
        target: &CanonicalAction,
        misses: &mut NearMisses,
    ) -> Outcome<Option<(Unifier, Fact)>> {
        let Effect { goal, source } = *self;
        let (start, end) =
            (source.before.beside(&source.kept)?, source.after.beside(&source.kept)?);
        let mut befores = Matcher::resume(goal, shape.then(&start, &target.before));
        while let Some(before) = befores.next()? {
            let mut afters = Matcher::resume(goal, before.then(&end, &target.after));
            while let Some(after) = afters.next()? {
                let pairs = self.unchanged(&before.available, &after.available)?;
                let still = Term::star(pairs.iter().map(|(old, _)| old.clone()))?;
                let mut kepts = Matcher::resume(goal, after.then(&still, &target.kept));
                while let Some(kept) = kepts.next()? {
                    if let Some(parts) = parts(&before, &after, kept, &pairs)?
                        && let Some(values) = parts.kept.solve(goal, misses)?
                        && let Some(fact) = attempt(self.regroup(&parts, &values))?
                    {
                        return Ok(Some((values, fact)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The conjuncts that may be the same `before` and `after`, in pairs: those that the step keeps,
    /// and cells in one place.
    fn unchanged(&self, before: &Term, after: &Term) -> Outcome<Vec<(Term, Term)>> {
        let kept = common(&common(&self.source.kept, before)?, after)?;
        let mut pairs: Vec<_> = kept.conjuncts().map(|it| (it.clone(), it.clone())).collect();
        let mut later = after.without(&kept)?;
        for cell in before.without(&kept)?.conjuncts().filter(|conjunct| is_cell(conjunct)) {
            let alias = match has(&later, cell) {
                true => Some(cell),
                false => Locator::new(self.goal, &later).alias_of(cell)?,
            };
            if let Some(alias) = alias.cloned() {
                later = later.without(&alias)?;
                pairs.push((cell.clone(), alias));
            }
        }
        Ok(pairs)
    }

    /// From the step to the action that has the targets of `parts`.
    ///
    /// Unchanged cells move from the transition into `same`, and what the step keeps but the action
    /// does not moves the other way. Then each of the three heaps is folded.
    fn regroup(&self, parts: &Parts, values: &Unifier) -> Outcome<Fact> {
        let (Effect { goal, source }, rules) = (*self, self.goal.rules());
        let [old, new] = &parts.unchanged;
        let still = common(&source.kept, old)?;
        let (cells, later_cells, loosened) =
            (old.without(&still)?, new.without(&still)?, source.kept.without(&still)?);
        let (before, after) = (source.before.without(&cells)?, source.after.without(&later_cells)?);
        let are_equal = goal.proof().transport(&goal.facts, &later_cells, &cells)?;
        let restated = rules.monotone(&transition(&cells, &later_cells)?, 1, &are_equal)?;
        let fold = |found: &Match, rest: &Term| conclude_with_deferred(goal, found, values, rest);
        let (start, end) =
            (fold(&parts.before, &parts.absorbed[0])?, fold(&parts.after, &parts.absorbed[1])?);
        let absorbed =
            if parts.kept.has_room() { parts.kept.available.clone() } else { Term::star([])? };
        let whole = transition(&before.beside(&loosened)?, &after.beside(&loosened)?)?;
        let weakened = rules.monotone(&whole, 0, &start)?;
        let steps = [
            rules.forwards(LrgRule::SplitTransition, [&before, &after, &cells, &later_cells])?,
            restated,
            rules.by(LrgRule::Exact, [&cells], [])?,
            rules.forwards(LrgRule::SplitSame, [&still, &loosened])?,
            rules.by(LrgRule::Stutter, [&loosened], [])?,
            rules.backwards(LrgRule::SplitTransition, [&before, &after, &loosened, &loosened])?,
            rules.backwards(LrgRule::SplitSame, [&still, &cells])?,
            weakened.clone(),
            rules.monotone(sides(&weakened)?.1, 1, &end)?,
            rules.monotone(&same(old)?, 0, &fold(&parts.kept, &absorbed)?)?,
        ];
        rules.compose(rules.reflexive(sides(&source.forward)?.1)?, &steps)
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
