//! Checks that the rest of a program cannot tell like threads apart.
//!
//! Like threads run the same code on the same values, but one is started before the other, and one
//! is joined first. Renaming them maps executions to executions only if their parent does nothing
//! in between that another thread can see, and learns nothing from which it joined.

use crate::graph::{EventId, Graph, Kind, Location, ThreadId};
use crate::machine::{Action, Stop};
use crate::search::State;

pub(super) fn has_twins(state: &State) -> bool {
    state.threads().any(|(_, thread)| thread.elder().is_some())
}

pub(super) fn holds(state: &State) -> bool {
    let graph = &state.graph;
    let ids = state.threads().map(|(id, _)| id.index() + 1).max().unwrap_or(0);
    let mut lives = vec![Life::default(); ids];
    for id in graph.ids() {
        match graph[id].kind {
            Kind::Fork { child } => lives[child.index()].fork = Some(id),
            Kind::Join { finish } if lives[graph[finish].thread.index()].join.is_some() => {
                return false;
            }
            Kind::Join { finish } => lives[graph[finish].thread.index()].join = Some(id),
            _ => {}
        }
    }
    state.threads().all(|(younger, thread)| {
        let elder = thread.elder().and_then(|handle| state.thread_with(handle));
        elder.is_none_or(|(elder, _)| {
            let [first, second] = [elder, younger].map(|id| lives[id.index()]);
            let is_fork = |kind: &Kind| matches!(kind, Kind::Fork { .. });
            is_quiet(graph, first.fork, second.fork, is_fork)
                && are_joined_alike(state, [elder, younger], [first.join, second.join])
        })
    })
}

#[derive(Clone, Copy, Default)]
struct Life {
    fork: Option<EventId>,
    join: Option<EventId>,
}

fn are_joined_alike(state: &State, twins: [ThreadId; 2], joins: [Option<EventId>; 2]) -> bool {
    let (graph, is_join) = (&state.graph, |kind: &Kind| matches!(kind, Kind::Join { .. }));
    match joins {
        [None, None] => true,
        [Some(first), Some(second)] => {
            let [one, other] = twins.map(|id| state.thread(id).action());
            one == other
                && graph[first].thread == graph[second].thread
                && is_quiet(graph, Some(first.min(second)), Some(first.max(second)), is_join)
        }
        // The other must be awaited next, and has not returned.
        [Some(join), None] | [None, Some(join)] => {
            let joiner = graph[join].thread;
            matches!(
                state.thread(joiner).action(),
                Action::Join { .. } | Action::Stop(Stop::Overlaps(_))
            ) && is_quiet(graph, Some(join), state.last(joiner), is_join)
        }
    }
}

/// Whether a thread's events after `from`, up to `to`, are `allowed` or concern it alone.
fn is_quiet(
    graph: &Graph,
    from: Option<EventId>,
    to: Option<EventId>,
    allowed: impl Fn(&Kind) -> bool,
) -> bool {
    let events = std::iter::successors(to, |&id| graph[id].previous);
    events.take_while(|&id| Some(id) > from).all(|id| {
        let event = &graph[id];
        let is_own = |access: EventId| graph[access].thread == event.thread;
        match event.kind {
            _ if event.location().is_some() && event.order.is_atomic() => false,
            Kind::Read { location, .. } => graph[location].writes.iter().copied().all(is_own),
            Kind::Write { location, .. } => graph[location].accesses().all(is_own),
            Kind::Free { base } => {
                graph.locations_in(base).flat_map(Location::accesses).all(is_own)
            }
            Kind::Allocate { .. } | Kind::Choice { .. } => true,
            ref kind => allowed(kind),
        }
    })
}
