//! Runs the search on a script, and says what it found.

use std::fmt;

use super::compile::compile;
use super::findings::{Findings, MAIN};
use super::{Bug, BugKind, Error, LOOP_BOUND, Program};
use crate::execution::{Focus, Names};
use crate::machine::{Code, address};
use crate::search::{self, Witnesses};
use crate::{Coverage, CutReason, Execution, Limit, Model, Options};

/// What the executions of a program do.
#[derive(Debug)]
pub struct Report {
    /// By kind and then by line; at most 16 of a kind.
    pub bugs: Vec<Bug>,
    /// Where threads were not followed further. What they would have done is not known.
    pub cuts: Vec<Cut>,
    /// Whether the budget sufficed.
    pub coverage: Coverage,
    /// The number of executions in which every thread returned.
    pub complete: u64,
    /// The number in which a thread stopped to wait. Any program that spins has some.
    pub waiting: u64,
    /// An execution in which some threads wait for ever, although they see the last writes.
    pub deadlock: Option<Execution>,
    results: Witnesses<i64>,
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

/// Visits every execution of the function `entry`, which takes no arguments.
pub fn explore(program: &Program, entry: &str, options: &Options<'_>) -> Result<Report, Error> {
    let code = compile(program, entry, options.loop_bound.unwrap_or(LOOP_BOUND))?;
    let explored = search::explore(&code, options, Findings::default)?;
    let (findings, model) = (explored.observer, options.model);
    let deadlock = findings.deadlock.get(&()).map(|witness| {
        let title = "the waiting threads can never go on".to_owned();
        Execution::new(&code, &witness.replay(&code, model), title, Focus::Nothing)
    });
    let mut report = Report {
        bugs: findings.explain_bugs(&code, model),
        cuts: findings.cuts.into_iter().collect(),
        coverage: explored.coverage,
        complete: findings.complete,
        waiting: findings.waiting,
        deadlock,
        results: findings.results,
        code,
        model,
    };
    let watched = findings.suspects.addresses();
    if !watched.is_empty() && !report.has(BugKind::Race) && report.coverage == Coverage::Exhaustive
    {
        let budget = options.budget.map(|budget| budget.saturating_sub(explored.work));
        let mut code = report.code.clone();
        code.watched = watched;
        report.add_races_of_idle_turns(&code, &Options { budget, ..*options })?;
    }
    Ok(report)
}

impl Report {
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
        match self.results.get(&result).filter(|_| address::is_address(result)) {
            Some(witness) => {
                Names::new(&self.code, &witness.replay(&self.code, self.model).graph).value(result)
            }
            None => result.to_string(),
        }
    }

    /// The second search that [`idle`](super::idle) describes.
    fn add_races_of_idle_turns(&mut self, code: &Code, options: &Options<'_>) -> Result<(), Limit> {
        let explored = search::explore(code, options, Findings::default)?;
        let bugs = explored.observer.explain_bugs(code, self.model);
        self.bugs.splice(..0, bugs.into_iter().filter(|bug| bug.kind == BugKind::Race));
        self.coverage = explored.coverage;
        Ok(())
    }
}
