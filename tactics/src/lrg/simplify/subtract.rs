//! Two heaps that describe one state: eliminating a septraction, and a meet by way of one.

use palisade_kernel::lrg::{LrgRule, is_cell, same_place};
use palisade_kernel::{Op, Term};

use super::agreement::agreement;
use super::simplify;
use crate::goal::{Outcome, sides};
use crate::lrg::form::{address, is_emp, is_true, select};
use crate::lrg::goal::{Failure, Goal, attempt, flat_map};
use crate::lrg::matching::Locator;

/// Replaces the meet `whole` of two heaps by the more exact one, beside a septraction that has what
/// is left to learn from the other.
pub(super) fn merge<'a>(mut goal: Goal<'a>, whole: &Term) -> Outcome<Vec<Goal<'a>>> {
    let ([first, second], rules) = ([&whole.args()[0], &whole.args()[1]], goal.rules());
    let exactness = |heap: &Term| match heap.conjuncts().any(is_true) {
        true => (0, heap.conjuncts().filter(|conjunct| !is_true(conjunct)).count()),
        false => (1 + usize::from(heap.conjuncts().all(is_cell)), usize::from(is_emp(heap))),
    };
    let position = usize::from(exactness(first) > exactness(second));
    let (kept, other) = (&whole.args()[1 - position], &whole.args()[position]);
    let adds_nothing = kept == other || other.conjuncts().all(is_true);
    if adds_nothing || is_emp(kept) && !other.conjuncts().any(is_cell) {
        if !adds_nothing {
            if let Some(cases) = empty_cases(&goal, whole, position)? {
                return Ok(cases);
            }
            goal = goal.losing(whole);
        }
        return Ok(vec![goal.weaken(rules.project(whole, kept)?)?]);
    }
    // Taking a cell out of `emp` is what shows that the two cannot agree.
    let (view, other) = if is_emp(kept) { (other, kept) } else { (kept, other) };
    let goal = goal.weaken(rules.project(whole, &Term::of(Op::And, [view, other])?)?)?;
    // What only the other view has, such as another cell, comes to stand in for `true`.
    let open = select(view, is_true)?;
    let lemma = rules.by(LrgRule::SeptractIntro, [&view.without(&open)?, &open, other], [])?;
    Ok(vec![goal.weaken(lemma)?])
}

/// The cases of `goal` once a predicate is unfolded in the heap at `position` of `holder`, a heap
/// that must be empty. So that this ends, each case must have a cell, which is absurd, or fewer
/// such predicates.
fn empty_cases<'a>(
    goal: &Goal<'a>,
    holder: &Term,
    position: usize,
) -> Outcome<Option<Vec<Goal<'a>>>> {
    let (heap, definitions) = (&holder.args()[position], goal.definitions());
    let is_plain = |it: &&Term| definitions.is_recursive(it) && !definitions.has_two_views(it);
    let Some(predicate) = heap.conjuncts().find(is_plain) else { return Ok(None) };
    let count = |heap: &Term| heap.conjuncts().filter(|it| it.op() == predicate.op()).count();
    let is_progress =
        |case: &Goal| case.left().conjuncts().any(is_cell) || count(case.left()) < count(heap);
    attempt(goal.inside(holder, position, |inner| {
        let cases = simplify(inner.unfold(predicate)?)?;
        if cases.iter().all(is_progress) { Ok(cases) } else { Err(Failure::Exhausted.into()) }
    }))
}

/// Takes one step in eliminating `septraction`, both of whose sides are heaps.
pub(super) fn subtract<'a>(goal: Goal<'a>, septraction: &Term) -> Outcome<Vec<Goal<'a>>> {
    let ([part, whole], rules) = ([&septraction.args()[0], &septraction.args()[1]], goal.rules());
    if is_emp(part) {
        return Ok(vec![goal.weaken(rules.by(LrgRule::SeptractEmp, [whole], [])?)?]);
    } else if is_true(whole) {
        return Ok(vec![goal.weaken(rules.forget(septraction)?)?]);
    } else if let Some(agreement) = agreement(&goal, whole, part)? {
        let (present, target) = sides(&agreement)?;
        let rest = [&part.without(&target.args()[0])?, &whole.without(present)?];
        return Ok(vec![goal.weaken(rules.by(LrgRule::Cancel, rest, [&agreement])?)?]);
    }
    for (position, heap, cells) in [(1, whole, part), (0, part, whole)] {
        if let Some(predicate) = Locator::new(&goal, heap).overlapping(cells, usize::MAX)? {
            return goal.inside(septraction, position, |inner| simplify(inner.unfold(predicate)?));
        }
    }
    if let Some(cell) = part.conjuncts().find(|conjunct| is_cell(conjunct)) {
        return locate(goal, septraction, cell);
    } else if is_emp(whole)
        && let Some(cases) = empty_cases(&goal, septraction, 0)?
    {
        return Ok(cases);
    }
    let says_nothing = !is_emp(whole) && whole.conjuncts().all(is_true);
    let goal = if says_nothing { goal } else { goal.losing(septraction) };
    Ok(vec![goal.weaken(rules.forget(septraction)?)?])
}

/// Splits on whether `cell`, which `septraction` takes away, is some cell of the whole; or shows
/// that it is none of them.
fn locate<'a>(goal: Goal<'a>, septraction: &Term, cell: &Term) -> Outcome<Vec<Goal<'a>>> {
    let [part, whole] = [&septraction.args()[0], &septraction.args()[1]];
    // Simplifying each side learns that its own cells lie apart.
    let separated = flat_map(goal.inside(septraction, 0, simplify)?, |goal| {
        goal.inside(septraction, 1, simplify)
    })?;
    let goal = match &separated[..] {
        [only] if only.facts.len() == goal.facts.len() => only.clone(),
        _ => return Ok(separated),
    };
    for other in
        whole.conjuncts().filter(|other| address(other).is_some() && address(cell).is_some())
    {
        let equation = same_place(cell, other)?;
        if !goal.holds(&equation.negated()?)? {
            return Ok(goal.cases(&equation)?.into());
        }
    }
    let cells: Vec<Term> = whole.conjuncts().filter(|other| is_cell(other)).cloned().collect();
    let rest = whole.without(&Term::star(cells.clone())?)?;
    let goal = if rest.conjuncts().all(is_true) { goal } else { goal.losing(septraction) };
    let terms = [vec![cell.clone(), part.without(cell)?, rest], cells].concat();
    let lemma = goal.prover().by(LrgRule::Locate, terms, [])?;
    Ok(vec![goal.weaken(lemma)?])
}
