//! Loads, stores, updates and mutexes.

use super::transfer::Transfer;
use super::turns::Change;
use super::{Outcome, Thread};
use crate::Order;
use crate::machine::arithmetic::modulo;
use crate::machine::{
    Action, Code, CutReason, Dialect, Fault, Instruction, Intent, Modify, Reading, Reply, Scalar,
    Stop, Strength, UNDEFINED, Writing,
};

const MUTEX: Scalar = Scalar::U32;

impl Thread {
    pub(super) fn load(&mut self, code: &Code, order: Order) -> Outcome {
        let (address, size) = (self.pop(), self.size(code));
        if !order.is_atomic() && code.has_seam_within(address, size) {
            return self.begin(code, Transfer::load(address, size));
        }
        self.read(code, address, Intent::Load(order))
    }

    /// The action at which `main` stopped running alone, which knew of no seams.
    pub(super) fn read_again(&mut self, code: &Code) -> Outcome {
        match self.action {
            Action::Read { address, size, intent } if code.has_seam_within(address, size) => {
                match intent {
                    Intent::Load(Order::NonAtomic) => {
                        self.begin(code, Transfer::load(address, size))
                    }
                    _ => Err(Stop::Cut(CutReason::MixedSizes)),
                }
            }
            action => Ok(Some(action)),
        }
    }

    pub(super) fn store(&mut self, code: &Code, order: Order) -> Outcome {
        let ([address, value], size) = (self.operands(), self.size(code));
        self.stack.push(0);
        if !order.is_atomic() && code.has_seam_within(address, size) {
            return self.begin(code, Transfer::store(address, size, value));
        }
        self.write(code, address, value, order)
    }

    pub(super) fn compare(
        &mut self,
        code: &Code,
        success: Order,
        failure: Order,
        strength: Strength,
    ) -> Outcome {
        let [address, expected, desired] = self.operands();
        let expected = self.stored(code, expected);
        let intent = Intent::Compare { expected, desired, success, failure, strength };
        self.stop_if_retrying(code, address, intent)?;
        self.read(code, address, intent)
    }

    pub(super) fn lock(&mut self, code: &Code) -> Outcome {
        let address = self.pop();
        if self.instruction(code) == Instruction::Lock && self.objects.held.contains(&address) {
            return Err(Stop::Fault(Fault::Relock));
        }
        let (success, failure, strength) = (Order::Acquire, Order::Relaxed, Strength::Strong);
        self.read(
            code,
            address,
            Intent::Compare { expected: 0, desired: 1, success, failure, strength },
        )
    }

    pub(super) fn unlock(&mut self, code: &Code) -> Outcome {
        let address = self.pop();
        let index = self.objects.held.iter().position(|&held| held == address);
        self.objects.held.remove(index.ok_or(Stop::Fault(Fault::BadUnlock))?);
        self.stack.push(0);
        self.write(code, address, 0, Order::Release)
    }

    pub(super) fn read(&mut self, code: &Code, address: i64, intent: Intent) -> Outcome {
        let action = Action::Read { address, size: self.size(code), intent };
        if intent != Intent::Load(Order::NonAtomic) {
            self.before_atomic(code, address)?;
        }
        match intent {
            Intent::Load(_) => Ok(Some(action)),
            _ => self.attempt(address, action),
        }
    }

    fn write(&mut self, code: &Code, address: i64, value: i64, order: Order) -> Outcome {
        let (size, value) = (self.size(code), self.stored(code, value));
        let action = Action::Write { address, size, value, order, writing: Writing::Store };
        if !order.is_atomic() {
            return Ok(Some(action));
        }
        self.before_atomic(code, address)?;
        self.attempt(address, action)
    }

    fn before_atomic(&mut self, code: &Code, address: i64) -> Result<(), Stop> {
        if code.has_seam_within(address, self.size(code)) {
            return Err(Stop::Cut(CutReason::MixedSizes));
        }
        self.family.part_from_children();
        if !self.is_alone() {
            self.turns.count_atomic();
        }
        Ok(())
    }

    /// The ways in which the read can turn out, if it finds `value`.
    pub(crate) fn readings(&self, code: &Code, intent: Intent, value: i64) -> &'static [Reading] {
        let readings = intent.readings(value);
        if self.may_fail_spuriously(code) { readings } else { &readings[..1] }
    }

    pub(super) fn after_read(
        &mut self,
        code: &Code,
        address: i64,
        intent: Intent,
        reply @ Reply { value: old, reading }: Reply,
    ) -> Outcome {
        self.turns.note_access(code, address);
        if self.transfer.is_some() {
            return self.after_piece(code, old);
        }
        let (instruction, succeeds) = (self.instruction(code), reading == Reading::Update);
        self.note_comparison(code, address, intent, reading);
        match instruction {
            Instruction::Peek if old == UNDEFINED => self.stack.push(0),
            _ if old == UNDEFINED => return Err(Stop::Fault(Fault::Uninitialised)),
            Instruction::Lock if !succeeds => return Err(Stop::Waiting { events: 1 }),
            Instruction::Lock | Instruction::TryLock => {
                self.objects.held.extend(succeeds.then_some(address));
                self.stack.push((succeeds && instruction == Instruction::TryLock).into());
            }
            Instruction::Compare { .. } => {
                self.push_typed(code, old);
                self.stack.push(succeeds.into());
            }
            _ => self.push_typed(code, old),
        }
        if !succeeds && matches!(instruction, Instruction::Compare { .. }) {
            self.stop_if_load_would_do(code, address, intent.order(reading), old)?;
        }
        if succeeds { self.second_half(code, address, intent, reply) } else { Ok(None) }
    }

    fn second_half(&mut self, code: &Code, address: i64, intent: Intent, read: Reply) -> Outcome {
        let (size, value) = (self.size(code), self.updated(code, intent, read.value)?);
        let order = intent.order(read.reading);
        self.turns.note(Change::Wrote { address, size, old: read.value, new: value, order });
        self.action = Action::Write { address, size, value, order, writing: Writing::Update };
        if value == read.value && self.turns.looks_back() && !self.is_alone() {
            self.skip_write_before_waiting(code)?;
        }
        Ok(Some(self.action))
    }

    /// What the current instruction, an update, writes over `old`.
    pub(crate) fn updated(&self, code: &Code, intent: Intent, old: i64) -> Result<i64, Stop> {
        let annotation = &code.annotations[self.current];
        let value = match intent {
            Intent::Update { modify: Modify::Combine(operator), operand, .. } => {
                match (annotation.scalar, annotation.word_size) {
                    (Some(scalar), _) => Ok(scalar.wrapping(operator, old, operand)),
                    (None, Some(size)) => modulo(size, operator, old, operand),
                    (None, None) => code.integers.apply(operator, old, operand),
                }
            }
            Intent::Update { operand: value, .. } | Intent::Compare { desired: value, .. } => {
                Ok(value)
            }
            Intent::Load(_) => Ok(old),
        };
        Ok(self.stored(code, value.map_err(Stop::Cut)?))
    }

    /// Whether the action is an update whose result nothing uses.
    pub(crate) fn discards_result(&self, code: &Code) -> bool {
        let slot = self.stack.len() - self.first_slot();
        matches!(self.instruction(code), Instruction::Update(..))
            && code.flow.as_ref().is_some_and(|flow| !flow.is_live(self.counter, slot))
    }

    /// Whether the action is a store, and the thread must be told what it overwrites.
    pub(crate) fn asks_what_it_overwrites(&self) -> bool {
        matches!(self.action, Action::Write { writing: Writing::Store, address, order, .. }
            if self.turns.could_be_idle_after_store(address, order))
    }

    pub(super) fn after_write(&mut self, code: &Code, old: i64) -> Outcome {
        let Action::Write { address, size, value: new, order, writing } = self.action else {
            unreachable!("the action is a write");
        };
        self.turns.note_access(code, address);
        if self.asks_what_it_overwrites() {
            self.turns.note(Change::Wrote { address, size, old, new, order });
        } else if writing == Writing::Store {
            self.turns.note_effect();
        }
        if self.transfer.is_some() { self.after_piece(code, new) } else { Ok(None) }
    }

    pub(crate) fn is_peeking(&self, code: &Code) -> bool {
        self.instruction(code) == Instruction::Peek
    }

    fn size(&self, code: &Code) -> u8 {
        match (code.dialect, self.instruction(code)) {
            (Dialect::Script, _) => 1,
            (_, Instruction::Lock | Instruction::TryLock | Instruction::Unlock) => MUTEX.bytes(),
            _ => self.scalar(code).map_or(8, Scalar::bytes),
        }
    }

    /// `value` as memory holds it. C's memory has bits, and no signs.
    fn stored(&self, code: &Code, value: i64) -> i64 {
        match (self.scalar(code), code.dialect) {
            (Some(scalar), Dialect::C) if value != UNDEFINED => scalar.unsigned().wrap(value),
            (Some(scalar), Dialect::Script) => scalar.wrap(value),
            _ => value,
        }
    }
}
