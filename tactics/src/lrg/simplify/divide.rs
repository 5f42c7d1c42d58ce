//! Moving a cell out of a septraction or a meet that has no use for it, with nothing lost.

use palisade_kernel::lrg::{LrgOp, LrgRule, is_cell, same_place};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Term};

use super::Simplifier;
use super::agreement::agreement;
use super::subtract::subtract;
use crate::Fact;
use crate::goal::{Outcome, sides};
use crate::lrg::form::is_emp;
use crate::lrg::goal::Goal;
use crate::lrg::matching::Locator;

/// Takes one step in moving the cells of the whole out of `septraction`, if its part is all cells.
pub(super) fn divide<'a>(goal: &Goal<'a>, septraction: &Term) -> Outcome<Option<Vec<Goal<'a>>>> {
    let [part, whole] = [&septraction.args()[0], &septraction.args()[1]];
    if is_emp(part) || agreement(goal, whole, part)?.is_some() {
        return subtract(goal.clone(), septraction).map(Some);
    }
    if let Some(predicate) = Locator::new(goal, whole).overlapping(part, 1)? {
        return goal.inside(septraction, 1, |inner| Ok(vec![inner.unfold(predicate)?])).map(Some);
    }
    let Some(cell) = whole.conjuncts().find(|it| is_cell(it) && part.conjuncts().all(is_cell))
    else {
        return Ok(None);
    };
    match possible_alias(goal, cell, part)? {
        Some(equation) => Ok(Some(goal.cases(&equation)?.into())),
        None => pull_out(goal, part, cell, &whole.without(cell)?).map(Some),
    }
}

/// That `cell` is in the place of some cell of `heap`, for the first of which that may be so.
pub(super) fn possible_alias(goal: &Goal<'_>, cell: &Term, heap: &Term) -> Outcome<Option<Term>> {
    for other in heap.conjuncts().filter(|other| is_cell(other)) {
        let equation = same_place(cell, other)?;
        if !goal.holds(&equation.negated()?)? {
            return Ok(Some(equation));
        }
    }
    Ok(None)
}

/// `(cell ** rest) && open |- cell ** (rest && open)`, where `open` is other cells and `true`.
pub(super) fn split_off(goal: &Goal<'_>, cell: &Term, rest: &Term, open: &Term) -> Outcome<Fact> {
    let (rules, without_cell) = (goal.rules(), septract(cell, open)?);
    let unchanged = goal.lemma(&without_cell.entails(open)?)?;
    let inner = rules.monotone(&meet(rest, &without_cell)?, 1, &unchanged)?;
    rules.compose(rules.by(LrgRule::SeptractIntro, [cell, rest, open], [])?, [&inner])
}

/// Turns `septract(part, cell ** rest)` into `cell ** septract(part, rest)`, where `cell` is none of
/// the cells of `part`. In the state that still has `part`, `cell` is split off first.
fn pull_out<'a>(goal: &Goal<'a>, part: &Term, cell: &Term, rest: &Term) -> Outcome<Vec<Goal<'a>>> {
    let (rules, truth, whole) = (goal.rules(), Term::bool(true)?, cell.beside(rest)?);
    let (start, end, open) = (septract(part, &whole)?, septract(part, rest)?, part.beside(&truth)?);
    let padded = rules.by(
        SeparationRule::AndIntro,
        [],
        [&rules.forget(&start)?, &rules.reflexive(&start)?],
    )?;
    let restored = rules.cut(&padded, &rules.by(LrgRule::Restore, [part, &truth, &whole], [])?)?;
    let steps = [
        split_off(goal, cell, rest, &open)?,
        rules.project(&meet(rest, &open)?, &meet(&open, rest)?)?,
        rules.by(LrgRule::SeptractIntro, [part, &truth, rest], [])?,
        rules.project(&meet(&truth, &end)?, &end)?,
    ];
    let split =
        rules.compose(rules.project(&meet(&open, &whole)?, &meet(&whole, &open)?)?, &steps)?;
    let lemma = rules.cut(&restored, &rules.monotone(sides(&restored)?.1, 1, &split)?)?;
    // What is left is to cancel `part`, which now stands on both sides of the outer septraction.
    let outer = sides(&lemma)?.1.clone();
    let keeps = |conjunct: &Term| *conjunct == end;
    goal.clone().weaken(lemma)?.on_part(&outer, |inner| Simplifier::keeping(&keeps).run(inner))
}

pub(super) fn meet(first: &Term, second: &Term) -> Result<Term> {
    Term::of(Op::And, [first, second])
}

fn septract(part: &Term, whole: &Term) -> Result<Term> {
    Term::of(LrgOp::Septract, [part, whole])
}
