//! What can go wrong in an execution of a script.

use std::fmt;

use crate::Execution;
use crate::execution::{Focus, Names};
use crate::graph::EventId;
use crate::machine::{Action, Code, Fault, Stop};
use crate::search::State;

/// Something that goes wrong, with an execution in which it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bug {
    /// What goes wrong.
    pub kind: BugKind,
    /// Where: the line of each racing access, in increasing order, or else one line.
    pub lines: Vec<u32>,
    /// The execution. Its title describes the bug.
    pub execution: Execution,
}

/// The kinds of bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BugKind {
    /// Two accesses to one cell are unordered; one of them writes, and one is not atomic.
    Race,
    /// An access is outside every allocation that happens before it.
    BadAddress,
    /// A read finds a cell that has not been written.
    Uninitialised,
    /// An `assert` is given 0.
    FailedAssertion,
}

impl fmt::Display for Bug {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self.execution.title();
        match self.lines[..] {
            [first, second] if first != second => write!(f, "{title} (lines {first} and {second})"),
            [line, ..] => write!(f, "{title} (line {line})"),
            [] => f.write_str(title),
        }
    }
}

/// A bug in one execution. Those of one kind on the same lines count as the same bug.
#[derive(Clone, Copy, Debug)]
pub(super) struct Symptom {
    pub kind: BugKind,
    pub lines: [u32; 2],
    /// The cell concerned, if any.
    address: Option<i64>,
    focus: Focus,
}

pub(super) fn symptoms(state: &State) -> impl Iterator<Item = Symptom> + '_ {
    let races = state.graph.races().map(|pair| {
        let [first, second] = pair.map(|event| state.line(event));
        let (lines, address) = ([first.min(second), first.max(second)], accessed(state, pair[0]));
        Symptom { kind: BugKind::Race, lines, address, focus: Focus::Race(pair) }
    });
    let premature = state.graph.premature_accesses().map(|pair @ [_, access]| {
        let (lines, address) = ([state.line(access); 2], accessed(state, access));
        Symptom { kind: BugKind::BadAddress, lines, address, focus: Focus::Unordered(pair) }
    });
    let faults = state.threads().filter_map(|(id, thread)| {
        let Action::Stop(Stop::Fault(fault)) = thread.action() else {
            return None;
        };
        let (kind, address) = match fault {
            Fault::BadAddress(address) => (BugKind::BadAddress, Some(address)),
            Fault::Uninitialised => (BugKind::Uninitialised, accessed(state, state.last(id)?)),
            Fault::Assertion => (BugKind::FailedAssertion, None),
        };
        Some(Symptom { kind, lines: [thread.line(); 2], address, focus: Focus::Ending(id) })
    });
    races.chain(premature).chain(faults)
}

fn accessed(state: &State, event: EventId) -> Option<i64> {
    Some(state.graph[state.graph[event].location()?].address)
}

impl Symptom {
    pub(super) fn explain(self, code: &Code, state: &State) -> Bug {
        let names = Names::new(code, &state.graph);
        let cell = self.address.map(|address| names.cell(address)).unwrap_or_default();
        let title = match (self.kind, self.focus) {
            (BugKind::Race, _) => format!("data race on `{cell}`"),
            (BugKind::BadAddress, Focus::Unordered(_)) => {
                format!("access to `{cell}` is not ordered after its allocation")
            }
            (BugKind::BadAddress, _) => format!("access to `{cell}`, which is not allocated"),
            (BugKind::Uninitialised, _) => format!("read of uninitialised `{cell}`"),
            (BugKind::FailedAssertion, _) => "failed assertion".to_owned(),
        };
        let lines = &self.lines[..if self.kind == BugKind::Race { 2 } else { 1 }];
        let execution = Execution::new(code, state, title, self.focus);
        let mut lines: Vec<u32> = lines.iter().map(|line| crate::line::number_of(*line)).collect();
        lines.sort_unstable();
        Bug { kind: self.kind, lines, execution }
    }
}
