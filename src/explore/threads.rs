//! Exploring the programs of `logic threads`, and the claims about them.

use palisade_kernel::Theory;
use palisade_kernel::threads::{Model, Specification};
use palisade_models::threads::{self, Ending, Gap, Report};
use palisade_syntax::{Annotated, Diagnostic, Item, print_model};
use palisade_tactics::{runnable, runner};

use super::Subject;
use super::verdict::Verdict;
use crate::finding::{Class, Finding, Place};
use crate::loaded::Loaded;
use crate::status::Exit;
use crate::style::printable;
use crate::transcript::Transcript;

/// How many instances are run of a program that leaves its sizes open.
const INSTANCES: usize = 4;

pub(super) fn explore(subject: &Subject, loaded: &Loaded, transcript: &mut Transcript) {
    let theory = loaded.theory();
    let mut verdict = Verdict::default();
    let mut run = |annotated: &Annotated, is_instance: bool, transcript: &mut Transcript| {
        let report = report(&theory, annotated, subject.arguments.states)
            .map_err(|error| transcript.diagnose(Class::Unusable, &error, &loaded.sources))
            .ok()?;
        let place = Place::span(annotated.span, &loaded.sources);
        // An `await` that never passes is also how a program states an assumption, so it is no bug.
        if report.deadlocks > 0 {
            let message = format!("`{}` can wait for ever", annotated.name);
            transcript.tell(Finding::new(Class::Caveat, place.clone(), message));
        }
        if is_instance {
            verdict.cut(place.clone(), "only a few sizes were tried");
        }
        add(&mut verdict, place, &report);
        Some(report)
    };
    transcript.heading(subject.path);
    for (sizes, mut program) in
        loaded.script.names.programs().iter().flat_map(|it| runs(loaded, it))
    {
        program.specification.model = subject.arguments.model.for_threads();
        let Some(report) = run(&program, !sizes.is_empty(), transcript) else { continue };
        let (name, model) = (printable(&program.name), print_model(&program.specification.model));
        transcript.result(format!("Program {name}{sizes} under {model}: {report}"));
        if report.gaps.contains(&Gap::States) {
            transcript.note("`--states N` raises the limit");
        }
    }
    for item in &loaded.script.items {
        if let Item::Theorem(theorem) = item
            && let Some(claim) = theorem.threads.as_ref().filter(|_| !theorem.imported)
        {
            for (sizes, claim) in runs(loaded, claim) {
                let Some(report) = run(&claim, !sizes.is_empty(), transcript) else { continue };
                let name = printable(&theorem.name);
                transcript.result(format!("Theorem {name}{sizes}: {}", conclusion(&report)));
                if report.failure.is_some() {
                    break;
                }
            }
        }
    }
    if transcript.exit != Exit::Unusable {
        verdict.conclude(subject, transcript);
    } else {
        verdict.bugs.into_iter().for_each(|bug| transcript.record(bug));
    }
    subject.arguments.draw(None, transcript);
}

/// `general`, or its smallest instances if it leaves sizes open, each with what to say of those.
fn runs(loaded: &Loaded, general: &Annotated) -> Vec<(String, Annotated)> {
    let instances = loaded.script.names.instances(general, INSTANCES);
    if instances.is_empty() {
        return vec![(String::new(), general.clone())];
    }
    instances
        .into_iter()
        .map(|it| (format!(" with {}", printable(&it.label)), it.annotated))
        .collect()
}

/// Adds to `verdict` what was found about the program or claim at `place`.
fn add(verdict: &mut Verdict, place: Place, report: &Report) {
    verdict.executions += report.outcomes.len() as u64;
    report.gaps.iter().for_each(|gap| verdict.cut(place.clone(), gap));
    if let Some(trace) = &report.failure {
        let place = match trace.ending {
            Ending::Assert { line, .. } => Place::line(place.file.as_ref(), line as usize),
            _ => place,
        };
        let finding = Finding::new(Class::Bug, place, trace.ending.to_string());
        verdict.bugs.push(Finding { notes: vec![trace.to_string()], ..finding });
    }
}

fn report(theory: &Theory, annotated: &Annotated, states: usize) -> Result<Report, Diagnostic> {
    // The weak interpreters run more than the kernel translates, such as any loop under timestamps.
    let plain = Specification { model: Model::Sc, ..annotated.specification.clone() };
    let system = plain.claim().and_then(|it| Specification::read(&it)?.system());
    let program = runnable(theory, annotated)?;
    system.map_err(|error| Diagnostic::new(annotated.span, error.to_string()))?;
    match runner(&program, &annotated.specification) {
        None => Ok(threads::explore(&program, states)),
        Some(Ok(runner)) => Ok(runner.explore(states)),
        Some(Err(compound)) => Err(Diagnostic::new(annotated.span, compound.to_string())
            .with_help("split it, so that each statement makes at most one shared access")),
    }
}

fn conclusion(report: &Report) -> String {
    match (&report.failure, report.gaps.first()) {
        (Some(trace), _) => format!("{}\n{trace}", trace.ending),
        (None, Some(gap)) => format!("no interleaving that was tried breaks it, but {gap}"),
        (None, None) => "no interleaving breaks it".to_owned(),
    }
}
