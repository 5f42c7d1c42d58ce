//! The instruction set.

use super::{Modify, Strength};
use crate::{Operator, Order};

/// A place in the code, which may be jumped to before it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub(super) usize);

/// A function, which may be called before it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionId(pub(super) u32);

/// A description of memory: a global, or what one instruction allocates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ObjectId(pub(crate) u32);

/// Operands are popped, the last one from the top, and results are pushed.
///
/// Those marked *typed* may be given a [`Scalar`](super::Scalar). Without one, they work on cells
/// and on the integers of scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction {
    /// `→ value`
    Push(i64),
    /// Pushes this many slots that hold no value. It is a fault to [`Get`](Self::Get) one.
    Reserve(usize),
    /// Pushes a slot, counted from the first argument of the current call.
    Get(usize),
    /// Copies the top into a slot, and leaves it on top.
    Set(usize),
    /// `value →`
    Pop,
    /// Drops this many values from beneath the top.
    Slide(usize),
    /// `left right → result`. *Typed* by the left operand: an unsigned result wraps, and a signed
    /// overflow, a bad shift or a zero divisor is a fault.
    Apply(Operator),
    /// `value → value`, wrapped into its *type*.
    Convert,
    /// Goes on at the label. A jump backwards makes a loop.
    Jump(Label),
    /// `condition →`
    JumpIfZero(Label),
    /// `arguments → result`. Extra arguments are dropped, and missing ones hold no value.
    Call {
        /// What to call.
        function: FunctionId,
        /// How many values it is given.
        arguments: usize,
    },
    /// `function arguments → result`, where the function is an
    /// [address](super::Builder::function_address).
    CallPointer {
        /// How many values it is given.
        arguments: usize,
    },
    /// `result →`. Ends the call, with its slots, its loops and its objects on the stack.
    Return,
    /// `result →`. Ends the thread from any depth.
    Halt,
    /// Starts to count turns. Only the loops of scripts are counted by hand.
    EnterLoop,
    /// Counts one run of the innermost counted loop's body against the bound.
    CountTurn,
    /// Ends the innermost counted loop.
    LeaveLoop,
    /// `address → value`, *typed*.
    Load(Order),
    /// `address → value`, *typed*: a plain load that takes uninitialised bytes for zeros, as the
    /// assignment of a bit-field needs.
    Peek,
    /// `address value → 0`, *typed*.
    Store(Order),
    /// `address operand → old`, *typed*. The new value wraps.
    Update(Modify, Order),
    /// `address expected desired → old succeeded`, *typed*.
    Compare {
        /// The order if it writes.
        success: Order,
        /// The order if it only reads.
        failure: Order,
        /// Whether it may fail spuriously.
        strength: Strength,
    },
    /// `→ 0`
    Fence(Order),
    /// `target source bytes → 0`. The two may overlap, and uninitialised bytes stay so.
    Copy,
    /// `target byte bytes → 0`
    Fill,
    /// `size → address`, for an object on the heap or on the stack.
    Allocate(ObjectId),
    /// `→ address` of this thread's copy of a thread-local object.
    ThreadLocal(ObjectId),
    /// `address → 0`. Anything but the start of a live object on the heap is a fault, null too.
    Free,
    /// `address → 0`. Ends an object on the stack before its call returns, unless it has ended.
    EndLocal,
    /// `→ 0` in the parent, which jumps. The child goes on with a copy of the stack.
    Fork {
        /// Where the parent goes on.
        parent: Label,
    },
    /// As [`Fork`](Self::Fork), but the parent gets a handle to [`Join`](Self::Join).
    Spawn {
        /// Where the parent goes on.
        parent: Label,
    },
    /// `handle → result`, once that thread has halted.
    Join,
    /// `→ handle` of this thread.
    CurrentThread,
    /// `address → 0`. A mutex is a cell, or four bytes, that holds 0 while it is free.
    Lock,
    /// `address → succeeded`
    TryLock,
    /// `address → 0`
    Unlock,
    /// `→ choice`. Each number below this one is explored.
    Choose(u32),
    /// As [`Choose`](Self::Choose), among the orders of unsequenced operands. An execution is
    /// counted as complete only if it always takes order 0.
    Reorder(u32),
    /// `→ 0`, or `→ 1` at most once in a thread: whether a wait ends for no reason.
    WakeEarly,
    /// `condition → 0`. The site's text, if any, is shown as the condition.
    Assert,
    /// `condition → 0`. An execution in which it is 0 is not counted, and is not a hang.
    Assume,
    /// A fault, which the site's text describes.
    Fail,
    /// Ends the program with no fault, as `exit` and `abort` do.
    Exit,
}
