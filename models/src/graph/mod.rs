//! Execution graphs, and what each memory model says of them.
//!
//! A graph grows and shrinks at its end. Program order and reads-from only run forwards, so no
//! value comes out of thin air, and all that is known of an event is known when it is pushed.
//! Whoever pushes an access keeps [`coherence`]; [`cycles`] has the remaining axioms.

mod coherence;
mod cycles;
mod event;
mod flaws;
mod operands;
mod part;
mod set;
mod synchronisation;

use std::ops::Index;

pub(crate) use event::{Event, EventId, Kind, LocationId, ThreadId};
pub(crate) use flaws::Flaw;
use set::Closure;
pub(crate) use set::{EventSet, View};

use crate::Model;
use crate::machine::{Code, UNDEFINED, address};

/// One cell of memory, or some bytes that are accessed as one, with the events that access it.
#[derive(Debug, Default)]
pub(crate) struct Location {
    pub address: i64,
    pub size: u8,
    /// Its first value, which may be [`UNDEFINED`].
    pub initial: i64,
    /// Whether an event allocates it.
    pub is_allocated: bool,
    /// Whether it has ever had a non-atomic access.
    has_been_plain: bool,
    /// In modification order.
    pub writes: Vec<EventId>,
    pub reads: Vec<EventId>,
}

impl Location {
    pub(crate) fn accesses(&self) -> impl Iterator<Item = EventId> + '_ {
        self.writes.iter().chain(&self.reads).copied()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    model: Model,
    /// Whether its forks start [`operands`], rather than threads.
    has_operands: bool,
    events: Vec<Event>,
    /// These outlast their events, so their order depends on the search and must never show.
    locations: Vec<Location>,
    /// Each with its block's address.
    allocations: Vec<(i64, EventId)>,
    frees: Vec<(i64, EventId)>,
    /// No [`Flaw`] ends before this event.
    first_suspect: Option<EventId>,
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

    pub(crate) fn for_code(code: &Code, model: Model) -> Self {
        Self { has_operands: code.forks_operands, ..Self::new(model) }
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

    /// As [`find`](Self::find), but quick if `guess` is right.
    pub(crate) fn find_near(&self, address: i64, guess: LocationId) -> Option<LocationId> {
        let is_right = self.locations.get(guess.0 as usize).is_some_and(|it| it.address == address);
        if is_right { Some(guess) } else { self.find(address) }
    }

    pub(crate) fn locations(&self) -> &[Location] {
        &self.locations
    }

    pub(crate) fn add_location(&mut self, address: i64, size: u8, initial: i64) -> LocationId {
        let is_allocated = self.allocation(address).is_some();
        self.locations.push(Location {
            address,
            size,
            initial,
            is_allocated,
            ..Location::default()
        });
        LocationId(self.locations.len() as u32 - 1)
    }

    /// The allocation of the block nearest to `address`.
    pub(crate) fn allocation(&self, address: i64) -> Option<EventId> {
        let (nearest, _) = address::split(address);
        self.allocations.iter().rfind(|&&(base, _)| base == nearest).map(|&(_, id)| id)
    }

    pub(crate) fn allocations(&self) -> impl Iterator<Item = (i64, EventId)> + '_ {
        self.allocations.iter().copied()
    }

    /// The events that free the block nearest to `address`.
    pub(crate) fn frees_of(&self, address: i64) -> impl Iterator<Item = EventId> + '_ {
        let (nearest, _) = address::split(address);
        self.frees.iter().filter(move |&&(base, _)| base == nearest).map(|&(_, id)| id)
    }

    /// The value that a read of `location` gets from `source`, unless it is uninitialised.
    pub(crate) fn value(&self, location: LocationId, source: Option<EventId>) -> Option<i64> {
        Some(self.content(location, source)).filter(|&value| value != UNDEFINED)
    }

    /// As [`value`](Self::value), with [`UNDEFINED`] for none.
    pub(crate) fn content(&self, location: LocationId, source: Option<EventId>) -> i64 {
        match source.map(|source| &self[source].kind) {
            Some(Kind::Write { value, .. }) => *value,
            _ => self[location].initial,
        }
    }

    /// What the write of that rank leaves in `location`.
    pub(crate) fn content_at(&self, location: LocationId, rank: u32) -> i64 {
        self.content(location, self.write_at(location, rank))
    }

    pub(crate) fn push(&mut self, event: Event) -> EventId {
        let id = self.append(event);
        match event.kind {
            Kind::Read { location, .. } => self.locations[location.0 as usize].reads.push(id),
            Kind::Write { location, rank, .. } => {
                self.locations[location.0 as usize].writes.insert(rank as usize - 1, id);
                self.rerank(location, rank as usize);
            }
            Kind::Allocate { base, .. } => self.allocations.push((base, id)),
            Kind::Free { base } => self.frees.push((base, id)),
            _ => {}
        }
        if let Some(location) = event.location().filter(|_| !event.order.is_atomic()) {
            self.locations[location.0 as usize].has_been_plain = true;
        }
        if self.first_suspect.is_none() && self.may_end_flaw(id) {
            self.first_suspect = Some(id);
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
            Kind::Free { .. } => _ = self.frees.pop(),
            _ => {}
        }
        self.first_suspect.take_if(|suspect| *suspect == id);
        Some(event)
    }

    /// Pushes `event`, but leaves it out of the lists of locations and blocks.
    fn append(&mut self, event: Event) -> EventId {
        let id = EventId::new(self.len());
        self.causality.push(id, event.previous.into_iter().chain(event.awaited()));
        if event.order.acquires() {
            let releases = self.releases_acquired_by(&event);
            self.happens_before.push(id, event.previous.into_iter().chain(releases));
        } else {
            self.happens_before.push(id, event.previous.into_iter().chain(event.joined()));
        }
        self.latest_releases.push(self.latest_release(id, &event));
        self.events.push(event);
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
