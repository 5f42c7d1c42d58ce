//! Whether it is the program or the proof that is wrong, when a triple is not proved.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};
use palisade_models::Options;
use palisade_models::script::Report;
use palisade_syntax::Theorem;

use super::Program;
use crate::evaluate::Evaluator;
use crate::loaded::Loaded;
use crate::transcript::counted;

/// The work that one search may do: a fraction of a second's worth.
const BUDGET: u64 = 500_000;

/// If `theorem` is about a whole program, a bad execution or the news that none was found.
pub(crate) fn refute(loaded: &Loaded, theorem: &Theorem) -> Option<String> {
    let (Op::Gps(GpsOp::Triple), [before, program, after]) = theorem.claim.shape() else {
        return None;
    };
    let is_true = |term: &Term| *term.op() == Op::Bool(true);
    let needs_nothing = is_true(&theorem.condition) && before.conjuncts().all(is_true);
    if !needs_nothing || program.newest_variable().is_some() {
        return None;
    }
    let options = Options { budget: Some(BUDGET), ..Options::default() };
    let explored = Program::of_triple(loaded, program, theorem.source.as_ref()?)
        .map_err(|error| error.message)
        .and_then(|program| Ok((program.explore(&options).map_err(|it| it.to_string())?, program)));
    let model = options.model;
    Some(match explored {
        Ok((report, program)) => match bad_execution(loaded, &report, after) {
            Some((fault, execution)) => {
                let name = &theorem.name;
                format!("`{name}` is false: under {model}, {fault}\n{}", program.show(&execution))
            }
            None if report.is_safe() => format!(
                "no bad execution was found under {model} (it has {}), so the proof may be at fault\n",
                counted(report.complete, "complete execution"),
            ),
            None => {
                format!("no bad execution was found under {model} in a brief, partial search\n")
            }
        },
        Err(why) => format!("the program could not be searched for a bad execution: {why}\n"),
    })
}

fn bad_execution(
    loaded: &Loaded,
    report: &Report,
    postcondition: &Term,
) -> Option<(&'static str, palisade_models::Execution)> {
    if let Some(bug) = report.bugs.first() {
        return Some(("this execution goes wrong", bug.execution.clone()));
    }
    let mut evaluator = Evaluator::new(loaded);
    let wrong = report.results().find(|result| {
        let promised = Term::int(*result).and_then(|result| postcondition.at(&result));
        promised.is_ok_and(|promised| evaluator.truth(&promised) == Some(false))
    })?;
    Some(("this execution breaks the postcondition", report.witness(wrong)?))
}
