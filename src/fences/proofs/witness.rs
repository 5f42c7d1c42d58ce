//! Why an ordering or a fence must stay: an execution that goes wrong without it, or only a proof.

use palisade_kernel::gps::{Action, GpsOp};
use palisade_kernel::{Logic, Name, Op};
use palisade_models::Options;
use palisade_syntax::{Diagnostic, Theorem};
use palisade_tactics::Review;

use super::trial::{Bench, Theorems};
use super::weaken::{Decision, Ground, Refusal, Weakening};
use crate::fences::offer::must_stay;
use crate::fences::setting::{Choice, Setting};
use crate::gps::{self, Program};
use crate::loaded::Loaded;

/// The work that one search of `main` may do: about a second's worth.
pub(super) const BUDGET: u64 = 2_000_000;

/// What the explorer makes of a script's `main`.
pub(super) enum Run {
    /// There is none that can be run.
    Absent,
    Safe,
    /// No bug was found in the part that was searched.
    Cut,
    /// This execution has a bug.
    Wrong(String),
    /// In this execution a thread waits for ever, which no theorem denies.
    Hangs(String),
}

impl Run {
    pub(super) fn of(loaded: Option<&Loaded>) -> Run {
        let main = loaded.filter(|it| it.script.logic == Logic::Gps).and_then(Program::main);
        let Some(Ok(program)) = main else { return Run::Absent };
        let options = Options { budget: Some(BUDGET), ..Options::default() };
        let Ok(report) = program.explore(&options) else { return Run::Absent };
        let show = |execution| program.show(execution).trim_end().to_owned();
        match report.bugs.first() {
            Some(bug) => Run::Wrong(show(&bug.execution)),
            None if let Some(execution) = &report.deadlock => Run::Hangs(show(execution)),
            None if report.is_safe() => Run::Safe,
            None => Run::Cut,
        }
    }

    /// The execution that shows how this run is worse than the one `before`, if it is.
    pub(super) fn regression(&self, before: &Run) -> Option<&str> {
        match (before, self) {
            (Run::Wrong(_), _) | (Run::Hangs(_), Run::Hangs(_)) => None,
            (_, Run::Wrong(execution) | Run::Hangs(execution)) => Some(execution),
            _ => None,
        }
    }
}

/// Finds executions that break theorems, which is far quicker than a proof that fails.
pub(super) struct Refuter {
    /// The proved theorems about whole programs that a brief search explores to the end.
    theorems: Theorems,
}

impl Refuter {
    pub(super) fn new(bench: &Bench) -> Refuter {
        let is_small = |theorem: &&Theorem| {
            bench.loaded.script.logic == Logic::Gps
                && bench.proved.contains(&theorem.name)
                && gps::refute(bench.loaded, theorem).is_some_and(|search| search.is_safe)
        };
        let theorems = bench.loaded.theorems().filter(is_small).map(|it| it.name.clone());
        Refuter { theorems: theorems.collect() }
    }

    /// One of `affected` that is false under `setting`, with an execution that shows it.
    pub(super) fn refute(
        &self,
        bench: &Bench,
        setting: &Setting,
        affected: &Theorems,
    ) -> Option<(Name, String)> {
        let searched = &self.theorems & affected;
        let edited = (!searched.is_empty()).then(|| bench.edited(setting))??;
        edited.theorems().filter(|it| searched.contains(&it.name)).find_map(|theorem| {
            let execution = match is_about_main(&edited, theorem).then(|| Run::of(Some(&edited))) {
                Some(Run::Wrong(execution)) => of_main(&execution),
                Some(_) => return None,
                None => refutation(&edited, theorem)?,
            };
            Some((theorem.name.clone(), execution))
        })
    }
}

fn is_about_main(loaded: &Loaded, theorem: &Theorem) -> bool {
    let main = loaded.script.names.function("main").filter(|main| main.params.is_empty());
    matches!(theorem.claim.args().get(1).map(|program| program.op()),
        Some(Op::Gps(GpsOp::Act(Action::Call(called)))) if Some(called) == main)
}

fn of_main(execution: &str) -> String {
    let model = Options::default().model;
    format!("under {model}, this execution of `main` then goes wrong\n{execution}")
}

/// For each site that could be weaker, why it is not. `main` is how that runs after `weakening`.
pub(super) fn reasons(bench: &Bench, weakening: &Weakening, main: &Run) -> Vec<Diagnostic> {
    let (mut reasons, setting) = (Vec::new(), weakening.setting(bench, &[]));
    for decision @ &Decision { slot, .. } in &weakening.decisions {
        let mut reason = must_stay(bench.slots, Choice { slot, order: setting[slot] });
        for Refusal { choice, broken, ground } in decision.nearest() {
            let evidence = match ground {
                Ground::Execution(execution) => execution.clone(),
                Ground::Proof(_) => {
                    evidence(bench, &weakening.setting(bench, &[*choice]), broken, main)
                }
            };
            let change = bench.slots.describe(*choice);
            reason.notes.push(format!("{change}, `{broken}` is not proved\n{evidence}"));
        }
        reasons.extend((!reason.notes.is_empty()).then_some(reason));
    }
    reasons
}

/// What goes wrong under `setting`, under which the `broken` theorem is not proved.
fn evidence(bench: &Bench, setting: &Setting, broken: &str, before: &Run) -> String {
    let edited = bench.edited(setting);
    let (model, after) = (Options::default().model, Run::of(edited.as_ref()));
    if let Some(execution) = after.regression(before) {
        return of_main(execution);
    }
    let refutation = edited.as_ref().and_then(|edited| {
        refutation(edited, edited.theorems().find(|theorem| *theorem.name == *broken)?)
    });
    refutation.unwrap_or_else(|| match after {
        Run::Safe => format!("only the proof needs it: no execution of `main` fails under {model}"),
        Run::Cut => {
            format!("only the proof needs it, as far as a partial search under {model} can tell")
        }
        Run::Wrong(_) | Run::Hangs(_) => {
            "only the proof is known to need it: `main` has a bug anyway".to_owned()
        }
        Run::Absent if bench.loaded.script.logic == Logic::Gps => {
            "only the proof is known to need it: there is no `main` to explore".to_owned()
        }
        Run::Absent => "only the proof is known to need it".to_owned(),
    })
}

/// An execution that shows `theorem` to be false. For fixed threads, the failed proof has it.
fn refutation(loaded: &Loaded, theorem: &Theorem) -> Option<String> {
    let text = match loaded.script.logic {
        Logic::Gps => gps::refute(loaded, theorem).filter(|it| it.execution.is_some())?.text,
        _ => {
            let verdict = Review::new(&loaded.script).check(theorem);
            let Diagnostic { message, notes, span, .. } = &verdict.diagnostic?;
            let line = loaded.sources.position(*span).line;
            format!("line {line}: {message}\n{}", notes.join("\n"))
        }
    };
    Some(text.trim_end().to_owned())
}
