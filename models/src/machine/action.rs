//! What a thread asks of memory, and why it may stop asking.

use std::fmt;

use super::Operator;
use crate::{Limit, Order};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Read {
        address: i64,
        intent: Intent,
    },
    Write {
        address: i64,
        value: i64,
        order: Order,
        writing: Writing,
    },
    Fence(Order),
    /// `name` indexes [`Code::names`](super::Code::names).
    Allocate {
        base: i64,
        cells: u32,
        name: u32,
    },
    /// `ordinal` tells this child from the thread's others.
    Fork {
        ordinal: u32,
    },
    Stop(Stop),
}

/// What a thread means to do with the value that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intent {
    Load(Order),
    Update { modify: Modify, operand: i64, order: Order },
    Compare { expected: i64, desired: i64, success: Order, failure: Order, strength: Strength },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modify {
    Replace,
    Combine(Operator),
}

/// Whether a compare-exchange may fail although it read the expected value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    Strong,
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
}

/// The part that a write plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writing {
    Store,
    /// The second half of an update.
    Update,
}

impl Intent {
    /// The ways in which reading `value` can turn out; `None` is an uninitialised cell.
    pub(crate) fn readings(self, value: Option<i64>) -> &'static [Reading] {
        match (self, value) {
            (Self::Load(_), _) | (Self::Update { .. }, None) => &[Reading::Load],
            (Self::Update { .. }, Some(_)) => &[Reading::Update],
            (Self::Compare { expected, .. }, _) if value != Some(expected) => &[Reading::Mismatch],
            (Self::Compare { strength: Strength::Strong, .. }, _) => &[Reading::Update],
            (Self::Compare { .. }, _) => &[Reading::Update, Reading::Spurious],
        }
    }

    pub(crate) fn order(self, reading: Reading) -> Order {
        match self {
            Self::Load(order) | Self::Update { order, .. } => order,
            Self::Compare { success, .. } if reading == Reading::Update => success,
            Self::Compare { failure, .. } => failure,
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
    Cut(CutReason),
    Fault(Fault),
    Exceeded(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    BadAddress(i64),
    Uninitialised,
    Assertion,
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
}

impl fmt::Display for CutReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loop => "a loop reached its bound",
            Self::Recursion => "a recursion reached its bound",
            Self::Overflow => "a value does not fit in 64 bits",
            Self::DivisionByZero => "a divisor is zero",
            Self::AddressClash => "two allocations were given one address",
        })
    }
}
