//! Graphs that are made from others.

use super::{EventId, Graph, Kind, Location, LocationId};
use crate::Order;

impl Graph {
    /// Becomes the part of `whole` to which `renamed` gives new names, in the same order.
    /// That part must hold the causes of all its events.
    ///
    /// It keeps its vectors, whose allocation would otherwise dominate a revisit.
    pub(crate) fn become_part_of(&mut self, whole: &Self, renamed: &[Option<EventId>]) {
        let rename = |id: EventId| renamed[id.index()];
        let unmoved = renamed.iter().take_while(|name| name.is_some()).count();
        self.become_start_of(whole, unmoved);
        for id in whole.ids().skip(unmoved).filter(|&id| rename(id).is_some()) {
            self.append(whole[id].renamed(rename));
        }
        self.copy_locations_of(whole, rename);
        for (blocks, original) in
            [(&mut self.allocations, &whole.allocations), (&mut self.frees, &whole.frees)]
        {
            blocks.clear();
            blocks.extend(original.iter().filter_map(|&(base, id)| Some((base, rename(id)?))));
        }
        let suspect = whole.first_suspect.map(|id| id.index().min(unmoved));
        self.first_suspect = suspect.filter(|&index| index < self.len()).map(EventId::new);
    }

    fn become_start_of(&mut self, whole: &Self, events: usize) {
        (self.model, self.has_operands) = (whole.model, whole.has_operands);
        self.events.clear();
        self.events.extend_from_slice(&whole.events[..events]);
        self.latest_releases.clear();
        self.latest_releases.extend_from_slice(&whole.latest_releases[..events]);
        self.causality.copy_before(&whole.causality, EventId::new(events));
        self.happens_before.copy_before(&whole.happens_before, EventId::new(events));
    }

    fn copy_locations_of(&mut self, whole: &Self, rename: impl Fn(EventId) -> Option<EventId>) {
        self.locations.resize_with(whole.locations.len(), Location::default);
        for (index, original) in whole.locations.iter().enumerate() {
            let location = &mut self.locations[index];
            let (mut writes, mut reads) =
                (std::mem::take(&mut location.writes), std::mem::take(&mut location.reads));
            for (list, original) in [(&mut writes, &original.writes), (&mut reads, &original.reads)]
            {
                list.clear();
                list.extend(original.iter().copied().filter_map(&rename));
            }
            let has_lost_writes = writes.len() < original.writes.len();
            *location = Location { writes, reads, ..*original };
            if has_lost_writes {
                self.rerank(LocationId(index as u32), 0);
            }
        }
    }

    /// The same execution with other memory orders, if the model still allows it.
    pub(crate) fn reordered(&self, order: impl Fn(EventId) -> Order) -> Option<Self> {
        let mut graph = Self { has_operands: self.has_operands, ..Self::new(self.model) };
        graph.copy_locations_of(self, |_| None);
        for id in self.ids() {
            let mut event = self[id];
            event.order = order(id);
            if let Kind::Write { location, rank, .. } = &mut event.kind {
                let older = self[*location].writes[..*rank as usize].iter();
                *rank = older.filter(|&&write| write <= id).count() as u32;
            }
            graph.push(event);
            let seen = |location| graph.seen_rank(location, event.previous);
            let is_coherent = event.location().is_none_or(|it| seen(it) <= graph.rank(id));
            if !is_coherent || graph.closes_cycle(id) {
                return None;
            }
        }
        Some(graph)
    }
}
