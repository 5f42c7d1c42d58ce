//! The nodes of an execution graph.

use crate::Order;
use crate::machine::{ObjectId, Reading, Writing};

/// An event's place in its graph. An event comes after all that it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EventId(u32);

impl EventId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ThreadId(pub u32);

impl ThreadId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocationId(pub(super) u32);

impl LocationId {
    pub(crate) const FIRST: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub thread: ThreadId,
    /// The thread's previous event or, for its first, the fork that started it.
    pub previous: Option<EventId>,
    pub order: Order,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// Without a `source`, it reads what the location held at first.
    Read {
        location: LocationId,
        source: Option<EventId>,
        reading: Reading,
    },
    /// `rank` is its place in the location's modification order, where the first value has 0.
    Write {
        location: LocationId,
        value: i64,
        writing: Writing,
        rank: u32,
    },
    Fence,
    Allocate {
        base: i64,
        cells: u32,
        object: ObjectId,
    },
    Free {
        base: i64,
    },
    Fork {
        child: ThreadId,
    },
    /// The end of a thread that can be joined.
    Finish,
    Join {
        finish: EventId,
    },
    /// It depends on a like thread's `attempt` at a shared write, but does not synchronise with it.
    Follow {
        attempt: EventId,
    },
    Choice {
        taken: u32,
    },
}

impl Event {
    pub(crate) fn location(&self) -> Option<LocationId> {
        match self.kind {
            Kind::Read { location, .. } | Kind::Write { location, .. } => Some(location),
            _ => None,
        }
    }

    pub(crate) fn source(&self) -> Option<EventId> {
        match self.kind {
            Kind::Read { source, .. } => source,
            _ => None,
        }
    }

    /// The event of another thread that this one needs, besides a fork.
    pub(crate) fn awaited(&self) -> Option<EventId> {
        match self.kind {
            Kind::Read { source, .. } => source,
            Kind::Join { finish: other } | Kind::Follow { attempt: other } => Some(other),
            _ => None,
        }
    }

    pub(crate) fn joined(&self) -> Option<EventId> {
        match self.kind {
            Kind::Join { finish } => Some(finish),
            _ => None,
        }
    }

    pub(crate) fn reading(&self) -> Option<Reading> {
        match self.kind {
            Kind::Read { reading, .. } => Some(reading),
            _ => None,
        }
    }

    /// Whether it writes, or would if its write had not been left out.
    pub(crate) fn modifies(&self) -> bool {
        self.is_write() || self.reading() == Some(Reading::Unchanged)
    }

    /// With the events that it refers to under their new names.
    pub(super) fn renamed(mut self, rename: impl Fn(EventId) -> Option<EventId>) -> Self {
        self.previous = self.previous.and_then(&rename);
        match &mut self.kind {
            Kind::Read { source, .. } => *source = source.and_then(rename),
            Kind::Join { finish: other } | Kind::Follow { attempt: other } => {
                *other = rename(*other).expect("an event is kept with its causes");
            }
            _ => {}
        }
        self
    }

    pub(crate) fn is_read(&self) -> bool {
        matches!(self.kind, Kind::Read { .. })
    }

    pub(crate) fn is_write(&self) -> bool {
        matches!(self.kind, Kind::Write { .. })
    }

    pub(crate) fn is_fence(&self) -> bool {
        matches!(self.kind, Kind::Fence)
    }

    pub(crate) fn is_sc_fence(&self) -> bool {
        self.is_fence() && self.order == Order::SeqCst
    }

    /// Whether this is either half of an update.
    pub(crate) fn is_update(&self) -> bool {
        matches!(
            self.kind,
            Kind::Read { reading: Reading::Update, .. }
                | Kind::Write { writing: Writing::Update, .. }
        )
    }
}
