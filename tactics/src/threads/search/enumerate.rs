//! The last resort for a small system: the invariant that lists its states.
//!
//! It needs no insight, so it also serves where the arithmetic is not linear.

use palisade_kernel::Term;
use palisade_kernel::threads::{Outline, ProcessOutline};
use palisade_models::threads::Value;
use rustc_hash::FxHashSet;

use super::Result;
use super::machine::Machine;
use super::sample::Samples;
use super::writer::Writer;

/// How many states are worth listing at all, and how many are listed sooner than more are learnt of.
const STATES: usize = 100_000;
const FEW: usize = 1_000;

/// How many different branches their diagram may have.
const BRANCHES: usize = 25_000;

/// Values for some variables, and what else holds where they have them.
pub(super) type Row = (Vec<Value>, Term);

/// Whether to list the samples now.
pub(super) fn is_due(samples: &Samples<'_>, is_last_round: bool) -> bool {
    samples.are_all() && samples.len() <= if is_last_round { STATES } else { FEW }
}

/// The outline whose invariant is a decision diagram of the samples, if that is small.
pub(super) fn outline(
    machine: &Machine,
    writer: Writer<'_>,
    samples: &Samples<'_>,
) -> Result<Option<Outline>> {
    let (order, truth) = (order(machine), Term::bool(true)?);
    let values = |index| order.iter().map(|variable| samples.state(index)[*variable]).collect();
    listing(
        machine,
        writer,
        &order,
        (0..samples.len()).map(|index| (values(index), truth.clone())).collect(),
    )
}

/// The outline whose invariant says that the `variables` agree with one of `rows`, if that is small.
pub(super) fn listing(
    machine: &Machine,
    writer: Writer<'_>,
    variables: &[usize],
    mut rows: Vec<Row>,
) -> Result<Option<Outline>> {
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    let columns: Vec<&Term> = variables.iter().map(|variable| &writer.0[*variable]).collect();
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
/// branches, and arithmetic reasons about each branch once. For the same reason a process that only
/// watches comes first.
pub(super) fn order(machine: &Machine) -> Vec<usize> {
    let rank = |process: usize| (machine.processes[process].writes.len() > 1, process);
    let owner = |variable: &usize| machine.sole_writer(*variable).map(rank);
    let mut order = Vec::from_iter((0..machine.width).filter(|it| !machine.idle.contains(it)));
    order.sort_by_cached_key(|variable| (owner(variable), !machine.is_counter(*variable)));
    order
}

/// Says that the columns from `first` on agree with one of the sorted `rows`, unless that makes too many `branches`.
fn diagram(
    columns: &[&Term],
    rows: &[Row],
    first: usize,
    branches: &mut FxHashSet<Term>,
) -> Result<Option<Term>> {
    let Some(column) = columns.get(first) else {
        return Ok(Some(Term::or(rows.iter().map(|(_, rest)| rest.clone()))?));
    };
    let mut cases = Vec::new();
    for alike in rows.chunk_by(|a, b| a.0[first] == b.0[first]) {
        let Some(rest) = diagram(columns, alike, first + 1, branches)? else { return Ok(None) };
        let branch = Term::and([column.equals(&Term::int(alike[0].0[first])?)?, rest])?;
        branches.insert(branch.clone());
        if branches.len() > BRANCHES {
            return Ok(None);
        }
        cases.push(branch);
    }
    Ok(Some(Term::or(cases)?))
}
