//! Learning from a conflict, at its first unique implication point.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{ClauseId, Lit, Origin, Progress, Sat};

/// How many learned clauses are watched before the worse half is dropped.
const REMEMBERED: usize = 4_000;

/// A clause that spans no more levels than this is never dropped.
const GLUE: usize = 3;

/// The part of the implication graph that leads to a conflict.
#[derive(Default)]
struct Analysis {
    /// The false literals of earlier levels, which go into the clause.
    earlier: Vec<Lit>,
    /// The variables whose reasons stand in for them.
    resolved: Vec<usize>,
    /// Every variable that has been reached.
    marked: Vec<usize>,
    /// How many variables of the conflict's level are marked and not yet resolved.
    open: usize,
}

impl Sat {
    /// Learns a clause from `conflict` and jumps back to where it propagates.
    pub(in crate::arithmetic) fn learn(&mut self, conflict: ClauseId) -> Progress {
        self.conflicts += 1;
        let level = self.lits(conflict).iter().map(|lit| self.level_of(*lit)).max().unwrap_or(0);
        self.backtrack(level);
        if level == 0 {
            self.shorten(conflict, Vec::new());
            return Progress::Refuted;
        }
        let mut analysis = Analysis::default();
        let asserted = !self.implication_point(conflict, &mut analysis);
        self.minimise(&mut analysis);
        let hints = self.hints(&mut analysis.resolved, conflict);
        self.promote(analysis.marked);

        let mut lits = analysis.earlier;
        lits.sort_by_key(|lit| Reverse(self.level_of(*lit)));
        let span = lits.chunk_by(|a, b| self.level_of(*a) == self.level_of(*b)).count();
        self.backtrack(lits.first().map_or(0, |lit| self.level_of(*lit)));
        lits.insert(0, asserted);
        let clause = self.record(lits, Origin::Learned(hints));
        if span > 0 {
            self.watch(clause);
        }
        if span > GLUE {
            self.learned.push((span, clause));
        }
        self.imply(asserted, clause);
        self.forget();
        Progress::Open
    }

    /// The latest true literal through which all paths from the last decision to `conflict` pass.
    fn implication_point(&mut self, conflict: ClauseId, analysis: &mut Analysis) -> Lit {
        self.mark(conflict, analysis);
        let mut position = self.trail.len();
        loop {
            position -= 1;
            let lit = self.trail[position];
            let assignment = self.assignments[lit.variable()];
            match assignment.reason {
                _ if !assignment.is_marked => {}
                Some(reason) if analysis.open > 1 => {
                    analysis.open -= 1;
                    analysis.resolved.push(lit.variable());
                    self.mark(reason, analysis);
                }
                _ => return lit,
            }
        }
    }

    fn mark(&mut self, clause: ClauseId, analysis: &mut Analysis) {
        let (level, lits) = (self.level(), &self.clauses[clause as usize].lits);
        self.work += lits.len();
        for &lit in lits {
            let assignment = &mut self.assignments[lit.variable()];
            if !std::mem::replace(&mut assignment.is_marked, true) {
                analysis.marked.push(lit.variable());
                match assignment.level {
                    0 => analysis.resolved.push(lit.variable()),
                    same if same == level => analysis.open += 1,
                    _ => analysis.earlier.push(lit),
                }
            }
        }
    }

    /// Drops each literal whose reason lies within the clause.
    fn minimise(&mut self, analysis: &mut Analysis) {
        for lit in std::mem::take(&mut analysis.earlier) {
            let is_covered = |other: &Lit| {
                self.assignments[other.variable()].is_marked || self.level_of(*other) == 0
            };
            match self.assignments[lit.variable()].reason {
                Some(reason) if self.lits(reason).iter().all(is_covered) => {
                    analysis.resolved.push(lit.variable());
                    self.mark(reason, analysis);
                }
                _ => analysis.earlier.push(lit),
            }
        }
    }

    /// The reasons of the `resolved` variables in the order that they propagated, then `conflict`.
    fn hints(&self, resolved: &mut [usize], conflict: ClauseId) -> Vec<ClauseId> {
        resolved.sort_unstable_by_key(|variable| self.assignments[*variable].position);
        let reasons = resolved.iter().filter_map(|variable| self.assignments[*variable].reason);
        reasons.chain([conflict]).collect()
    }

    /// Unmarks the variables of a conflict, and has them decided next.
    fn promote(&mut self, mut marked: Vec<usize>) {
        self.work += 4 * marked.len();
        marked.sort_unstable_by_key(|variable| self.order.place(*variable));
        for variable in marked {
            self.assignments[variable].is_marked = false;
            if self.order.place(variable).is_some() {
                self.order.promote(variable);
            }
        }
    }

    /// Stops watching the worse half of the learned clauses. A certificate may still use them.
    fn forget(&mut self) {
        if self.learned.len() >= REMEMBERED {
            self.learned.sort_unstable_by_key(|&(span, clause)| (span, Reverse(clause)));
            let dropped: FxHashSet<ClauseId> =
                self.learned.drain(REMEMBERED / 2..).map(|(_, clause)| clause).collect();
            for watches in &mut self.watches {
                watches.retain(|watch| !dropped.contains(&watch.clause));
            }
        }
    }
}
