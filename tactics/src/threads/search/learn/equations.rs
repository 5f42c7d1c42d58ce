//! The linear equations that all of some samples satisfy, as in Karr's analysis.
//!
//! Besides the data there is a column for each location, which is 1 while its process is there.
//! The columns of a process add up to a weight, which does the work of an auxiliary variable.

use std::collections::BTreeMap;

use palisade_models::threads::Value;

use super::super::is_moderate;
use super::super::linear::{Atom, Linear};
use super::super::machine::Machine;

/// An equation with a larger coefficient is taken for an accident of the samples.
const COEFFICIENT: Value = 1 << 24;

/// Equations over columns: the machine's variables, then the locations, and then some products.
pub(super) struct Equations {
    /// Each is 0. Those for locations come first and are used up first, so the rest define data.
    rows: Vec<Linear>,
    /// The column of each process's location 0.
    offsets: Vec<usize>,
    products: Vec<Linear>,
    /// How many rows are left of those for locations and products.
    control: usize,
    is_empty: bool,
    columns: Vec<Value>,
}

impl Equations {
    /// What is true of no samples.
    pub(super) fn new(machine: &Machine) -> Equations {
        let (mut offsets, mut next, mut rows) = (Vec::new(), machine.width, Vec::new());
        for process in &machine.processes {
            offsets.push(next);
            rows.extend((1..process.exits.len()).map(|at| Linear::variable(next + at)));
            next += process.exits.len();
        }
        let products = machine.products();
        rows.extend((next..next + products.len()).map(Linear::variable));
        let (control, next) = (rows.len(), next + products.len());
        rows.extend(machine.data().map(Linear::variable));
        Equations { rows, offsets, products, control, is_empty: true, columns: vec![0; next] }
    }

    /// Keeps only what also holds of `state`, and says how much work that was.
    pub(super) fn admit(&mut self, machine: &Machine, state: &[Value]) -> usize {
        if self.rows.len() == self.control {
            return 0;
        }
        self.load(machine, state);
        let errors: Vec<Value> = self.rows.iter().map(|row| row.value(&self.columns)).collect();
        if std::mem::take(&mut self.is_empty) {
            self.rows.iter_mut().zip(&errors).for_each(|(row, error)| row.constant -= error);
        } else if let Some(first) = errors.iter().position(|error| *error != 0) {
            let pivot = self.rows.remove(first);
            self.control -= usize::from(first < self.control);
            for (row, error) in self.rows[first..].iter_mut().zip(&errors[first + 1..]) {
                if *error != 0 {
                    let (own, other) = (errors[first], error.saturating_neg());
                    *row = Linear::sum([(&*row, own), (&pivot, other)]).tightened();
                }
            }
        }
        self.rows.iter().map(|row| row.parts.len()).sum()
    }

    fn load(&mut self, machine: &Machine, state: &[Value]) {
        self.columns.fill(0);
        self.columns[..machine.width].copy_from_slice(&state[..machine.width]);
        for (process, offset) in self.offsets.iter().enumerate() {
            self.columns[offset + machine.location(process, state)] = 1;
        }
        let first = self.first_product();
        self.columns[first..]
            .iter_mut()
            .zip(&self.products)
            .for_each(|(own, it)| *own = it.value(state));
    }

    fn first_product(&self) -> usize {
        self.columns.len() - self.products.len()
    }

    /// For each equation on data that `point` breaks, a literal that holds there and of no sample.
    pub(super) fn broken_by(&mut self, machine: &Machine, point: &[Value]) -> Vec<Linear> {
        self.load(machine, point);
        let is_believable = |row: &&Linear| {
            let is_small = |(atom, factor): &(Atom, Value)| match atom {
                Atom::Variable(column) if *column >= machine.width => is_moderate(*factor),
                _ => (-COEFFICIENT..=COEFFICIENT).contains(factor),
            };
            !self.is_empty && is_moderate(row.constant) && row.parts.iter().all(is_small)
        };
        let rows = self.rows[self.control..].iter().filter(is_believable);
        let signed = rows.map(|row| (row, row.value(&self.columns).signum()));
        let broken = signed.filter(|(_, sign)| *sign != 0);
        broken.map(|(row, sign)| self.weighted(machine, row).times(-sign).plus(1)).collect()
    }

    /// `row` over the machine's variables, with the columns of each process as one weight.
    fn weighted(&self, machine: &Machine, row: &Linear) -> Linear {
        let (mut parts, mut weights) = (Vec::new(), BTreeMap::new());
        for (atom, factor) in &row.parts {
            match *atom {
                Atom::Variable(column) if column >= self.first_product() => {
                    parts.push((self.products[column - self.first_product()].clone(), *factor))
                }
                Atom::Variable(column) if column >= machine.width => {
                    let process = self.offsets.partition_point(|offset| *offset <= column) - 1;
                    let zeros = || vec![0; machine.processes[process].exits.len()];
                    weights.entry(process).or_insert_with(zeros)[column - self.offsets[process]] =
                        *factor;
                }
                _ => parts.push((Linear::from(atom.clone()), *factor)),
            }
        }
        for (process, weights) in weights {
            let sign = weights.iter().find(|weight| **weight != 0).map_or(1, |w| w.signum());
            let weights = weights.iter().map(|weight| weight * sign).collect();
            parts.push((Atom::Weight(machine.processes[process].counter, weights).into(), sign));
        }
        Linear::sum(parts).plus(row.constant)
    }
}
