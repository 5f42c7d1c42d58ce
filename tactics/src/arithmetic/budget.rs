//! The limit on a search. It counts work, so that the answer is the same on every machine.

use super::{Result, Unproved};

/// The work that one search may do. A unit is about one visit to a clause or to a coefficient.
const WORK: usize = 200_000_000;

/// The work of making a term and of finding out what it means.
pub(super) const TERM: usize = 300;

/// The work that is left.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn new() -> Budget {
        Budget(WORK)
    }

    /// The work that has been done since [`Budget::new`].
    pub(super) fn spent(&self) -> usize {
        WORK - self.0
    }

    /// Sets aside at most `work` for a search within this one.
    pub(super) fn lend(&mut self, work: usize) -> Budget {
        let lent = work.min(self.0);
        self.0 -= lent;
        Budget(lent)
    }

    /// Takes back what is left of a loan.
    pub(super) fn repay(&mut self, rest: Budget) {
        self.0 += rest.0;
    }

    /// Gives up the search if less than `work` is left.
    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        let left = self.0.checked_sub(work).filter(|_| !crate::cancellation::is_requested());
        self.0 = left.ok_or(Unproved::Unknown)?;
        Ok(())
    }
}
