//! Coherence and atomicity: where in a location's modification order a new access may stand.

use super::{EventId, Graph, Kind, LocationId};

impl Graph {
    /// The place in modification order of a write, or of the write that a read reads.
    pub(crate) fn rank(&self, access: EventId) -> u32 {
        match self[access].kind {
            Kind::Write { rank, .. } => rank,
            Kind::Read { source: Some(source), .. } => self.rank(source),
            _ => 0,
        }
    }

    pub(crate) fn last_rank(&self, location: LocationId) -> u32 {
        self[location].writes.len() as u32
    }

    /// The write of that rank; none has rank 0.
    pub(crate) fn write_at(&self, location: LocationId, rank: u32) -> Option<EventId> {
        self[location].writes.get(rank.checked_sub(1)? as usize).copied()
    }

    /// The writes that modification order puts after `rank`.
    pub(crate) fn writes_after(&self, location: LocationId, rank: u32) -> &[EventId] {
        &self[location].writes[rank as usize..]
    }

    /// The greatest rank that a thread has seen by its event `last`. It may read nothing older,
    /// and must write something newer.
    pub(crate) fn seen_rank(&self, location: LocationId, last: Option<EventId>) -> u32 {
        let Some(last) = last else { return 0 };
        let past = self.past(last);
        let (writes, reads) = (&self[location].writes, &self[location].reads);
        let written = writes.iter().rposition(|&write| past.contains(write)).map_or(0, |it| it + 1);
        if written == writes.len() {
            return written as u32;
        }
        let read = reads.iter().filter(|&&read| past.contains(read)).map(|&read| self.rank(read));
        read.fold(written as u32, u32::max)
    }

    /// The update that overwrote the write of that rank. Nothing may come between the two.
    pub(crate) fn update_after(&self, location: LocationId, rank: u32) -> Option<EventId> {
        self.write_at(location, rank + 1).filter(|&next| self[next].is_update())
    }
}
