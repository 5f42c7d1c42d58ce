//! The threads that own terms.
//!
//! Each piece of work has a new one. A thread's table of terms remembers the names of bound
//! variables, so one that lived on could judge a script otherwise than `palisade check` does.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;

use palisade_tactics::Cancellation;

use super::Event;
use super::analysis::Progress;
use super::errand::Found;
use crate::batch::STACK_BYTES;

/// What a worker sends.
pub(super) enum News {
    Progress(Progress),
    /// What an errand has found.
    Found(Found),
    Finished,
    /// It could not start, or met a bug in Palisade.
    Failed,
}

/// A worker's line to the server.
#[derive(Clone)]
pub(super) struct Reporter {
    uri: String,
    /// Tells the worker from all others.
    id: u64,
    cancellation: Cancellation,
    events: Sender<Event>,
}

impl Reporter {
    pub(super) fn is_wanted(&self) -> bool {
        !self.cancellation.is_cancelled()
    }

    /// Sends `progress`, unless a search may have been cut short on the way to it.
    pub(super) fn tell(&self, progress: Progress) {
        if self.is_wanted() {
            self.send(News::Progress(progress));
        }
    }

    /// Sends what an errand has found.
    pub(super) fn deliver(&self, found: Found) {
        self.send(News::Found(found));
    }

    fn send(&self, news: News) {
        _ = self.events.send(Event::Worker { uri: self.uri.clone(), id: self.id, news });
    }
}

/// Work under way. Dropping it cancels it.
pub(super) struct Worker(Reporter);

/// Starts workers.
pub(super) struct Workers {
    events: Sender<Event>,
    started: u64,
}

impl Workers {
    pub(super) fn new(events: Sender<Event>) -> Workers {
        Workers { events, started: 0 }
    }

    /// Starts `work` on the document `uri`. However it ends, the server is told.
    pub(super) fn start(
        &mut self,
        uri: &str,
        work: impl Fn(&Reporter) + Send + Sync + 'static,
    ) -> Worker {
        self.started += 1;
        let (cancellation, events) = (Cancellation::default(), self.events.clone());
        let reporter = Reporter { uri: uri.to_owned(), id: self.started, cancellation, events };
        let work = Arc::new(work);
        let is_started = STACK_BYTES.into_iter().any(|bytes| {
            let (work, reporter) = (Arc::clone(&work), reporter.clone());
            let body = move || {
                reporter.cancellation.obey();
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&reporter)));
                reporter.send(outcome.map_or(News::Failed, |()| News::Finished));
            };
            thread::Builder::new().stack_size(bytes).spawn(body).is_ok()
        });
        if !is_started {
            reporter.send(News::Failed);
        }
        Worker(reporter)
    }
}

impl Worker {
    pub(super) fn id(&self) -> u64 {
        self.0.id
    }

    pub(super) fn cancel(&self) {
        self.0.cancellation.cancel();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel();
    }
}
