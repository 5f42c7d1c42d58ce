//! Exploring a litmus test. Unless more is asked for, the results are just what herd7 prints.

use palisade_models::litmus::{ExploreError, ParseError, Test};
use palisade_syntax::{Diagnostic, Sources, Span};

use super::Subject;
use super::verdict::Verdict;
use crate::finding::{Class, Finding, Place, Severity};
use crate::style::printable;
use crate::transcript::Transcript;

/// How many warnings about one test are shown.
const WARNINGS: usize = 10;

pub(super) fn explore(subject: &Subject, transcript: &mut Transcript) {
    let Subject { path, text, arguments, options } = subject;
    let Some(test) = parse(subject, transcript) else { return };
    let outcome = match test.explore(options) {
        Ok(outcome) => outcome,
        Err(error) => {
            let line = if let ExploreError::Fault { line, .. } = error { line } else { 0 };
            let message = format!("{}: {error}", path.display());
            transcript.tell(Finding::new(
                Class::Unusable,
                Place::line(path, line as usize),
                message,
            ));
            if let ExploreError::Fault { execution, .. } = &error {
                transcript.message(execution.text(text));
                arguments.draw(Some(execution), transcript);
            }
            return;
        }
    };
    let mut printed = printable(&outcome);
    printed.truncate(printed.trim_end().len());
    transcript.result(printed + "\n");
    let mut verdict = Verdict { executions: outcome.executions(), ..Verdict::default() };
    let race = outcome.race();
    race.iter().for_each(|race| verdict.bug(race, race.text(text), &[path]));
    // A test asks what can happen, and a race is one answer: herd7 does not fail on it either.
    verdict.bugs.iter_mut().for_each(|race| race.severity = Severity::Warning);
    if race.is_some() && !outcome.is_undefined() {
        let message = "an execution races before a loop reaches its bound; --show prints it";
        transcript.remark(Severity::Warning, format!("{}: {message}", path.display()));
    }
    if outcome.was_cut() {
        verdict.cut(Place::file(path), "a loop reached its bound");
        let advice = "so states may be missing; --loop-bound raises it";
        transcript.note(format!("{}: a loop reached its bound, {advice}", path.display()));
    }
    verdict.conclude(subject, transcript);
    if arguments.show || arguments.draws() {
        let execution = race.or_else(|| outcome.witness());
        if arguments.show {
            let none =
                || "No execution races, or is one that the condition asks about.\n".to_owned();
            transcript.result(execution.as_ref().map_or_else(none, |it| it.text(text)));
        }
        arguments.draw(execution.as_ref(), transcript);
    }
}

fn parse(Subject { path, text, .. }: &Subject, transcript: &mut Transcript) -> Option<Test> {
    let mut sources = Sources::default();
    let file = sources.add(&path.to_string_lossy(), text);
    let mut report = |class, error: &ParseError| {
        let diagnostic = Diagnostic::new(Span::new(file, error.span.clone()), error.to_string());
        transcript.diagnose(class, &diagnostic, &sources);
    };
    let test = Test::parse(text).map_err(|error| report(Class::Unusable, &error)).ok()?;
    test.warnings().iter().take(WARNINGS).for_each(|warning| report(Class::Caveat, warning));
    Some(test)
}
