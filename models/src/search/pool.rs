//! Shares the search tree among the cores.
//!
//! The calling thread starts alone, so a small program costs no threads. Once the search has
//! proved long, helpers join, and whoever is busy splits its walk for whoever is idle.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Leaf;
use super::walk::{Arrival, Path, Walk};
use crate::machine::Code;
use crate::{Coverage, Limit, Options};

/// How much work a worker does between looks at the others.
const WORK_PER_POLL: u64 = 1 << 12;
const EXECUTIONS_PER_REPORT: u64 = 1 << 12;

/// Sums up executions. Each core has its own, so the sum must not depend on order or grouping.
pub(crate) trait Observer: Send {
    fn observe(&mut self, leaf: &Leaf<'_>);
    fn merge(&mut self, other: Self);
}

/// Shows every consistent execution of `code` to an observer, and merges the observers.
pub(crate) fn explore<O: Observer>(
    code: &Code,
    options: &Options<'_>,
    new_observer: impl Fn() -> O + Sync,
) -> Result<Explored<O>, Limit> {
    let pool = Pool::new(code, options);
    let observer = thread::scope(|scope| {
        let mut helpers = None;
        let help = || pool.serve(new_observer(), &mut || {});
        let mut observer = pool.serve(new_observer(), &mut || {
            // A helper that the system refuses to start is only missed for its speed.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, help).ok();
            helpers
                .get_or_insert_with(|| (1..pool.workers()).filter_map(spawn).collect::<Vec<_>>());
        });
        for helper in helpers.into_iter().flatten() {
            observer.merge(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        observer
    });
    let coverage = pool.queue().ending.unwrap_or(Ok(Coverage::Exhaustive))?;
    Ok(Explored { observer, coverage, work: pool.work.into_inner() })
}

pub(crate) struct Explored<O> {
    pub observer: O,
    pub coverage: Coverage,
    pub work: u64,
}

struct Pool<'a> {
    code: &'a Code,
    options: &'a Options<'a>,
    queue: Mutex<Queue>,
    changed: Condvar,
    executions: AtomicU64,
    work: AtomicU64,
}

#[derive(Default)]
struct Queue {
    paths: Vec<Path>,
    busy: usize,
    idle: usize,
    /// Why the search was given up, if it was.
    ending: Option<Result<Coverage, Limit>>,
}

/// Counts a worker as busy while it lives, so that a panic does not leave the others waiting.
struct Shift<'a>(&'a Pool<'a>);

impl Drop for Shift<'_> {
    fn drop(&mut self) {
        self.0.queue().busy -= 1;
        self.0.changed.notify_all();
    }
}

impl<'a> Pool<'a> {
    fn new(code: &'a Code, options: &'a Options<'a>) -> Self {
        let queue = Mutex::new(Queue { paths: vec![Path::new()], ..Queue::default() });
        Self { code, options, queue, changed: Condvar::new(), executions: 0.into(), work: 0.into() }
    }

    fn workers(&self) -> usize {
        if self.options.budget.is_some() {
            return 1;
        }
        let cores = self.options.workers.or_else(|| thread::available_parallelism().ok());
        cores.map_or(1, NonZeroUsize::get)
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve<O: Observer>(&self, mut observer: O, on_poll: &mut dyn FnMut()) -> O {
        while let Some((path, _shift)) = self.take_path() {
            let mut walk = Walk::new(self.code, self.options.model, path);
            let ending = self.finish(&mut walk, &mut observer, on_poll);
            self.work.fetch_add(walk.work, Ordering::Relaxed);
            if ending != Ok(Coverage::Exhaustive) {
                self.queue().ending.get_or_insert(ending);
            }
        }
        observer
    }

    fn take_path(&self) -> Option<(Path, Shift<'_>)> {
        let mut queue = self.queue();
        queue.idle += 1;
        let must_wait = |queue: &mut Queue| queue.paths.is_empty() && queue.busy > 0;
        let mut queue =
            self.changed.wait_while(queue, must_wait).unwrap_or_else(PoisonError::into_inner);
        queue.idle -= 1;
        let path = queue.paths.pop().filter(|_| queue.ending.is_none())?;
        queue.busy += 1;
        Some((path, Shift(self)))
    }

    fn finish(
        &self,
        walk: &mut Walk<'_>,
        observer: &mut impl Observer,
        on_poll: &mut dyn FnMut(),
    ) -> Result<Coverage, Limit> {
        let (mut unreported, mut next_poll) = (0, WORK_PER_POLL);
        let mut arrival = walk.arrive()?;
        loop {
            match arrival {
                Arrival::End => break,
                _ if self.options.budget.is_some_and(|budget| walk.work > budget) => {
                    return Ok(Coverage::OutOfBudget);
                }
                Arrival::Leaf => {
                    observer.observe(&walk.leaf());
                    unreported += 1;
                }
                Arrival::Node if walk.work >= next_poll => {
                    next_poll = walk.work + WORK_PER_POLL;
                    on_poll();
                    self.report(std::mem::take(&mut unreported));
                    self.cooperate(walk)?;
                }
                Arrival::Node => {}
            }
            arrival = walk.step()?;
        }
        self.report(unreported);
        Ok(Coverage::Exhaustive)
    }

    /// Feeds an idle worker, and fails if another has met a limit.
    fn cooperate(&self, walk: &mut Walk<'_>) -> Result<(), Limit> {
        let mut queue = self.queue();
        queue.ending.transpose()?;
        while queue.idle > queue.paths.len()
            && let Some(path) = walk.split()
        {
            queue.paths.push(path);
            self.changed.notify_one();
        }
        Ok(())
    }

    fn report(&self, executions: u64) {
        let before = self.executions.fetch_add(executions, Ordering::Relaxed);
        let now = before + executions;
        if let Some(progress) = self.options.progress
            && now / EXECUTIONS_PER_REPORT > before / EXECUTIONS_PER_REPORT
        {
            progress(now);
        }
    }
}
