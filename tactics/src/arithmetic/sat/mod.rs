//! Clauses, an assignment, and unit propagation. Every clause remembers where it came from.

mod learn;
mod order;

use std::ops::Not;

use palisade_kernel::Term;

use self::order::Order;
use super::axiom::Axiom;
use super::int::Int;

/// A propositional variable, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lit(u32);

impl Lit {
    pub(super) fn new(variable: usize, holds: bool) -> Lit {
        Lit((variable as u32) << 1 | u32::from(holds))
    }

    pub(super) fn variable(self) -> usize {
        self.index() >> 1
    }

    pub(super) fn holds(self) -> bool {
        self.0 & 1 == 1
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// A clause, by the order in which it was found.
pub(super) type ClauseId = u32;

/// Why a clause holds.
pub(super) enum Origin {
    /// It is the given formula at this position.
    Given(usize),
    /// It is the negation of the goal.
    Goal,
    /// It is the clause of the axiom at this position.
    Axiom(Axiom, usize),
    /// It follows from the axioms by unit propagation.
    Implied(Vec<Axiom>),
    /// It is one half of the equivalence of an atom and its rewritten form.
    Rewriting(Term, Term),
    /// Its negation is these literals, whose weighted sum is absurd.
    Sum(Vec<(Lit, Int)>),
    /// Under its negation, these clauses propagate in turn to a conflict.
    Learned(Vec<ClauseId>),
    /// It is what unit clauses leave of another clause, which is the last of these.
    Shortened(Vec<ClauseId>),
}

pub(super) struct Clause {
    /// If the clause is watched, then by the first two.
    pub(super) lits: Vec<Lit>,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseId,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    level: usize,
    position: usize,
    /// Only a decision has none. At level 0 it is a unit clause.
    reason: Option<ClauseId>,
    /// The value that the variable had last.
    phase: bool,
    is_marked: bool,
}

/// How far a search has come.
#[derive(PartialEq, Eq)]
pub(super) enum Progress {
    /// The last clause is empty.
    Refuted,
    Open,
}

/// The state of a conflict-driven search.
#[derive(Default)]
pub(super) struct Sat {
    clauses: Vec<Clause>,
    /// By literal, as are `values`.
    watches: Vec<Vec<Watch>>,
    values: Vec<Option<bool>>,
    assignments: Vec<Assignment>,
    trail: Vec<Lit>,
    /// Where in the trail each decision stands.
    decisions: Vec<usize>,
    propagated: usize,
    order: Order,
    /// The learned clauses that may be forgotten, each with the number of levels that it spanned.
    learned: Vec<(usize, ClauseId)>,
    conflicts: usize,
    /// A clause that was false when it was added.
    falsified: Option<ClauseId>,
    /// How many clauses have been visited since [`Sat::take_work`].
    work: usize,
}

impl Sat {
    /// A new variable, which is only ever propagated until it is [demanded](Sat::demand).
    pub(super) fn variable(&mut self) -> usize {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.values.extend([None, None]);
        self.assignments.push(Assignment::default());
        self.assignments.len() - 1
    }

    /// Requires every complete assignment to give `variable` a value.
    pub(super) fn demand(&mut self, variable: usize) {
        self.order.promote(variable);
    }

    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// The true literals, oldest first.
    pub(super) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The number of decisions in force.
    pub(super) fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The level at which `lit` was given its value.
    pub(super) fn level_of(&self, lit: Lit) -> usize {
        self.assignments[lit.variable()].level
    }

    pub(super) fn conflicts(&self) -> usize {
        self.conflicts
    }

    /// Counts `work` that a theory did in propagating.
    pub(super) fn charge(&mut self, work: usize) {
        self.work += work;
    }

    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub(super) fn into_clauses(self) -> Vec<Clause> {
        self.clauses
    }

    /// Keeps a clause to serve as a reason or a conflict. It does not propagate by itself.
    pub(super) fn record(&mut self, lits: Vec<Lit>, origin: Origin) -> ClauseId {
        // Clauses are kept for the certificate, so this is also what limits memory.
        self.work += 64 + 8 * lits.len();
        self.clauses.push(Clause { lits, origin });
        (self.clauses.len() - 1) as ClauseId
    }

    /// Adds a clause, while no decision is in force.
    pub(super) fn add(&mut self, mut lits: Vec<Lit>, origin: Origin) {
        lits.sort_unstable();
        lits.dedup();
        let is_tautology = lits.windows(2).any(|pair| pair[0] == !pair[1]);
        if is_tautology || lits.iter().any(|lit| self.value(*lit) == Some(true)) {
            return;
        }
        lits.sort_by_key(|lit| self.value(*lit).is_some());
        let (first, open) = (lits[0], lits.partition_point(|lit| self.value(*lit).is_none()));
        let clause = self.record(lits, origin);
        match open {
            0 => self.falsified = self.falsified.or(Some(clause)),
            1 => self.imply(first, clause),
            _ => self.watch(clause),
        }
    }

    fn lits(&self, clause: ClauseId) -> &[Lit] {
        &self.clauses[clause as usize].lits
    }

    fn watch(&mut self, clause: ClauseId) {
        let (first, second) = (self.lits(clause)[0], self.lits(clause)[1]);
        self.watches[first.index()].push(Watch { clause, blocker: second });
        self.watches[second.index()].push(Watch { clause, blocker: first });
    }

    /// Makes `lit` true, since the rest of `reason` is false.
    pub(super) fn imply(&mut self, lit: Lit, mut reason: ClauseId) {
        if self.level() == 0 && self.lits(reason).len() > 1 {
            reason = self.shorten(reason, vec![lit]);
        }
        self.assign(lit, Some(reason));
    }

    /// Records that of `clause` only the literals in `left` are not false at level 0.
    fn shorten(&mut self, clause: ClauseId, left: Vec<Lit>) -> ClauseId {
        let gone = self.lits(clause).iter().filter(|lit| !left.contains(lit));
        let units = gone.filter_map(|lit| self.assignments[lit.variable()].reason);
        let hints = units.chain([clause]).collect();
        self.record(left, Origin::Shortened(hints))
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let (level, position, phase) = (self.level(), self.trail.len(), lit.holds());
        self.assignments[lit.variable()] =
            Assignment { level, position, reason, phase, is_marked: false };
        self.trail.push(lit);
    }

    /// The literal to decide next, unless the assignment is complete.
    pub(super) fn undecided(&mut self) -> Option<Lit> {
        let values = &self.values;
        let variable = self.order.first(|variable| values[2 * variable].is_none())?;
        Some(Lit::new(variable, self.assignments[variable].phase))
    }

    pub(super) fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.trail.len());
        self.assign(lit, None);
    }

    /// Keeps only the first `level` decisions and what follows from them.
    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for lit in self.trail.drain(kept..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.order.release(lit.variable());
        }
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(kept);
    }

    /// Propagates unit clauses, and stops at a clause that is false.
    pub(super) fn propagate(&mut self) -> Result<(), ClauseId> {
        self.falsified.map_or(Ok(()), Err)?;
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            self.work += 1 + watches.len();
            let mut outcome = Ok(());
            watches.retain_mut(|watch| {
                if outcome.is_err() || self.value(watch.blocker) == Some(true) {
                    return true;
                }
                if self.move_watch(watch, !lit) {
                    return false;
                }
                match self.value(watch.blocker) {
                    None => self.imply(watch.blocker, watch.clause),
                    Some(false) => outcome = Err(watch.clause),
                    Some(true) => {}
                }
                true
            });
            self.watches[(!lit).index()] = watches;
            outcome?;
        }
        Ok(())
    }

    /// Tries to move `watch` off a false literal. Its blocker becomes the other watched literal.
    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let lits = &mut self.clauses[watch.clause as usize].lits;
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        watch.blocker = lits[0];
        if self.values[lits[0].index()] == Some(true) {
            return false;
        }
        self.work += 1 + lits.len() / 8;
        let open = (2..lits.len()).find(|at| self.values[lits[*at].index()] != Some(false));
        if let Some(at) = open {
            lits.swap(1, at);
            self.watches[lits[1].index()].push(*watch);
        }
        open.is_some()
    }
}
