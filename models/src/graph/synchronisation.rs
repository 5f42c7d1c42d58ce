//! Which releases an acquire synchronises with.

use smallvec::SmallVec;

use super::{Event, EventId, Graph};
use crate::Model;

impl Graph {
    /// The release writes and fences that synchronise with `event`, but for those that come
    /// before one of them in program order, or that an earlier fence of the thread acquired.
    pub(crate) fn releases_acquired_by(&self, event: &Event) -> SmallVec<[EventId; 4]> {
        let mut releases = SmallVec::new();
        if !event.order.acquires() || !self.model.has_races() {
            return releases;
        }
        if event.is_fence() && self.has_operands {
            let reads = self.before_with_operands(event);
            releases.extend(reads.flat_map(|read| self.releases_read_by(&self[read])));
        } else if event.is_fence() {
            let earlier = self.sequenced_before(event).map(|id| &self[id]);
            for read in earlier.take_while(|other| !(other.is_fence() && other.order.acquires())) {
                releases.extend(self.releases_read_by(read));
            }
        } else {
            releases.extend(self.releases_read_by(event));
        }
        releases
    }

    /// In RC11 a fork only synchronises. In GPS+ program order runs on into the child.
    fn sequenced_before(&self, event: &Event) -> impl Iterator<Item = EventId> + use<'_> {
        let thread = event.thread;
        self.earlier(event)
            .take_while(move |&id| self.model == Model::Gps || self[id].thread == thread)
    }

    fn releases_read_by(&self, read: &Event) -> impl Iterator<Item = EventId> + use<'_> {
        let source = read.source().filter(|_| read.order.is_atomic());
        std::iter::successors(source, |&write| self.continued_by(write))
            .filter(|&write| self[write].order.is_atomic())
            .filter_map(|write| self.latest_releases[write.index()])
    }

    /// The write whose release sequences the update `write` continues.
    fn continued_by(&self, write: EventId) -> Option<EventId> {
        let write = &self[write];
        let read = write.previous.filter(|_| self.model == Model::Rc11 && write.is_update())?;
        self[read].source()
    }

    /// If `event` is a write, the latest release of its thread that it would carry to a reader.
    pub(super) fn latest_release(&self, id: EventId, event: &Event) -> Option<EventId> {
        if !event.is_write() || !self.model.has_races() {
            return None;
        }
        if event.order.releases() {
            return Some(id);
        }
        if self.has_operands {
            return self.release_with_operands(event);
        }
        for earlier in self.sequenced_before(event) {
            let other = &self[earlier];
            if other.is_fence() && other.order.releases() {
                return Some(earlier);
            }
            if self.model == Model::Rc11 && other.is_write() && other.location() == event.location()
            {
                return self.latest_releases[earlier.index()];
            }
        }
        None
    }
}
