//! What each instruction does.

use super::{Outcome, Thread};
use crate::machine::{
    Action, Code, CutReason, Fault, Instruction, Intent, Scalar, Stop, UNDEFINED,
};
use crate::{Operator, Order};

impl Thread {
    pub(super) fn execute(&mut self, code: &Code, instruction: Instruction) -> Outcome {
        match instruction {
            Instruction::Push(value) => self.stack.push(value),
            Instruction::Reserve(count) => self.stack.resize(self.stack.len() + count, UNDEFINED),
            Instruction::Get(slot) => match self.stack[self.first_slot() + slot] {
                UNDEFINED => return Err(Stop::Fault(Fault::Unset)),
                value => self.stack.push(value),
            },
            Instruction::Set(slot) => {
                let index = self.first_slot() + slot;
                self.stack[index] = self.stack[self.stack.len() - 1];
            }
            Instruction::Pop => _ = self.pop(),
            Instruction::Slide(count) => self.keep_top_at(self.stack.len() - 1 - count),
            Instruction::Apply(operator) => self.apply(code, operator)?,
            Instruction::Convert => {
                let value = self.pop();
                self.push_typed(code, value);
            }
            Instruction::Jump(label) => self.counter = code.target(label),
            Instruction::JumpIfZero(label) => {
                if self.pop() == 0 {
                    self.counter = code.target(label);
                }
            }
            Instruction::Call { function, arguments } => self.call(code, function, arguments)?,
            Instruction::CallPointer { arguments } => self.call_pointer(code, arguments)?,
            Instruction::Return => return self.finish_call(code),
            Instruction::Halt => return self.halt(),
            Instruction::EnterLoop => self.counted_turns.push(0),
            Instruction::CountTurn => self.count_turn(code)?,
            Instruction::LeaveLoop => _ = self.counted_turns.pop(),
            Instruction::Load(order) => return self.load(code, order),
            Instruction::Peek => return self.load(code, Order::NonAtomic),
            Instruction::Store(order) => return self.store(code, order),
            Instruction::Update(modify, order) => {
                let [address, operand] = self.operands();
                return self.read(code, address, Intent::Update { modify, operand, order });
            }
            Instruction::Compare { success, failure, strength } => {
                return self.compare(code, success, failure, strength);
            }
            Instruction::Fence(order) => {
                self.family.part_from_children();
                return self.request(0, Action::Fence(order));
            }
            Instruction::Copy => return self.copy(code),
            Instruction::Fill => return self.fill(code),
            Instruction::Allocate(object) => return self.allocate(code, object),
            Instruction::ThreadLocal(object) => return self.thread_local(code, object),
            Instruction::Free => return self.free(),
            Instruction::EndLocal => return self.end_local(),
            Instruction::Fork { .. } | Instruction::Spawn { .. } => return self.fork(),
            Instruction::Join => return self.join(code),
            Instruction::CurrentThread => self.stack.push(self.handle()),
            Instruction::Lock | Instruction::TryLock => return self.lock(code),
            Instruction::Unlock => return self.unlock(code),
            Instruction::Choose(0 | 1) | Instruction::Reorder(0 | 1) => self.stack.push(0),
            Instruction::Choose(options) | Instruction::Reorder(options) => {
                return Ok(Some(Action::Choose(options)));
            }
            Instruction::WakeEarly if self.turns.has_woken_early => self.stack.push(0),
            Instruction::WakeEarly => return Ok(Some(Action::Choose(2))),
            Instruction::Assert if self.pop() == 0 => return Err(Stop::Fault(Fault::Assertion)),
            Instruction::Assume if self.pop() == 0 => return Err(Stop::Excluded),
            Instruction::Assert | Instruction::Assume => self.stack.push(0),
            Instruction::Fail => return Err(Stop::Fault(Fault::Described)),
            Instruction::Exit => return Err(Stop::Exited),
        }
        Ok(None)
    }

    pub(super) fn after_choice(&mut self, code: &Code, choice: i64) -> Outcome {
        if self.instruction(code) == Instruction::WakeEarly && choice == 1 {
            self.turns.has_woken_early = true;
            self.turns.note_effect();
        }
        self.has_reordered |=
            matches!(self.instruction(code), Instruction::Reorder(_)) && choice > 0;
        self.stack.push(choice);
        Ok(None)
    }

    /// Whether it has taken unsequenced operands in any order but the first.
    pub(crate) fn has_reordered(&self) -> bool {
        self.has_reordered
    }

    /// The type of the current instruction.
    pub(super) fn scalar(&self, code: &Code) -> Option<Scalar> {
        code.annotations[self.current].scalar
    }

    /// Pushes `value`, wrapped into the type of the current instruction.
    pub(super) fn push_typed(&mut self, code: &Code, value: i64) {
        self.stack.push(self.scalar(code).map_or(value, |scalar| scalar.wrap(value)));
    }

    fn apply(&mut self, code: &Code, operator: Operator) -> Result<(), Stop> {
        let [left, right] = self.operands();
        self.stack.push(match self.scalar(code) {
            Some(scalar) => scalar.apply(operator, left, right).map_err(Stop::Fault)?,
            None => code.integers.apply(operator, left, right).map_err(Stop::Cut)?,
        });
        Ok(())
    }

    fn count_turn(&mut self, code: &Code) -> Result<(), Stop> {
        let turns = self.counted_turns.last_mut().expect("turns are counted inside a loop");
        if *turns >= code.loop_bound {
            return Err(Stop::Cut(CutReason::Loop));
        }
        *turns += 1;
        Ok(())
    }
}
