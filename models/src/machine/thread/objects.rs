//! The objects that a thread makes and ends.

use super::turns::Change;
use super::{Outcome, Thread};
use crate::Limit;
use crate::machine::{Action, Code, Dialect, Lifetime, ObjectId, Stop, Storage, address};

#[derive(Clone, Debug, Default)]
pub(super) struct Objects {
    /// Those on the stack, the newest last.
    pub locals: Vec<i64>,
    thread_locals: Vec<(ObjectId, i64)>,
    /// The mutexes that the thread holds.
    pub held: Vec<i64>,
    /// While `main` runs alone, how many blocks its image has.
    pub next_block: Option<usize>,
}

impl Thread {
    pub(super) fn allocate(&mut self, code: &Code, object: ObjectId) -> Outcome {
        let size = match (self.pop(), code.dialect) {
            (size, Dialect::Script) => size.max(0) as usize,
            (size, Dialect::C) => size as usize,
        };
        let (base, action) = self.create(code, object, size)?;
        if code.object(object).storage == Storage::Stack {
            self.objects.locals.push(base);
        }
        self.request(base, action)
    }

    /// A thread's copy is made when it is first needed.
    pub(super) fn thread_local(&mut self, code: &Code, object: ObjectId) -> Outcome {
        if let Some(&(_, base)) = self.objects.thread_locals.iter().find(|it| it.0 == object) {
            self.stack.push(base);
            return Ok(None);
        }
        let (base, action) = self.create(code, object, code.object(object).bytes.len())?;
        self.objects.thread_locals.push((object, base));
        self.request(base, action)
    }

    fn create(
        &mut self,
        code: &Code,
        object: ObjectId,
        size: usize,
    ) -> Result<(i64, Action), Stop> {
        Limit::Cells.check(size).map_err(Stop::Exceeded)?;
        let number = self.family.next_number();
        let base = match (code.dialect, &mut self.objects.next_block) {
            (Dialect::Script, _) => address::block(number),
            (Dialect::C, Some(next)) => address::early(std::mem::replace(next, *next + 1)),
            // With the object mixed in, an address has one type in all executions.
            (Dialect::C, None) => {
                let number = address::descendant(number, object.0);
                address::late(address::descendant(number, code.refinements.layout))
            }
        };
        self.family.note_own(base);
        self.turns.note(Change::Created(base));
        Ok((base, Action::Allocate { base, cells: size as u32, object }))
    }

    pub(super) fn free(&mut self) -> Outcome {
        let base = self.pop();
        let action = self.end(base, Lifetime::Heap);
        self.request(0, action)
    }

    pub(super) fn end_local(&mut self) -> Outcome {
        let base = self.pop();
        let first = self.calls.last().map_or(0, |call| call.locals);
        let index = self.objects.locals.iter().skip(first).rposition(|&local| local == base);
        self.stack.push(0);
        Ok(index.map(|index| {
            self.objects.locals.remove(first + index);
            self.end(base, Lifetime::Stack)
        }))
    }

    /// Ends the newest object on the stack, unless only `count` are left. The current instruction
    /// is then run again.
    pub(super) fn end_locals_above(&mut self, count: usize) -> Option<Action> {
        let base = *self.objects.locals.get(count..)?.last()?;
        self.objects.locals.pop();
        self.counter -= 1;
        Some(self.end(base, Lifetime::Stack))
    }

    fn end(&mut self, base: i64, lifetime: Lifetime) -> Action {
        self.turns.note(Change::Ended(base));
        Action::Free { base, lifetime }
    }
}
