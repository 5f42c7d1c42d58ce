//! Starting, ending and joining threads, and telling which of them are alike.
//!
//! Two children are alike if they [start](Start) in the same way. Any execution
//! can be renamed so that like threads first try to write shared memory in the order of their
//! birth, in the sense that no elder's attempt depends on a younger's. So each may
//! [follow](Action::Follow) its elder to that point. `verdict::symmetry` checks that the parent
//! does treat them alike.

use std::sync::Arc;

use super::{Objects, Outcome, Thread, Turns};
use crate::machine::{Action, Code, Dialect, Fault, FunctionId, Instruction, Stop, address};

#[derive(Clone, Debug, Default)]
pub(super) struct Family {
    /// The same in every execution; the thread's addresses are made from it.
    identity: u64,
    /// Allocations and forks so far.
    creations: u32,
    is_joinable: bool,
    /// The first function of the user's that it called.
    pub routine: Option<FunctionId>,
    joined: Vec<i64>,
    /// The state in which each recent child started, and its handle.
    children: Vec<(Arc<Start>, i64)>,
    /// The handle of the like thread that was started just before this one.
    elder: Option<i64>,
    attempt: Attempt,
    /// The action that waits behind a `Follow`.
    pub deferred: Option<Action>,
}

/// All that decides what a child does.
#[derive(Debug, PartialEq, Eq)]
enum Start {
    /// Its code, if that is only a call, with the values of its slots written in. C starts each
    /// thread so, and often at a place of its own.
    Call(Vec<Instruction>),
    /// Its first instruction and its live slots.
    State(Vec<i64>),
}

/// A thread's first attempt at an atomic write to memory that it did not allocate.
#[derive(Clone, Debug, Default)]
enum Attempt {
    #[default]
    Irrelevant,
    /// It is still to come. These are the thread's own objects.
    Ahead(Vec<i64>),
    /// It comes after this many of the thread's events.
    After(u32),
}

/// Whether `code` is one call, and pushes all that the call pops.
fn is_self_contained(code: &[Instruction]) -> bool {
    let Some((last, operands)) = code.split_last() else { return false };
    let wanted = match *last {
        Instruction::Call { arguments, .. } => arguments,
        Instruction::CallPointer { arguments } => arguments + 1,
        _ => return false,
    };
    operands.len() == wanted && operands.iter().all(|it| matches!(it, Instruction::Push(_)))
}

impl Family {
    pub(super) fn of(identity: u64) -> Self {
        Self { identity, ..Self::default() }
    }

    pub(super) fn next_number(&mut self) -> u64 {
        self.creations += 1;
        address::descendant(self.identity, self.creations - 1)
    }

    pub(super) fn note_own(&mut self, base: i64) {
        if let Attempt::Ahead(own) = &mut self.attempt {
            own.push(base);
        }
    }

    /// The thread may synchronise here, so its later children are not like the earlier ones.
    pub(super) fn part_from_children(&mut self) {
        self.children.clear();
    }
}

impl Thread {
    pub(crate) fn handle(&self) -> i64 {
        address::handle(self.family.identity)
    }

    pub(crate) fn elder(&self) -> Option<i64> {
        self.family.elder
    }

    pub(crate) fn routine(&self) -> Option<FunctionId> {
        self.family.routine
    }

    /// How many events have followed the first of its first attempt at a shared write.
    pub(crate) fn events_since_attempt(&self) -> Option<u32> {
        let Attempt::After(before) = self.family.attempt else { return None };
        self.events().checked_sub(before + 1)
    }

    /// Asks for `action`, which may write `address` atomically, once the elder has had its turn.
    pub(super) fn attempt(&mut self, address: i64, action: Action) -> Outcome {
        let is_shared = |own: &[i64]| !own.contains(&address::split(address).0);
        if !matches!(&self.family.attempt, Attempt::Ahead(own) if is_shared(own)) {
            return Ok(Some(action));
        }
        let follow = self.family.elder.map(|handle| Action::Follow { handle });
        self.family.attempt = Attempt::After(self.events() + u32::from(follow.is_some()));
        self.family.deferred = follow.and(Some(action));
        Ok(follow.or(Some(action)))
    }

    pub(super) fn fork(&mut self) -> Outcome {
        Ok(Some(Action::Fork { ordinal: self.family.creations }))
    }

    /// The thread that a fork starts. It keeps the calls, so recursion through forks is bounded.
    pub(crate) fn child(&self, code: &Code) -> Self {
        let mut family =
            Family::of(address::descendant(self.family.identity, self.family.creations));
        family.is_joinable = matches!(self.instruction(code), Instruction::Spawn { .. });
        if code.refinements.orders_like_threads {
            let start = self.start_of_child(code);
            let like = self.family.children.iter().rfind(|(other, _)| **other == start);
            family.elder = like.map(|&(_, handle)| handle);
            family.attempt = Attempt::Ahead(Vec::new());
        }
        let (turns, objects) = (Turns::default(), Objects::default());
        let mut child = Self { family, turns, objects, instructions: 0, ..self.clone() };
        child.calls.iter_mut().for_each(|call| call.locals = 0);
        child.run(code, Ok(None));
        child
    }

    fn start_of_child(&self, code: &Code) -> Start {
        let slots = &self.stack[self.first_slot()..];
        let closed = |&instruction: &Instruction| match instruction {
            Instruction::Get(slot) => slots.get(slot).copied().map(Instruction::Push),
            Instruction::Push(_) | Instruction::Call { .. } | Instruction::CallPointer { .. } => {
                Some(instruction)
            }
            _ => None,
        };
        let body =
            code.instructions[self.counter..].iter().take_while(|it| **it != Instruction::Halt);
        let call: Option<Vec<_>> = body.map(closed).collect();
        match call.filter(|call| code.dialect == Dialect::C && is_self_contained(call)) {
            Some(call) => Start::Call(call),
            None => Start::State(self.live_state(code, self.counter, 1)),
        }
    }

    pub(super) fn after_fork(&mut self, code: &Code) -> Outcome {
        let handle = address::handle(self.family.next_number());
        if code.refinements.orders_like_threads {
            self.family.children.push((self.start_of_child(code).into(), handle));
        }
        let (parent, result) = match self.instruction(code) {
            Instruction::Spawn { parent } => (parent, handle),
            Instruction::Fork { parent } => (parent, 0),
            _ => unreachable!("only these two start a thread"),
        };
        self.turns.note_fork();
        self.counter = code.target(parent);
        self.stack.push(result);
        Ok(None)
    }

    pub(super) fn halt(&mut self) -> Outcome {
        match self.end_locals_above(0) {
            None if self.family.is_joinable => Ok(Some(Action::Finish)),
            None => Err(Stop::Returned(self.pop())),
            action => Ok(action),
        }
    }

    pub(crate) fn is_joinable(&self) -> bool {
        self.family.is_joinable
    }

    pub(super) fn join(&mut self, code: &Code) -> Outcome {
        let handle = self.pop();
        if handle == self.handle() || self.family.joined.contains(&handle) {
            return Err(Stop::Fault(Fault::BadJoin));
        }
        if code.dialect == Dialect::C {
            self.family.joined.push(handle);
        }
        Ok(Some(Action::Join { handle }))
    }

    pub(super) fn after_join(&mut self, result: i64) -> Outcome {
        self.family.part_from_children();
        self.turns.note_effect();
        self.stack.push(result);
        Ok(None)
    }
}
