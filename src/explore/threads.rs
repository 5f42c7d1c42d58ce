//! Exploring the programs of `logic threads`, and the claims about them.

use palisade_kernel::threads::{Model, Specification};
use palisade_kernel::{Logic, Theory};
use palisade_models::threads::{self, Gap, Report};
use palisade_syntax::{Annotated, Diagnostic, Item};
use palisade_tactics::runnable;

use super::Subject;
use crate::loaded::Loaded;
use crate::render;
use crate::status::Exit;
use crate::transcript::{Transcript, printable};

pub(super) fn explore(subject: &Subject, loaded: &Loaded, transcript: &mut Transcript) {
    let mut theory = Theory::new(Logic::Threads);
    // A definition that needs a proof stays out, and a program that uses it is reported.
    loaded.declarations().for_each(|declaration| _ = theory.declare(declaration.clone(), &[]));
    let run = |annotated: &Annotated, transcript: &mut Transcript| {
        let report = report(&theory, annotated, subject.arguments.states);
        if let Err(error) = &report {
            transcript.message(render::error(error, &loaded.sources));
            transcript.fail(Exit::Unusable);
        }
        report.ok().inspect(|report| {
            report.failure.iter().for_each(|_| transcript.fail(Exit::NotAccepted))
        })
    };
    transcript.heading(subject.path);
    for program in loaded.script.names.programs() {
        let Some(report) = run(&program, transcript) else { continue };
        transcript.result(format!("Program {} under sc: {report}", printable(&program.name)));
        if report.gaps.contains(&Gap::States) {
            transcript.note("`--states N` raises the limit");
        }
    }
    for item in &loaded.script.items {
        if let Item::Theorem(theorem) = item
            && let Some(claim) = theorem.threads.as_ref().filter(|_| !theorem.imported)
            && claim.specification.model == Model::Sc
            && let Some(report) = run(claim, transcript)
        {
            transcript.result(format!(
                "Theorem {}: {}",
                printable(&theorem.name),
                verdict(&report)
            ));
        }
    }
    subject.arguments.draw(None, transcript);
}

fn report(theory: &Theory, annotated: &Annotated, states: usize) -> Result<Report, Diagnostic> {
    let system = annotated.specification.claim().and_then(|it| Specification::read(&it)?.system());
    system.map_err(|error| Diagnostic::new(annotated.span, error.to_string()))?;
    Ok(threads::explore(&runnable(theory, annotated)?, states))
}

fn verdict(report: &Report) -> String {
    match (&report.failure, report.gaps.first()) {
        (Some(trace), _) => format!("{}\n{trace}", trace.ending),
        (None, Some(gap)) => format!("no interleaving that was tried breaks it, but {gap}"),
        (None, None) => "no interleaving breaks it".to_owned(),
    }
}
