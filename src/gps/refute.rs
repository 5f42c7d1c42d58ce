//! Whether it is the program or the proof that is wrong, when a triple is not proved.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};
use palisade_models::Options;
use palisade_models::script::Report;
use palisade_program::tree::{Function, Kind, Operation};
use palisade_syntax::Theorem;
use palisade_tactics::{Status, Verdict};

use super::Program;
use crate::loaded::Loaded;
use crate::style::counted;

/// The work that one search may do: a fraction of a second's worth.
const BUDGET: u64 = 500_000;

/// What a search for a bad execution found.
pub(crate) struct Refutation {
    /// The finding in words, with the execution if there is one.
    pub(crate) text: String,
    pub(crate) execution: Option<palisade_models::Execution>,
    /// Whether every execution was seen, and none is bad.
    pub(crate) is_safe: bool,
}

impl Refutation {
    /// The note to put under `verdict`. The proof is doubted only if nothing better has been said:
    /// there is no advice, and the search did not merely give up.
    pub(crate) fn note(&self, verdict: &Verdict) -> String {
        let has_advice = verdict.diagnostic.as_ref().is_some_and(|it| it.help.is_some());
        match self.is_safe && !has_advice && verdict.status == Status::Refused {
            true => format!("{}, so the proof may be at fault\n", self.text.trim_end()),
            false => self.text.clone(),
        }
    }
}

/// If `theorem` is about a whole program, a bad execution or the news that none was found.
pub(crate) fn refute(loaded: &Loaded, theorem: &Theorem) -> Option<Refutation> {
    let (Op::Gps(GpsOp::Triple), [before, program, after]) = theorem.claim.shape() else {
        return None;
    };
    let is_true = |term: &Term| *term.op() == Op::Bool(true);
    let needs_nothing = is_true(&theorem.condition) && before.conjuncts().all(is_true);
    if !needs_nothing || program.newest_variable().is_some() {
        return None;
    }
    let options = Options { budget: Some(BUDGET), ..Options::default() };
    let explored = Program::of(loaded, entry(loaded, theorem.program.as_ref()?))?
        .map_err(|error| error.message)
        .and_then(|program| Ok((program.explore(&options).map_err(|it| it.to_string())?, program)));
    let model = options.model;
    let is_safe = explored.as_ref().is_ok_and(|(report, _)| report.is_safe());
    let text = match explored {
        Ok((report, program)) => match bad_execution(loaded, &report, after) {
            Some((fault, execution)) => {
                let name = &theorem.name;
                let shown = program.show(&execution);
                let text = format!("`{name}` is false: under {model}, {fault}\n{shown}");
                return Some(Refutation { text, execution: Some(execution), is_safe: false });
            }
            None if report.is_safe() => format!(
                "no bad execution was found under {model} (it has {})\n",
                counted(report.complete, "complete execution"),
            ),
            None => {
                format!("no bad execution was found under {model} in a brief, partial search\n")
            }
        },
        Err(why) => format!("the program could not be searched for a bad execution: {why}\n"),
    };
    Some(Refutation { text, execution: None, is_safe })
}

/// Where the program of a triple starts. A lone call starts at its function, whose name the first
/// thread then has.
fn entry<'a>(loaded: &'a Loaded, program: &'a Function) -> &'a Function {
    let called = match &program.body.kind {
        Kind::Do(Operation::Call(name), operands, _) if operands.is_empty() => {
            loaded.script.names.program().and_then(|all| all.functions.get(name))
        }
        _ => None,
    };
    called.unwrap_or(program)
}

fn bad_execution(
    loaded: &Loaded,
    report: &Report,
    postcondition: &Term,
) -> Option<(&'static str, palisade_models::Execution)> {
    if let Some(bug) = report.bugs.first() {
        return Some(("this execution goes wrong", bug.execution.clone()));
    }
    let evaluator = loaded.evaluator();
    let wrong = report.results().find(|result| {
        let promised = Term::int(*result).and_then(|result| postcondition.at(&result));
        promised.is_ok_and(|promised| evaluator.truth(&promised) == Some(false))
    })?;
    Some(("this execution breaks the postcondition", report.witness(wrong)?))
}
