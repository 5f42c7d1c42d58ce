//! A verdict as plain data, which outlives the thread that holds its terms, and how it is shown.

use palisade_syntax::{Diagnostic, Sources, Span};
use palisade_tactics::{Goals, Status, Step, Verdict};
use serde_json::{Value, json};

use super::text::{Bytes, Range};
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

/// The protocol's grades of diagnostic.
#[derive(Clone, Copy)]
pub(super) enum Severity {
    Error = 1,
    Warning = 2,
    Information = 3,
}

/// A diagnostic in the protocol's form.
#[derive(Clone)]
pub(super) struct Mark {
    pub(super) range: Range,
    pub(super) json: Value,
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
            if self.status == Status::Refused { Severity::Error } else { Severity::Warning };
        let failure = self.diagnostic.iter().map(|diagnostic| {
            let diagnostic =
                diagnostic.clone().with_label(self.name, "not accepted because of this");
            Mark::new(&diagnostic, severity, anchor, places)
        });
        let shown =
            self.shown.iter().map(|it| Mark::new(it, Severity::Information, anchor, places));
        failure.chain(shown).collect()
    }

    /// What to say of the goals at each range of the proof.
    pub(super) fn hovers(&self, sources: &Sources) -> Vec<(Bytes, String)> {
        let hover = |step: &Step| {
            let before = describe(&step.before, sources);
            let after = step.after.as_ref().map(|goals| describe(goals, sources));
            let after = after.unwrap_or_else(|| "the tactic fails".to_owned());
            (step.span.range(), format!("Before: {before}\n\nAfter: {after}"))
        };
        self.steps.iter().map(hover).collect()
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

impl Mark {
    /// `diagnostic`, at its own place if that is in the file of `anchor`, and otherwise at `anchor`.
    pub(super) fn new(
        diagnostic: &Diagnostic,
        severity: Severity,
        anchor: Span,
        places: &Places,
    ) -> Mark {
        let span = if diagnostic.span.file == anchor.file { diagnostic.span } else { anchor };
        let labels = diagnostic.labels.iter().map(|label| (label.span, &label.message));
        let related: Vec<_> = std::iter::once((diagnostic.span, &diagnostic.message))
            .chain(labels)
            .filter(|(place, _)| *place != span)
            .map(|(place, message)| json!({"location": places.locate(place), "message": message}))
            .collect();
        let mut lines = vec![diagnostic.message.clone()];
        lines.extend(diagnostic.notes.iter().cloned());
        lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
        let range = places.locate(span).range;
        let json = json!({
            "range": range,
            "severity": severity as u8,
            "source": "palisade",
            "message": lines.join("\n"),
            "relatedInformation": related,
        });
        Mark { range, json }
    }
}
