//! The axioms that forbid a cycle across locations: RC11's `psc`, and those of SC, TSO and PSO.
//!
//! Each relation is a function from a set of events to the events related to one of them, so a
//! composition reads from right to left.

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

    /// What coherence puts before `newest` was already before all that overwrites it, and so was
    /// the first half of an update. A new cycle must therefore arrive by other program order.
    fn closes_global_cycle(&self, newest: EventId) -> bool {
        let event = &self[newest];
        let is_second_half = event.is_update() && event.is_write();
        event.previous.is_some()
            && !is_second_half
            && on_cycle(newest, |events| self.globally_before(events))
    }

    /// A new edge of `psc` leaves `newest` itself or an SC fence that happens before it.
    fn closes_psc_cycle(&self, newest: EventId) -> bool {
        let is_start = |&id: &EventId| {
            self[id].order == Order::SeqCst && (id == newest || self[id].is_fence())
        };
        let mut starts = self.past(newest).iter().filter(is_start);
        starts.any(|start| on_cycle(start, |events| self.psc_before(events)))
    }

    /// ```text
    /// psc = ([SC] ∪ [Fsc]; hb?); scb; ([SC] ∪ hb?; [Fsc])  ∪  [Fsc]; (hb ∪ hb; eco; hb); [Fsc]
    /// ```
    fn psc_before(&self, events: &EventSet) -> EventSet {
        let fences: EventSet = events.iter().filter(|&id| self[id].is_sc_fence()).collect();
        let before_fences = self.hb_before(&fences);
        let mut ends = events.clone();
        ends.include(before_fences.view());
        let mut starts = self.scb_before(&ends);
        let mut before: EventSet =
            starts.iter().filter(|&id| self[id].order == Order::SeqCst).collect();

        starts.extend(before_fences.iter().flat_map(|id| self.coherence_before(id)));
        starts.include(fences.view());
        before.extend(self.hb_before(&starts).iter().filter(|&id| self[id].is_sc_fence()));
        before
    }

    /// ```text
    /// scb = sb ∪ (sb \ loc); hb; (sb \ loc) ∪ (hb ∩ loc) ∪ mo ∪ rb
    /// ```
    ///
    /// Here `sb` runs on through a fork, which is what an event at the start of each thread,
    /// synchronised with its fork, would give.
    fn scb_before(&self, events: &EventSet) -> EventSet {
        let mut before =
            self.sb_elsewhere_before(&self.hb_before(&self.sb_elsewhere_before(events)));
        for id in events.iter() {
            let past = self.past(id);
            before.extend(self.earlier(&self[id]));
            before.extend(
                self.same_location(id).filter(|&other| other != id && past.contains(other)),
            );
            if self[id].is_write() {
                before.extend(self.coherence_before(id));
            }
        }
        before
    }

    /// `sb \ loc`. C has no event for an allocation, so one must not order anything.
    fn sb_elsewhere_before(&self, events: &EventSet) -> EventSet {
        let counts = |event: &Event| !matches!(event.kind, Kind::Allocate { .. });
        let mut before = EventSet::default();
        for event in events.iter().map(|id| &self[id]).filter(|event| counts(event)) {
            let elsewhere =
                |other: &Event| event.location().is_none_or(|at| other.location() != Some(at));
            before.extend(
                self.earlier(event).filter(|&id| counts(&self[id]) && elsewhere(&self[id])),
            );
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

    /// Preserved program order, reads-from between threads, modification order and from-read.
    fn globally_before(&self, events: &EventSet) -> EventSet {
        let mut before = EventSet::default();
        for id in events.iter() {
            let event = &self[id];
            before.extend(self.earlier(event).filter(|&other| self.preserves(&self[other], event)));
            before.extend(event.source().filter(|&source| self[source].thread != event.thread));
            if event.is_write() {
                before.extend(self.coherence_before(id));
            }
        }
        before
    }

    /// Whether the hardware keeps two events of one thread in order.
    fn preserves(&self, first: &Event, second: &Event) -> bool {
        let drains = |event: &Event| {
            event.is_sc_fence() || event.is_update() || matches!(event.kind, Kind::Fork { .. })
        };
        let matters = |event: &Event| drains(event) || event.location().is_some();
        let overtakes = match self.model {
            Model::Tso => first.is_write() && second.is_read(),
            Model::Pso => first.is_write(),
            _ => false,
        };
        matters(first) && matters(second) && (!overtakes || drains(first) || drains(second))
    }
}

fn on_cycle(start: EventId, before: impl Fn(&EventSet) -> EventSet) -> bool {
    let mut reached = EventSet::default();
    let mut frontier = EventSet::from_iter([start]);
    while frontier.iter().next().is_some() && !reached.contains(start) {
        frontier = before(&frontier).iter().filter(|&id| reached.insert(id)).collect();
    }
    reached.contains(start)
}
