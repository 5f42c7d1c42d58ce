//! Runs the kernel's guarded commands in every way.

use std::collections::{BTreeSet, HashMap, HashSet};

use palisade_kernel::threads::System;
use palisade_kernel::{Op, Term};

type State = Vec<i128>;

/// What a program can do: its last values, and whether an `assert` can fail.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Behaviour {
    pub(crate) outcomes: BTreeSet<State>,
    pub(crate) can_fail: bool,
}

struct Machine<'a> {
    system: &'a System,
    positions: HashMap<&'a Term, usize>,
}

/// The behaviour of `system`, as far as the variables in `shown` go.
pub(crate) fn behaviour(system: &System, shown: &[Term]) -> Behaviour {
    let machine = Machine { system, positions: system.variables.iter().zip(0..).collect() };
    let (mut waiting, mut seen, mut found) =
        (machine.starts(), HashSet::new(), Behaviour::default());
    while let Some(state) = waiting.pop() {
        if !seen.insert(state.clone()) {
            continue;
        }
        let value = |term| machine.value(term, &state);
        if system.processes.iter().all(|process| value(&process.counter) == process.last as i128) {
            found.outcomes.insert(shown.iter().map(value).collect());
        }
        for process in &system.processes {
            let here = value(&process.counter) as usize;
            for command in process.commands.iter().filter(|command| command.from == here) {
                found.can_fail |= value(&command.safe) == 0;
                if value(&command.safe) != 0 && value(&command.guard) != 0 {
                    let mut next = state.clone();
                    command
                        .updates
                        .iter()
                        .for_each(|(x, new)| next[machine.positions[x]] = value(new));
                    next[machine.positions[&process.counter]] = command.to as i128;
                    waiting.push(next);
                }
            }
        }
    }
    found
}

impl Machine<'_> {
    /// Each first state. The generated programs fix every variable, so only timestamps vary.
    fn starts(&self) -> Vec<State> {
        let facts =
            self.system.initial.subterms(|term| matches!(term.op(), Op::And | Op::Eq | Op::Le));
        let mut ranges = vec![[0, 0]; self.positions.len()];
        for fact in facts {
            match fact.shape() {
                (Op::Eq, [x, n]) => ranges[self.positions[x]] = [self.value(n, &[]); 2],
                (Op::Le, [n, x]) if n.as_int().is_some() => {
                    ranges[self.positions[x]][0] = self.value(n, &[])
                }
                (Op::Le, [x, n]) => ranges[self.positions[x]][1] = self.value(n, &[]),
                _ => {}
            }
        }
        let extend = |all: Vec<State>, [low, high]: [i128; 2]| {
            all.iter()
                .flat_map(|state| (low..=high).map(move |n| [&state[..], &[n]].concat()))
                .collect()
        };
        let mut starts = ranges.into_iter().fold(vec![Vec::new()], extend);
        starts.retain(|state| self.value(&self.system.initial, state) != 0);
        starts
    }

    fn value(&self, term: &Term, state: &[i128]) -> i128 {
        let mut args = term.args().iter().map(|arg| self.value(arg, state));
        let mut next = || args.next().unwrap();
        match term.op() {
            Op::Variable(_) => state[self.positions[term]],
            Op::Int(number) => i128::try_from(&number.0).unwrap(),
            Op::Bool(truth) => (*truth).into(),
            Op::Not => 1 - next(),
            Op::Eq => (next() == next()).into(),
            Op::Lt => (next() < next()).into(),
            Op::Le | Op::Implies => (next() <= next()).into(),
            Op::If => self.value(&term.args()[if next() != 0 { 1 } else { 2 }], state),
            Op::And => args.all(|part| part != 0).into(),
            Op::Or => args.any(|part| part != 0).into(),
            Op::Add => args.sum(),
            other => panic!("no generated program has {other:?}"),
        }
    }
}
