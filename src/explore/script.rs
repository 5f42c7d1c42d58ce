//! Exploring a script's `main`.

use palisade_kernel::Logic;
use palisade_models::script::Report;
use palisade_syntax::Disk;

use super::{Subject, lrg};
use crate::gps::Program;
use crate::loaded::Loaded;
use crate::render;
use crate::status::Exit;
use crate::style::counted;
use crate::transcript::Transcript;

/// How many results are listed.
const RESULTS: usize = 100;

pub(super) fn explore(subject: &Subject, transcript: &mut Transcript) {
    let Some(loaded) = Loaded::new(subject.path, &subject.text, &Disk, transcript) else { return };
    let program = match loaded.script.logic {
        Logic::Threads => return super::threads::explore(subject, &loaded, transcript),
        _ if !subject.arguments.has_model_of_accesses(transcript) => return,
        Logic::Gps => Program::main(&loaded),
        Logic::Lrg => match lrg::main(&loaded) {
            Some(main) => return lrg::explore(subject, &loaded, main, transcript),
            None => None,
        },
        _ => None,
    };
    let path = subject.path.display();
    let main = if loaded.script.logic == Logic::Lrg { "proc main" } else { "fn main()" };
    match program {
        Some(Ok(program)) => match program.explore(&subject.options) {
            Ok(report) => describe(subject, &program, &report, transcript),
            Err(error) => transcript.unusable(format!("{path}: {error}")),
        },
        Some(Err(error)) => {
            transcript.message(render::error(&error, &loaded.sources));
            transcript.fail(Exit::Unusable);
        }
        None if subject.arguments.paths.iter().any(|named| named == subject.path) => {
            transcript.unusable(format!("`{path}` has no `{main}` to explore"));
        }
        // A folder may well hold libraries beside its programs.
        None => transcript.note(format!("`{path}` has no `{main}`, and is passed over")),
    }
}

fn describe(subject: &Subject, program: &Program, report: &Report, transcript: &mut Transcript) {
    transcript.heading(subject.path);
    let model = subject.options.model;
    transcript.result(format!("Under {model}: {}", counted(report.complete, "complete execution")));
    transcript.result(format!("Results: {}", results(report)));
    for cut in &report.cuts {
        transcript.result(format!("Cut: {cut}"));
    }
    let bugs = report.bugs.iter().map(|bug| &bug.execution);
    for execution in bugs.clone().chain(&report.deadlock) {
        transcript.result(format!("\n{}", program.show(execution).trim_end()));
    }
    transcript.result(format!("\n{}\n", conclusion(report)));
    if !report.bugs.is_empty() {
        transcript.fail(Exit::NotAccepted);
    }
    if subject.arguments.draws() {
        let bad = bugs.chain(&report.deadlock).next().cloned();
        let execution = bad.or_else(|| report.witness(report.results().next()?));
        subject.arguments.draw(execution.as_ref(), transcript);
    }
}

fn results(report: &Report) -> String {
    let mut shown: Vec<String> = report.results().take(RESULTS).map(|it| report.show(it)).collect();
    match report.results().count() {
        0 => shown.push("none".to_owned()),
        1..=RESULTS => {}
        all => shown.push(format!("and {} more", all - RESULTS)),
    }
    shown.join(", ")
}

fn conclusion(report: &Report) -> String {
    match report.bugs.len() {
        0 if report.is_safe() => "No execution has a bug.".to_owned(),
        0 => {
            "No bug was found, but some executions were cut, so there may still be one.".to_owned()
        }
        bugs => format!("Found {}.", counted(bugs as u64, "bug")),
    }
}
