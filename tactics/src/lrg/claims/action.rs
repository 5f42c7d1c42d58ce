//! Implication between actions. Both sides are brought to the form `(p ~> q) ** same(s)`.

use palisade_kernel::lrg::{LrgOp, LrgRule, any, nothing, same, transition};
use palisade_kernel::{Op, Sort, Term};

use super::effect::Effect;
use super::entail::{match_heap, right_rule};
use super::{Depth, with_views};
use crate::Fact;
use crate::goal::{Outcome, Unifier, sides};
use crate::lrg::form::{common, is_emp, is_meet, is_pure};
use crate::lrg::goal::{Goal, attempt, flat_map};
use crate::lrg::matching::{Match, Matcher, NearMisses, extract};
use crate::lrg::rules::CanonicalAction;
use crate::lrg::simplify::{Simplifier, simplify};

/// Proves a goal `a |- b`.
pub(crate) fn imply(goal: Goal<'_>) -> Outcome<()> {
    if *goal.right() == any()? {
        goal.close(goal.rules().by(LrgRule::Anything, [goal.left()], [])?);
        return Ok(());
    } else if is_meet(goal.right())
        && let Some(parts) = right_rule(goal.clone())?
    {
        return parts.into_iter().try_for_each(imply);
    }
    with_views(goal, &|goal| imply_cases(&goal))
}

/// Proves each case of the left side of `goal`: as it stands if it can, and else between heaps.
fn imply_cases(goal: &Goal<'_>) -> Outcome<()> {
    let is_on_the_right = |conjunct: &Term| {
        goal.right().subterms(|part| *part.sort() == Sort::Action).any(|part| part == conjunct)
    };
    let keeps = |conjunct: &Term| {
        is_on_the_right(conjunct)
            || matches!(conjunct.op(), Op::Lrg(_))
            || is_meet(conjunct) && !conjunct.args().iter().any(is_pure)
    };
    let has_two_views = goal.definitions().has_two_views(&goal.claim);
    for case in Simplifier::keeping(&keeps).run(goal.clone())? {
        if attempt(imply_unopened(&case))? == Some(true) || has_two_views && imply_in_part(&case)? {
            continue;
        }
        for case in flat_map(simplify(case)?, join_transitions)? {
            let lost = case.lost.clone();
            Depth::FULL
                .refine(case, &mut |case| imply_heaps(case))
                .map_err(|stuck| goal.inconclusive(lost.as_ref(), stuck))?;
        }
    }
    Ok(())
}

/// Whether the conjuncts of the left side, as they stand, make the right side.
fn imply_unopened(goal: &Goal<'_>) -> Outcome<bool> {
    if let (Op::Lrg(LrgOp::Same), [assertion]) = goal.left().shape()
        && *goal.right() == transition(assertion, assertion)?
    {
        goal.close(goal.rules().by(LrgRule::Stutter, [assertion], [])?);
        return Ok(true);
    }
    let mut matcher = Matcher::new(goal, goal.left(), goal.right());
    while let Some(found) = matcher.next()? {
        if is_emp(&found.available)
            && !found.has_room()
            && let Some(values) = found.solve(goal, &mut NearMisses::default())?
        {
            goal.close(found.conclude(goal, &values, &found.available)?);
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether some conjuncts are on both sides, and the others on the left imply the rest.
fn imply_in_part(goal: &Goal<'_>) -> Outcome<bool> {
    let mut matcher = Matcher::new(goal, goal.left(), goal.right());
    while let Some(found) = matcher.next()? {
        let is_smaller = found.available != *goal.left()
            || matches!(&found.deferred[..], [only] if is_meet(only));
        if is_smaller
            && found.absorbers == 0
            && let Some(values) = found.solve(goal, &mut NearMisses::default())?
            && let Some(fact) = attempt(conclude_in_part(goal, &found, &values))?
        {
            goal.close(fact);
            return Ok(true);
        }
    }
    Ok(false)
}

/// The proof for `found`, in which what is left over implies what was deferred. Either may be `Emp`.
fn conclude_in_part(goal: &Goal<'_>, found: &Match, values: &Unifier) -> Outcome<Fact> {
    let (wanted, rules) =
        (values.apply(&Term::star(found.deferred.iter().cloned())?)?, goal.rules());
    let padded = |action: &Term| if is_emp(action) { nothing() } else { Ok(action.clone()) };
    let mut steps = vec![goal.lemma(&padded(&found.available)?.entails(&padded(&wanted)?)?)?];
    let start = match is_emp(&found.available) {
        true => rules.backwards(LrgRule::Unit, [goal.left()])?,
        false => rules.reflexive(goal.left())?,
    };
    if is_emp(&wanted) {
        steps.push(rules.forwards(LrgRule::Unit, [&goal.left().without(&found.available)?])?);
    }
    rules.cut(&rules.compose(start, &steps)?, &found.conclude(goal, values, &Term::star([])?)?)
}

/// Joins the transitions on the left of `goal`, and learns that the cells at each end lie apart.
fn join_transitions(goal: Goal<'_>) -> Outcome<Vec<Goal<'_>>> {
    let is_transition = |conjunct: &&Term| *conjunct.op() == LrgOp::Transition.into();
    if goal.left().conjuncts().filter(is_transition).count() < 2 {
        return Ok(vec![goal]);
    }
    let form = goal.rules().canonical(goal.left())?;
    let whole = transition(&form.before, &form.after)?;
    let cases = goal.weaken(form.forward)?.inside(&whole, 0, simplify)?;
    flat_map(cases, |goal| goal.inside(&whole, 1, simplify))
}

/// Proves a goal whose left side is made of transitions between heaps.
pub(super) fn imply_heaps(goal: &Goal<'_>) -> Outcome<()> {
    if is_pure(goal.right()) {
        return match_heap(goal);
    }
    let rules = goal.rules();
    let (source, mut misses) = (rules.canonical(goal.left())?, NearMisses::default());
    // With nothing at hand, a match chooses a disjunct of the right side and defers its transitions.
    let mut shapes = Matcher::new(goal, &Term::star([])?, goal.right());
    while let Some(shape) = shapes.next()? {
        let atoms = Term::star(shape.deferred.iter().cloned())?;
        if shape.absorbers > 0 {
            continue;
        } else if let Some(meet) = shape.deferred.iter().find(|atom| is_meet(atom))
            && let Some(values) = shape.solve(goal, &mut misses)?
            && let Some(fact) =
                imply_meet(goal, &source, &values.apply(&atoms)?, &values.apply(meet)?)?
        {
            goal.close(rules.cut(&fact, &shape.conclude(goal, &values, &shape.available)?)?);
            return Ok(());
        }
        let Some(target) = attempt(rules.canonical(&atoms))? else { continue };
        if let Some((values, effect)) =
            Effect::new(goal, &source).find(&shape, &target, &mut misses)?
        {
            let regrouped =
                rules.cut(&effect, &rules.canonical(&values.apply(&atoms)?)?.backward)?;
            let whole = rules.cut(&regrouped, &shape.conclude(goal, &values, &shape.available)?)?;
            goal.close(rules.cut(&source.forward, &whole)?);
            return Ok(());
        }
    }
    Err(misses.into_failure(goal, goal.right()))
}

/// That the left side of `goal` implies `wanted`, which has the conjunct `meet`.
///
/// All sides of the meet must hold of one part of `source`. Each in turn is asked which part that is.
fn imply_meet(
    goal: &Goal<'_>,
    source: &CanonicalAction,
    wanted: &Term,
    meet: &Term,
) -> Outcome<Option<Fact>> {
    for side in meet.args() {
        let mut shapes = Matcher::new(goal, &Term::star([])?, side);
        while let Some(shape) = shapes.next()? {
            let outcome = part_for(goal, source, &shape).and_then(|part| {
                let inner = goal.lemma(&part.entails(meet)?)?;
                let split = goal.left().entails(&wanted.without(meet)?.beside(&part)?)?;
                goal.rules().compose(goal.lemma(&split)?, [&inner])
            });
            if let Some(fact) = attempt(outcome)? {
                return Ok(Some(fact));
            }
        }
    }
    Ok(None)
}

/// The part of `source` in which the action that `shape` has found starts and ends.
fn part_for(goal: &Goal<'_>, source: &CanonicalAction, shape: &Match) -> Outcome<Term> {
    let target = goal.rules().canonical(&Term::star(shape.deferred.iter().cloned())?)?;
    let end = |heap: &Term, pattern: &Term| -> Outcome<Term> {
        let (heap, pattern) = (heap.beside(&source.kept)?, pattern.beside(&target.kept)?);
        let found = extract(goal, &heap, &pattern, &mut shape.unifier.clone())?;
        Ok(sides(&found)?.0.clone())
    };
    let (before, after) =
        (end(&source.before, &target.before)?, end(&source.after, &target.after)?);
    let kept = common(&common(&source.kept, &before)?, &after)?;
    Ok(transition(&before.without(&kept)?, &after.without(&kept)?)?.beside(&same(&kept)?)?)
}
