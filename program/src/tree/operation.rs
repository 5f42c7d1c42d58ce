//! What a program can do with values, once it has computed them.

use std::rc::Rc;

use num_bigint::BigInt;
use palisade_source::Span;

use super::{Name, Order, Record, Scalar, Type};

/// An operation. The comment on each names its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `(value)`, which has this type.
    Unary(Unary, Scalar),
    /// `(left, right)`, which both have this type, except that a shift's count may have any.
    Binary(Binary, Scalar),
    /// `(value)`: to [`Scalar::Bool`] it tests for 0, and to any other type it wraps.
    Convert {
        /// The type of the operand.
        from: Scalar,
        /// The type of the result.
        to: Scalar,
    },

    /// `()`: the address of a global, or of this thread's copy of it.
    Global(Name),
    /// `()`: the address that [`erase`](crate::erase) gives a global. Only the prover has these.
    Fixed(Name, BigInt),
    /// `()`: the address of a function.
    Function(Name),
    /// `(address)`: the address of the field at this position in the record there.
    Field(Rc<Record>, usize),
    /// `(address, index)`: the address so many elements of this type further on.
    Element(Type),
    /// `(address, start)`: how many elements of this type lie between the two.
    Distance(Type),

    /// `(count)`: the address of so many new, uninitialised elements of this type.
    Allocate(Type),
    /// `(count)`: as [`Allocate`](Self::Allocate), and the elements are 0.
    AllocateZeroed(Type),
    /// `(count)`: as [`Allocate`](Self::Allocate), and they live until the function returns.
    AllocateLocal(Type),
    /// `(address)`: ends the life of what was allocated there. Null is a fault.
    Free,
    /// `(address)`
    Load(Scalar, Ordering),
    /// `(address)`: a plain load that takes uninitialised memory for 0, to write a bit-field.
    Peek(Scalar),
    /// `(address, value)`
    Store(Scalar, Ordering),
    /// `(address, operand)`: an atomic update, which gives the old value. It wraps in any type
    /// with a width. A script's `word` makes it wrap to so many bits.
    Update {
        /// The type of the location.
        ty: Scalar,
        /// What is written.
        modify: Modify,
        /// How it is ordered.
        ordering: Ordering,
        /// The bits of the word.
        word: Option<u8>,
    },
    /// `(address, expected, desired)`
    CompareExchange {
        /// The type of the location.
        ty: Scalar,
        /// The ordering if it writes.
        success: Ordering,
        /// The ordering if it only reads.
        failure: Ordering,
        /// Whether it may fail for no reason.
        strength: Strength,
        /// What it gives.
        gives: Gives,
    },
    /// `()`
    Fence(Ordering),
    /// `(target, source, size)`: copies bytes, by plain accesses.
    Copy,
    /// `(target, byte, size)`: fills bytes, by plain stores.
    Fill,

    /// `(arguments…)`
    Call(Name),
    /// `(function, arguments…)`
    CallPointer,
    /// `(handle)`: waits for a spawned thread, and gives its value.
    Join,
    /// `()`: the handle of this thread.
    CurrentThread,
    /// `(value)`: ends this thread, from any depth of calls.
    ExitThread,
    /// An operation on a mutex.
    Synchronise(Synchronisation),

    /// `(values…)`: does nothing with them.
    Discard,
    /// `()`: any number below this one.
    Choose(u32),
    /// `()`: as [`Choose`](Self::Choose), among orders of operands. 0 is from left to right.
    Reorder(u32),
    /// `()`: 1 if a wait ends for no reason, which it may, but not for ever; and otherwise 0.
    WakeEarly,
    /// `()`: a fault, which this describes.
    Fail(Name),
    /// `(test)`: a fault if the test is 0.
    Assert,
    /// `(test)`: as [`Assert`](Self::Assert), for what an operator needs, which this says in words.
    Check(&'static str),
    /// `(test)`: an execution in which the test is 0 does not count.
    Assume,
    /// `()`: ends the execution, without a fault.
    Abort,
}

/// An operator on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `!`
    Not,
    /// `-`
    Negate,
    /// `~`
    Complement,
}

/// An operator on two values. A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which is a fault for a divisor of 0. In a type with a width it rounds towards 0.
    Divide,
    /// `%`: what [`Binary::Divide`] leaves.
    Remainder,
    /// `&`, in two's complement.
    And,
    /// `|`
    Or,
    /// `^`
    Xor,
    /// `<<`, which is a fault for a count that is negative, or not below the width.
    ShiftLeft,
    /// `>>`, which rounds down, and has the faults of `<<`.
    ShiftRight,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// The lesser of the two.
    Min,
    /// The greater of the two.
    Max,
}

/// What an atomic update writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modify {
    /// The operand.
    Replace,
    /// This operator on the old value and the operand.
    Combine(Binary),
    /// `~(old & operand)`
    Nand,
}

/// Whether a compare-exchange may fail although it read the expected value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// It may not.
    Strong,
    /// It may, but not for ever.
    Weak,
}

/// What a compare-exchange gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    /// 1 if it wrote, and otherwise 0.
    Success,
    /// The value that it read.
    Old,
    /// As `Success`, and it assigns the value that it read to this register.
    Both(super::VariableId),
}

/// A memory order, and where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ordering {
    /// How strong it is.
    pub order: Order,
    /// The word that names it or implies it, if the user wrote one that `fences` could edit.
    pub word: Option<Span>,
}

impl Ordering {
    /// That of a plain access.
    pub const PLAIN: Ordering = Ordering { order: Order::NonAtomic, word: None };
}

/// What can be done with a mutex, given its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Synchronisation {
    /// `(mutex)`
    Lock,
    /// `(mutex)`: gives 1 if it took the mutex, and otherwise 0.
    TryLock,
    /// `(mutex)`
    Unlock,
}
