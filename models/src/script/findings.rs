//! Sums up the executions of a script.

use std::collections::{BTreeMap, BTreeSet};

use super::bug::symptoms;
use super::idle::{Suspects, waits_are_final};
use super::{Bug, BugKind, Cut};
use crate::Model;
use crate::graph::ThreadId;
use crate::machine::{Action, Code, Stop};
use crate::search::{Leaf, Observer, Witness, Witnesses};

pub(super) const MAIN: ThreadId = ThreadId(0);

/// Past this many bugs of a kind, those on later lines are dropped.
const BUGS_OF_A_KIND: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Findings {
    pub complete: u64,
    pub waiting: u64,
    pub results: Witnesses<i64>,
    pub cuts: BTreeSet<Cut>,
    pub deadlock: Witnesses<()>,
    pub suspects: Suspects,
    bugs: BTreeMap<BugKind, Witnesses<[u32; 2]>>,
}

impl Findings {
    pub(super) fn explain_bugs(&self, code: &Code, model: Model) -> Vec<Bug> {
        let explain = |kind, lines, witness: &Witness| {
            let state = witness.replay(code, model);
            let symptom =
                symptoms(&state).find(|symptom| (symptom.kind, symptom.lines) == (kind, lines));
            symptom
                .expect("a path leads to the execution that it was taken from")
                .explain(code, &state)
        };
        let kinds = self.bugs.iter();
        kinds
            .flat_map(|(&kind, bugs)| {
                bugs.iter().map(move |(&lines, witness)| explain(kind, lines, witness))
            })
            .collect()
    }

    fn observe_endings(&mut self, leaf: &Leaf<'_>) {
        let (mut waiting, mut broken) = (0, 0);
        for (id, thread) in leaf.state.threads() {
            match thread.action() {
                Action::Stop(Stop::Returned(value)) if id == MAIN => {
                    self.results.offer(value, leaf)
                }
                Action::Stop(Stop::Returned(_)) => {}
                Action::Stop(Stop::Waiting { .. }) => waiting += 1,
                Action::Stop(Stop::Cut(reason)) => {
                    self.cuts.insert(Cut { line: crate::line::number_of(thread.line()), reason });
                    broken += 1;
                }
                _ => broken += 1,
            }
        }
        self.complete += u64::from(waiting + broken == 0);
        self.waiting += u64::from(waiting > 0);
        if waiting > 0 && broken == 0 && waits_are_final(leaf.state) {
            self.deadlock.offer((), leaf);
        }
    }
}

impl Observer for Findings {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        // A graph that GPS+ rejects for a read of a hidden write still shows a real race.
        let is_consistent = leaf.state.graph.reads_only_visible_writes();
        for symptom in
            symptoms(leaf.state).filter(|symptom| is_consistent || symptom.kind == BugKind::Race)
        {
            let bugs = self.bugs.entry(symptom.kind).or_default();
            bugs.offer(symptom.lines, leaf);
            bugs.keep_first(BUGS_OF_A_KIND);
        }
        if is_consistent {
            self.observe_endings(leaf);
        }
        if leaf.state.graph.model().has_races() {
            self.suspects.observe(leaf.state);
        }
    }

    fn merge(&mut self, other: Self) {
        self.complete += other.complete;
        self.waiting += other.waiting;
        self.results.merge(other.results);
        self.cuts.extend(other.cuts);
        self.deadlock.merge(other.deadlock);
        self.suspects.merge(other.suspects);
        for (kind, others) in other.bugs {
            let bugs = self.bugs.entry(kind).or_default();
            bugs.merge(others);
            bugs.keep_first(BUGS_OF_A_KIND);
        }
    }
}
