//! What to tell the user about an assertion that is not stable: the action, and two states.

use palisade_kernel::lrg::{LrgOp, is_cell};
use palisade_kernel::{Op, Result, Sort, Term};

use super::stability::Interference;
use crate::goal::{Outcome, Reason, Stuck, fold_constants, substitute, variables};
use crate::lrg::form::{address, is_pure, is_true};
use crate::lrg::goal::{Failure, Goal, Hint};
use crate::quote::quote;

/// So many cells of a state are shown at different addresses.
const DISTINCT: usize = 30;

/// Explains why the stability `claimed` fails, given that this `case` of `step` is `stuck`.
///
/// It denies the claim only with two different states of which the search has lost nothing.
pub(super) fn report(
    claimed: &Goal<'_>,
    step: &Interference<'_>,
    case: &Goal<'_>,
    stuck: Stuck,
) -> Stuck {
    let (assertion, action) = (case.right().clone(), step.action.clone());
    if let Reason::Undecided(_) = stuck.reason {
        return stuck
            .needed_for(format!("the stability under `{}` of", quote(&action)), &assertion);
    }
    let states = case.lost.is_none().then(|| states(step, case, &stuck.splits).ok());
    let states = states.flatten().filter(|[before, after]| before != after);
    let is_concrete = |heap: &Term| heap.conjuncts().all(|it| is_cell(it) || is_true(it));
    let is_real = states.as_ref().is_some_and(|states| states.iter().all(is_concrete))
        && !case.definitions().uses(&assertion, LrgOp::Septract);
    let mut report = Stuck::from(match is_real {
        true => Failure::Unstable { assertion, action },
        false => Failure::NotProvedStable { assertion, action },
    });
    report.at_hand = Some(match case.lost {
        Some(_) => [vec![case.right().clone()], claimed.at_hand()].concat(),
        None => case.at_hand(),
    });
    report.advice.extend(case.lost.as_ref().map(Hint::Lost));
    if let Some([before, after]) = &states {
        report.advice.extend((!is_real).then_some(Hint::UnfollowedStep));
        report.advice.extend([Hint::Before(before), Hint::After(after)]);
    }
    report
}

/// A state before and after, with values that make the `unmet` conditions false. If they can be,
/// the addresses are positive and different.
fn states(step: &Interference<'_>, case: &Goal<'_>, unmet: &[Term]) -> Outcome<[Term; 2]> {
    let (before, after) = (case.left().without(&step.after)?.beside(&step.before)?, case.left());
    let mut wishes = Vec::new();
    for address in before.conjuncts().chain(after.conjuncts()).filter_map(address) {
        wishes.push(Term::of(Op::Lt, [&Term::int(0)?, address])?);
    }
    let positive = wishes.len();
    for heap in [&before, after] {
        let cells: Vec<&Term> = heap.conjuncts().filter_map(address).take(DISTINCT).collect();
        for (position, cell) in cells.iter().enumerate() {
            for other in &cells[..position] {
                wishes.push(cell.equals(other)?.negated()?);
            }
        }
    }
    let (mut values, any_met) = (Vec::new(), Term::or(unmet.iter().cloned())?);
    for wishes in [&wishes[..], &wishes[positive..], &[]] {
        if let Some(found) =
            falsifying(case, &Term::and(wishes.iter().cloned())?.implies(&any_met)?)
        {
            values = found;
            break;
        }
    }
    Ok([concrete(&before, &values)?, concrete(after, &values)?])
}

/// Values for variables under which the facts of `goal` hold and `formula` does not.
fn falsifying(goal: &Goal<'_>, formula: &Term) -> Option<Vec<(Term, Term)>> {
    let given =
        goal.facts.since(0).filter(|fact| is_pure(fact)).map(|fact| goal.prover().assume(fact));
    let stuck = goal.proof().deduce(&given.collect::<Result<Vec<_>>>().ok()?, formula).err()?;
    let Reason::False(_, model) = &stuck.reason else { return None };
    Some(model.values().iter().filter(|(atom, _)| atom.as_variable().is_some()).cloned().collect())
}

/// `heap` at `values`, with 0 for any integer that has none, and with its sums worked out.
fn concrete(heap: &Term, values: &[(Term, Term)]) -> Result<Term> {
    if values.is_empty() && variables(heap).any(|variable| *variable.sort() != Sort::Int) {
        return Ok(heap.clone());
    }
    let rest = substitute(heap, values)?;
    let integers = variables(&rest).filter(|variable| *variable.sort() == Sort::Int);
    let zeros = integers.map(|variable| Ok((variable.clone(), Term::int(0)?)));
    fold_constants(&substitute(&rest, &zeros.collect::<Result<Vec<_>>>()?)?)
}
