//! What goes wrong for want of happens-before.

use super::{EventId, Graph, Kind, Location, LocationId, View};
use crate::Model;
use crate::machine::{UNDEFINED, address};

/// Two events that should have been ordered, the one that should have come first before the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Two accesses to one location, of which one writes and one is not atomic. The earlier in the
    /// graph is first.
    Race([EventId; 2]),
    /// An allocation, and an access to its block or the freeing of it.
    Premature([EventId; 2]),
    /// An access, and the freeing of its block.
    Dangling([EventId; 2]),
    DoubleFree([EventId; 2]),
}

impl Flaw {
    pub(crate) fn events(self) -> [EventId; 2] {
        let (Self::Race(pair)
        | Self::Premature(pair)
        | Self::Dangling(pair)
        | Self::DoubleFree(pair)) = self;
        pair
    }
}

impl Graph {
    pub(crate) fn races(&self) -> impl Iterator<Item = [EventId; 2]> + '_ {
        self.suspects().flat_map(|id| self.races_ending_at(id))
    }

    pub(crate) fn flaws(&self) -> impl Iterator<Item = Flaw> + '_ {
        // Without synchronisation, an access is in time if no interleaving puts it after the free.
        let is_real = |flaw: &Flaw| match *flaw {
            Flaw::Dangling([access, free]) if !self.model.has_races() => {
                !self.precedes(access, free)
            }
            _ => true,
        };
        let others = self.suspects().flat_map(|id| self.lifetime_flaws_ending_at(id));
        self.races().map(Flaw::Race).chain(others.filter(is_real))
    }

    pub(crate) fn may_have_flaws(&self) -> bool {
        self.first_suspect.is_some()
    }

    fn suspects(&self) -> impl Iterator<Item = EventId> + use<> {
        (self.first_suspect.map_or(self.len(), EventId::index)..self.len()).map(EventId::new)
    }

    pub(super) fn may_end_flaw(&self, id: EventId) -> bool {
        let Some(location) = self[id].location().map(|location| &self[location]) else {
            return matches!(self[id].kind, Kind::Free { .. })
                && self.lifetime_flaws_ending_at(id).next().is_some();
        };
        (location.has_been_plain && self.races_ending_at(id).next().is_some())
            || (location.is_allocated && self.late_allocation(id, location.address).is_some())
            || self.frees_of(location.address).next().is_some()
    }

    /// Whether no atomic access to `location` that follows `last` can end a flaw.
    pub(crate) fn is_safe_after(&self, location: LocationId, last: Option<EventId>) -> bool {
        let (location, past) =
            (&self[location], last.map_or_else(View::default, |it| self.past(it)));
        let is_harmless = |access: EventId| self[access].order.is_atomic() || past.contains(access);
        (!location.has_been_plain || location.accesses().all(is_harmless))
            && (!location.is_allocated
                || self.allocation(location.address).is_some_and(|it| past.contains(it)))
            && self.frees_of(location.address).next().is_none()
    }

    fn races_ending_at(&self, id: EventId) -> impl Iterator<Item = [EventId; 2]> + '_ {
        let (event, past) = (&self[id], self.past(id));
        let location = event.location().filter(|_| self.model.has_races());
        let others = location.into_iter().flat_map(|location| self[location].accesses());
        others
            .filter(move |&other| other < id && !past.contains(other))
            .filter(|&other| !event.order.is_atomic() || !self[other].order.is_atomic())
            .filter(|&other| event.modifies() || self[other].modifies())
            .filter(move |&other| !self.has_operands || self.owner(other) != self.owner(id))
            .map(move |other| [other, id])
    }

    fn lifetime_flaws_ending_at(&self, id: EventId) -> impl Iterator<Item = Flaw> + use<> {
        let mut flaws = Vec::new();
        if let Some(address) = self.address(id) {
            flaws.extend(self.late_allocation(id, address).map(|it| Flaw::Premature([it, id])));
            let frees = self.frees_of(address).filter(|&free| free < id);
            if let Kind::Free { base } = self[id].kind {
                flaws.extend(frees.map(|free| Flaw::DoubleFree([free, id])));
                let accesses = self.locations_in(base).flat_map(Location::accesses);
                let late = accesses.filter(|&it| it < id && !self.past(id).contains(it));
                flaws.extend(late.map(|access| Flaw::Dangling([access, id])));
            } else {
                flaws.extend(frees.map(|free| Flaw::Dangling([id, free])));
            }
        }
        flaws.into_iter()
    }

    /// What an event accesses or frees.
    pub(crate) fn address(&self, id: EventId) -> Option<i64> {
        match self[id].kind {
            Kind::Free { base } => Some(base),
            _ => Some(self[self[id].location()?].address),
        }
    }

    pub(crate) fn locations_in(&self, base: i64) -> impl Iterator<Item = &Location> {
        self.locations.iter().filter(move |location| address::split(location.address).0 == base)
    }

    /// The allocation of `address`, if it does not happen before `id`.
    fn late_allocation(&self, id: EventId, address: i64) -> Option<EventId> {
        self.allocation(address).filter(|&it| self.model.has_races() && !self.past(id).contains(it))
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
        let is_initialised = location.initial != UNDEFINED
            || location.writes.iter().any(|&write| past.contains(write));
        let is_atomic = self[id].order.is_atomic() && self[source].order.is_atomic();
        past.contains(source) || (is_atomic && is_initialised)
    }
}
