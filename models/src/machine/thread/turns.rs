//! Tells a loop that waits from one that works.
//!
//! A turn is *idle* if it leaves memory and the thread's live slots as it found them. Deleting it
//! from a consistent execution leaves a consistent one with the same results and no more
//! synchronisation. The thread can therefore stop there: the executions in which the turn went
//! otherwise are visited anyway. `verdict::waits` deals with the two ways in which another thread
//! could have noticed the turn: by racing with it, or by reading a write that it took back.

use std::ops::Range;
use std::sync::Arc;

use super::Thread;
use super::retries::Retries;
use crate::Order;
use crate::machine::flow::Head;
use crate::machine::{Action, Code, CutReason, Dialect, Reply, Scalar, Stop, address};

/// A turn with more changes than this is not taken for idle.
const CHANGES: usize = 64;
/// A loop that comes back to where it was within this many turns is seen to.
const PERIOD: usize = 8;

/// Something that the thread did to memory, and may yet undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Created(i64),
    Ended(i64),
    Wrote { address: i64, size: u8, old: i64, new: i64, order: Order },
}

/// What a thread has done so far.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    events: u32,
    /// Atomic accesses and forks.
    atomics: u32,
    changes: u32,
    /// Turns of any loop.
    turns: u32,
    /// What cannot be undone.
    effects: u32,
    /// Accesses to a [watched](crate::machine::code::Refinements::watched) address.
    watched: u32,
    /// Idle turns after which the thread went on because of such an access.
    idle_turns: u32,
}

/// A moment to which the thread may come back.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    tally: Tally,
    changes: usize,
    pub state: Arc<[i64]>,
}

#[derive(Clone, Debug)]
struct Loop {
    head: usize,
    /// How many calls were unfinished.
    depth: usize,
    /// The turns that count against the bound.
    turns: u32,
    start_of_turn: Mark,
    /// The starts of the turns before it, for as long as they only read.
    earlier: Vec<Mark>,
    /// The events of each turn that was taken back, since the last one that did work.
    taken_back: Vec<Range<u32>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Turns {
    tally: Tally,
    /// Those since the last effect.
    changes: Vec<Change>,
    /// The loops that the thread has been in during its unfinished calls, the innermost last.
    loops: Vec<Loop>,
    pub retries: Retries,
    pub has_woken_early: bool,
    /// Once the thread waits: whether the write of its last update was left out.
    has_skipped_write: bool,
    /// Once the thread waits: its loop's turns that were taken back, if the last one was.
    taken_back: Vec<Range<u32>>,
    /// The turns of any loop that were taken back.
    ever_taken_back: Vec<Range<u32>>,
}

impl Turns {
    pub(super) fn count_event(&mut self) {
        self.tally.events += 1;
    }

    pub(super) fn count_atomic(&mut self) {
        self.tally.atomics += 1;
    }

    pub(super) fn atomics(&self) -> u32 {
        self.tally.atomics
    }

    pub(super) fn note_access(&mut self, code: &Code, address: i64) {
        self.tally.watched += u32::from(code.refinements.watched.contains(&address));
    }

    pub(super) fn note_effect(&mut self) {
        self.tally.effects += 1;
        self.changes.clear();
        self.retries.forget();
    }

    pub(super) fn note_fork(&mut self) {
        self.count_atomic();
        self.note_effect();
    }

    pub(super) fn note(&mut self, change: Change) {
        if self.looks_back() && self.changes.len() < CHANGES {
            self.changes.push(change);
            self.tally.changes += 1;
        } else {
            self.note_effect();
        }
    }

    /// Whether the thread may come back to an earlier moment.
    pub(super) fn looks_back(&self) -> bool {
        !self.loops.is_empty() || self.retries.looks_back()
    }

    pub(super) fn leave_calls_deeper_than(&mut self, depth: usize) {
        self.loops.retain(|open| open.depth <= depth);
    }

    /// An atomic store may overwrite a value that the thread has not seen. So it counts as an
    /// effect, unless it may undo an update or is to a fresh object.
    pub(super) fn could_be_idle_after_store(&self, target: i64, order: Order) -> bool {
        let excuses = |change: &Change| match *change {
            Change::Created(base) => base == address::split(target).0,
            Change::Wrote { address, order, .. } => address == target && order.is_atomic(),
            Change::Ended(_) => false,
        };
        self.looks_back() && (!order.is_atomic() || self.changes.iter().any(excuses))
    }

    pub(super) fn mark(&self, state: Vec<i64>) -> Mark {
        Mark { tally: self.tally, changes: self.changes.len(), state: state.into() }
    }

    pub(super) fn events_since(&self, mark: &Mark) -> u32 {
        self.tally.events - mark.tally.events
    }

    pub(super) fn turns_ended(&self) -> u32 {
        self.tally.turns
    }

    /// The changes since `mark`, unless there has been an effect.
    pub(super) fn changes_since(&self, mark: &Mark) -> Option<&[Change]> {
        self.changes.get(mark.changes..).filter(|_| mark.tally.effects == self.tally.effects)
    }

    /// Whether the thread must go on after an idle turn since `mark`, which a later race may need.
    pub(super) fn is_watched_since(&mut self, mark: &Mark) -> bool {
        // Asking the mark lets an idle turn go on together with the idle turns around it.
        let is_watched = self.tally.watched != mark.tally.watched && mark.tally.idle_turns == 0;
        self.tally.idle_turns += u32::from(is_watched);
        is_watched
    }

    /// The changes since `mark`, if together they leave memory as it was.
    pub(super) fn undone_since(&self, mark: &Mark) -> Option<&[Change]> {
        self.changes_since(mark).filter(|changes| changes.iter().all(|it| is_undone(changes, *it)))
    }
}

/// Whether `changes` together leave no trace of `change`, which is one of them.
pub(super) fn is_undone(changes: &[Change], change: Change) -> bool {
    match change {
        Change::Created(base) => changes.contains(&Change::Ended(base)),
        Change::Ended(base) => changes.contains(&Change::Created(base)),
        Change::Wrote { address, .. } => is_fresh(changes, address) || cancels(changes, address),
    }
}

fn is_fresh(changes: &[Change], address: i64) -> bool {
    changes.contains(&Change::Created(address::split(address).0))
}

/// Whether the writes to `target` add up to nothing. Other threads' updates may come between.
fn cancels(changes: &[Change], target: i64) -> bool {
    let (mut sum, mut width) = (0_i64, Scalar::U64);
    for change in changes {
        if let Change::Wrote { address, size, old, new, order } = *change
            && address == target
        {
            sum = sum.wrapping_add(new.wrapping_sub(old));
            if order.is_atomic() && size > 1 {
                width = Scalar::new(size, false);
            }
        }
    }
    width.wrap(sum) == 0
}

/// Whether another thread could have read a value that was then taken back.
pub(super) fn takes_back(changes: &[Change]) -> bool {
    changes.iter().any(|change| {
        matches!(*change, Change::Wrote { address, old, new, order, .. }
            if order.is_atomic() && old != new && !is_fresh(changes, address))
    })
}

impl Thread {
    pub(crate) fn events(&self) -> u32 {
        self.turns.tally.events
    }

    pub(crate) fn has_skipped_write(&self) -> bool {
        self.turns.has_skipped_write
    }

    /// If it waits after a turn that took a write back: the numbers of its events in each such
    /// turn of that loop.
    pub(crate) fn turns_taken_back(&self) -> &[Range<u32>] {
        &self.turns.taken_back
    }

    /// Whether its event of this number is in the turn that it waits after, or in one taken back.
    pub(crate) fn was_idle_at(&self, event: u32) -> bool {
        matches!(self.action, Action::Stop(Stop::Waiting { events }) if event + events >= self.events())
            || self.turns.ever_taken_back.iter().any(|turn| turn.contains(&event))
    }

    pub(super) fn reach_head(&mut self, code: &Code, kind: Head) -> Result<(), Stop> {
        let (head, depth) = (self.counter, self.calls.len());
        let state = self.live_state(code, head, 1);
        let loops = &mut self.turns.loops;
        let Some(index) = loops.iter().rposition(|it| (it.head, it.depth) == (head, depth)) else {
            let start_of_turn = self.turns.mark(state);
            self.turns.loops.push(Loop {
                head,
                depth,
                turns: 0,
                start_of_turn,
                earlier: vec![],
                taken_back: vec![],
            });
            return Ok(());
        };
        loops.truncate(index + 1);
        let mut open = loops.remove(index);
        self.turns.tally.turns += 1;
        if !self.end_idle_turn(code, &mut open, &state)? {
            self.end_idle_cycle(&mut open, &state)?;
            let is_bounded = code.dialect == Dialect::C && kind == Head::Other;
            open.turns +=
                u32::from(is_bounded && open.start_of_turn.tally.atomics != self.turns.atomics());
            open.taken_back.clear();
            if open.turns > code.loop_bound {
                return Err(Stop::Cut(CutReason::Loop));
            }
        }
        // With no loop around this one, nothing can ask about earlier changes.
        if !self.turns.looks_back() {
            self.turns.changes.clear();
        }
        open.start_of_turn = self.turns.mark(state);
        self.turns.loops.push(open);
        Ok(())
    }

    /// Waits if the last few turns only read, and together changed nothing, as when a loop polls
    /// several slots in rotation.
    fn end_idle_cycle(&mut self, open: &mut Loop, state: &[i64]) -> Result<(), Stop> {
        let (before, now) = (open.start_of_turn.tally, self.turns.tally);
        let only_read = (before.effects, before.changes) == (now.effects, now.changes);
        if !only_read || before.events == now.events || open.earlier.len() == PERIOD {
            open.earlier.clear();
            return Ok(());
        }
        if let Some(mark) = open.earlier.iter().find(|mark| *mark.state == *state)
            && !self.turns.is_watched_since(mark)
        {
            return Err(Stop::Waiting { events: self.turns.events_since(mark) });
        }
        open.earlier.push(open.start_of_turn.clone());
        Ok(())
    }

    /// Waits if the turn was idle, or else says whether the thread goes on although it was.
    fn end_idle_turn(&mut self, code: &Code, open: &mut Loop, state: &[i64]) -> Result<bool, Stop> {
        let mark = &open.start_of_turn;
        let undone = (*mark.state == *state).then(|| self.turns.undone_since(mark)).flatten();
        // A script's loop that only writes is waiting for nothing, and is left to meet its bound.
        let may_wait = code.dialect == Dialect::C || mark.tally.atomics != self.turns.atomics();
        let undone = undone.filter(|changes| may_wait || changes.is_empty());
        let Some(is_taken_back) = undone.map(takes_back) else { return Ok(false) };
        let (before, now) = (mark.tally, self.turns.tally);
        open.earlier.clear();
        if is_taken_back {
            open.taken_back.push(before.events..now.events);
            self.turns.ever_taken_back.push(before.events..now.events);
        }
        if is_taken_back && open.taken_back.len() <= code.refinements.retries {
            return Ok(true);
        }
        if self.turns.is_watched_since(mark) {
            return Ok(true);
        }
        if is_taken_back {
            self.turns.taken_back = std::mem::take(&mut open.taken_back);
        }
        Err(Stop::Waiting { events: self.events() - before.events })
    }

    /// Stops now, if the write that is asked for changes nothing and is the last event of an idle
    /// turn. Threads that spin on a swap would otherwise be ordered in every way.
    pub(super) fn skip_write_before_waiting(&mut self, code: &Code) -> Result<(), Stop> {
        let mut ahead = self.clone();
        ahead.go_on(code, Reply::NOTHING);
        match ahead.action {
            Action::Stop(Stop::Waiting { events }) if ahead.turns.taken_back.is_empty() => {
                *self = ahead;
                self.turns.tally.events -= 1;
                self.turns.has_skipped_write = true;
                Err(Stop::Waiting { events: events - 1 })
            }
            _ => Ok(()),
        }
    }
}
