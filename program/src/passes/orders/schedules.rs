//! The orders of some steps: one for each way of ordering those that conflict.
//!
//! Duplicates are pruned by Godefroid's sleep sets.

use super::steps::{Set, Step};

/// As many as six steps have that all conflict.
const SCHEDULES: usize = 720;

/// How many partial schedules may be tried.
const WORK: usize = 200_000;

struct Search<'a> {
    steps: &'a [Step],
    /// For each step, those that conflict with it and may come on either side.
    rivals: Vec<Set>,
    schedule: Vec<usize>,
    found: Vec<Vec<usize>>,
    work: usize,
}

/// `None` if there are too many.
pub(super) fn all(steps: &[Step]) -> Option<Vec<Vec<usize>>> {
    let mut rivals = vec![0; steps.len()];
    for (late, step) in steps.iter().enumerate() {
        for early in (0..late).filter(|early| !has(step.after, *early)) {
            if step.effects.conflicts(&steps[early].effects) {
                rivals[late] |= 1 << early;
                rivals[early] |= 1 << late;
            }
        }
    }
    let mut search = Search { steps, rivals, schedule: Vec::new(), found: Vec::new(), work: WORK };
    search.extend(0, 0)?;
    Some(search.found)
}

fn has(set: Set, step: usize) -> bool {
    set >> step & 1 == 1
}

impl Search<'_> {
    /// Finds the schedules that go on from `done`. Those that go on with a step that is `asleep`
    /// have been found already.
    fn extend(&mut self, done: Set, mut asleep: Set) -> Option<()> {
        self.work = self.work.checked_sub(1)?;
        if self.schedule.len() == self.steps.len() {
            self.found.push(self.schedule.clone());
            return (self.found.len() <= SCHEDULES).then_some(());
        }
        let is_ready = |it: &usize| !has(done, *it) && self.steps[*it].after & !done == 0;
        let mut ready: Vec<usize> = (0..self.steps.len()).filter(is_ready).collect();
        if let Some(free) = ready.iter().find(|it| self.rivals[**it] & !done == 0) {
            ready = vec![*free];
        }
        for step in ready {
            if !has(asleep, step) {
                self.schedule.push(step);
                self.extend(done | 1 << step, asleep & !self.rivals[step])?;
                self.schedule.pop();
                asleep |= 1 << step;
            }
        }
        Some(())
    }
}
