//! What goes wrong for want of happens-before.

use super::{EventId, Graph, Kind};
use crate::Model;

impl Graph {
    /// The pairs of unordered accesses to one location of which one writes and one is not
    /// atomic, each with its earlier event first.
    pub(crate) fn races(&self) -> impl Iterator<Item = [EventId; 2]> + '_ {
        let is_plain = |id: EventId| !self[id].order.is_atomic();
        let plain = self.ids().filter(move |&id| is_plain(id) && self.model.has_races());
        plain.flat_map(move |id| {
            self[id]
                .location()
                .into_iter()
                .flat_map(|location| self[location].accesses())
                .filter(move |&other| other < id || !is_plain(other))
                .map(move |other| [id.min(other), id.max(other)])
                .filter(|&[first, second]| self[first].is_write() || self[second].is_write())
                .filter(|&[first, second]| !self.past(second).contains(first))
        })
    }

    /// The accesses that the allocation of their cell does not happen before, each after it.
    pub(crate) fn premature_accesses(&self) -> impl Iterator<Item = [EventId; 2]> + '_ {
        self.ids().filter(|_| self.model.has_races()).filter_map(|id| {
            let allocation = self.allocation(self[self[id].location()?].address)?;
            (!self.past(id).contains(allocation)).then_some([allocation, id])
        })
    }

    /// The axioms ConsistentRFNA and ConsistentRF1 of GPS+, which hide some writes from a read.
    ///
    /// The search needs every read to be able to take the latest write, so these are judged only
    /// when it has finished a graph. One that breaks them has a race or an uninitialised read.
    pub(crate) fn reads_only_visible_writes(&self) -> bool {
        self.model != Model::Gps || self.ids().all(|id| self.source_is_visible(id))
    }

    fn source_is_visible(&self, id: EventId) -> bool {
        let Kind::Read { location, source: Some(source), .. } = self[id].kind else {
            return true;
        };
        let (past, location) = (self.past(id), &self[location]);
        let is_initialised =
            location.initial.is_some() || location.writes.iter().any(|&write| past.contains(write));
        let is_atomic = self[id].order.is_atomic() && self[source].order.is_atomic();
        past.contains(source) || (is_atomic && is_initialised)
    }
}
