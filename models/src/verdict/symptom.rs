//! The bugs of one execution, before they are put into words.

use super::BugKind;
use crate::execution::Focus;
use crate::graph::{EventSet, Flaw, ThreadId};
use crate::machine::{Action, Fault, Stop};
use crate::search::State;

/// Those of one kind on the same lines count as the same bug.
#[derive(Clone, Copy, Debug)]
pub(super) struct Symptom {
    pub kind: BugKind,
    pub lines: [u32; 2],
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Flaw(Flaw),
    Fault(ThreadId, Fault),
    Hang,
}

pub(super) fn symptoms(state: &State) -> impl Iterator<Item = Symptom> + '_ {
    let flaws = state.graph.flaws().map(|flaw| {
        let [first, second] = flaw.events().map(|event| state.line(event));
        let (kind, lines) = match flaw {
            Flaw::Race(_) => (BugKind::Race, [first.min(second), first.max(second)]),
            Flaw::Premature(_) => (BugKind::BadAddress, [second; 2]),
            Flaw::Dangling(_) => (BugKind::DeadMemory, [first, second]),
            Flaw::DoubleFree(_) => (BugKind::BadFree, [first.min(second), first.max(second)]),
        };
        Symptom { kind, lines, cause: Cause::Flaw(flaw) }
    });
    let faults = state.threads().filter_map(|(id, thread)| {
        let Action::Stop(Stop::Fault(fault)) = thread.action() else { return None };
        let kind = match fault {
            Fault::Ended(_) => BugKind::DeadMemory,
            Fault::BadAddress(_) | Fault::ReadOnly(_) | Fault::BadCall => BugKind::BadAddress,
            Fault::BadFree(_) | Fault::FreedTwice(_) => BugKind::BadFree,
            Fault::Uninitialised | Fault::Unset => BugKind::Uninitialised,
            Fault::Assertion => BugKind::FailedAssertion,
            Fault::Overflow | Fault::BadShift | Fault::DivisionByZero => BugKind::Arithmetic,
            Fault::Relock | Fault::BadUnlock | Fault::BadJoin | Fault::Described => BugKind::Misuse,
        };
        Some(Symptom { kind, lines: [thread.line(); 2], cause: Cause::Fault(id, fault) })
    });
    flaws.chain(faults)
}

impl Symptom {
    pub(super) const HANG: Self = Self { kind: BugKind::Hang, lines: [0; 2], cause: Cause::Hang };

    pub(super) fn focus(self) -> Focus {
        match self.cause {
            Cause::Flaw(Flaw::Race(pair)) => Focus::Race(pair),
            Cause::Flaw(flaw) => Focus::Unordered(flaw.events()),
            Cause::Fault(thread, _) => Focus::Ending(thread),
            Cause::Hang => Focus::Waits,
        }
    }

    /// The events that lead to the bug. Those of a fault include the writes that it came of missing.
    pub(super) fn story(self, state: &State) -> EventSet {
        let (graph, mut story) = (&state.graph, EventSet::default());
        match self.cause {
            Cause::Hang => story.extend(graph.ids()),
            Cause::Flaw(flaw) => {
                flaw.events().into_iter().for_each(|it| story.include(graph.causes(Some(it))));
            }
            Cause::Fault(thread, _) => {
                let causes = graph.causes(state.last(thread));
                story.include(causes);
                for read in causes.iter().filter(|&id| graph[id].is_read()) {
                    let next = |location| graph.write_at(location, graph.rank(read) + 1);
                    story.include(graph.causes(graph[read].location().and_then(next)));
                }
            }
        }
        // An update is shown whole.
        let halves = graph.ids().filter(|&id| graph[id].is_update() && graph[id].is_write());
        let cut_off = halves.filter(|&id| graph[id].previous.is_some_and(|it| story.contains(it)));
        let cut_off: Vec<_> = cut_off.collect();
        story.extend(cut_off);
        story
    }
}
