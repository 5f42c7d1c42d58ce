//! The interpreter.

use super::loops::Loops;
use super::{
    Action, Code, CutReason, Entry, Fault, Instruction, Intent, Label, Modify, Reading, Stop,
    Writing, address,
};
use crate::Limit;

/// A thread paused before an action. Resuming makes a new one, so the search can come back.
#[derive(Clone, Debug)]
pub(crate) struct Thread {
    action: Action,
    line: u32,
    counter: usize,
    stack: Vec<i64>,
    calls: Vec<Call>,
    loops: Loops,
    /// The same in every execution; the thread's addresses are made from it.
    identity: u64,
    instructions: usize,
}

#[derive(Clone, Copy, Debug)]
struct Call {
    function: Label,
    first_slot: usize,
    return_to: usize,
}

/// Whether an instruction pauses the thread, or stops it.
type Flow = Result<Option<Action>, Stop>;

impl Thread {
    pub(crate) fn start(code: &Code, entry: &Entry) -> Self {
        let thread = Self {
            action: Action::Stop(Stop::Returned(0)),
            line: 0,
            counter: code.target(entry.start),
            stack: entry.slots.clone(),
            calls: Vec::new(),
            loops: Loops::default(),
            identity: code.target(entry.start) as u64,
            instructions: 0,
        };
        thread.run(code)
    }

    pub(crate) fn action(&self) -> Action {
        self.action
    }

    /// The source line of the action.
    pub(crate) fn line(&self) -> u32 {
        self.line
    }

    pub(crate) fn slot(&self, index: usize) -> i64 {
        self.stack[index]
    }

    /// How many instructions the thread has run.
    pub(crate) fn instructions(&self) -> usize {
        self.instructions
    }

    pub(crate) fn stopped(mut self, stop: Stop) -> Self {
        self.action = Action::Stop(stop);
        self
    }

    /// Goes on after any action but a read.
    pub(crate) fn resume(&self, code: &Code) -> Self {
        self.after_event().run(code)
    }

    /// Goes on after a read of `value`; `None` is an uninitialised cell.
    pub(crate) fn resume_read(&self, code: &Code, value: Option<i64>, reading: Reading) -> Self {
        let Action::Read { address, intent } = self.action else {
            unreachable!("only a read is given a value");
        };
        let mut next = self.after_event();
        next.loops.tally.watched_reads += u32::from(code.watched.contains(&address));
        let Some(old) = value else {
            return next.stopped(Stop::Fault(Fault::Uninitialised));
        };
        next.stack.push(old);
        if let Intent::Compare { .. } = intent {
            next.stack.push((reading == Reading::Update).into());
        }
        let written = match intent {
            Intent::Update { modify: Modify::Replace, operand, .. } => Ok(operand),
            Intent::Update { modify: Modify::Combine(operator), operand, .. } => {
                code.integers.update(operator, old, operand)
            }
            Intent::Compare { desired, .. } if reading == Reading::Update => Ok(desired),
            Intent::Compare { .. } | Intent::Load(_) => return next.run(code),
        };
        let (order, writing) = (intent.order(reading), Writing::Update);
        next.action = match written {
            Ok(value) => Action::Write { address, value, order, writing },
            Err(reason) => Action::Stop(Stop::Cut(reason)),
        };
        next
    }

    /// The thread that a fork starts. It keeps the calls, so recursion through forks is bounded.
    pub(crate) fn child(&self, code: &Code) -> Self {
        let mut child = self.clone();
        child.identity = self.fresh_number();
        child.loops = Loops::default();
        child.pop();
        child.run(code)
    }

    fn after_event(&self) -> Self {
        let mut next = self.clone();
        next.loops.tally.events += 1;
        match self.action {
            Action::Read { .. } | Action::Fence(_) | Action::Stop(_) => return next,
            Action::Write { .. } => {}
            Action::Allocate { .. } => next.loops.tally.creations += 1,
            Action::Fork { .. } => {
                next.loops.tally.creations += 1;
                next.skip_child();
            }
        }
        next.loops.tally.effects += 1;
        next
    }

    /// A fork leaves on the stack the place where its parent goes on.
    fn skip_child(&mut self) {
        self.counter = self.pop() as usize;
        self.stack.push(0);
    }

    fn fresh_number(&self) -> u64 {
        address::descendant(self.identity, self.loops.tally.creations)
    }

    fn run(mut self, code: &Code) -> Self {
        loop {
            let (instruction, line) = code.fetch(self.counter);
            self.line = line;
            self.counter += 1;
            self.instructions += 1;
            match self.check_size().and_then(|()| self.execute(code, instruction)) {
                Ok(None) => continue,
                Ok(Some(action)) => self.action = action,
                Err(stop) => self.action = Action::Stop(stop),
            }
            return self;
        }
    }

    fn check_size(&self) -> Result<(), Stop> {
        Limit::Instructions
            .check(self.instructions)
            .and(Limit::Variables.check(self.stack.len() + self.calls.len()))
            .map_err(Stop::Exceeded)
    }

    fn execute(&mut self, code: &Code, instruction: Instruction) -> Flow {
        match instruction {
            Instruction::Push(value) => self.stack.push(value),
            Instruction::Get(slot) => self.stack.push(self.stack[self.first_slot() + slot]),
            Instruction::Set(slot) => {
                let index = self.first_slot() + slot;
                self.stack[index] = self.stack[self.stack.len() - 1];
            }
            Instruction::Pop => _ = self.pop(),
            Instruction::Slide(count) => self.keep_top_at(self.stack.len() - 1 - count),
            Instruction::Apply(operator) => {
                let [left, right] = self.operands();
                let result = code.integers.apply(operator, left, right);
                self.stack.push(result.map_err(Stop::Cut)?);
            }
            Instruction::Jump(label) => self.counter = code.target(label),
            Instruction::JumpIfZero(label) => {
                if self.pop() == 0 {
                    self.counter = code.target(label);
                }
            }
            Instruction::Call { function, arguments } => self.call(code, function, arguments)?,
            Instruction::Return => self.finish_call(),
            Instruction::Halt => return Err(Stop::Returned(self.pop())),
            Instruction::EnterLoop => self.loops.enter(),
            Instruction::CountTurn => self.loops.count_turn(code.loop_bound)?,
            Instruction::WaitIfIdle => self.loops.wait_if_idle()?,
            Instruction::LeaveLoop => self.loops.leave(),
            Instruction::Assert if self.pop() == 0 => return Err(Stop::Fault(Fault::Assertion)),
            Instruction::Assert => self.stack.push(0),
            _ => return self.request(code, instruction).map(Some),
        }
        Ok(None)
    }

    /// The action of an instruction that pauses. Its result is pushed now, unless it reads.
    fn request(&mut self, code: &Code, instruction: Instruction) -> Result<Action, Stop> {
        Ok(match instruction {
            Instruction::Load(order) => {
                Action::Read { address: self.pop(), intent: Intent::Load(order) }
            }
            Instruction::Update(modify, order) => {
                let [address, operand] = self.operands();
                Action::Read { address, intent: Intent::Update { modify, operand, order } }
            }
            Instruction::Compare { success, failure, strength } => {
                let [address, expected, desired] = self.operands();
                let intent = Intent::Compare { expected, desired, success, failure, strength };
                Action::Read { address, intent }
            }
            Instruction::Store(order) => {
                let [address, value] = self.operands();
                self.stack.push(0);
                Action::Write { address, value, order, writing: Writing::Store }
            }
            Instruction::Fence(order) => {
                self.stack.push(0);
                Action::Fence(order)
            }
            Instruction::Allocate { name } => self.allocate(name)?,
            Instruction::Fork { parent } => {
                self.stack.push(code.target(parent) as i64);
                Action::Fork { ordinal: self.loops.tally.creations }
            }
            _ => unreachable!("`execute` runs every instruction that does not pause"),
        })
    }

    fn allocate(&mut self, name: u32) -> Result<Action, Stop> {
        let cells = u32::try_from(self.pop().max(0)).unwrap_or(u32::MAX);
        Limit::Cells.check(cells as usize).map_err(Stop::Exceeded)?;
        let base = address::block(self.fresh_number());
        self.stack.push(base);
        Ok(Action::Allocate { base, cells, name })
    }

    fn call(&mut self, code: &Code, function: Label, arguments: usize) -> Result<(), Stop> {
        let unfinished = self.calls.iter().filter(|call| call.function == function);
        if unfinished.count() > code.loop_bound as usize {
            return Err(Stop::Cut(CutReason::Recursion));
        }
        let first_slot = self.stack.len() - arguments;
        self.calls.push(Call { function, first_slot, return_to: self.counter });
        self.counter = code.target(function);
        Ok(())
    }

    fn finish_call(&mut self) {
        let call = self.calls.pop().expect("only a called function returns");
        self.keep_top_at(call.first_slot);
        self.counter = call.return_to;
    }

    fn first_slot(&self) -> usize {
        self.calls.last().map_or(0, |call| call.first_slot)
    }

    fn keep_top_at(&mut self, index: usize) {
        let top = self.pop();
        self.stack.truncate(index);
        self.stack.push(top);
    }

    fn pop(&mut self) -> i64 {
        self.stack.pop().expect("compiled code pushes what it pops")
    }

    fn operands<const N: usize>(&mut self) -> [i64; N] {
        let mut operands = [0; N];
        for operand in operands.iter_mut().rev() {
            *operand = self.pop();
        }
        operands
    }
}
