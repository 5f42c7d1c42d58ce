//! Every interleaving of a whole program.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::process::Machine;
use super::{Allocator, Command, Fault, Process, State, Step, TooLarge};

/// What a program can do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// How many pairs of a process and a state were reached.
    pub configurations: usize,
    /// The states in which the program can end.
    pub finals: BTreeSet<State>,
    /// The states in which every thread that is left waits for ever.
    pub deadlocks: BTreeSet<State>,
    /// A shortest run that aborts, if there is one. The search stops there.
    pub failure: Option<Failure>,
}

/// A run that aborts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// The steps that change the state, each with its line and the state that it leaves.
    pub trace: Vec<(u32, State)>,
    /// The line that aborts.
    pub line: u32,
    /// Why it does.
    pub fault: Fault,
}

struct Reached<'a> {
    configuration: Rc<(Process<'a>, State)>,
    /// The position of the one before, and the line that led here.
    from: Option<(usize, u32)>,
}

/// Runs `program` from `start` in every order, with [`Allocator::Lowest`].
pub fn explore(program: &Command, start: &State) -> Result<Report, TooLarge> {
    let machine = Machine::new(Allocator::Lowest);
    let mut reached = vec![Reached {
        configuration: Rc::new((Process::new(program), start.clone())),
        from: None,
    }];
    let (mut report, mut seen) = (Report::default(), FxHashSet::default());
    while let Some(Reached { configuration, .. }) = reached.get(report.configurations) {
        let (position, (process, state)) = (report.configurations, &**configuration);
        report.configurations += 1;
        let steps = machine.steps(process, state, 0)?;
        if process.is_done() {
            report.finals.insert(state.clone());
        } else if steps.is_empty() {
            report.deadlocks.insert(state.clone());
        }
        for Step { line, outcome } in steps {
            match outcome.map(Rc::new) {
                Ok(next) if seen.insert(Rc::clone(&next)) => {
                    reached.push(Reached { configuration: next, from: Some((position, line)) });
                }
                Ok(_) => {}
                Err(fault) => {
                    report.failure =
                        Some(Failure { trace: trace(&reached, position), line, fault });
                    return Ok(report);
                }
            }
        }
    }
    Ok(report)
}

fn trace(reached: &[Reached<'_>], mut position: usize) -> Vec<(u32, State)> {
    let mut steps = Vec::new();
    while let Some((before, line)) = reached[position].from {
        let state = &reached[position].configuration.1;
        if *state != reached[before].configuration.1 {
            steps.push((line, state.clone()));
        }
        position = before;
    }
    steps.reverse();
    steps
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Failure { trace, line, fault }) = &self.failure {
            writeln!(out, "fault at line {line}: {fault}")?;
            return trace
                .iter()
                .try_for_each(|(line, state)| writeln!(out, "  after line {line}: {state}"));
        }
        writeln!(out, "no fault in {} configurations", self.configurations)?;
        self.finals.iter().try_for_each(|state| writeln!(out, "  ends in {state}"))?;
        self.deadlocks.iter().try_for_each(|state| writeln!(out, "  waits for ever in {state}"))
    }
}
