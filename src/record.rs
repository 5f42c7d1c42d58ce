//! The line that is printed for each theorem.

use std::path::Path;

use anstyle::Style;
use serde::Serialize;

use crate::status::Status;
use crate::style::{printable, styled};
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
    /// The logic in which the statement is to be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) logic: Option<&'static str>,
    /// What it assumes of the executions that it covers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) condition: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) message: Option<String>,
}

/// `name` without backticks, unless it needs escapes so as not to pass for another.
fn plain_name(name: &str) -> String {
    let spelt = palisade_syntax::print_name(name);
    if spelt.contains('\\') { spelt } else { name.to_owned() }
}

impl Record {
    pub(crate) fn new(file: &Path, theorem: &str, status: Status) -> Record {
        let (file, theorem) = (file.display().to_string(), theorem.to_owned());
        let (line, statement, logic, condition, message) = Default::default();
        Record { file, theorem, status, line, statement, logic, condition, message }
    }

    /// Adds the theorem's line to `transcript`, and counts it.
    pub(crate) fn print(self, transcript: &mut Transcript) {
        transcript.tally.count(self.status);
        transcript.object(&self);
        let gap = " ".repeat("incomplete".len() - <&str>::from(self.status).len());
        let subject = self.statement.unwrap_or_else(|| plain_name(&self.theorem));
        let mut line = format!("  {}{gap}  {}", self.status.styled(), printable(subject));
        let logic = self.logic.map(|logic| format!("logic {logic}"));
        let remarks = Vec::from_iter(logic.as_deref().into_iter().chain(self.condition));
        if !remarks.is_empty() {
            line += &styled(Style::new().dimmed(), format_args!("  // {}", remarks.join(", ")));
        }
        transcript.result(line);
    }
}
