//! Finds the cells on which stopping a waiting thread could hide a race.
//!
//! A thread stops at its first idle turn. The reads of that turn stay in the graph, so their races
//! are seen, unless the other access is a write that only happens once the thread has gone on.
//! Such a write has a cause that does not happen before it, and it still has when the idle turns
//! are deleted. So the search meets both accesses, though perhaps never in one execution.
//!
//! The cells that have both are then watched in a second search, where each thread may go on after
//! one idle turn that read one of them. One is enough, since an idle turn only reads, and so holds
//! at most one access of a race.

use std::collections::BTreeSet;

use crate::Order;
use crate::graph::{EventId, Graph};
use crate::machine::{Action, Stop};
use crate::search::State;

/// Accesses, each by its address and order.
#[derive(Debug, Default)]
pub(super) struct Suspects {
    idle_reads: BTreeSet<(i64, Order)>,
    loosely_ordered_writes: BTreeSet<(i64, Order)>,
}

impl Suspects {
    pub(super) fn observe(&mut self, state: &State) {
        let graph = &state.graph;
        let access = |id: EventId| Some((graph[graph[id].location()?].address, graph[id].order));
        let is_loose =
            |&id: &EventId| graph[id].is_write() && graph.causes(Some(id)) != graph.past(id);
        self.idle_reads.extend(idle_reads(state).filter_map(access));
        self.loosely_ordered_writes.extend(graph.ids().filter(is_loose).filter_map(access));
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.idle_reads.extend(other.idle_reads);
        self.loosely_ordered_writes.extend(other.loosely_ordered_writes);
    }

    pub(super) fn addresses(&self) -> BTreeSet<i64> {
        let may_race = |&&(address, read): &&(i64, Order)| {
            let mut writes = self
                .loosely_ordered_writes
                .range((address, Order::NonAtomic)..=(address, Order::SeqCst));
            writes.any(|(_, write)| !(read.is_atomic() && write.is_atomic()))
        };
        self.idle_reads.iter().filter(may_race).map(|&(address, _)| address).collect()
    }
}

/// Whether every waiting thread has read the last writes, so that another turn would do the same.
pub(super) fn waits_are_final(state: &State) -> bool {
    idle_reads(state).all(|read| reads_last_write(&state.graph, read))
}

fn reads_last_write(graph: &Graph, read: EventId) -> bool {
    graph[read].location().is_some_and(|location| graph.rank(read) == graph.last_rank(location))
}

/// The reads of the turns at which threads stopped to wait.
fn idle_reads(state: &State) -> impl Iterator<Item = EventId> + '_ {
    let turns = state.threads().flat_map(|(id, thread)| {
        let length = match thread.action() {
            Action::Stop(Stop::Waiting { events }) => events as usize,
            _ => 0,
        };
        std::iter::successors(state.last(id), |&event| state.graph[event].previous).take(length)
    });
    turns.filter(|&event| state.graph[event].is_read())
}
