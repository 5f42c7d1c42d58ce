//! Lets a read take its value from a write that was added after it.
//!
//! A revisit deletes the read and all that was added since, but for the causes of the write; then
//! it adds the write, and the read again. Many graphs differ only in what is deleted, and would
//! lead to the same place. Only one of them may revisit: that in which each deleted event made the
//! latest choice open to it.

use std::rc::Rc;

use super::State;
use crate::graph::{EventId, Kind, LocationId, ThreadId, View};
use crate::machine::Reading;

/// The two events that a state must add first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Revisit {
    /// How many events were kept.
    kept: usize,
    writer: ThreadId,
    reader: ThreadId,
    read_stamp: u64,
}

impl State {
    /// The writer and then the reader, until the revisit is complete.
    pub(super) fn revisiting_thread(&self) -> Option<ThreadId> {
        let revisit = self.revisit?;
        [revisit.writer, revisit.reader].get(self.graph.len() - revisit.kept).copied()
    }

    pub(super) fn next_stamp(&self) -> u64 {
        match self.revisit {
            Some(revisit) if self.graph.len() == revisit.kept + 1 => revisit.read_stamp,
            _ => self.deleted + self.graph.len() as u64,
        }
    }

    /// The reads that the next write of `writer` may revisit. If it is an update, then any
    /// `rival` that overwrote the same write has to be deleted.
    pub(super) fn revisitable_reads(
        &self,
        writer: ThreadId,
        location: LocationId,
        rival: Option<EventId>,
    ) -> impl Iterator<Item = EventId> + '_ {
        let causes = self.graph.causes(self.last(writer));
        let deletes_rival = move |read| {
            rival
                .is_none_or(|rival| !causes.contains(rival) && self.stamp(read) < self.stamp(rival))
        };
        let reads = self.graph[location].reads.iter().copied();
        let mut barrier = None;
        reads.filter(move |&read| !causes.contains(read) && deletes_rival(read)).filter(
            move |&read| {
                *barrier.get_or_insert_with(|| self.latest_obstacle(causes))
                    < Some(self.stamp(read))
            },
        )
    }

    /// The greatest stamp of an event outside `causes` that a revisit must not delete.
    fn latest_obstacle(&self, causes: View<'_>) -> Option<u64> {
        let outside = causes.complement(self.graph.len());
        outside.filter_map(|id| self.obstacle(id, causes)).max()
    }

    fn obstacle(&self, id: EventId, causes: View<'_>) -> Option<u64> {
        let (event, stamp) = (&self.graph[id], self.stamp(id));
        let was_there = |other| causes.contains(other) || self.stamp(other) <= stamp;
        // Deleting the write that revisited this read would undo a revisit.
        if let Some(source) = event.source().filter(|&source| !was_there(source)) {
            return Some(self.stamp(source));
        }
        if let Kind::Choice { taken: 1.. } = event.kind {
            return Some(stamp);
        }
        let overwriters = self.graph.writes_after(event.location()?, self.graph.rank(id));
        let is_spurious = matches!(event.kind, Kind::Read { reading: Reading::Spurious, .. });
        (is_spurious || overwriters.iter().copied().any(was_there)).then_some(stamp)
    }

    /// Becomes what is left of `whole` when the next write of `writer` revisits `read`.
    pub(super) fn become_revisit(&mut self, whole: &Self, writer: ThreadId, read: EventId) {
        let (causes, read_stamp) = (whole.graph.causes(whole.last(writer)), whole.stamp(read));
        self.become_part_of(whole, |id| whole.stamp(id) < read_stamp || causes.contains(id));

        let (kept, reader) = (self.graph.len(), whole.graph[read].thread);
        self.deleted = whole.deleted + (whole.graph.len() - kept) as u64;
        self.revisit = Some(Revisit { kept, writer, reader, read_stamp });
    }

    /// The part that `is_kept` selects, which must hold the causes of all its events.
    pub(crate) fn part(&self, is_kept: impl Fn(EventId) -> bool) -> Self {
        let mut part = Self::default();
        part.become_part_of(self, is_kept);
        part
    }

    fn become_part_of(&mut self, whole: &Self, is_kept: impl Fn(EventId) -> bool) {
        self.origins.clear();
        let mut keep = |id: EventId| {
            self.origins.push(whole.origins[id.index()].clone());
            EventId::new(self.origins.len() - 1)
        };
        let renamed: Vec<_> = whole.graph.ids().map(|id| is_kept(id).then(|| keep(id))).collect();
        self.graph.become_part_of(&whole.graph, &renamed);
        self.remembered = Rc::clone(&whole.remembered);
        self.rewind_lanes(whole, &renamed);
    }

    fn rewind_lanes(&mut self, whole: &Self, renamed: &[Option<EventId>]) {
        self.roster = Rc::clone(&whole.roster);
        self.lanes.clone_from(&whole.lanes);
        for id in whole.graph.ids().rev().filter(|id| renamed[id.index()].is_none()) {
            self.undo(&whole.graph[id], Rc::clone(&whole.origins[id.index()].thread));
        }
        for lane in &mut self.lanes {
            lane.last = lane.last.and_then(|last| renamed[last.index()]);
        }
    }
}
