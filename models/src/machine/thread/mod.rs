//! The interpreter: one thread, paused before an action.

mod access;
mod calls;
mod execute;
mod family;
mod objects;
mod retries;
mod transfer;
mod turns;

use super::{Action, Code, Entry, Instruction, Reply, SiteId, Stop};
use crate::Limit;
use calls::Call;
use family::Family;
use objects::Objects;
use transfer::Transfer;
use turns::Turns;

#[derive(Clone, Debug)]
pub(crate) struct Thread {
    action: Action,
    /// The instruction that asked for the action.
    current: usize,
    /// Where the user sees the action, which is outside any hidden function, and its line.
    site: SiteId,
    line: u32,
    /// The next instruction.
    counter: usize,
    stack: Vec<i64>,
    calls: Vec<Call>,
    /// The turns of each loop that is counted by hand, the innermost last.
    counted_turns: Vec<u32>,
    turns: Turns,
    objects: Objects,
    family: Family,
    transfer: Option<Box<Transfer>>,
    has_reordered: bool,
    instructions: usize,
}

/// Whether an instruction pauses the thread, or stops it.
type Outcome = Result<Option<Action>, Stop>;

impl Thread {
    pub(crate) fn start(code: &Code, entry: &Entry) -> Self {
        let (mut thread, outcome) = match code.main.clone() {
            Some(mut main) => {
                let outcome = main.read_again(code);
                (main, outcome)
            }
            None => (Self::before(code, entry), Ok(None)),
        };
        thread.run(code, outcome);
        thread
    }

    /// Starts C's `main` on an [image](super::image) that has this many blocks.
    pub(super) fn start_alone(code: &Code, blocks: usize) -> Self {
        let mut main = Self::before(code, &code.entries[0]);
        main.objects.next_block = Some(blocks);
        main.run(code, Ok(None));
        main
    }

    pub(super) fn end_solitude(&mut self) {
        self.objects.next_block = None;
    }

    fn is_alone(&self) -> bool {
        self.objects.next_block.is_some()
    }

    fn before(code: &Code, entry: &Entry) -> Self {
        let counter = code.target(entry.start);
        Self {
            action: Action::Stop(Stop::Returned(0)),
            current: counter,
            site: SiteId::default(),
            line: 0,
            counter,
            stack: entry.slots.clone(),
            calls: Vec::new(),
            counted_turns: Vec::new(),
            turns: Turns::default(),
            objects: Objects::default(),
            family: Family::of(counter as u64),
            transfer: None,
            has_reordered: false,
            instructions: 0,
        }
    }

    pub(crate) fn action(&self) -> Action {
        self.action
    }

    pub(crate) fn site(&self) -> SiteId {
        self.site
    }

    /// The source line of the action.
    pub(crate) fn line(&self) -> u32 {
        self.line
    }

    /// The instruction that asked for the action, even in a hidden function.
    pub(crate) fn operation(&self) -> SiteId {
        SiteId(self.current as u32)
    }

    fn instruction(&self, code: &Code) -> Instruction {
        code.instructions[self.current]
    }

    pub(crate) fn slot(&self, index: usize) -> i64 {
        self.stack[index]
    }

    #[cfg(test)]
    pub(crate) fn top<const N: usize>(&self) -> [i64; N] {
        *self.stack.last_chunk().unwrap()
    }

    /// How many instructions the thread has run.
    pub(crate) fn instructions(&self) -> usize {
        self.instructions
    }

    /// Roughly how many words of memory it takes.
    pub(crate) fn weight(&self) -> usize {
        let transfer = self.transfer.as_ref().map_or(0, |transfer| transfer.weight());
        size_of::<Self>() / 8 + self.stack.len() + 5 * self.calls.len() + transfer
    }

    pub(crate) fn stopped(mut self, stop: Stop) -> Self {
        self.action = Action::Stop(stop);
        self
    }

    /// Runs on from the action, which has been done, to the next.
    pub(crate) fn go_on(&mut self, code: &Code, reply: Reply) {
        self.note_load(code);
        self.turns.count_event();
        let outcome = match self.action {
            Action::Read { address, intent, .. } => self.after_read(code, address, intent, reply),
            Action::Write { .. } => self.after_write(code, reply.value),
            Action::Fork { .. } => self.after_fork(code),
            Action::Follow { .. } => Ok(self.family.deferred.take()),
            Action::Join { .. } => self.after_join(reply.value),
            Action::Choose(_) => self.after_choice(code, reply.value),
            Action::Finish => Err(Stop::Returned(self.pop())),
            Action::Fence(_) | Action::Allocate { .. } | Action::Free { .. } => Ok(None),
            Action::Stop(stop) => Err(stop),
        };
        self.run(code, outcome);
    }

    fn run(&mut self, code: &Code, mut outcome: Outcome) {
        while let Ok(None) = outcome {
            outcome = self.step(code);
        }
        self.action = match outcome {
            Ok(action) => action.unwrap_or(self.action),
            Err(stop) => Action::Stop(stop),
        };
        self.site = SiteId(self.visible_instruction(code) as u32);
        self.line = code.annotation(self.site).line;
    }

    fn step(&mut self, code: &Code) -> Outcome {
        self.instructions += 1;
        Limit::Instructions
            .check(self.instructions)
            .and(Limit::Variables.check(self.stack.len() + self.calls.len()))
            .map_err(Stop::Exceeded)?;
        if let Some(head) = code.flow.as_ref().and_then(|flow| flow.head(self.counter)) {
            self.reach_head(code, head)?;
        }
        // The `Halt` that follows `main` is shown where `main` returned.
        let is_after_main = code.has_waits() && self.counter + 1 == code.instructions.len();
        if !is_after_main {
            self.current = self.counter;
        }
        self.counter += 1;
        self.execute(code, code.instructions[self.counter - 1])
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

    fn keep_top_at(&mut self, index: usize) {
        let top = self.pop();
        self.stack.truncate(index);
        self.stack.push(top);
    }

    /// Pushes the result of an action, and asks for it.
    fn request(&mut self, result: i64, action: Action) -> Outcome {
        self.stack.push(result);
        Ok(Some(action))
    }
}
