//! The line that is printed for each theorem.

use std::path::Path;

use serde::Serialize;

use crate::arguments::Format;
use crate::status::{Exit, Status};
use crate::style::printable;
use crate::transcript::Transcript;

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
        transcript.tally.count(self.status);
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
