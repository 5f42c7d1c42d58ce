//! Remembers where a thread goes after each reply, so that it is seldom run twice.
//!
//! A search visits very many executions, but each thread has few histories.

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use crate::graph::LocationId;
use crate::machine::{Code, Reply, Stop, Thread};

/// A paused thread, and those that it has been seen to become.
#[derive(Debug)]
pub(super) struct Memo {
    thread: Thread,
    /// A fork's child stands under no reply.
    successors: RefCell<Vec<(Option<Reply>, Rc<Memo>)>>,
    /// Where the location that it accesses was last found.
    pub location: Cell<LocationId>,
    /// Whether its access is known to be within an object that exists from the start.
    pub is_within_static: Cell<bool>,
}

impl Memo {
    pub(super) fn new(thread: Thread) -> Rc<Self> {
        let (location, is_within_static) = (Cell::new(LocationId::FIRST), Cell::new(false));
        Rc::new(Self { thread, successors: RefCell::default(), location, is_within_static })
    }

    /// The thread at its next action. What has to be remembered is added to `weight`.
    pub(super) fn after(&self, code: &Code, reply: Reply, weight: &Cell<usize>) -> Rc<Self> {
        self.successor(Some(reply), weight, || {
            let mut thread = self.thread.clone();
            thread.go_on(code, reply);
            thread
        })
    }

    pub(super) fn child(&self, code: &Code, weight: &Cell<usize>) -> Rc<Self> {
        self.successor(None, weight, || self.thread.child(code))
    }

    pub(super) fn stopped(&self, stop: Stop) -> Rc<Self> {
        Self::new(self.thread.clone().stopped(stop))
    }

    fn successor(
        &self,
        key: Option<Reply>,
        weight: &Cell<usize>,
        run: impl FnOnce() -> Thread,
    ) -> Rc<Self> {
        let mut successors = self.successors.borrow_mut();
        if let Some((_, known)) = successors.iter().find(|(other, _)| *other == key) {
            return Rc::clone(known);
        }
        let successor = Self::new(run());
        weight.set(weight.get() + successor.weight());
        successors.push((key, Rc::clone(&successor)));
        successor
    }

    /// Frees the successors in a loop, since a history can be longer than the stack is deep.
    pub(super) fn forget(&self) {
        let mut doomed = self.successors.take();
        while let Some((_, memo)) = doomed.pop() {
            if Rc::strong_count(&memo) == 1 {
                doomed.append(&mut memo.successors.borrow_mut());
            }
        }
    }
}

impl Drop for Memo {
    fn drop(&mut self) {
        self.forget();
    }
}

impl Deref for Memo {
    type Target = Thread;

    fn deref(&self) -> &Thread {
        &self.thread
    }
}
