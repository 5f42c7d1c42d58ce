//! Execution graphs, and what each memory model says of them.
//!
//! A graph grows and shrinks at its end. Program order and reads-from only run forwards, so no
//! value comes out of thin air, and all that is known of an event is known when it is pushed.
//! Whoever pushes an access keeps [`coherence`]; [`cycles`] has the remaining axioms.

mod coherence;
mod cycles;
mod event;
mod races;
mod set;
mod synchronisation;

use std::ops::Index;

pub(crate) use event::{Event, EventId, Kind, LocationId, ThreadId};
use set::Closure;
pub(crate) use set::{EventSet, View};

use crate::Model;
use crate::machine::address;

/// One cell of memory, with the events that access it.
#[derive(Debug, Default)]
pub(crate) struct Location {
    pub address: i64,
    /// An allocated cell has no first value.
    pub initial: Option<i64>,
    /// In modification order.
    pub writes: Vec<EventId>,
    pub reads: Vec<EventId>,
}

impl Location {
    fn accesses(&self) -> impl Iterator<Item = EventId> + '_ {
        self.writes.iter().chain(&self.reads).copied()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    model: Model,
    events: Vec<Event>,
    /// These outlast their events, so their order depends on the search and must never show.
    locations: Vec<Location>,
    allocations: Vec<EventId>,
    /// Program order and reads-from.
    causality: Closure,
    happens_before: Closure,
    /// For each event, its [`latest_release`](Self::latest_release).
    latest_releases: Vec<Option<EventId>>,
}

impl Graph {
    pub(crate) fn new(model: Model) -> Self {
        Self { model, ..Self::default() }
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    pub(crate) fn len(&self) -> usize {
        self.events.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = EventId> + use<> {
        (0..self.len()).map(EventId::new)
    }

    pub(crate) fn last(&self) -> Option<EventId> {
        self.ids().next_back()
    }

    /// `event` and all that it depends on, through program order and reads-from.
    pub(crate) fn causes(&self, event: Option<EventId>) -> View<'_> {
        event.map_or_else(View::default, |event| self.causality.up_to(event))
    }

    /// `event` and all that happens before it.
    pub(crate) fn past(&self, event: EventId) -> View<'_> {
        self.happens_before.up_to(event)
    }

    /// The events before `event` in its thread and then in that thread's ancestors, latest first.
    pub(crate) fn earlier(&self, event: &Event) -> impl Iterator<Item = EventId> + use<'_> {
        std::iter::successors(event.previous, |&id| self[id].previous)
    }

    pub(crate) fn find(&self, address: i64) -> Option<LocationId> {
        let index = self.locations.iter().position(|location| location.address == address)?;
        Some(LocationId(index as u32))
    }

    pub(crate) fn add_location(&mut self, address: i64, initial: Option<i64>) -> LocationId {
        self.locations.push(Location { address, initial, ..Location::default() });
        LocationId(self.locations.len() as u32 - 1)
    }

    /// The allocation of the block nearest to `address`.
    pub(crate) fn allocation(&self, address: i64) -> Option<EventId> {
        let (nearest, _) = address::split(address);
        let mut allocations = self.allocations.iter().copied();
        allocations
            .find(|&id| matches!(self[id].kind, Kind::Allocate { base, .. } if base == nearest))
    }

    /// The value that a read of `location` gets from `source`.
    pub(crate) fn value(&self, location: LocationId, source: Option<EventId>) -> Option<i64> {
        match source.map(|source| self[source].kind) {
            Some(Kind::Write { value, .. }) => Some(value),
            _ => self[location].initial,
        }
    }

    pub(crate) fn push(&mut self, event: Event) -> EventId {
        let id = self.append(event);
        if let Kind::Write { location, rank, .. } = event.kind {
            self.locations[location.0 as usize].writes.insert(rank as usize - 1, id);
            self.rerank(location, rank as usize);
        }
        id
    }

    pub(crate) fn pop(&mut self) -> Option<Event> {
        let id = self.last()?;
        let event = self.events.pop()?;
        self.latest_releases.pop();
        self.causality.truncate(id);
        self.happens_before.truncate(id);
        match event.kind {
            Kind::Read { location, .. } => _ = self.locations[location.0 as usize].reads.pop(),
            Kind::Write { location, rank, .. } => {
                self.locations[location.0 as usize].writes.remove(rank as usize - 1);
                self.rerank(location, rank as usize - 1);
            }
            Kind::Allocate { .. } => _ = self.allocations.pop(),
            Kind::Fence | Kind::Fork { .. } => {}
        }
        Some(event)
    }

    /// Becomes the part of `whole` to which `renamed` gives new names, in the same order.
    /// That part must hold the causes of all its events.
    pub(crate) fn become_part_of(&mut self, whole: &Self, renamed: &[Option<EventId>]) {
        let rename = |id: EventId| renamed[id.index()];
        self.clear_with_locations_of(whole);
        for id in whole.ids().filter(|&id| rename(id).is_some()) {
            let mut event = whole[id];
            event.previous = event.previous.and_then(rename);
            if let Kind::Read { source, .. } = &mut event.kind {
                *source = source.and_then(rename);
            }
            self.append(event);
        }
        for (index, location) in whole.locations.iter().enumerate() {
            let kept = location.writes.iter().copied().filter_map(rename);
            self.locations[index].writes.extend(kept);
            self.rerank(LocationId(index as u32), 0);
        }
    }

    /// Keeps the vectors, whose allocation would otherwise dominate a revisit.
    fn clear_with_locations_of(&mut self, other: &Self) {
        self.model = other.model;
        self.events.clear();
        self.latest_releases.clear();
        self.allocations.clear();
        self.causality.truncate(EventId::new(0));
        self.happens_before.truncate(EventId::new(0));
        self.locations.resize_with(other.locations.len(), Location::default);
        for (location, original) in self.locations.iter_mut().zip(&other.locations) {
            (location.address, location.initial) = (original.address, original.initial);
            location.writes.clear();
            location.reads.clear();
        }
    }

    /// Pushes `event`, but leaves a write out of the modification order.
    fn append(&mut self, event: Event) -> EventId {
        let id = EventId::new(self.len());
        let releases = self.releases_acquired_by(&event);
        self.causality.push(id, event.previous.into_iter().chain(event.source()));
        self.happens_before.push(id, event.previous.into_iter().chain(releases));
        self.latest_releases.push(self.latest_release(id, &event));
        self.events.push(event);
        match event.kind {
            Kind::Read { location, .. } => self.locations[location.0 as usize].reads.push(id),
            Kind::Allocate { .. } => self.allocations.push(id),
            _ => {}
        }
        id
    }

    fn rerank(&mut self, location: LocationId, unchanged: usize) {
        let writes = &self.locations[location.0 as usize].writes;
        for (index, write) in writes.iter().enumerate().skip(unchanged) {
            if let Kind::Write { rank, .. } = &mut self.events[write.index()].kind {
                *rank = index as u32 + 1;
            }
        }
    }
}

impl Index<EventId> for Graph {
    type Output = Event;

    fn index(&self, id: EventId) -> &Event {
        &self.events[id.index()]
    }
}

impl Index<LocationId> for Graph {
    type Output = Location;

    fn index(&self, id: LocationId) -> &Location {
        &self.locations[id.0 as usize]
    }
}
