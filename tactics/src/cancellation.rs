//! Ending searches early, from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A switch that ends searches as if they had reached their limits. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

thread_local! {
    /// It belongs to the thread, as terms do, so that no search has to hand it on.
    static OBEYED: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

impl Cancellation {
    /// Ends the searches of each thread that obeys this switch. What they give is to be discarded.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancellation::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Makes every later search on the calling thread obey this switch.
    pub fn obey(&self) {
        OBEYED.set(Some(self.clone()));
    }
}

/// Whether this thread's searches are to end. It is asked wherever work is counted.
pub(crate) fn is_requested() -> bool {
    OBEYED.with_borrow(|obeyed| obeyed.as_ref().is_some_and(Cancellation::is_cancelled))
}
