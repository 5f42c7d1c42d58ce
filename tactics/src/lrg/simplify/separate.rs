//! Learning what `**` says of its cells: that no two are in one place.

use palisade_kernel::Term;
use palisade_kernel::lrg::{LrgRule, is_cell, same_place};

use crate::goal::Outcome;
use crate::lrg::form::{address, variable_name};
use crate::lrg::goal::Goal;

/// Learns that no variable is owned twice and, if there are at most `limit`, that cells lie apart.
pub(crate) fn separate(mut goal: Goal<'_>, limit: usize) -> Outcome<Goal<'_>> {
    let all = goal.left().conjuncts().filter(|conjunct| is_cell(conjunct)).cloned();
    let (cells, mut variables): (Vec<Term>, Vec<Term>) = all.partition(|it| address(it).is_some());
    variables.sort_by(|first, second| variable_name(first).cmp(&variable_name(second)));
    let repeated = variables.iter().zip(variables.iter().skip(1)).filter(|(a, b)| a.op() == b.op());
    let few = if cells.len() <= limit { &cells[..] } else { &[] };
    let pairs =
        (0..).zip(few).flat_map(|(at, cell)| few[..at].iter().map(move |other| (other, cell)));
    for (first, second) in repeated.chain(pairs) {
        let addresses = address(first).zip(address(second));
        let distance = addresses.and_then(|(here, there)| goal.facts.distance(here, there));
        let (formula, mirror) =
            (same_place(first, second)?.negated()?, same_place(second, first)?.negated()?);
        if distance.is_none_or(|distance| distance == 0.into())
            && !goal.facts.contains(&formula)
            && !goal.facts.contains(&mirror)
        {
            goal.facts.mark_implied(&formula);
            let distinct = goal.rules().by(LrgRule::Distinct, [first, second], [])?;
            goal = goal.learn(&distinct)?;
        }
    }
    Ok(goal)
}
