//! Going round a loop many times in one step, so that its bound does not decide the cost.
//!
//! If a round adds the same vector whatever the state, each linear test moves one way from round to
//! round. A test with the same outcome in the first round and the last has it in all between.

use std::iter::zip;

use palisade_models::threads::Value;

use super::super::Move;
use super::super::linear::{Atom, Linear};
use super::super::machine::Machine;
use super::{State, moves};

/// A cycle of moves that shifts a state.
pub(super) struct Leap<'a> {
    machine: &'a Machine,
    cycle: &'a [Move],
    start: &'a [Value],
    shift: Vec<Value>,
    /// The outcome of each test in the first round, and the value of each atom that is not linear.
    outcomes: Vec<Value>,
}

impl<'a> Leap<'a> {
    pub(super) fn new(machine: &'a Machine, start: &'a [Value], cycle: &'a [Move]) -> Option<Self> {
        let (end, outcomes) = round(machine, start.into(), cycle)?;
        let shift: Vec<Value> =
            zip(end, start).map(|(new, old)| new.saturating_sub(*old)).collect();
        let leap = Leap { machine, cycle, start, shift, outcomes };
        (leap.shift.iter().any(|step| *step != 0) && leap.is_like_first(1)).then_some(leap)
    }

    /// The state after so many rounds.
    pub(super) fn landing(&self, rounds: Value) -> State {
        let moved = |(old, step): (&Value, &Value)| old.saturating_add(step.saturating_mul(rounds));
        zip(self.start, &self.shift).map(moved).collect()
    }

    /// How many rounds can be taken. A loop with no end is taken well past every threshold.
    pub(super) fn most(&self) -> Value {
        let far = self.machine.thresholds.last().map_or(0, |top| top.saturating_mul(4));
        let (mut good, mut bad) = (1, far.saturating_add(16));
        while bad - good > 1 {
            let middle = good + (bad - good) / 2;
            if self.is_like_first(middle) { good = middle } else { bad = middle }
        }
        good + 1
    }

    fn is_like_first(&self, earlier: Value) -> bool {
        round(self.machine, self.landing(earlier), self.cycle).is_some_and(|(end, outcomes)| {
            end == self.landing(earlier + 1) && outcomes == self.outcomes
        })
    }
}

/// Runs `cycle` once, if it can be run, and notes each outcome on the way.
fn round(machine: &Machine, mut state: State, cycle: &[Move]) -> Option<(State, Vec<Value>)> {
    let mut outcomes = Vec::new();
    for step in cycle {
        let command = moves::command(machine, step);
        if !step.choices.is_empty() || !command.guard.holds(&state) {
            return None;
        }
        // The goals count as tests, so that a leap stops short of a state that breaks one.
        let goals = machine.errors.iter().filter(|error| machine.is_at(&error.places, &state));
        for formula in goals.map(|error| &error.formula).chain([&command.guard]) {
            formula.each_literal(&mut |literal| {
                outcomes.push((literal.value(&state) <= 0).into());
                note_atoms(literal, &state, &mut outcomes);
            });
        }
        command.updates.iter().for_each(|(_, value)| note_atoms(value, &state, &mut outcomes));
        state = moves::after(machine, step, &state);
    }
    Some((state, outcomes))
}

fn note_atoms(expression: &Linear, point: &[Value], outcomes: &mut Vec<Value>) {
    expression.each_atom(&mut |atom| match atom {
        Atom::Variable(_) | Atom::Weight(..) => {}
        Atom::Binary(..) => outcomes.push(atom.value(point)),
        Atom::Choice(choice) => {
            choice.0.each_literal(&mut |test| outcomes.push((test.value(point) <= 0).into()))
        }
    });
}
