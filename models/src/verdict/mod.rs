//! Searches a program's executions for bugs, and says what was found.
//!
//! Some things that the search assumes can only be checked on its executions: that accesses do not
//! overlap, that like threads are treated alike, and that no thread notices a turn that was taken
//! back. When one fails, the search starts again with [`Refinements`] that allow for it.

mod advice;
mod bug;
mod findings;
mod report;
mod symmetry;
mod symptom;
mod waits;

pub use bug::{Bug, BugKind};
pub use report::{Cut, Leak, Report};

use crate::machine::{Code, Dialect, Executable, Refinements};
use crate::search::{self, Explored};
use crate::{Coverage, Limit, Options, script};
use findings::Findings;

/// The default [bound](Options::loop_bound) in C, on the turns of a loop that make atomic accesses.
const C_LOOP_BOUND: u32 = 16;

/// How to search for bugs. The default suits a user who wants a verdict.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// The model, the bounds and the cores.
    pub options: Options<'a>,
    /// Whether to skip executions that differ only in which of two like threads did what.
    pub symmetry: bool,
    /// Whether to stop soon after the first bug, and show it with only the events that lead to it
    /// and with the orderings that would rule it out.
    pub stop_at_bug: bool,
    /// Whether an endless wait is among the [bugs](Report::bugs), and not the
    /// [deadlock](Report::deadlock).
    pub hangs_are_bugs: bool,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self {
            options: Options::default(),
            symmetry: true,
            stop_at_bug: true,
            hangs_are_bugs: true,
        }
    }
}

/// Every execution is visited and counted, and a wait is no bug.
impl<'a> From<Options<'a>> for Settings<'a> {
    fn from(options: Options<'a>) -> Self {
        Self { options, symmetry: false, stop_at_bug: false, hangs_are_bugs: false }
    }
}

/// Visits the executions of a program.
pub fn explore(program: &Executable, settings: &Settings<'_>) -> Result<Report, Limit> {
    let (mut code, mut settings) = (program.0.clone(), *settings);
    code.loop_bound = settings.options.loop_bound.unwrap_or(match code.dialect {
        Dialect::Script => script::LOOP_BOUND,
        Dialect::C => C_LOOP_BOUND,
    });
    code.refinements.orders_like_threads = settings.symmetry;
    let explored = refine(&mut code, &mut settings)?;
    let watched = explored.observer.suspects.addresses();
    let mut report = Report::new(code.clone(), &settings, explored);

    let is_settled = report.has(BugKind::Race) || (settings.stop_at_bug && !report.bugs.is_empty());
    if !watched.is_empty() && !is_settled && report.coverage == Coverage::Exhaustive {
        code.refinements.watched = watched;
        let explored = refine(&mut code, &mut settings)?;
        report.add_races(Report::new(code, &settings, explored));
    }
    Ok(report)
}

/// Searches until a search has nothing to teach the next. The work is taken from the budget.
fn refine(code: &mut Code, settings: &mut Settings<'_>) -> Result<Explored<Findings>, Limit> {
    loop {
        let shared = std::sync::Arc::new(code.clone());
        let explored =
            search::explore(code, &settings.options, || Findings::new(&shared, settings))?;
        let budget = &mut settings.options.budget;
        *budget = budget.map(|budget| budget.saturating_sub(explored.work));
        let refinements: Refinements = explored.observer.refinements();
        if refinements == code.refinements || (settings.stop_at_bug && explored.observer.has_bug())
        {
            return Ok(explored);
        }
        code.refinements = refinements;
    }
}
