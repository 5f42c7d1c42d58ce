//! Shares the search tree among the cores.
//!
//! The calling thread starts alone, so a small program costs no threads. Once the search has
//! proved long, helpers join, and whoever is busy splits its walk for whoever is idle.
//!
//! A search that stops at a bug finds the same one on any number of cores. If it is met early, one
//! core goes on alone for a little longer. Otherwise it is the first in depth-first order.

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
/// The work within which a bug is met early, and how much is then spent on finding a shorter one.
const EARLY_WORK: u64 = 1 << 17;
const WORK_AFTER_BUG: u64 = 1 << 14;
const EXECUTIONS_PER_REPORT: u64 = 1 << 12;

/// Sums up executions. Each core has its own, so the sum must not depend on order or grouping.
pub(crate) trait Observer: Send {
    fn observe(&mut self, leaf: &Leaf<'_>);
    fn merge(&mut self, other: Self);

    /// Sees the start of some executions, in all of which a thread stays stopped needlessly.
    fn observe_dead_end(&mut self, _: &Leaf<'_>) {}

    fn interest(&self) -> Interest {
        Interest::Everything
    }

    /// Keeps only the bugs that `other` has seen.
    fn adopt_bugs_of(&mut self, _other: Self)
    where
        Self: Sized,
    {
    }
}

/// How much more an observer wants to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interest {
    Everything,
    UntilBug,
    /// It has seen a bug.
    Satisfied,
    /// The search must start again.
    Lost,
}

/// Shows every consistent execution of `code` to an observer, and merges the observers.
pub(crate) fn explore<O: Observer>(
    code: &Code,
    options: &Options<'_>,
    new_observer: impl Fn() -> O + Sync,
) -> Result<Explored<O>, Limit> {
    let pool = Pool::new(code, options);
    let mut observer = thread::scope(|scope| {
        let mut helpers = None;
        let help = || pool.serve(&new_observer, &mut || {});
        let mut observer = pool.serve(&new_observer, &mut || {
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
    let Queue { mut ending, first_bug, .. } = std::mem::take(&mut *pool.queue());
    if let Some(path) = first_bug {
        let mut witness = new_observer();
        witness.observe(&Walk::to_leaf(code, options.model, path).leaf());
        observer.adopt_bugs_of(witness);
        ending = Some(Ok(Ending::Satisfied));
    }
    let ending = ending.unwrap_or(Ok(Ending::Exhausted))?;
    let coverage =
        if ending == Ending::Exhausted { Coverage::Exhaustive } else { Coverage::OutOfBudget };
    let is_satisfied = ending == Ending::Satisfied;
    Ok(Explored { observer, coverage, is_satisfied, work: pool.work.into_inner() })
}

pub(crate) struct Explored<O> {
    pub observer: O,
    pub coverage: Coverage,
    /// Whether it was a bug that ended the search.
    pub is_satisfied: bool,
    pub work: u64,
}

/// Why a walk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    /// It has nothing left that is wanted.
    Exhausted,
    Satisfied,
    GivenUp,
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
    ending: Option<Result<Ending, Limit>>,
    /// No leaf after this one is wanted.
    first_bug: Option<Path>,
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

    fn serve<O: Observer>(&self, new_observer: impl Fn() -> O, on_poll: &mut dyn FnMut()) -> O {
        let mut observer = new_observer();
        while let Some((path, _shift)) = self.take_path() {
            let is_root = path.is_empty();
            let mut walk = Walk::new(self.code, self.options.model, path);
            let mut own = new_observer();
            let early =
                if is_root && own.interest() == Interest::UntilBug { EARLY_WORK } else { 0 };
            let ending = self.finish(&mut walk, &mut own, early, on_poll);
            observer.merge(own);
            self.work.fetch_add(walk.work, Ordering::Relaxed);
            if ending != Ok(Ending::Exhausted) {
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

    /// Walks on, alone for the first `early` units of work.
    fn finish(
        &self,
        walk: &mut Walk<'_>,
        observer: &mut impl Observer,
        early: u64,
        on_poll: &mut dyn FnMut(),
    ) -> Result<Ending, Limit> {
        let (mut unreported, mut next_poll, mut last_work) = (0, early.max(WORK_PER_POLL), None);
        let mut arrival = walk.arrive()?;
        loop {
            match arrival {
                Arrival::End => break,
                _ if last_work.is_some_and(|last| walk.work > last) => {
                    return Ok(Ending::Satisfied);
                }
                _ if self.options.budget.is_some_and(|budget| walk.work > budget) => {
                    return Ok(Ending::GivenUp);
                }
                Arrival::Leaf => {
                    observer.observe(&walk.leaf());
                    unreported += 1;
                }
                Arrival::DeadEnd => observer.observe_dead_end(&walk.leaf()),
                Arrival::Node if walk.work >= next_poll && last_work.is_none() => {
                    next_poll = walk.work + WORK_PER_POLL;
                    on_poll();
                    self.report(std::mem::take(&mut unreported));
                    if !self.cooperate(walk)? {
                        break;
                    }
                }
                Arrival::Node => {}
            }
            match observer.interest() {
                Interest::Lost => return Ok(Ending::GivenUp),
                Interest::Satisfied if last_work.is_some() => {}
                Interest::Satisfied if walk.work < early => {
                    last_work = Some(walk.work + WORK_AFTER_BUG)
                }
                Interest::Satisfied => {
                    self.note_bug(walk.leaf().path().collect());
                    break;
                }
                Interest::Everything | Interest::UntilBug => {}
            }
            arrival = walk.step()?;
        }
        self.report(unreported);
        Ok(Ending::Exhausted)
    }

    fn note_bug(&self, path: Path) {
        let mut queue = self.queue();
        queue.paths.retain(|other| *other < path);
        queue.first_bug = queue.first_bug.take().into_iter().chain([path]).min();
    }

    /// Feeds an idle worker, and says whether the rest of `walk` is still wanted. It fails if
    /// another has met a limit.
    fn cooperate(&self, walk: &mut Walk<'_>) -> Result<bool, Limit> {
        let mut queue = self.queue();
        if queue.ending.transpose()?.is_some() {
            return Ok(false);
        }
        if let Some(path) = &queue.first_bug {
            return Ok(!walk.is_past(path));
        }
        while queue.idle > queue.paths.len()
            && let Some(path) = walk.split()
        {
            queue.paths.push(path);
            self.changed.notify_one();
        }
        Ok(true)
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
