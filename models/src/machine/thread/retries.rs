//! Failed compare-exchanges that add nothing to what a program can do.
//!
//! ```c
//! top = load(&s->top);
//! do node->next = top; while (!compare_exchange(&s->top, &top, node));
//! ```
//!
//! A failure here leaves the thread just where it would be had the load given the newer value. So
//! the execution in which it did, with the events in between deleted, stands for this one. Likewise
//! a spurious failure is of no interest if the thread comes straight back to try again.

use std::sync::Arc;

use super::Thread;
use super::turns::{Change, Mark, is_undone, takes_back};
use crate::Order;
use crate::machine::{Action, Code, Intent, Reading, Reply, Stop};

/// How many weak compare-exchanges of a thread may fail spuriously in a row.
const SPURIOUS_FAILURES: u8 = 3;
/// For how many addresses a thread remembers its last load.
const LOADS: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Retries {
    /// The latest atomic loads since the last effect, the newest last.
    loads: Vec<Arc<Load>>,
    /// The last compare-exchange, if it failed spuriously.
    failure: Option<Arc<(i64, Intent, Mark)>>,
    spurious_failures: u8,
    /// Once the thread waits: whether it would have gone on to repeat the writes of its turn.
    would_write_again: bool,
}

#[derive(Debug)]
struct Load {
    address: i64,
    order: Order,
    /// The thread as it stood before the load.
    thread: Thread,
    mark: Mark,
}

impl Retries {
    pub(super) fn looks_back(&self) -> bool {
        !self.loads.is_empty() || self.failure.is_some()
    }

    pub(super) fn forget(&mut self) {
        self.loads.clear();
        self.failure = None;
    }
}

impl Thread {
    pub(crate) fn would_write_again(&self) -> bool {
        self.turns.retries.would_write_again
    }

    pub(super) fn may_fail_spuriously(&self, code: &Code) -> bool {
        !code.has_waits() || self.turns.retries.spurious_failures < SPURIOUS_FAILURES
    }

    /// Remembers the thread as it is, if its action is an atomic load.
    pub(super) fn note_load(&mut self, code: &Code) {
        let Action::Read { address, intent: Intent::Load(order), .. } = self.action else { return };
        if !order.is_atomic()
            || self.is_alone()
            || code.flow.as_ref().is_none_or(|it| !it.may_retry)
        {
            return;
        }
        let mut loads = std::mem::take(&mut self.turns.retries.loads);
        loads.retain(|load| load.address != address);
        loads.drain(..loads.len().saturating_sub(LOADS - 1));
        let (thread, mark) = (self.clone(), self.turns.mark(Vec::new()));
        loads.push(Arc::new(Load { address, order, thread, mark }));
        self.turns.retries.loads = loads;
    }

    /// Stops a thread whose compare-exchange has failed on `value`, if it is about to go round a
    /// loop and be where it would have been had its last load of `address` given that value.
    pub(super) fn stop_if_load_would_do(
        &mut self,
        code: &Code,
        address: i64,
        failure: Order,
        value: i64,
    ) -> Result<(), Stop> {
        let load = self.turns.retries.loads.iter().find(|load| load.address == address);
        let is_no_stronger = |order: Order| {
            order.acquires() <= failure.acquires() && (order != Order::SeqCst || order == failure)
        };
        let Some(load) = load.filter(|load| is_no_stronger(load.order)).cloned() else {
            return Ok(());
        };
        let (mut failed, mut fresh) = (self.clone(), load.thread.clone());
        failed.run(code, Ok(None));
        fresh.go_on(code, Reply::of(value));
        let state = |it: &Self| (it.action, it.live_state(code, it.counter, usize::MAX));
        let is_alike = !matches!(failed.action, Action::Stop(_))
            && failed.turns.turns_ended() > self.turns.turns_ended()
            && failed.transfer.is_none()
            && state(&failed) == state(&fresh);
        if !is_alike
            || !self.is_erased_by(code, &load.mark, failed)
            || self.turns.is_watched_since(&load.mark)
        {
            return Ok(());
        }
        self.turns.retries.would_write_again = true;
        Err(Stop::Waiting { events: self.turns.events_since(&load.mark) })
    }

    /// Whether every change since `mark` is undone, or is a plain write that `ahead` overwrites
    /// before it does anything else.
    fn is_erased_by(&self, code: &Code, mark: &Mark, mut ahead: Self) -> bool {
        let Some(changes) = self.turns.changes_since(mark).filter(|it| !takes_back(it)) else {
            return false;
        };
        let mut overwritten = Vec::new();
        while let Action::Write { address, size, order: Order::NonAtomic, .. } = ahead.action
            && overwritten.len() < changes.len()
        {
            overwritten.push((address, size));
            ahead.go_on(code, Reply::NOTHING);
        }
        changes.iter().all(|&change| match change {
            Change::Wrote { address, size, order: Order::NonAtomic, .. } => {
                overwritten.contains(&(address, size))
            }
            _ => is_undone(changes, change),
        })
    }

    /// Takes note of how a read turned out. It is called before the read's result is pushed.
    pub(super) fn note_comparison(&mut self, code: &Code, at: i64, intent: Intent, read: Reading) {
        if read == Reading::Spurious && code.has_waits() {
            let mark = self.turns.mark(self.live_state(code, self.counter, usize::MAX));
            self.turns.retries.failure = Some(Arc::new((at, intent, mark)));
            self.turns.retries.spurious_failures += 1;
        } else if let Intent::Compare { .. } = intent {
            (self.turns.retries.failure, self.turns.retries.spurious_failures) = (None, 0);
        }
    }

    /// Stops a thread that is back where it was just before a spurious failure.
    pub(super) fn stop_if_retrying(
        &mut self,
        code: &Code,
        at: i64,
        intent: Intent,
    ) -> Result<(), Stop> {
        let Some(failure) = self.turns.retries.failure.clone() else { return Ok(()) };
        let (address, failed, mark) = &*failure;
        let is_back = (*address, *failed) == (at, intent)
            && self.turns.undone_since(mark).is_some_and(|changes| !takes_back(changes))
            && *mark.state == *self.live_state(code, self.counter, usize::MAX);
        if !is_back || self.turns.is_watched_since(mark) {
            return Ok(());
        }
        // The mark was made just after the failure, which belongs to the turn.
        Err(Stop::Waiting { events: self.turns.events_since(mark) + 1 })
    }
}
