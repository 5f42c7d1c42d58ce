//! Tells a loop that waits from one that works.
//!
//! A script's variables never change, so a turn without effects leaves its thread as it found it.
//! Deleting that turn from a consistent execution leaves a consistent one with the same results
//! and no more synchronisation. The thread can therefore stop there: the executions in which the
//! turn went otherwise are visited anyway.

use super::{CutReason, Stop};

/// What a thread has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub events: u32,
    /// Writes, allocations and forks.
    pub effects: u32,
    /// Allocations and forks.
    pub creations: u32,
    /// Reads of a [watched](super::Code::watched) address.
    pub watched_reads: u32,
    /// Idle turns after which the thread went on.
    idle_turns: u32,
}

#[derive(Clone, Copy, Debug)]
struct Loop {
    turns: u32,
    before_turn: Tally,
}

/// The loops that a thread is in, the innermost last.
#[derive(Clone, Debug, Default)]
pub(super) struct Loops {
    open: Vec<Loop>,
    pub tally: Tally,
}

impl Loops {
    pub(super) fn enter(&mut self) {
        self.open.push(Loop { turns: 0, before_turn: self.tally });
    }

    pub(super) fn leave(&mut self) {
        self.open.pop();
    }

    pub(super) fn count_turn(&mut self, bound: u32) -> Result<(), Stop> {
        let innermost = self.open.last_mut().expect("turns are counted inside a loop");
        if innermost.turns == bound {
            return Err(Stop::Cut(CutReason::Loop));
        }
        innermost.turns += 1;
        Ok(())
    }

    pub(super) fn wait_if_idle(&mut self) -> Result<(), Stop> {
        let innermost = self.open.last_mut().expect("turns end inside a loop");
        let (before, now) = (innermost.before_turn, &mut self.tally);
        if now.effects == before.effects {
            // Asking `before` lets an idle turn go on together with the idle turns around it.
            if now.watched_reads == before.watched_reads || before.idle_turns > 0 {
                return Err(Stop::Waiting { events: now.events - before.events });
            }
            now.idle_turns += 1;
            innermost.turns -= 1;
        }
        innermost.before_turn = *now;
        Ok(())
    }
}
