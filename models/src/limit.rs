//! The sizes past which input is refused.

use std::fmt;

/// A limit on size. As an error, it says that the limit was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a litmus test.
    Bytes,
    /// Levels of nesting in a statement, an expression or a condition.
    Nesting,
    /// Threads in one execution.
    Threads,
    /// Events in one execution; an update is two.
    Events,
    /// Variables and unfinished calls that one thread holds at a time.
    Variables,
    /// Cells in one allocation, or in all the variables of a litmus test.
    Cells,
    /// Instructions that one thread runs in one execution.
    Instructions,
}

impl Limit {
    /// The most that is allowed.
    pub const fn maximum(self) -> usize {
        match self {
            Self::Bytes => 1 << 20,
            Self::Nesting | Self::Threads => 256,
            Self::Events => 10_000,
            Self::Variables => 8_192,
            Self::Cells => 1_000_000,
            Self::Instructions => 10_000_000,
        }
    }

    pub(crate) fn check(self, amount: usize) -> Result<(), Self> {
        if amount > self.maximum() { Err(self) } else { Ok(()) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self {
            Self::Bytes => "bytes in a litmus test",
            Self::Nesting => "levels of nesting",
            Self::Threads => "threads",
            Self::Events => "events in one execution",
            Self::Variables => "variables in one thread",
            Self::Cells => "cells of memory",
            Self::Instructions => "instructions run by one thread",
        };
        write!(f, "over the limit of {} {what}", self.maximum())
    }
}

impl std::error::Error for Limit {}
