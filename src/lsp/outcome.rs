//! A verdict as plain data, which outlives the thread that holds its terms, and how it is shown.

use lsp_types::{Diagnostic as Mark, DiagnosticRelatedInformation, DiagnosticSeverity as Severity};
use palisade_syntax::{Diagnostic, Sources, Span};
use palisade_tactics::{Goals, Status, Step, Verdict};

use super::text::Bytes;
use super::uri;
use super::workspace::Places;

#[derive(Clone)]
pub(super) struct Outcome {
    pub(super) status: Status,
    /// Where the item's name is written.
    name: Span,
    pub(super) diagnostic: Option<Diagnostic>,
    shown: Vec<Diagnostic>,
    steps: Vec<Step>,
}

/// The goals around one tactic, as text.
#[derive(Clone)]
pub(super) struct Around {
    pub(super) place: Bytes,
    pub(super) before: String,
    /// None if the tactic fails.
    pub(super) after: Option<String>,
}

impl Outcome {
    pub(super) fn of(verdict: &Verdict) -> Outcome {
        let Verdict { status, span, diagnostic, shown, steps, .. } = verdict.clone();
        Outcome { status, name: span, diagnostic, shown, steps }
    }

    /// Every place that it mentions.
    pub(super) fn spans(&mut self) -> Vec<&mut Span> {
        let mut spans = vec![&mut self.name];
        let mut diagnostics: Vec<_> = self.diagnostic.iter_mut().chain(&mut self.shown).collect();
        for step in &mut self.steps {
            spans.push(&mut step.span);
            let all = step.after.iter_mut().chain([&mut step.before]);
            diagnostics.extend(all.flat_map(|goals| &mut goals.first));
        }
        for diagnostic in diagnostics {
            spans.push(&mut diagnostic.span);
            spans.extend(diagnostic.labels.iter_mut().map(|label| &mut label.span));
        }
        spans
    }

    /// Its diagnostics, in the file of `anchor`. One about another file is put at `anchor`.
    pub(super) fn marks(&self, anchor: Span, places: &Places) -> Vec<Mark> {
        let severity =
            if self.status == Status::Refused { Severity::ERROR } else { Severity::WARNING };
        let failure = self.diagnostic.iter().map(|diagnostic| {
            let diagnostic =
                diagnostic.clone().with_label(self.name, "not accepted because of this");
            mark(&diagnostic, severity, anchor, places)
        });
        let shown = self.shown.iter().map(|it| mark(it, Severity::INFORMATION, anchor, places));
        failure.chain(shown).collect()
    }

    /// The goals around each tactic of the proof.
    pub(super) fn steps(&self, sources: &Sources) -> Vec<Around> {
        let around = |step: &Step| Around {
            place: step.span.range(),
            before: describe(&step.before, sources),
            after: step.after.as_ref().map(|goals| describe(goals, sources)),
        };
        self.steps.iter().map(around).collect()
    }
}

fn describe(goals: &Goals, sources: &Sources) -> String {
    let mut lines = vec![match goals.count {
        0 => "no goals".to_owned(),
        1 => "1 goal".to_owned(),
        count => format!("{count} goals"),
    }];
    for (number, goal) in (1..).zip(&goals.first) {
        lines.extend((goals.count > 1).then(|| format!("\ngoal {number}")));
        for label in &goal.labels {
            let statement = sources.snippet(label.span).lines().next().unwrap_or_default();
            lines.push(format!("{}: {statement}", label.message));
        }
        lines.extend(goal.notes.iter().cloned());
    }
    lines.join("\n")
}

/// `diagnostic`, at its own place if that is in the file of `anchor`, and otherwise at `anchor`.
pub(super) fn mark(
    diagnostic: &Diagnostic,
    severity: Severity,
    anchor: Span,
    places: &Places,
) -> Mark {
    let span = if diagnostic.span.file == anchor.file { diagnostic.span } else { anchor };
    let labels = diagnostic.labels.iter().map(|label| (label.span, &label.message));
    let related = std::iter::once((diagnostic.span, &diagnostic.message))
        .chain(labels)
        .filter(|(place, _)| *place != span)
        .map(|(place, message)| DiagnosticRelatedInformation {
            location: places.locate(place),
            message: message.clone(),
        });
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.notes.iter().cloned());
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    Mark {
        severity: Some(severity),
        source: Some("palisade".to_owned()),
        related_information: Some(related.collect()),
        ..Mark::new_simple(places.locate(span).range, lines.join("\n"))
    }
}

/// `mark` with its related places in its message, for an editor that would not show them.
pub(super) fn plain(mut mark: Mark) -> Mark {
    for DiagnosticRelatedInformation { location, message } in
        mark.related_information.take().into_iter().flatten()
    {
        let (path, start) = (uri::path(location.uri.as_str()), location.range.start);
        let file = path.file_name().unwrap_or_default().display();
        mark.message += &format!("\n{file}:{}:{}: {message}", start.line + 1, start.character + 1);
    }
    mark
}
