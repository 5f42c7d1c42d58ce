//! The ways in which a thread's next action can join the graph.

use super::State;
use crate::Order;
use crate::graph::{EventId, Kind, LocationId, ThreadId};
use crate::machine::{Action, Code, Dialect, Intent, Reading, Reply, Writing};

/// One edge of the search tree.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    Add(Step),
    /// Go back to this read, so that it can read the write that is about to be added.
    Revisit(EventId),
}

/// What an action leaves open about its event.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Read {
        location: LocationId,
        source: Option<EventId>,
        reading: Reading,
    },
    Write {
        location: LocationId,
        rank: u32,
    },
    Choose(u32),
    /// Any other action.
    Determined,
}

impl State {
    /// Appends the choices of thread `id` that keep coherence and atomicity.
    pub(super) fn list_choices(&self, code: &Code, id: ThreadId, choices: &mut Vec<Choice>) {
        match self.thread(id).action() {
            Action::Read { address, intent, .. } => {
                self.list_reads(code, id, self.location(id, address), intent, choices);
            }
            Action::Write { address, writing, .. } => {
                self.list_writes(id, self.location(id, address), writing, choices);
            }
            Action::Choose(options) => {
                choices.extend((0..options).map(|taken| Choice::Add(Step::Choose(taken))));
            }
            _ => choices.push(Choice::Add(Step::Determined)),
        }
    }

    /// An update may read a write that another update has taken: its write will revisit the rival.
    fn list_reads(
        &self,
        code: &Code,
        id: ThreadId,
        location: LocationId,
        intent: Intent,
        choices: &mut Vec<Choice>,
    ) {
        let graph = &self.graph;
        let is_revisited = self.revisiting_thread().is_some();
        let (seen, latest) = (graph.seen_rank(location, self.last(id)), graph.last_rank(location));
        // A stale read after which the thread stops is a dead end, and matters only for its races.
        // Scripts take it all the same, since their report counts the executions that wait.
        let skips_dead_ends = code.dialect == Dialect::C
            && seen < latest
            && !is_revisited
            && intent != Intent::Load(Order::NonAtomic)
            && graph.is_safe_after(location, self.last(id));
        // The newest write first, so that a brief search starts from runs that make progress.
        for rank in (seen..=latest).rev() {
            let source = graph.write_at(location, rank);
            if is_revisited && source != graph.last() {
                continue;
            }
            let value = graph.content(location, source);
            for &reading in self.thread(id).readings(code, intent, value) {
                let reply = Reply { value, reading };
                if !(skips_dead_ends && rank < latest && self.stops_after(code, id, reply)) {
                    choices.push(Choice::Add(Step::Read { location, source, reading }));
                }
            }
        }
    }

    /// If thread `id` has just followed a like thread that wrote `location`, and did not already
    /// depend on that write: its rank. The two could change places, so only one order is needed.
    fn rank_of_elder(&self, id: ThreadId, location: LocationId) -> Option<u32> {
        let (graph, follow) = (&self.graph, &self.graph[self.last(id)?]);
        let Kind::Follow { attempt } = follow.kind else { return None };
        let is_alike = graph[attempt].is_write() && graph[attempt].location() == Some(location);
        (is_alike && !graph.causes(follow.previous).contains(attempt)).then(|| graph.rank(attempt))
    }

    fn list_writes(
        &self,
        id: ThreadId,
        location: LocationId,
        writing: Writing,
        choices: &mut Vec<Choice>,
    ) {
        let graph = &self.graph;
        // For an update, this is the rank that it has just read.
        let seen = graph.seen_rank(location, self.last(id));
        let (latest, rival) = match writing {
            Writing::Store => (graph.last_rank(location), None),
            Writing::Update => (seen, graph.update_after(location, seen)),
        };
        let earliest = seen.max(
            self.rank_of_elder(id, location).filter(|_| writing == Writing::Store).unwrap_or(0),
        );
        let free =
            (earliest..=latest).rev().filter(|&rank| graph.update_after(location, rank).is_none());
        choices.extend(free.map(|rank| Choice::Add(Step::Write { location, rank: rank + 1 })));
        if self.revisiting_thread().is_none() {
            choices.extend(self.revisitable_reads(id, location, rival).map(Choice::Revisit));
        }
    }
}
