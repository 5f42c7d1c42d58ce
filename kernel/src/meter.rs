//! A count of the work that this thread has done on terms. Limits are set on it, not on the clock.

use std::cell::Cell;

use crate::error::ensure;
use crate::{Error, Result};

/// What it counts to build a term or a literal. A look at one counts 1.
pub(crate) const BUILDING: usize = 10;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// The work that this thread has done on terms. The same calls add the same on every machine.
pub fn work() -> u64 {
    WORK.get()
}

pub(crate) fn count(units: usize) {
    WORK.set(WORK.get().saturating_add(units as u64));
}

/// Fails once the count has passed `last`.
pub(crate) fn ensure_within(last: u64) -> Result<()> {
    ensure(work() <= last, Error::Limit("the work of checking"))
}
