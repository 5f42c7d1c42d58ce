//! Calls and returns.

use super::{Outcome, Thread};
use crate::machine::{Code, CutReason, Dialect, Fault, FunctionId, Stop, UNDEFINED};

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub function: FunctionId,
    pub first_slot: usize,
    pub return_to: usize,
    /// How many counted loops were open, how many objects were on the stack, and how many atomic
    /// accesses had been made, when it began.
    counted_loops: usize,
    pub locals: usize,
    atomics: u32,
}

impl Thread {
    pub(super) fn call(
        &mut self,
        code: &Code,
        function: FunctionId,
        arguments: usize,
    ) -> Result<(), Stop> {
        let callee = code.function(function);
        let start = callee.start.ok_or(Stop::Fault(Fault::BadCall))?;
        if self.recursion_depth(code, function) > code.loop_bound as usize {
            return Err(Stop::Cut(CutReason::Recursion));
        }
        let first_slot = self.stack.len() - arguments;
        self.stack.resize(first_slot + callee.parameters, UNDEFINED);
        self.calls.push(Call {
            function,
            first_slot,
            return_to: self.counter,
            counted_loops: self.counted_turns.len(),
            locals: self.objects.locals.len(),
            atomics: self.turns.atomics(),
        });
        if !callee.is_hidden {
            self.family.routine.get_or_insert(function);
        }
        self.counter = start;
        Ok(())
    }

    /// In C, a level counts only if it made an atomic access, as a turn of a loop does.
    fn recursion_depth(&self, code: &Code, function: FunctionId) -> usize {
        let unfinished = self.calls.iter().filter(|call| call.function == function);
        match code.dialect {
            Dialect::Script => unfinished.count(),
            Dialect::C if self.is_alone() => 0,
            Dialect::C => {
                let mut since = self.turns.atomics();
                let made_one = |call: &&Call| std::mem::replace(&mut since, call.atomics) != since;
                unfinished.rev().filter(made_one).count()
            }
        }
    }

    pub(super) fn call_pointer(&mut self, code: &Code, arguments: usize) -> Result<(), Stop> {
        let pointer = self.stack.remove(self.stack.len() - 1 - arguments);
        self.call(code, code.function_at(pointer).ok_or(Stop::Fault(Fault::BadCall))?, arguments)
    }

    pub(super) fn finish_call(&mut self, code: &Code) -> Outcome {
        let call = *self.calls.last().expect("only a called function returns");
        // The program ends with `main`, so no thread can find that its objects are gone.
        if self.objects.locals.len() > call.locals && code.function(call.function).name == "main" {
            self.objects.locals.truncate(call.locals);
        }
        if let Some(action) = self.end_locals_above(call.locals) {
            return Ok(Some(action));
        }
        self.calls.pop();
        self.turns.leave_calls_deeper_than(self.calls.len());
        self.counted_turns.truncate(call.counted_loops);
        self.keep_top_at(call.first_slot);
        self.counter = call.return_to;
        Ok(None)
    }

    pub(super) fn first_slot(&self) -> usize {
        self.calls.last().map_or(0, |call| call.first_slot)
    }

    /// The current instruction or, in a hidden function, the call that the user wrote.
    pub(super) fn visible_instruction(&self, code: &Code) -> usize {
        let hidden = self.calls.iter().rev().take_while(|it| code.function(it.function).is_hidden);
        hidden.last().map_or(self.current, |call| call.return_to - 1)
    }

    /// The next instruction and the live slots, of the innermost `depth` calls.
    pub(super) fn live_state(&self, code: &Code, counter: usize, depth: usize) -> Vec<i64> {
        let Some(flow) = &code.flow else { return Vec::new() };
        let (mut state, mut counter, mut end) = (Vec::new(), counter, self.stack.len());
        let calls = self.calls.iter().rev().map(|call| (call.first_slot, call.return_to));
        for (first_slot, return_to) in calls.chain([(0, 0)]).take(depth) {
            let slots = self.stack[first_slot..end].iter().enumerate();
            state.push(counter as i64);
            state.extend(slots.filter(|&(slot, _)| flow.is_live(counter, slot)).map(|(_, it)| it));
            (counter, end) = (return_to, first_slot);
        }
        state
    }
}
