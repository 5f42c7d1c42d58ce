//! The last resort for a small system: the invariant that lists its states.
//!
//! It needs no insight, so it also serves where the arithmetic is not linear.

use palisade_kernel::threads::{Outline, ProcessOutline};
use palisade_kernel::{Result, Term};
use palisade_models::threads::Value;
use rustc_hash::FxHashSet;

use super::machine::Machine;
use super::sample::Samples;

/// How many states are worth listing.
const STATES: usize = 100_000;

/// How many different branches their diagram may have.
const BRANCHES: usize = 25_000;

/// The outline whose invariant is a decision diagram of the samples, if they are all and it is small.
pub(super) fn outline(
    machine: &Machine,
    variables: &[Term],
    samples: &Samples<'_>,
) -> Result<Option<Outline>> {
    if !samples.are_all() || samples.len() > STATES {
        return Ok(None);
    }
    let order = order(machine);
    let row = |index| order.iter().map(|variable| samples.state(index)[*variable]).collect();
    let mut rows: Vec<Vec<Value>> = (0..samples.len()).map(row).collect();
    rows.sort();
    let columns: Vec<&Term> = order.iter().map(|variable| &variables[*variable]).collect();
    let truth = Term::bool(true)?;
    let silent = machine.processes.iter().map(|process| ProcessOutline {
        rely: truth.clone(),
        guarantee: truth.clone(),
        assertions: vec![truth.clone(); process.exits.len()],
    });
    let invariant = diagram(&columns, &rows, 0, &mut FxHashSet::default())?;
    Ok(invariant.map(|invariant| Outline { invariant, processes: silent.collect() }))
}

/// The variables that several processes write, and then each process's counter and own variables.
///
/// In this order, states that differ only in which copy of a thread did what share most of their
/// branches, and arithmetic reasons about each branch once.
fn order(machine: &Machine) -> Vec<usize> {
    let owner = |variable: &usize| {
        let all = machine.processes.iter().enumerate();
        let mut writers = all.filter(|(_, process)| process.writes.contains(variable));
        writers.next().filter(|_| writers.next().is_none()).map(|(index, _)| index)
    };
    let mut order: Vec<usize> = (0..machine.width).collect();
    order.sort_by_cached_key(|variable| (owner(variable), !machine.is_counter(*variable)));
    order
}

/// Says that the columns from `first` on agree with one of the sorted `rows`, unless that makes too many `branches`.
fn diagram(
    columns: &[&Term],
    rows: &[Vec<Value>],
    first: usize,
    branches: &mut FxHashSet<Term>,
) -> Result<Option<Term>> {
    let Some(column) = columns.get(first) else { return Term::bool(true).map(Some) };
    let mut cases = Vec::new();
    for alike in rows.chunk_by(|a, b| a[first] == b[first]) {
        let Some(rest) = diagram(columns, alike, first + 1, branches)? else { return Ok(None) };
        let branch = Term::and([column.equals(&Term::int(alike[0][first])?)?, rest])?;
        branches.insert(branch.clone());
        if branches.len() > BRANCHES {
            return Ok(None);
        }
        cases.push(branch);
    }
    Term::or(cases).map(Some)
}
