//! The last resort for a small system: the invariant that lists its states.
//!
//! It needs no insight, so it also serves where the arithmetic is not linear.

use palisade_kernel::threads::{Outline, ProcessOutline};
use palisade_kernel::{Result, Term};
use palisade_models::threads::Value;

use super::machine::Machine;
use super::sample::Samples;

/// How many states are worth listing.
const STATES: usize = 5_000;

/// The outline whose invariant is a decision diagram of the samples, if they are all and are few.
pub(super) fn outline(
    machine: &Machine,
    variables: &[Term],
    samples: &Samples<'_>,
) -> Result<Option<Outline>> {
    if !samples.are_all() || samples.len() > STATES {
        return Ok(None);
    }
    let counters = machine.processes.iter().map(|process| process.counter);
    let order: Vec<usize> = counters.chain(machine.data()).collect();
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
    Ok(Some(Outline { invariant: diagram(&columns, &rows, 0)?, processes: silent.collect() }))
}

/// Says that the columns from `first` on agree with one of the sorted `rows`.
fn diagram(columns: &[&Term], rows: &[Vec<Value>], first: usize) -> Result<Term> {
    let Some(column) = columns.get(first) else { return Term::bool(true) };
    let branch = |alike: &[Vec<Value>]| {
        Term::and([
            column.equals(&Term::int(alike[0][first])?)?,
            diagram(columns, alike, first + 1)?,
        ])
    };
    Term::or(rows.chunk_by(|a, b| a[first] == b[first]).map(branch).collect::<Result<Vec<_>>>()?)
}
