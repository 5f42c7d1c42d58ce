//! What a thread asks of memory, and why it may stop asking.

use std::fmt;

use super::ObjectId;
use crate::{Limit, Operator, Order};

/// What a slot or a piece of memory holds while it has no value.
pub(crate) const UNDEFINED: i64 = i64::MIN + 0x5eed_c0de_0bad_f00d;

/// An access covers `size` bytes in C, and otherwise one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Read {
        address: i64,
        size: u8,
        intent: Intent,
    },
    Write {
        address: i64,
        size: u8,
        value: i64,
        order: Order,
        writing: Writing,
    },
    Fence(Order),
    Allocate {
        base: i64,
        cells: u32,
        object: ObjectId,
    },
    Free {
        base: i64,
        lifetime: Lifetime,
    },
    /// `ordinal` tells this child from the thread's others.
    Fork {
        ordinal: u32,
    },
    /// The last event of a thread that can be joined.
    Finish,
    Join {
        handle: i64,
    },
    /// Waits until the like thread with this handle has tried its first shared write.
    Follow {
        handle: i64,
    },
    /// Asks for a number below this one.
    Choose(u32),
    Stop(Stop),
}

/// What ends an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    Heap,
    Stack,
}

/// What a thread is told of its action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reply {
    /// The value read, overwritten, joined or chosen. It may be [`UNDEFINED`].
    pub value: i64,
    pub reading: Reading,
}

impl Reply {
    pub(crate) const NOTHING: Self = Self::of(UNDEFINED);

    pub(crate) const fn of(value: i64) -> Self {
        Self { value, reading: Reading::Load }
    }
}

/// What a thread means to do with the value that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intent {
    Load(Order),
    Update { modify: Modify, operand: i64, order: Order },
    Compare { expected: i64, desired: i64, success: Order, failure: Order, strength: Strength },
}

/// What an update writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modify {
    /// Its operand.
    Replace,
    /// The old value, combined with its operand.
    Combine(Operator),
}

/// Whether a compare-exchange may fail although it read the expected value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// It may not.
    Strong,
    /// It may.
    Weak,
}

/// The part that a read plays, once its value is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    Load,
    /// The first half of an update.
    Update,
    /// A compare-exchange that read another value than it expected.
    Mismatch,
    /// A weak compare-exchange that failed for no reason.
    Spurious,
    /// An update that would write back what it read, and then wait. Its write is left out.
    Unchanged,
}

/// The part that a write plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writing {
    Store,
    /// The second half of an update.
    Update,
}

impl Intent {
    /// The ways in which reading `value` can turn out.
    pub(crate) fn readings(self, value: i64) -> &'static [Reading] {
        match (self, value) {
            (Self::Load(_), _) | (Self::Update { .. }, UNDEFINED) => &[Reading::Load],
            (Self::Update { .. }, _) => &[Reading::Update],
            (Self::Compare { expected, .. }, _) if value != expected => &[Reading::Mismatch],
            (Self::Compare { strength: Strength::Strong, .. }, _) => &[Reading::Update],
            (Self::Compare { .. }, _) => &[Reading::Update, Reading::Spurious],
        }
    }

    pub(crate) fn order(self, reading: Reading) -> Order {
        match self {
            Self::Load(order) | Self::Update { order, .. } => order,
            Self::Compare { success, failure, .. } => match reading {
                Reading::Update | Reading::Unchanged => success,
                _ => failure,
            },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Returned(i64),
    /// A turn of a loop, made of the thread's last `events`, changed nothing and would go again.
    Waiting {
        events: u32,
    },
    /// An assumption does not hold.
    Excluded,
    Exited,
    /// The access overlaps another, so the search must start again with both in pieces.
    Overlaps([i64; 4]),
    Cut(CutReason),
    Fault(Fault),
    Exceeded(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    BadAddress(i64),
    /// The object at this address ended before the first thread was started.
    Ended(i64),
    ReadOnly(i64),
    BadFree(i64),
    /// The object was freed before the first thread was started.
    FreedTwice(i64),
    /// The thread's last event read memory that has no value.
    Uninitialised,
    /// A slot has no value.
    Unset,
    Assertion,
    Overflow,
    BadShift,
    DivisionByZero,
    Relock,
    BadUnlock,
    BadJoin,
    BadCall,
    /// The site's text says what went wrong.
    Described,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BadAddress(_) => "bad address",
            Self::Ended(_) => "access to an object that has ended",
            Self::ReadOnly(_) => "write to read-only memory",
            Self::BadFree(_) | Self::FreedTwice(_) => "bad free",
            Self::Uninitialised => "read an uninitialised cell",
            Self::Unset => "read an uninitialised variable",
            Self::Assertion => "assertion fails",
            Self::Overflow => "signed overflow",
            Self::BadShift => "shift of a negative value, or by a count that is out of range",
            Self::DivisionByZero => "division by zero",
            Self::Relock => "lock of a mutex that the thread already holds",
            Self::BadUnlock => "unlock of a mutex that the thread does not hold",
            Self::BadJoin => "join of something that is not a thread, or is already joined",
            Self::BadCall => "call of something that is not a defined function",
            Self::Described => "goes wrong",
        })
    }
}

/// Why a thread was not followed to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum CutReason {
    /// A loop reached the bound.
    Loop,
    /// A recursion reached the bound.
    Recursion,
    /// A value does not fit in 64 bits.
    Overflow,
    /// A divisor is zero, so the result is not specified.
    DivisionByZero,
    /// Two allocations were given one address: about one pair in 2³⁶ is.
    AddressClash,
    /// An atomic access overlaps an access of another size, to which RC11 gives no meaning.
    MixedSizes,
}

impl fmt::Display for CutReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loop => "a loop reached its bound",
            Self::Recursion => "a recursion reached its bound",
            Self::Overflow => "a value does not fit in 64 bits",
            Self::DivisionByZero => "a divisor is zero",
            Self::AddressClash => "two allocations were given one address",
            Self::MixedSizes => "an atomic access overlaps an access of another size",
        })
    }
}
