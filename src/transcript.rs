//! What work on one file has to say, kept until it is that file's turn.

use std::fmt::Display;
use std::io;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use palisade_syntax::{Diagnostic, Sources};
use serde::Serialize;

use crate::finding::{Class, Finding, Place, Severity};
use crate::status::{Exit, Tally};
use crate::style::{printable, styled};
use crate::{format, render};

/// One thing to say. The format of the run decides whether it is printed, and where.
#[derive(Debug)]
pub(crate) enum Entry {
    /// Text for standard output.
    Result(String),
    /// Text for standard error.
    Message(String),
    /// A result that a program does not expect, which is a message if one is reading.
    Aside(String),
    /// A line of `--json`.
    Object(String),
    Finding(Box<Finding>),
}

/// Entries in order, with their text in colour, and what they mean for the exit status.
#[derive(Debug, Default)]
pub(crate) struct Transcript {
    /// The place of each error that has no better one.
    subject: Option<Place>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) tally: Tally,
    pub(crate) exit: Exit,
}

impl Transcript {
    /// An empty transcript of work on the file at `path`.
    pub(crate) fn about(path: &Path) -> Transcript {
        Transcript { subject: Some(Place::file(path)), ..Transcript::default() }
    }

    /// Adds a line or several to the results.
    pub(crate) fn result(&mut self, text: impl Into<String>) {
        self.entries.push(Entry::Result(text.into()));
    }

    /// Adds a line or several to the messages.
    pub(crate) fn message(&mut self, text: impl Into<String>) {
        self.entries.push(Entry::Message(text.into()));
    }

    /// Adds a line or several to the results, or to the messages if the results are not text.
    pub(crate) fn aside(&mut self, text: impl Into<String>) {
        self.entries.push(Entry::Aside(text.into()));
    }

    /// Adds a line to what `--json` prints.
    pub(crate) fn object(&mut self, object: &impl Serialize) {
        self.entries.push(Entry::Object(format::json(object)));
    }

    /// Adds a finding that the text tells in some other way.
    pub(crate) fn record(&mut self, finding: Finding) {
        self.fail(finding.exit());
        self.entries.push(Entry::Finding(Box::new(finding)));
    }

    /// Adds a finding, and its message as a line of text.
    pub(crate) fn tell(&mut self, finding: Finding) {
        self.remark(finding.severity, &finding.message);
        self.record(finding);
    }

    /// Adds `diagnostic`, drawn with its lines of source. An error makes the run fail.
    pub(crate) fn diagnose(&mut self, class: Class, diagnostic: &Diagnostic, sources: &Sources) {
        self.message(render::diagnostic(class.severity(), diagnostic, sources));
        self.record(Finding::of_diagnostic(class, diagnostic, sources));
    }

    /// Adds a message that is no finding of its own.
    pub(crate) fn remark(&mut self, severity: Severity, text: impl Display) {
        let (colour, word) = match severity {
            Severity::Error => (AnsiColor::Red, "error"),
            Severity::Warning => (AnsiColor::Yellow, "warning"),
            Severity::Note => (AnsiColor::Green, "note"),
        };
        self.message(format!("{}: {}", styled(colour.on_default().bold(), word), printable(text)));
    }

    /// Adds a note to the messages.
    pub(crate) fn note(&mut self, text: impl Display) {
        self.remark(Severity::Note, text);
    }

    /// Adds a finding about the whole of the file that is being worked on.
    pub(crate) fn say(&mut self, class: Class, text: impl Display) {
        self.tell(Finding::new(class, self.subject.clone(), text.to_string()));
    }

    /// Adds the error that some input cannot be used.
    pub(crate) fn unusable(&mut self, text: impl Display) {
        self.say(Class::Unusable, text);
    }

    /// Adds the error that `path` cannot be used.
    pub(crate) fn unusable_at(&mut self, path: &Path, text: impl Into<String>) {
        self.tell(Finding::new(Class::Unusable, Place::file(path), text));
    }

    /// Adds the error that `path` cannot be read.
    pub(crate) fn unreadable(&mut self, path: &Path, why: &io::Error) {
        self.unusable_at(path, format!("cannot read `{}`: {why}", path.display()));
    }

    /// Makes the exit status at least as bad as `exit`.
    pub(crate) fn fail(&mut self, exit: Exit) {
        self.exit = self.exit.max(exit);
    }

    /// Adds the name of the file that the next results are about.
    pub(crate) fn heading(&mut self, path: &Path) {
        self.result(styled(Style::new().bold(), path.display()));
    }
}
