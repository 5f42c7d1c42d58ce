//! The nodes of an execution graph.

use crate::Order;
use crate::machine::{Reading, Writing};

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
        name: u32,
    },
    Fork {
        child: ThreadId,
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
