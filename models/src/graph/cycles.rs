//! The axioms that forbid a cycle across locations: RC11's `psc`, and those of SC, TSO and PSO.
//!
//! Each relation is a function from a set of events to the events related to one of them, so a
//! composition reads from the inside out, and no relation is ever built pair by pair.

use std::mem::discriminant;

use super::{Event, EventId, EventSet, Graph, Kind};
use crate::{Model, Order};

impl Graph {
    /// Whether `newest`, the last event, makes a cycle in a graph that had none.
    pub(crate) fn closes_cycle(&self, newest: EventId) -> bool {
        // The only edges that can leave the last event lead to writes that overwrite it.
        let location = self[newest].location();
        if location.is_none_or(|location| self.rank(newest) == self.last_rank(location)) {
            return false;
        }
        match self.model {
            Model::Gps => false,
            Model::Rc11 => self.closes_psc_cycle(newest),
            Model::Sc | Model::Tso | Model::Pso => self.closes_global_cycle(newest),
        }
    }

    /// A new edge of `psc` leaves `newest` itself or an SC fence that happens before it. A cycle
    /// through one such fence gives a cycle through each later one, so the latest are enough.
    fn closes_psc_cycle(&self, newest: EventId) -> bool {
        let fences = self.sc_fences(self.past(newest).iter());
        let superseded = self.hb_before(&fences);
        let latest = fences.iter().filter(|&fence| !superseded.contains(fence));
        let itself = (self[newest].order == Order::SeqCst).then_some(newest);
        latest.chain(itself).any(|start| on_cycle(start, |events| self.psc_before(events)))
    }

    /// ```text
    /// psc = ([SC] ∪ [Fsc]; hb?); scb; ([SC] ∪ hb?; [Fsc])  ∪  [Fsc]; (hb ∪ hb; eco; hb); [Fsc]
    /// ```
    fn psc_before(&self, events: &EventSet) -> EventSet {
        let fences = self.sc_fences(events.iter());
        let before_fences = self.hb_before(&fences);
        let starts = self.scb_before(&(events.clone() | &before_fences));
        let direct: EventSet =
            starts.iter().filter(|&id| self[id].order == Order::SeqCst).collect();
        let after_fence = starts | &fences | &self.eco_before(&before_fences);
        direct | &self.sc_fences(self.hb_before(&after_fence).iter())
    }

    /// ```text
    /// scb = sb ∪ (sb \ loc); hb; (sb \ loc) ∪ (hb ∩ loc) ∪ mo ∪ rb
    /// ```
    ///
    /// Here `sb` runs on through a fork, which is what an event at the start of each thread,
    /// synchronised with its fork, would give.
    fn scb_before(&self, events: &EventSet) -> EventSet {
        let elsewhere = |events: &EventSet| self.sb_before(events, are_elsewhere);
        self.sb_before(events, |_, _| true)
            | &elsewhere(&self.hb_before(&elsewhere(events)))
            | &self.hb_at_location_before(events)
            | &self.overwritten_by(events)
    }

    /// What coherence puts before `newest` was already before all that overwrites it, and so was
    /// the first half of an update. A new cycle must therefore arrive by other program order.
    fn closes_global_cycle(&self, newest: EventId) -> bool {
        let event = &self[newest];
        let is_second_half = event.is_update() && event.is_write();
        event.previous.is_some()
            && !is_second_half
            && on_cycle(newest, |events| self.globally_before(events))
    }

    /// Preserved program order, reads-from between threads, modification order and from-read.
    fn globally_before(&self, events: &EventSet) -> EventSet {
        let foreign_source = |id: EventId| {
            if self.has_operands {
                return self.foreign_source_with_operands(id);
            }
            let source = self[id].source().or(self[id].joined());
            source.filter(|&source| self[source].thread != self[id].thread)
        };
        self.sb_before(events, |first, second| preserves(self.model, first, second))
            | &events.iter().filter_map(foreign_source).collect()
            | &self.overwritten_by(events)
    }

    /// Whether `first` comes before `second` in every interleaving that gives this graph.
    pub(super) fn precedes(&self, first: EventId, second: EventId) -> bool {
        let before = |events: &EventSet| self.hb_before(events) | &self.globally_before(events);
        reaches(first, second, before)
    }

    fn sc_fences(&self, events: impl Iterator<Item = EventId>) -> EventSet {
        events.filter(|&id| self[id].is_sc_fence()).collect()
    }

    /// The part of program order whose pairs are `related`, which must treat alike events alike.
    fn sb_before(&self, events: &EventSet, related: impl Fn(&Event, &Event) -> bool) -> EventSet {
        let mut before = EventSet::default();
        for event in events.iter().map(|id| &self[id]) {
            if self.has_operands {
                let earlier = self.before_with_operands(event);
                before.extend(earlier.filter(|&other| related(&self[other], event)));
                continue;
            }
            for other in self.earlier(event) {
                if related(&self[other], event) {
                    before.insert(other);
                }
                // The walk from `other` has already covered the rest.
                if events.contains(other) && are_alike(&self[other], event) {
                    break;
                }
            }
        }
        before
    }

    fn hb_before(&self, events: &EventSet) -> EventSet {
        let mut before = EventSet::default();
        // In increasing order, so that what is removed here returns if a later event follows it.
        for id in events.iter() {
            before.include(self.past(id));
            before.remove(id);
        }
        before
    }

    fn hb_at_location_before(&self, events: &EventSet) -> EventSet {
        let mut before = EventSet::default();
        for location in &self.locations {
            let earlier =
                self.hb_before(&location.accesses().filter(|&id| events.contains(id)).collect());
            before.extend(location.accesses().filter(|&id| earlier.contains(id)));
        }
        before
    }

    /// `eco`: the closure of reads-from, modification order and from-read.
    fn eco_before(&self, events: &EventSet) -> EventSet {
        let place = |id: EventId| (self.rank(id), self[id].is_read());
        let mut before = EventSet::default();
        for location in &self.locations {
            if let Some(latest) =
                location.accesses().filter(|&id| events.contains(id)).map(place).max()
            {
                before.extend(location.accesses().filter(|&id| place(id) < latest));
            }
        }
        before
    }

    /// `mo ∪ rb`, which is the part of `eco` that ends in a write.
    fn overwritten_by(&self, events: &EventSet) -> EventSet {
        self.eco_before(&events.iter().filter(|&id| self[id].is_write()).collect())
    }
}

fn are_alike(first: &Event, second: &Event) -> bool {
    let traits = |event: &Event| {
        (discriminant(&event.kind), event.location(), event.order, event.is_update())
    };
    traits(first) == traits(second)
}

/// The complement of `loc`. What the model has no event for, such as an allocation, orders nothing.
fn are_elsewhere(first: &Event, second: &Event) -> bool {
    let counts = |event: &Event| {
        use Kind::{Allocate, Choice, Follow, Free};
        !matches!(event.kind, Allocate { .. } | Free { .. } | Follow { .. } | Choice { .. })
    };
    let share_location = first.location().is_some() && first.location() == second.location();
    counts(first) && counts(second) && !share_location
}

/// Whether the hardware keeps two events of one thread in order.
fn preserves(model: Model, first: &Event, second: &Event) -> bool {
    let drains = |event: &Event| {
        let is_of_thread =
            matches!(event.kind, Kind::Fork { .. } | Kind::Finish | Kind::Join { .. });
        event.is_sc_fence() || event.is_update() || is_of_thread
    };
    let matters = |event: &Event| drains(event) || event.location().is_some();
    let overtakes = match model {
        Model::Tso => first.is_write() && second.is_read(),
        Model::Pso => first.is_write(),
        _ => false,
    };
    matters(first) && matters(second) && (!overtakes || drains(first) || drains(second))
}

fn on_cycle(start: EventId, before: impl Fn(&EventSet) -> EventSet) -> bool {
    reaches(start, start, before)
}

fn reaches(start: EventId, end: EventId, before: impl Fn(&EventSet) -> EventSet) -> bool {
    let mut reached = EventSet::default();
    let mut frontier = EventSet::from_iter([end]);
    while frontier.iter().next().is_some() && !reached.contains(start) {
        frontier = before(&frontier).iter().filter(|&id| reached.insert(id)).collect();
    }
    reached.contains(start)
}
