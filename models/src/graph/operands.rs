//! Program order where it is partial: C gives no order to the two operands of an operator.
//!
//! In a graph that [has operands](Graph::has_operands), every fork starts the evaluation of one, and
//! a join ends it. Its events belong to the thread that forked it, and the fork and the join only
//! give program order its shape: they are no events of the model.

use std::collections::BTreeSet;

use super::{Event, EventId, Graph, Kind, ThreadId};
use crate::Model;

impl Event {
    fn is_structural(&self) -> bool {
        matches!(self.kind, Kind::Fork { .. } | Kind::Finish | Kind::Join { .. })
    }
}

impl Graph {
    pub(crate) fn has_operands(&self) -> bool {
        self.has_operands
    }

    /// The thread of the program that `event` belongs to.
    pub(crate) fn owner(&self, event: EventId) -> ThreadId {
        let first = self.has_operands.then(|| self.earlier(&self[event]).last()).flatten();
        self[first.unwrap_or(event)].thread
    }

    /// The accesses and fences before `event` in program order, each after all that follow it.
    pub(super) fn before_with_operands(
        &self,
        event: &Event,
    ) -> impl Iterator<Item = EventId> + use<'_> {
        let mut waiting = BTreeSet::from_iter(event.previous.filter(|_| !event.is_structural()));
        let all = std::iter::from_fn(move || {
            let latest = waiting.pop_last()?;
            waiting.extend([self[latest].previous, self[latest].joined()].into_iter().flatten());
            Some(latest)
        });
        all.filter(|&id| !self[id].is_structural())
    }

    /// The latest release that the write `event`, which is none itself, would carry to a reader.
    ///
    /// An earlier write to its location cannot answer for it, as one beside that may be a release.
    pub(super) fn release_with_operands(&self, event: &Event) -> Option<EventId> {
        let continues = |other: &Event| {
            self.model == Model::Rc11 && other.is_write() && other.location() == event.location()
        };
        let mut earlier = self.before_with_operands(event);
        earlier
            .find(|&id| self[id].order.releases() && (self[id].is_fence() || continues(&self[id])))
    }

    /// The write that the read `id` takes from another thread, or from an operand beside its own.
    pub(super) fn foreign_source_with_operands(&self, id: EventId) -> Option<EventId> {
        self[id]
            .source()
            .filter(|&source| self.before_with_operands(&self[id]).all(|it| it != source))
    }
}
