//! What a search found.

use std::collections::BTreeMap;
use std::fmt;

use palisade_source::Span;

use super::findings::{Findings, MAIN};
use super::symptom::{Symptom, symptoms};
use super::{Bug, BugKind, Settings};
use crate::execution::{Focus, Names};
use crate::line::number_of;
use crate::machine::{Code, Dialect, address};
use crate::search::{Explored, State, Witnesses};
use crate::{Coverage, CutReason, Execution, Model};

/// What the executions of a program do.
#[derive(Debug)]
pub struct Report {
    /// By kind and then by line; at most 16 of a kind.
    pub bugs: Vec<Bug>,
    /// Where threads were not followed further. What they would have done is not known.
    pub cuts: Vec<Cut>,
    /// Allocations that some complete execution never frees, in C or in a script that frees.
    pub leaks: Vec<Leak>,
    /// Whether every execution was visited. A search that [stopped](Self::stopped_at_bug) at a bug
    /// counts as out of budget.
    pub coverage: Coverage,
    /// The number of executions in which every thread returned, or one exited. Those that take C's
    /// unsequenced operands in another order than the first are judged, but not counted.
    pub complete: u64,
    /// The number in which a thread stopped to wait. Any program that spins has some.
    pub waiting: u64,
    /// An execution in which some threads wait for ever, although they see the last writes.
    /// If [hangs are bugs](Settings::hangs_are_bugs), it is among those instead.
    pub deadlock: Option<Execution>,
    results: Witnesses<i64>,
    cut_spans: BTreeMap<Cut, Option<Span>>,
    stopped_at_bug: bool,
    code: Code,
    model: Model,
}

/// A place where a thread was not followed further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    /// The line of the loop, call or operation.
    pub line: u32,
    /// Why the thread was stopped there.
    pub reason: CutReason,
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (line {})", self.reason, self.line)
    }
}

/// Memory that is allocated and never freed. It is no bug.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Leak {
    /// Where it is allocated, unless the code was made without spans.
    pub span: Option<Span>,
    /// The line of that place.
    pub line: u32,
    /// What it is called.
    pub name: String,
}

impl fmt::Display for Leak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is not freed in some execution", self.name)
    }
}

/// Of like bugs, keeps the shortest. In C those of one kind are alike, since after the first the
/// program has no meaning. In a script they must have one title, and be ruled out in the same way.
fn distinct(bugs: Vec<Bug>, dialect: Dialect) -> Vec<Bug> {
    let mut kept: Vec<Bug> = Vec::new();
    for bug in bugs {
        let is_like = |other: &&mut Bug| match dialect {
            Dialect::C => other.kind == bug.kind,
            Dialect::Script => {
                let [one, other] = [&bug, other].map(|it| (it.execution.title(), &it.notes));
                bug.execution.is_advised() && one == other
            }
        };
        match kept.iter_mut().find(is_like) {
            Some(other) if bug.execution.len() < other.execution.len() => *other = bug,
            Some(_) => {}
            None => kept.push(bug),
        }
    }
    kept
}

impl Report {
    pub(super) fn new(code: Code, settings: &Settings<'_>, explored: Explored<Findings>) -> Self {
        let (findings, model) = (explored.observer, settings.options.model);
        let tell = |symptom: Symptom, state: &State| match settings.stop_at_bug {
            true => symptom.explain(&code, state),
            false => symptom.show(&code, state),
        };
        let mut bugs = Vec::new();
        for (&kind, witnesses) in &findings.bugs {
            for (&lines, witness) in witnesses.iter() {
                let state = witness.replay(&code, model);
                let symptom = symptoms(&state).find(|it| (it.kind, it.lines) == (kind, lines));
                bugs.push(tell(symptom.expect("a path leads to where it was taken from"), &state));
            }
        }
        if settings.stop_at_bug {
            bugs = distinct(bugs, code.dialect);
        }
        let mut hang =
            findings.hang.get(&()).map(|it| tell(Symptom::HANG, &it.replay(&code, model)));
        bugs.extend(hang.take_if(|_| settings.hangs_are_bugs));

        let is_lasting =
            |cut: &&(_, CutReason)| cut.1 != CutReason::MixedSizes || findings.seams.is_empty();
        let cuts = findings.cuts.iter().filter(is_lasting).map(|&(site, reason)| {
            let site = code.annotation(site);
            (Cut { line: number_of(site.line), reason }, site.span)
        });
        let cut_spans: BTreeMap<_, _> = cuts.collect();
        let leaks = findings.leaks.iter().map(|&(site, object)| {
            let (site, name) = (code.annotation(site), code.object(object).name.clone());
            Leak { span: site.span, line: number_of(site.line), name }
        });
        let mut leaks: Vec<_> = leaks.collect();
        leaks.sort();
        leaks.dedup();
        Self {
            bugs,
            cuts: cut_spans.keys().copied().collect(),
            leaks,
            coverage: explored.coverage,
            complete: findings.complete,
            waiting: findings.waiting,
            deadlock: hang.map(|bug| bug.execution),
            results: findings.results,
            cut_spans,
            stopped_at_bug: explored.is_satisfied,
            code,
            model,
        }
    }

    /// Takes the races from the second search that [`waits`](super::waits) describes.
    pub(super) fn add_races(&mut self, second: Self) {
        let is_new = |bug: &Bug| {
            matches!(bug.kind, BugKind::Race | BugKind::DeadMemory) && !self.has(bug.kind)
        };
        let races: Vec<_> = second.bugs.into_iter().filter(is_new).collect();
        self.bugs.extend(races);
        self.bugs.sort_by_key(|bug| bug.kind);
        (self.coverage, self.stopped_at_bug) = (second.coverage, second.stopped_at_bug);
    }

    /// Whether executions were left out because a bug had been found. The counts and the results
    /// are then of those that were visited.
    pub fn stopped_at_bug(&self) -> bool {
        self.stopped_at_bug
    }

    /// The place of one of the [cuts](Self::cuts), unless the code was made without spans.
    pub fn span_of(&self, cut: &Cut) -> Option<Span> {
        *self.cut_spans.get(cut)?
    }

    /// Whether every execution was followed to its end or to a wait, and none has a bug.
    pub fn is_safe(&self) -> bool {
        self.bugs.is_empty() && self.cuts.is_empty() && self.coverage == Coverage::Exhaustive
    }

    /// Whether a bug of this kind was found.
    pub fn has(&self, kind: BugKind) -> bool {
        self.bugs.iter().any(|bug| bug.kind == kind)
    }

    /// The values that the entry function can return, in increasing order. The threads that it
    /// forked need not have finished.
    pub fn results(&self) -> impl Iterator<Item = i64> + '_ {
        self.results.iter().map(|(&value, _)| value)
    }

    /// An execution with this result, if there is one.
    pub fn witness(&self, result: i64) -> Option<Execution> {
        let state = self.results.get(&result)?.replay(&self.code, self.model);
        let value = Names::new(&self.code, &state.graph).value(result);
        let title = format!("`{}` returns {value}", self.code.entries[MAIN.index()].name);
        Some(Execution::new(&self.code, &state, title, Focus::Ending(MAIN)))
    }

    /// A result as text: a number, or an address such as `&node+1`.
    pub fn show(&self, result: i64) -> String {
        match self
            .results
            .get(&result)
            .filter(|_| address::is_address(result) || self.code.dialect == Dialect::C)
        {
            Some(witness) => {
                Names::new(&self.code, &witness.replay(&self.code, self.model).graph).value(result)
            }
            None => result.to_string(),
        }
    }
}
