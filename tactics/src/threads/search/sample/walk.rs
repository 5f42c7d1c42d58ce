//! Seeded random runs, which reach the states that lie too deep for a breadth-first search.

use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::super::{Leg, Move, Result};
use super::{Samples, leap, moves};

/// Enough steps to leap over a few loops.
const SHORT_RUN: usize = 64;

impl Samples<'_> {
    /// Takes about `steps` steps, in runs from the first states.
    pub(super) fn wander(&mut self, steps: usize) -> Result<()> {
        let starts: Vec<usize> = (0..self.len()).filter(|at| self.origins[*at].is_none()).collect();
        let locations: usize = self.machine.processes.iter().map(|p| p.exits.len()).sum();
        let (longest, mut left) = (steps / 16 + 8 * locations, steps);
        // A fault may need one particular first value, so each gets a short run.
        for &start in starts.iter().skip(1) {
            self.walk(start, longest.min(SHORT_RUN))?;
        }
        while left > 0
            && let Some(&start) = self.random.choice(&starts)
        {
            left = left.saturating_sub(1 + self.walk(start, longest)?);
        }
        Ok(())
    }

    /// Takes up to `steps` steps from the state at `index`, and says how many it took.
    pub(in super::super) fn walk(&mut self, mut index: usize, steps: usize) -> Result<usize> {
        // Some faults need a switch at every step, and some need one thread to run far ahead.
        let patience = 1 << self.random.u32(0..6);
        let (mut process, mut path) = (None, Vec::new());
        let mut visits: FxHashMap<Vec<Value>, usize> = FxHashMap::default();
        for taken in 0..steps {
            let counters = self.machine.processes.iter().map(|p| self.state(index)[p.counter]);
            if let Some(earlier) = visits.insert(counters.collect(), path.len())
                && self.random.u8(..4) == 0
                && let Some(landing) = self.repeat(index, &path[earlier..])?
            {
                (index, path, visits) = (landing, Vec::new(), FxHashMap::default());
            }
            let preferred = process.filter(|_| self.random.u32(..patience) > 0);
            let Some(step) = self.any_move(index, preferred) else { return Ok(taken) };
            process = Some(step.process);
            path.push(step.clone());
            let Some(next) = self.follow(index, step)? else { return Ok(taken) };
            index = next;
        }
        Ok(steps)
    }

    fn any_move(&mut self, index: usize, preferred: Option<usize>) -> Option<Move> {
        let count = self.machine.processes.len();
        let first = preferred.unwrap_or_else(|| self.random.usize(..count.max(1)));
        let state = &self.states[index];
        let mut choices =
            (0..count).map(|n| moves::enabled(self.machine, (first + n) % count, state));
        self.random.choice(choices.find(|moves| !moves.is_empty())?)
    }

    /// Goes round `cycle` many times at once, if each round only shifts the state.
    fn repeat(&mut self, index: usize, cycle: &[Move]) -> Result<Option<usize>> {
        let Some(leap) = leap::Leap::new(self.machine, &self.states[index], cycle) else {
            return Ok(None);
        };
        let most = leap.most();
        let times = if self.random.u8(..4) == 0 { self.random.i128(1..=most) } else { most };
        let leg = Leg { moves: cycle.to_vec(), times: times.unsigned_abs() };
        self.reach(leap.landing(times), Some((index, leg)))
    }
}
