//! First states. Where the precondition leaves a choice, the solver is asked for a varied few.

use palisade_models::threads::Value;

use super::super::formula::Formula;
use super::super::linear::{Atom, Linear};
use super::super::machine::Machine;
use super::super::solver::Solver;
use super::super::{Budget, Result};
use super::Samples;

/// How many times values are drawn for the unknowns.
const DRAWS: usize = 24;

impl<'a> Samples<'a> {
    pub(in super::super) fn new(
        machine: &'a Machine,
        solver: &Solver<'_>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut samples = Samples::empty(machine);
        if let Some(only) = only_start(machine) {
            return samples.begin(&only).map(|()| samples);
        }
        samples.is_partial = true;
        let initial = solver.term(&machine.initial)?;
        let Some(first) = solver.point(std::slice::from_ref(&initial), &[], budget)? else {
            return Ok(samples);
        };
        samples.begin(&first)?;
        for draw in 0..DRAWS {
            // Later draws leave more to the solver, in case the precondition is hard to hit.
            let mut wishes = Vec::new();
            for unknown in &machine.unknowns {
                if samples.random.usize(..DRAWS * 3 / 2) >= draw {
                    let value = first[*unknown].saturating_add(samples.random.i128(-4..12));
                    wishes.push(Formula::zero(Linear::variable(*unknown).plus(-value)));
                }
            }
            let wishes = solver.term(&Formula::all(wishes))?;
            if let Some(point) = solver.point(&[initial.clone(), wishes], &first, budget)? {
                samples.begin(&point)?;
            }
        }
        Ok(samples)
    }

    /// Records a first state.
    pub(in super::super) fn begin(&mut self, point: &[Value]) -> Result<()> {
        self.reach(point[..self.machine.width].into(), None).map(drop)
    }
}

/// The first state, if the start gives each variable a number.
pub(in super::super) fn only_start(machine: &Machine) -> Option<Vec<Value>> {
    let mut bounds = vec![[None; 2]; machine.width];
    for literal in machine.initial.conjuncts() {
        match literal.parts[..] {
            [(Atom::Variable(variable), 1)] => bounds[variable][1] = Some(-literal.constant),
            [(Atom::Variable(variable), -1)] => bounds[variable][0] = Some(literal.constant),
            _ => {}
        }
    }
    let values = bounds.into_iter().map(|[low, high]| low.filter(|_| low == high));
    values.collect::<Option<Vec<_>>>().filter(|state| machine.initial.holds(state))
}
