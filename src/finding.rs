//! Errors, warnings and verdicts as data, each with its place, for other programs to read.

use std::path::Path;

use palisade_syntax::{Diagnostic, Sources, Span};
use serde::Serialize;

use crate::status::{Exit, Status};

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Class {
    Unusable,
    Refused,
    Incomplete,
    Unknown,
    Archive,
    Bug,
    Cut,
    Caveat,
    Information,
    Proved,
    Safe,
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    Error,
    Warning,
    Note,
}

impl Class {
    pub(crate) fn severity(self) -> Severity {
        match self {
            Class::Unusable | Class::Refused | Class::Incomplete | Class::Unknown => {
                Severity::Error
            }
            Class::Archive | Class::Bug => Severity::Error,
            Class::Cut | Class::Caveat => Severity::Warning,
            Class::Information | Class::Proved | Class::Safe => Severity::Note,
        }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Class::Unusable => "Input cannot be used, or output cannot be written",
            Class::Refused => "A theorem or declaration is not accepted",
            Class::Incomplete => "A proof has a `sorry`, or rests on one that has failed",
            Class::Unknown => "The search for a proof reached its limit",
            Class::Archive => "An archive does not belong to its script",
            Class::Bug => "An execution goes wrong",
            Class::Cut => "Some executions were not explored",
            Class::Caveat => "Something may not be as it is meant",
            Class::Information => "Something that was asked for, or that explains a verdict",
            Class::Proved => "A theorem is proved",
            Class::Safe => "No execution goes wrong",
        }
    }
}

impl From<Status> for Class {
    fn from(status: Status) -> Class {
        match status {
            Status::Proved => Class::Proved,
            Status::Refused => Class::Refused,
            Status::Incomplete => Class::Incomplete,
            Status::Unknown => Class::Unknown,
        }
    }
}

/// A file, or a part of one. Lines and characters count from 1, and the end is just past the part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Place {
    pub(crate) file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) column: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) end_line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) end_column: Option<usize>,
}

impl Place {
    pub(crate) fn file(path: &Path) -> Place {
        Place { file: path.display().to_string(), ..Place::default() }
    }

    pub(crate) fn line(path: &Path, line: usize) -> Place {
        Place { line: Some(line).filter(|line| *line > 0), ..Place::file(path) }
    }

    pub(crate) fn span(span: Span, sources: &Sources) -> Place {
        let [start, end] = [span, Span { start: span.end, ..span }].map(|it| sources.position(it));
        Place {
            file: sources.name(span.file).to_owned(),
            line: Some(start.line),
            column: Some(start.column),
            end_line: Some(end.line),
            end_column: Some(end.column),
        }
    }
}

/// A remark on another place that bears on a finding.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Related {
    #[serde(flatten)]
    pub(crate) place: Place,
    pub(crate) message: String,
}

/// One error, warning or verdict. Its fields are those of `--format diagnostics`.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Finding {
    #[serde(flatten)]
    pub(crate) place: Option<Place>,
    pub(crate) severity: Severity,
    #[serde(rename = "code")]
    pub(crate) class: Class,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) theorem: Option<String>,
    pub(crate) message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) related: Vec<Related>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) help: Option<String>,
}

impl Finding {
    pub(crate) fn new(
        class: Class,
        place: impl Into<Option<Place>>,
        message: impl Into<String>,
    ) -> Finding {
        let (place, severity, message) = (place.into(), class.severity(), message.into());
        let (theorem, related, notes, help) = Default::default();
        Finding { place, severity, class, theorem, message, related, notes, help }
    }

    pub(crate) fn of_diagnostic(class: Class, diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let related = diagnostic.labels.iter().map(|label| Related {
            place: Place::span(label.span, sources),
            message: label.message.clone(),
        });
        Finding {
            related: related.collect(),
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
            ..Finding::new(class, Place::span(diagnostic.span, sources), &diagnostic.message)
        }
    }

    /// The best status with which a run that has this finding can end.
    pub(crate) fn exit(&self) -> Exit {
        match (self.class, self.severity) {
            (Class::Unusable, _) => Exit::Unusable,
            (_, Severity::Error) => Exit::NotAccepted,
            _ => Exit::Success,
        }
    }
}
