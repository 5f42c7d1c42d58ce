//! A graph together with the threads that are building it.

use std::cell::Cell;
use std::rc::Rc;

use super::choice::Step;
use super::memo::Memo;
use super::revisit::Revisit;
use super::roster::Roster;
use crate::graph::{Event, EventId, Graph, Kind, ThreadId};
use crate::machine::{Action, Code, CutReason, Reading, Reply, SiteId, Stop, Thread};
use crate::{Model, Order};

/// How far one thread has come.
#[derive(Clone, Debug, Default)]
pub(super) struct Lane {
    /// None while the graph does not fork this thread.
    pub thread: Option<Rc<Memo>>,
    /// Its last event, or else its fork.
    pub last: Option<EventId>,
}

/// How an event came to be in the graph.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    /// The thread as it stood before the event.
    pub thread: Rc<Memo>,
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
    /// The weight of the threads that have been [remembered](Memo) in this walk.
    pub(super) remembered: Rc<Cell<usize>>,
}

impl State {
    pub(super) fn new(code: &Code, model: Model) -> Self {
        let mut state = Self { graph: Graph::for_code(code, model), ..Self::default() };
        for (ordinal, entry) in (0..).zip(&code.entries) {
            let id = state.enrol(None, ordinal);
            state.install(code, id, Memo::new(Thread::start(code, entry)), None);
        }
        state
    }

    /// The threads that exist, in an order that depends on the program alone.
    pub(crate) fn threads(&self) -> impl Iterator<Item = (ThreadId, &Thread)> {
        let schedule = self.roster.schedule().iter();
        schedule.filter_map(|&id| Some((id, &**self.lanes[id.index()].thread.as_deref()?)))
    }

    pub(crate) fn thread(&self, id: ThreadId) -> &Thread {
        self.memo(id)
    }

    pub(super) fn memo(&self, id: ThreadId) -> &Memo {
        self.lanes[id.index()].thread.as_deref().expect("the thread has been forked")
    }

    pub(crate) fn thread_with(&self, handle: i64) -> Option<(ThreadId, &Thread)> {
        self.threads().find(|(_, thread)| thread.handle() == handle)
    }

    /// The thread of `event`, as it stood just before it.
    pub(crate) fn before(&self, event: EventId) -> &Thread {
        &self.origins[event.index()].thread
    }

    /// The events of a thread, the latest first.
    pub(crate) fn events_of(&self, id: ThreadId) -> impl Iterator<Item = EventId> + '_ {
        let chain = std::iter::successors(self.last(id), |&event| self.graph[event].previous);
        chain.take_while(move |&event| self.graph[event].thread == id)
    }

    /// The events of the turn after which a thread waits, the latest first.
    pub(crate) fn idle_turn(&self, id: ThreadId) -> impl Iterator<Item = EventId> + '_ {
        self.events_of(id).take(match self.thread(id).action() {
            Action::Stop(Stop::Waiting { events }) => events as usize,
            _ => 0,
        })
    }

    pub(crate) fn site(&self, event: EventId) -> SiteId {
        self.before(event).site()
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

    /// Adds the event of thread `id`, and runs the thread to its next action.
    pub(super) fn advance(&mut self, code: &Code, id: ThreadId, step: Step) -> EventId {
        let (order, mut kind, reply) = self.describe(id, step);
        let Lane { thread, last: previous } = std::mem::take(&mut self.lanes[id.index()]);
        let thread = thread.expect("the thread has been forked");
        let mut resumed = thread.after(code, reply, &self.remembered);
        match &mut kind {
            Kind::Read { reading, .. } if resumed.has_skipped_write() => {
                *reading = Reading::Unchanged
            }
            Kind::Allocate { base, .. } if self.graph.allocation(*base).is_some() => {
                resumed = thread.stopped(Stop::Cut(CutReason::AddressClash));
            }
            _ => {}
        }
        let stamp = self.next_stamp();
        let event = self.graph.push(Event { thread: id, previous, order, kind });
        if let Kind::Fork { child } = kind {
            self.install(code, child, thread.child(code, &self.remembered), Some(event));
        }
        self.install(code, id, resumed, Some(event));
        self.origins.push(Origin { thread, stamp });
        event
    }

    /// Drops what has been remembered of where each thread goes next.
    pub(super) fn forget(&self) {
        let lanes = self.lanes.iter().filter_map(|lane| lane.thread.as_ref());
        self.origins.iter().map(|origin| &origin.thread).chain(lanes).for_each(|it| it.forget());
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
    pub(super) fn undo(&mut self, event: &Event, before: Rc<Memo>) {
        self.lanes[event.thread.index()] = Lane { thread: Some(before), last: event.previous };
        if let Kind::Fork { child } = event.kind {
            self.lanes[child.index()] = Lane::default();
        }
    }

    fn describe(&mut self, id: ThreadId, step: Step) -> (Order, Kind, Reply) {
        let (graph, thread) = (&self.graph, self.thread(id));
        let (kind, reply) = match (thread.action(), step) {
            (Action::Read { intent, .. }, Step::Read { location, source, reading }) => {
                let reply = Reply { value: graph.content(location, source), reading };
                return (intent.order(reading), Kind::Read { location, source, reading }, reply);
            }
            (Action::Write { value, order, writing, .. }, Step::Write { location, rank }) => {
                let seen = || graph.content_at(location, graph.seen_rank(location, self.last(id)));
                let reply = if thread.asks_what_it_overwrites() {
                    Reply::of(seen())
                } else {
                    Reply::NOTHING
                };
                return (order, Kind::Write { location, value, writing, rank }, reply);
            }
            (Action::Fence(order), _) => return (order, Kind::Fence, Reply::NOTHING),
            (Action::Choose(_), Step::Choose(taken)) => {
                (Kind::Choice { taken }, Reply::of(taken.into()))
            }
            (Action::Join { handle }, _) => {
                let (finish, result) = self.ending_of(handle).expect("a join waits until it can");
                (Kind::Join { finish }, Reply::of(result))
            }
            (action, _) => (self.kind_of(id, action), Reply::NOTHING),
        };
        (Order::Relaxed, kind, reply)
    }

    /// The event of an action that needs no choice and no reply.
    fn kind_of(&mut self, id: ThreadId, action: Action) -> Kind {
        match action {
            Action::Allocate { base, cells, object } => Kind::Allocate { base, cells, object },
            Action::Free { base, .. } => Kind::Free { base },
            Action::Fork { ordinal } => Kind::Fork { child: self.enrol(Some(id), ordinal) },
            Action::Finish => Kind::Finish,
            Action::Follow { handle } => {
                Kind::Follow { attempt: self.attempt_of(handle).expect("a follower waits for it") }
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

    fn install(&mut self, code: &Code, id: ThreadId, mut thread: Rc<Memo>, last: Option<EventId>) {
        if let Err(stop) = self.validate(code, &thread, last) {
            thread = thread.stopped(stop);
        }
        self.lanes[id.index()] = Lane { thread: Some(thread), last };
    }
}
