//! Errors as plain data, for the command line and the editor to draw.

use crate::{Span, escaped};

/// What is wrong, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    /// The cause, in one line.
    pub message: String,
    /// The place.
    pub span: Span,
    /// Other places that bear on it, in any file.
    pub labels: Vec<Label>,
    /// Further facts.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
}

/// A remark on a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub message: String,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span, labels: vec![], notes: vec![], help: None }
    }

    /// Adds a remark on another place.
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds a further fact.
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Says what to do about it.
    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// Suggests the one of `known` that `written` is a likely misspelling of, if there is one.
    pub fn suggesting<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(written, known) {
            Some(meant) => self.with_help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    /// The error that there is no `kind` of thing called `name`.
    pub fn unknown(span: Span, kind: &str, name: &str) -> Diagnostic {
        Diagnostic::new(span, format!("unknown {kind} `{}`", abridged(name)))
    }

    /// The error that `what`, first seen at `first`, comes again.
    pub fn repeated(span: Span, what: &str, first: Span) -> Diagnostic {
        Diagnostic::new(span, format!("{what} is given twice")).with_label(first, "first here")
    }

    /// The error that there are more of `what` than `limit`.
    pub fn limit(span: Span, what: &str, limit: usize) -> Diagnostic {
        Diagnostic::new(span, format!("past the limit of {limit} {what}"))
    }
}

/// How many characters of a name are worth quoting or comparing.
const NAME_LENGTH: usize = 80;

/// The one of `known` that is nearest to `written`, if a third of its letters or fewer differ.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = written.len().div_ceil(3).min(3);
    let folded = written.to_lowercase();
    known
        .into_iter()
        .filter(|name| *name != written && name.len() <= NAME_LENGTH)
        .filter(|name| name.len().abs_diff(written.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed && *distance < written.len())
        .min_by_key(|&(distance, name)| (distance, strsim::osa_distance(written, name), name))
        .map(|(_, name)| name)
}

/// `text`, on one line and cut to a length that fits in a message.
pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(NAME_LENGTH) {
        Some((end, _)) => format!("{}…", escaped(&text[..end])),
        None => escaped(text).into_owned(),
    }
}
