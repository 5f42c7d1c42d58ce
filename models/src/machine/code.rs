//! Compiled programs.

use std::collections::BTreeSet;

use super::{Integers, Modify, Operator, Strength, address};
use crate::Order;

/// A place in the code, which may be jumped to before it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(usize);

/// Operands are popped, the last one from the top, and results are pushed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    Push(i64),
    /// Pushes a slot, counted from the start of the current call.
    Get(usize),
    /// Copies the top into a slot.
    Set(usize),
    Pop,
    /// Drops this many values from beneath the top.
    Slide(usize),
    Apply(Operator),
    Jump(Label),
    JumpIfZero(Label),
    Call {
        function: Label,
        arguments: usize,
    },
    Return,
    /// Ends the thread with the top as its result.
    Halt,
    EnterLoop,
    /// Counts one run of the innermost loop's body against the bound.
    CountTurn,
    /// Waits for ever if the innermost loop has had no effect since it last came here.
    WaitIfIdle,
    LeaveLoop,
    /// `address → value`
    Load(Order),
    /// `address value → 0`
    Store(Order),
    /// `address operand → old`
    Update(Modify, Order),
    /// `address expected desired → old succeeded`
    Compare {
        success: Order,
        failure: Order,
        strength: Strength,
    },
    /// `→ 0`
    Fence(Order),
    /// `cells → address`
    Allocate {
        name: u32,
    },
    /// `→ 0` in the parent, which jumps. The child goes on with a copy of the stack.
    Fork {
        parent: Label,
    },
    /// `condition → 0`
    Assert,
}

/// A thread that exists from the start.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub start: Label,
    pub slots: Vec<i64>,
}

/// A block of memory that exists from the start.
#[derive(Clone, Debug)]
pub(crate) struct Global {
    pub name: String,
    pub base: i64,
    pub cells: Vec<i64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Code {
    /// Each instruction with its source line.
    instructions: Vec<(Instruction, u32)>,
    labels: Vec<usize>,
    pub entries: Vec<Entry>,
    /// In order of address.
    pub globals: Vec<Global>,
    /// What to call allocations.
    pub names: Vec<String>,
    pub integers: Integers,
    pub loop_bound: u32,
    /// Each thread may go on after one idle turn of a loop that read one of these addresses.
    pub watched: BTreeSet<i64>,
}

impl Code {
    pub(crate) fn new(integers: Integers, loop_bound: u32) -> Self {
        Self {
            instructions: Vec::new(),
            labels: Vec::new(),
            entries: Vec::new(),
            globals: Vec::new(),
            names: Vec::new(),
            integers,
            loop_bound,
            watched: BTreeSet::new(),
        }
    }

    pub(crate) fn emit(&mut self, instruction: Instruction, line: u32) {
        self.instructions.push((instruction, line));
    }

    /// A label for the next instruction, until [`place`](Self::place) moves it.
    pub(crate) fn label(&mut self) -> Label {
        self.labels.push(self.instructions.len());
        Label(self.labels.len() - 1)
    }

    pub(crate) fn place(&mut self, label: Label) {
        self.labels[label.0] = self.instructions.len();
    }

    pub(super) fn target(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    pub(super) fn fetch(&self, counter: usize) -> (Instruction, u32) {
        self.instructions[counter]
    }

    /// The global nearest to `address`, and the distance from its start.
    pub(crate) fn global(&self, address: i64) -> Option<(&Global, i64)> {
        let (base, offset) = address::split(address);
        let index = self.globals.binary_search_by_key(&base, |global| global.base).ok()?;
        Some((&self.globals[index], offset))
    }

    /// The first value of `address`, if it is a cell of a global.
    pub(crate) fn initial(&self, address: i64) -> Option<i64> {
        let (global, offset) = self.global(address)?;
        global.cells.get(usize::try_from(offset).ok()?).copied()
    }
}
