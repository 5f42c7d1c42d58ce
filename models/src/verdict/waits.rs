//! What stopping a thread at an idle turn could hide, and when it really waits for ever.
//!
//! **Races.** The accesses of the turn stay in the graph, so their races are seen, unless the other
//! access only happens once the thread has gone on. That access has a cause that does not happen
//! before it, and it still has when the idle turns are deleted. So the search meets both accesses,
//! though perhaps never in one execution. The addresses that have both are then watched in a second
//! search, where each thread may go on after one idle turn that accessed one of them. One is
//! enough, since a turn holds at most one access of a race.
//!
//! **Writes that were taken back.** A turn can be deleted only if no other thread read what it took
//! back. If every turn that a loop was allowed has been read, the next search allows one more.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::graph::{EventId, Kind, LocationId, ThreadId};
use crate::machine::{Action, Code, Reading, address};
use crate::search::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Access {
    address: i64,
    /// The handle of its thread.
    thread: i64,
    writes: bool,
    is_atomic: bool,
    /// It frees the whole block at `address`.
    frees: bool,
    /// How many writes to its location it depends on, itself included.
    writes_before: usize,
}

impl Access {
    fn of(state: &State, id: EventId) -> Option<Self> {
        let (event, causes) = (&state.graph[id], state.graph.causes(Some(id)));
        let writes = event.location().into_iter().flat_map(|it| &state.graph[it].writes);
        Some(Self {
            address: state.graph.address(id)?,
            thread: state.thread(event.thread).handle(),
            writes: event.modifies(),
            is_atomic: event.order.is_atomic(),
            frees: matches!(event.kind, Kind::Free { .. }),
            writes_before: writes.filter(|&&write| causes.contains(write)).count(),
        })
    }

    fn may_race_with(&self, later: &Self) -> bool {
        let conflicts = (self.writes || later.writes) && !(self.is_atomic && later.is_atomic);
        // A plain write that came after a read would come after all the writes before that read.
        let is_too_early =
            !self.writes && !later.is_atomic && later.writes_before <= self.writes_before;
        self.thread != later.thread
            && match later.frees {
                true => address::split(self.address).0 == later.address,
                false => self.address == later.address && conflicts && !is_too_early,
            }
    }
}

#[derive(Debug, Default)]
pub(super) struct Suspects {
    idle: FxHashSet<Access>,
    loosely_ordered: FxHashSet<Access>,
}

impl Suspects {
    pub(super) fn observe_idle_turns(&mut self, state: &State) {
        for (id, thread) in state.threads() {
            let mut turn = state.idle_turn(id).peekable();
            while let Some(event) = turn.next() {
                // The next turn would start with the same access, and so have its races.
                let is_repeated = thread.would_write_again() && state.graph[event].is_write();
                if turn.peek().is_some() && !is_repeated {
                    self.idle.extend(Access::of(state, event));
                }
            }
        }
    }

    pub(super) fn observe_loose_accesses(&mut self, state: &State) {
        let graph = &state.graph;
        let is_loose = |&id: &EventId| {
            let is_atomic_read = graph[id].is_read() && graph[id].order.is_atomic();
            !is_atomic_read && graph.causes(Some(id)) != graph.past(id)
        };
        self.loosely_ordered
            .extend(graph.ids().filter(is_loose).filter_map(|id| Access::of(state, id)));
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.idle.extend(other.idle);
        self.loosely_ordered.extend(other.loosely_ordered);
    }

    pub(super) fn addresses(&self) -> BTreeSet<i64> {
        let may_race =
            |idle: &&Access| self.loosely_ordered.iter().any(|it| idle.may_race_with(it));
        self.idle.iter().filter(may_race).map(|idle| idle.address).collect()
    }
}

/// Whether every waiting thread has read what memory is left with, so that its next turn could
/// only do the same.
pub(super) fn are_final(state: &State) -> bool {
    let graph = &state.graph;
    let mut turns = state.threads().flat_map(|(id, _)| state.idle_turn(id));
    turns.all(|id| match graph[id].kind {
        Kind::Read { reading: Reading::Spurious, .. } => false,
        Kind::Read { location, source, .. } => {
            let mut own_turn = state.idle_turn(graph[id].thread);
            let last = graph.content_at(location, graph.last_rank(location));
            let later = graph.writes_after(location, graph.rank(id));
            (graph.content(location, source) == last || own_turn.any(|own| Some(own) == source))
                && later.iter().all(|&write| is_idle(state, write))
        }
        _ => true,
    })
}

fn is_idle(state: &State, event: EventId) -> bool {
    state.thread(state.graph[event].thread).was_idle_at(state.before(event).events())
}

/// Whether thread `id` waits after turns that were all taken back, and were all noticed.
pub(super) fn needs_retry(code: &Code, state: &State, id: ThreadId) -> bool {
    let turns = state.thread(id).turns_taken_back();
    !turns.is_empty() && turns.iter().all(|turn| was_noticed(code, state, id, turn))
}

fn was_noticed(code: &Code, state: &State, id: ThreadId, turn: &Range<u32>) -> bool {
    let graph = &state.graph;
    let writes: Vec<(EventId, LocationId)> = state
        .events_of(id)
        .filter(|&it| graph[it].is_write() && turn.contains(&state.before(it).events()))
        .filter_map(|write| Some((write, graph[write].location()?)))
        .collect();
    writes.iter().any(|&(first, location)| {
        let (last, _) = *writes.iter().find(|(_, other)| *other == location).expect("there is one");
        let (from, to) = (graph.rank(first), graph.rank(last));
        let step = |rank| {
            graph.content_at(location, rank).wrapping_sub(graph.content_at(location, rank - 1))
        };
        let change_seen_by = |other| {
            let ranks = writes.iter().filter(|it| it.1 == location).map(|it| graph.rank(it.0));
            ranks.filter(|&rank| rank <= graph.rank(other)).map(step).fold(0, i64::wrapping_add)
        };
        let mut between =
            graph[location].accesses().filter(|&it| (from..to).contains(&graph.rank(it)));
        between.any(|other| {
            graph[other].thread != id
                && !is_idle(state, other)
                && !commutes(code, state, other, change_seen_by(other))
        })
    })
}

/// Whether `event` is half of an update that would do the same had it not seen `change`.
fn commutes(code: &Code, state: &State, event: EventId, change: i64) -> bool {
    let (graph, thread) = (&state.graph, state.before(event));
    match (graph[event].kind, thread.action()) {
        (Kind::Read { location, source, .. }, Action::Read { intent, .. }) => {
            let seen = graph.content(location, source);
            let [with, without] =
                [seen, seen.wrapping_sub(change)].map(|old| thread.updated(code, intent, old));
            thread.discards_result(code) && with == without.map(|new| new.wrapping_add(change))
        }
        _ => graph[event].is_update(),
    }
}
