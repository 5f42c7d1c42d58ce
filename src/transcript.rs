//! What work on one file has to say, kept until it is that file's turn.

use std::fmt::Display;
use std::io;
use std::path::Path;

use anstyle::{AnsiColor, Style};

use crate::status::{Exit, Tally};
use crate::style::{printable, styled};

/// Where a piece of text goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stream {
    /// Standard output.
    Results,
    /// Standard error.
    Messages,
}

/// Lines for both streams, in order and in colour, and what they mean for the exit status.
#[derive(Debug, Default)]
pub(crate) struct Transcript {
    pub(crate) lines: Vec<(Stream, String)>,
    pub(crate) tally: Tally,
    pub(crate) exit: Exit,
}

impl Transcript {
    /// Adds a line or several to the results.
    pub(crate) fn result(&mut self, text: impl Into<String>) {
        self.lines.push((Stream::Results, text.into()));
    }

    /// Adds a line or several to the messages.
    pub(crate) fn message(&mut self, text: impl Into<String>) {
        self.lines.push((Stream::Messages, text.into()));
    }

    /// Adds a remark to the messages.
    pub(crate) fn note(&mut self, text: impl Display) {
        self.message(format!(
            "{}: {}",
            styled(AnsiColor::Green.on_default().bold(), "note"),
            printable(text)
        ));
    }

    /// Adds an error that has no place in a text.
    pub(crate) fn error(&mut self, exit: Exit, text: impl Display) {
        self.message(format!(
            "{}: {}",
            styled(AnsiColor::Red.on_default().bold(), "error"),
            printable(text)
        ));
        self.fail(exit);
    }

    /// Adds the error that some input cannot be used.
    pub(crate) fn unusable(&mut self, text: impl Display) {
        self.error(Exit::Unusable, text);
    }

    /// Adds the error that `path` cannot be read.
    pub(crate) fn unreadable(&mut self, path: &Path, why: &io::Error) {
        self.unusable(format!("cannot read `{}`: {why}", path.display()));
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
