//! First states. Where the precondition leaves a choice, the solver is asked for a varied few.

use palisade_models::threads::Value;

use super::super::formula::Formula;
use super::super::linear::{Atom, Linear};
use super::super::machine::Machine;
use super::super::solver::Solver;
use super::super::{Budget, Result, Stop};
use super::Samples;

impl<'a> Samples<'a> {
    pub(in super::super) fn new(machine: &'a Machine, solver: &Solver<'_>) -> Result<Self> {
        let mut samples = Samples::empty(machine);
        let first = match only_start(machine) {
            Some(only) => Some(only),
            None => {
                samples.is_partial = true;
                solver.point(&[solver.term(&machine.initial)?], &[], &mut Budget(usize::MAX))?
            }
        };
        first.iter().try_for_each(|first| samples.begin(first).map(drop))?;
        Ok(samples)
    }

    /// Tries so many `draws` of values for the unknowns.
    pub(super) fn draw_starts(&mut self, solver: &Solver<'_>, draws: usize) -> Result<()> {
        if self.machine.unknowns.is_empty() || self.len() == 0 {
            return Ok(());
        }
        let (initial, first) = (solver.term(&self.machine.initial)?, self.state(0).to_vec());
        let cases = Vec::from_iter(self.machine.unknowns.iter().map(|it| self.machine.cases(*it)));
        for draw in 0..draws {
            // Later draws leave more to the solver, in case the precondition is hard to hit.
            let mut wishes = Vec::new();
            for (unknown, cases) in self.machine.unknowns.iter().zip(&cases) {
                if self.random.usize(..draws * 3 / 2) >= draw {
                    let case = cases.as_ref().and_then(|cases| self.random.choice(cases)).copied();
                    let value = case.unwrap_or_else(|| self.wish(first[*unknown]));
                    wishes.push(Formula::zero(Linear::variable(*unknown).plus(-value)));
                }
            }
            let both = [initial.clone(), solver.term(&Formula::all(wishes))?];
            match solver.point(&both, &first, &mut Budget(usize::MAX)) {
                Ok(point) => point.iter().try_for_each(|point| self.begin(point).map(drop))?,
                Err(Stop::Undecided) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    /// A value near one that is `allowed`, or near a number in the program or a fraction of it.
    fn wish(&mut self, allowed: Value) -> Value {
        match self.random.choice(&self.machine.thresholds) {
            Some(threshold) if self.random.u8(..3) == 0 => threshold / self.random.i128(1..5),
            _ => allowed.saturating_add(self.random.i128(-4..12)),
        }
    }

    /// Records a first state, and gives its position.
    pub(in super::super) fn begin(&mut self, point: &[Value]) -> Result<Option<usize>> {
        self.reach(point[..self.machine.width].into(), None)
    }
}

/// The first state, if the start gives a number to each variable that is not idle.
pub(in super::super) fn only_start(machine: &Machine) -> Option<Vec<Value>> {
    let mut bounds = vec![[None; 2]; machine.width];
    machine.idle.iter().for_each(|idle| bounds[*idle] = [Some(0); 2]);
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
