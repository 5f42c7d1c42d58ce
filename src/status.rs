//! The status of a theorem, of all theorems, and of the process.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use anstyle::AnsiColor;
use serde::Serialize;

use crate::arguments::Format;
use crate::transcript::{Transcript, printable, styled};

/// How a run ends, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    /// Everything was proved, or explored.
    #[default]
    Success = 0,
    /// A theorem or declaration was not accepted, or a program has a bug.
    NotAccepted = 1,
    /// Some input cannot be used.
    Unusable = 2,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}

/// What became of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub(crate) enum Status {
    Proved,
    Refused,
    Incomplete,
    Unknown,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Proved => "proved",
            Status::Refused => "refused",
            Status::Incomplete => "incomplete",
            Status::Unknown => "unknown",
        }
    }
}

impl Status {
    fn styled(self) -> String {
        let colour = match self {
            Status::Proved => AnsiColor::Green,
            Status::Refused => AnsiColor::Red,
            Status::Incomplete | Status::Unknown => AnsiColor::Yellow,
        };
        styled(colour.on_default().bold(), <&str>::from(self))
    }
}

/// What is printed of one theorem. Its fields are those of `--json`.
#[derive(Debug, Serialize)]
pub(crate) struct Record {
    file: String,
    theorem: String,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) statement: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) message: Option<String>,
}

impl Record {
    pub(crate) fn new(file: &Path, theorem: &str, status: Status) -> Record {
        let (file, theorem) = (file.display().to_string(), theorem.to_owned());
        Record { file, theorem, status, line: None, statement: None, message: None }
    }

    /// Adds the theorem's line to `transcript`, and counts it.
    pub(crate) fn print(self, format: Format, transcript: &mut Transcript) {
        *transcript.tally.0.entry(self.status).or_default() += 1;
        if self.status != Status::Proved {
            transcript.fail(Exit::NotAccepted);
        }
        if format.json {
            // What JSON leaves raw, a terminal might obey, so that is replaced here too.
            let object = serde_json::to_string(&self).expect("strings and numbers are JSON");
            return transcript.result(printable(object));
        }
        let gap = " ".repeat("incomplete".len() - <&str>::from(self.status).len());
        let subject = self.statement.unwrap_or_else(|| self.theorem.escape_debug().to_string());
        transcript.result(format!("  {}{gap}  {}", self.status.styled(), printable(subject)));
    }
}

/// How many theorems have each status.
#[derive(Debug, Default)]
pub(crate) struct Tally(BTreeMap<Status, u64>);

impl Tally {
    pub(crate) fn add(&mut self, other: Tally) {
        other.0.into_iter().for_each(|(status, count)| *self.0.entry(status).or_default() += count);
    }

    /// Such as "3 proved, 1 refused", unless there are no theorems.
    pub(crate) fn summary(&self) -> Option<String> {
        let counts = self.0.iter().map(|(status, count)| format!("{count} {}", status.styled()));
        (!self.0.is_empty()).then(|| counts.collect::<Vec<_>>().join(", "))
    }
}
