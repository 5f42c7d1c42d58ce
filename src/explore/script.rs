//! Exploring a script's `main`.

use std::path::Path;

use palisade_kernel::Logic;
use palisade_models::script::Report;
use palisade_models::{Coverage, Execution};
use palisade_syntax::{Diagnostic, Disk, Sources};

use super::verdict::Verdict;
use super::{Subject, lrg};
use crate::finding::{Class, Place};
use crate::gps::Program;
use crate::inputs::Kind;
use crate::loaded::Loaded;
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
        Some(Ok(program)) => match program.search(&subject.settings()) {
            Ok(report) => {
                describe(subject, &report, &loaded.sources, |it| program.show(it), transcript)
            }
            Err(error) => transcript.unusable(format!("{path}: {error}")),
        },
        Some(Err(error)) => transcript.diagnose(Class::Unusable, &error, &loaded.sources),
        None if subject.arguments.paths.iter().any(|named| named == subject.path) => {
            transcript.unusable(format!("`{path}` has no `{main}` to explore"));
        }
        // A folder may well hold libraries beside its programs.
        None => transcript.note(format!("`{path}` has no `{main}`, and is passed over")),
    }
}

/// Prints `report` and gives its verdict. `show` writes an execution with its lines of `sources`.
pub(super) fn describe(
    subject: &Subject,
    report: &Report,
    sources: &Sources,
    show: impl Fn(&Execution) -> String,
    transcript: &mut Transcript,
) {
    let files: Vec<&Path> = sources.files().map(|file| Path::new(sources.name(file))).collect();
    let mut verdict = Verdict { executions: report.complete, ..Verdict::default() };
    transcript.heading(subject.path);
    let model = subject.options.model;
    let complete = counted(report.complete, "complete execution");
    if report.stopped_at_bug() {
        transcript.result(format!("Under {model}: stopped at a bug, after {complete}"));
    } else {
        transcript.result(format!("Under {model}: {complete}"));
    }
    // What a C program returns is seldom of interest, and is then 0.
    let is_plain_c = Kind::of(subject.path) == Some(Kind::C) && report.results().all(|it| it == 0);
    if !report.stopped_at_bug() && !is_plain_c {
        transcript.result(format!("Results: {}", results(report)));
    }
    for cut in &report.cuts {
        let file =
            report.span_of(cut).map_or(subject.path, |span| Path::new(sources.name(span.file)));
        let within =
            if file == subject.path { String::new() } else { format!(" in {}", file.display()) };
        transcript.result(format!("Cut: {cut}{within}"));
        verdict.cut(Place::line(file, cut.line as usize), cut);
    }
    for leak in &report.leaks {
        if let Some(span) = leak.span {
            transcript.diagnose(Class::Caveat, &Diagnostic::new(span, leak.to_string()), sources);
        }
    }
    if report.coverage != Coverage::Exhaustive && !report.stopped_at_bug() {
        verdict.cut(Place::file(subject.path), "the search reached its limit");
    }
    let bugs = report.bugs.iter().map(|bug| &bug.execution);
    for execution in bugs.clone().chain(&report.deadlock) {
        let shown = show(execution).trim_end().to_owned();
        transcript.result(format!("\n{shown}"));
        verdict.bug(execution, shown, &files);
    }
    transcript.result(format!("\n{}\n", conclusion(&verdict)));
    verdict.conclude(subject, transcript);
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

fn conclusion(verdict: &Verdict) -> String {
    match verdict.bugs.len() {
        0 if verdict.cuts.is_empty() => "No execution has a bug.".to_owned(),
        0 => {
            "No bug was found, but some executions were cut, so there may still be one.".to_owned()
        }
        bugs => format!("Found {}.", counted(bugs as u64, "bug")),
    }
}
