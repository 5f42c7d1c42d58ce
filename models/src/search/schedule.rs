//! Which thread adds the next event, and when no execution below a node is of use.
//!
//! Any order of threads gives each execution once. But a thread that reads too soon only stops to
//! wait, and all that follows is wasted. So such a read is put off for as long as another can go.

use super::State;
use crate::Limit;
use crate::graph::{EventId, ThreadId};
use crate::machine::{Action, Code, Intent, Reading, Reply, Stop, Writing};

/// How good a moment it is for a thread to go, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Readiness {
    Ready,
    /// What comes after a join is deleted by most revisits, and would be added again and again.
    Joining,
    /// If it read the latest write, it would stop at once.
    Futile,
    Blocked,
}

impl State {
    /// The thread that adds the next event, unless the execution is over.
    pub(super) fn next_thread(&self, code: &Code) -> Result<Option<ThreadId>, Limit> {
        Limit::Events.check(self.graph.len())?;
        if let Some(id) = self.revisiting_thread() {
            return Ok(Some(id));
        }
        if let Some(id) = self.graph.last().map(|last| self.graph[last].thread) {
            let action = self.thread(id).action();
            if matches!(action, Action::Write { writing: Writing::Update, .. })
                || (code.has_waits() && self.readiness(code, id)? == Readiness::Ready)
            {
                return Ok(Some(id));
            }
        }
        let mut best = (Readiness::Blocked, None);
        for (id, _) in self.threads() {
            match self.readiness(code, id)? {
                Readiness::Ready => return Ok(Some(id)),
                readiness if readiness < best.0 => best = (readiness, Some(id)),
                _ => {}
            }
        }
        Ok(best.1)
    }

    fn readiness(&self, code: &Code, id: ThreadId) -> Result<Readiness, Limit> {
        Ok(match self.thread(id).action() {
            Action::Stop(Stop::Exceeded(limit)) => return Err(limit),
            Action::Stop(_) => Readiness::Blocked,
            Action::Fork { .. } => {
                Limit::Threads.check(self.threads().count() + 1)?;
                Readiness::Ready
            }
            Action::Join { handle } if self.ending_of(handle).is_some() => Readiness::Joining,
            Action::Follow { handle } if self.attempt_of(handle).is_some() => Readiness::Ready,
            Action::Join { .. } | Action::Follow { .. } => Readiness::Blocked,
            Action::Read { address, intent, .. }
                if code.has_waits() && self.is_futile(code, id, address, intent) =>
            {
                Readiness::Futile
            }
            _ => Readiness::Ready,
        })
    }

    fn is_futile(&self, code: &Code, id: ThreadId, address: i64, intent: Intent) -> bool {
        let location = self.location(id, address);
        let value = self.graph.content_at(location, self.graph.last_rank(location));
        self.stops_after(code, id, Reply { value, reading: intent.readings(value)[0] })
    }

    /// Whether thread `id` would at once wait, or fail an assumption, if it got `reply`.
    pub(super) fn stops_after(&self, code: &Code, id: ThreadId, reply: Reply) -> bool {
        let after = self.memo(id).after(code, reply, &self.remembered);
        matches!(after.action(), Action::Stop(Stop::Waiting { .. } | Stop::Excluded))
    }

    /// The last event and the result of the thread with this handle, if it has returned.
    pub(super) fn ending_of(&self, handle: i64) -> Option<(EventId, i64)> {
        let (id, thread) = self.thread_with(handle)?;
        let Action::Stop(Stop::Returned(result)) = thread.action() else { return None };
        Some((self.last(id)?, result))
    }

    /// The last event of a thread's first attempt at a shared write, if it has made one.
    pub(super) fn attempt_of(&self, handle: i64) -> Option<EventId> {
        let (id, thread) = self.thread_with(handle)?;
        let later = thread.events_since_attempt()? as usize;
        let first = self.events_of(id).nth(later)?;
        let is_update = self.graph[first].reading() == Some(Reading::Update) && later > 0;
        if is_update { self.events_of(id).nth(later - 1) } else { Some(first) }
    }

    /// Whether thread `id` has just stopped after a read that no revisit will delete or change: one
    /// that was stale when it was added, or a spurious failure.
    ///
    /// Whatever the other threads go on to do, they also do beside the read of the latest write.
    pub(super) fn is_stuck_for_good(&self, id: ThreadId) -> bool {
        let graph = &self.graph;
        let is_shared_write = |&it: &EventId| graph[it].is_write() && graph[it].order.is_atomic();
        let read = match self.thread(id).action() {
            Action::Stop(Stop::Excluded) => self.events_of(id).next(),
            Action::Stop(Stop::Waiting { .. }) => {
                let mut quiet_end = self.idle_turn(id).take_while(|it| !is_shared_write(it));
                quiet_end.find(|&event| graph[event].is_read())
            }
            _ => None,
        };
        read.is_some_and(|read| match (graph[read].reading(), graph[read].location()) {
            (Some(Reading::Spurious), _) => true,
            (Some(_), Some(location)) => {
                let overwriters = graph.writes_after(location, graph.rank(read));
                overwriters.iter().any(|&write| self.stamp(write) < self.stamp(read))
            }
            _ => false,
        })
    }
}
