//! A graph together with the threads that are building it.

use std::rc::Rc;

use super::choice::Step;
use super::revisit::Revisit;
use super::roster::Roster;
use crate::graph::{Event, EventId, Graph, Kind, LocationId, ThreadId};
use crate::machine::{Action, Code, CutReason, Fault, Stop, Thread, Writing, address};
use crate::{Limit, Model, Order};

/// How far one thread has come.
#[derive(Clone, Debug, Default)]
pub(super) struct Lane {
    /// None while the graph does not fork this thread.
    pub thread: Option<Rc<Thread>>,
    /// Its last event, or else its fork.
    pub last: Option<EventId>,
}

/// How an event came to be in the graph.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    /// The thread as it stood before the event.
    pub thread: Rc<Thread>,
    /// When the event was first added. A revisit moves a read to the end, but keeps its stamp.
    pub stamp: u64,
}

#[derive(Debug, Default)]
pub(crate) struct State {
    pub graph: Graph,
    pub(super) origins: Vec<Origin>,
    pub(super) lanes: Vec<Lane>,
    pub(super) roster: Rc<Roster>,
    /// The revisit that made this state.
    pub(super) revisit: Option<Revisit>,
    /// How many events revisits have deleted on the way here; their stamps are not used again.
    pub(super) deleted: u64,
}

impl State {
    pub(super) fn new(code: &Code, model: Model) -> Self {
        let mut state = Self { graph: Graph::new(model), ..Self::default() };
        for (ordinal, entry) in (0..).zip(&code.entries) {
            let id = state.enrol(None, ordinal);
            state.install(code, id, Thread::start(code, entry), None);
        }
        state
    }

    /// The threads that exist, in an order that depends on the program alone.
    pub(crate) fn threads(&self) -> impl Iterator<Item = (ThreadId, &Thread)> {
        let schedule = self.roster.schedule().iter();
        schedule.filter_map(|&id| Some((id, self.lanes[id.index()].thread.as_deref()?)))
    }

    pub(crate) fn thread(&self, id: ThreadId) -> &Thread {
        self.lanes[id.index()].thread.as_deref().expect("the thread has been forked")
    }

    /// The last event of a thread, or else its fork.
    pub(crate) fn last(&self, id: ThreadId) -> Option<EventId> {
        self.lanes[id.index()].last
    }

    pub(crate) fn line(&self, event: EventId) -> u32 {
        self.origins[event.index()].thread.line()
    }

    pub(super) fn stamp(&self, event: EventId) -> u64 {
        self.origins[event.index()].stamp
    }

    /// The thread that adds the next event, unless the execution is over.
    pub(super) fn next_thread(&self) -> Result<Option<ThreadId>, Limit> {
        Limit::Events.check(self.graph.len())?;
        if let Some(id) = self.revisiting_thread().or_else(|| self.updating_thread()) {
            return Ok(Some(id));
        }
        for (id, thread) in self.threads() {
            match thread.action() {
                Action::Stop(Stop::Exceeded(limit)) => return Err(limit),
                Action::Stop(_) => continue,
                Action::Fork { .. } => Limit::Threads.check(self.threads().count() + 1)?,
                _ => {}
            }
            return Ok(Some(id));
        }
        Ok(None)
    }

    fn updating_thread(&self) -> Option<ThreadId> {
        let id = self.graph[self.graph.last()?].thread;
        matches!(self.thread(id).action(), Action::Write { writing: Writing::Update, .. })
            .then_some(id)
    }

    pub(super) fn locate(&mut self, code: &Code, address: i64) -> LocationId {
        let known = self.graph.find(address);
        known.unwrap_or_else(|| self.graph.add_location(address, code.initial(address)))
    }

    /// Adds the event of thread `id`, and runs the thread to its next action.
    pub(super) fn advance(&mut self, code: &Code, id: ThreadId, step: Step) -> EventId {
        let Lane { thread, last: previous } = std::mem::take(&mut self.lanes[id.index()]);
        let thread = thread.expect("the thread has been forked");
        let (order, kind) = self.describe(id, thread.action(), step);
        let resumed = match kind {
            Kind::Read { location, source, reading } => {
                thread.resume_read(code, self.graph.value(location, source), reading)
            }
            Kind::Allocate { base, .. } if self.graph.allocation(base).is_some() => {
                Thread::clone(&thread).stopped(Stop::Cut(CutReason::AddressClash))
            }
            _ => thread.resume(code),
        };
        let stamp = self.next_stamp();
        let event = self.graph.push(Event { thread: id, previous, order, kind });
        self.install(code, id, resumed, Some(event));
        if let Kind::Fork { child } = kind {
            self.install(code, child, thread.child(code), Some(event));
        }
        self.origins.push(Origin { thread, stamp });
        event
    }

    /// Takes events back until `len` are left.
    pub(super) fn truncate(&mut self, len: usize) {
        while self.graph.len() > len
            && let (Some(event), Some(origin)) = (self.graph.pop(), self.origins.pop())
        {
            self.undo(&event, origin.thread);
        }
    }

    /// Puts the thread of `event` back to where it stood `before`.
    pub(super) fn undo(&mut self, event: &Event, before: Rc<Thread>) {
        self.lanes[event.thread.index()] = Lane { thread: Some(before), last: event.previous };
        if let Kind::Fork { child } = event.kind {
            self.lanes[child.index()] = Lane::default();
        }
    }

    fn describe(&mut self, id: ThreadId, action: Action, step: Step) -> (Order, Kind) {
        match (action, step) {
            (Action::Read { intent, .. }, Step::Read { location, source, reading }) => {
                (intent.order(reading), Kind::Read { location, source, reading })
            }
            (Action::Write { value, order, writing, .. }, Step::Write { location, rank }) => {
                (order, Kind::Write { location, value, writing, rank })
            }
            (Action::Fence(order), _) => (order, Kind::Fence),
            (Action::Allocate { base, cells, name }, _) => {
                (Order::Relaxed, Kind::Allocate { base, cells, name })
            }
            (Action::Fork { ordinal }, _) => {
                (Order::Relaxed, Kind::Fork { child: self.enrol(Some(id), ordinal) })
            }
            _ => unreachable!("a step is chosen for the action that it performs"),
        }
    }

    fn enrol(&mut self, parent: Option<ThreadId>, ordinal: u32) -> ThreadId {
        let roster = Rc::make_mut(&mut self.roster);
        let id = roster.enrol(parent, ordinal);
        self.lanes.resize_with(roster.schedule().len(), Lane::default);
        id
    }

    fn install(&mut self, code: &Code, id: ThreadId, mut thread: Thread, last: Option<EventId>) {
        if let Action::Read { address, .. } | Action::Write { address, .. } = thread.action()
            && code.initial(address).is_none()
            && !self.is_allocated(address, last)
        {
            thread = thread.stopped(Stop::Fault(Fault::BadAddress(address)));
        }
        self.lanes[id.index()] = Lane { thread: Some(Rc::new(thread)), last };
    }

    /// Only the causes of `last` count, or the answer would depend on the order of the search.
    fn is_allocated(&self, address: i64, last: Option<EventId>) -> bool {
        let (_, offset) = address::split(address);
        let known =
            self.graph.allocation(address).filter(|&id| self.graph.causes(last).contains(id));
        known.is_some_and(|id| {
            matches!(self.graph[id].kind, Kind::Allocate { cells, .. } if (0..cells.into()).contains(&offset))
        })
    }
}
