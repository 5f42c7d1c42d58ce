//! Work on all cores, within one test.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// What `work` gives for each of `items`, in order.
///
/// The threads are the caller's own. Those of a shared pool would print a failure among the output of
/// whichever test started them, where nobody sees it if that test passes.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items: Vec<T> = items.into_iter().collect();
    let work = &work;
    ThreadPoolBuilder::new().build().unwrap().install(|| items.into_par_iter().map(work).collect())
}
