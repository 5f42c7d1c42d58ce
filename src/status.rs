//! The status of a theorem, of all theorems, and of the process.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anstyle::AnsiColor;
use serde::Serialize;

use crate::style::styled;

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

impl From<palisade_tactics::Status> for Status {
    fn from(status: palisade_tactics::Status) -> Status {
        match status {
            palisade_tactics::Status::Proved => Status::Proved,
            palisade_tactics::Status::Refused => Status::Refused,
            palisade_tactics::Status::Incomplete => Status::Incomplete,
            _ => Status::Unknown,
        }
    }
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
    pub(crate) fn styled(self) -> String {
        let colour = match self {
            Status::Proved => AnsiColor::Green,
            Status::Refused => AnsiColor::Red,
            Status::Incomplete | Status::Unknown => AnsiColor::Yellow,
        };
        styled(colour.on_default().bold(), <&str>::from(self))
    }
}

/// How many theorems have each status.
#[derive(Debug, Default)]
pub(crate) struct Tally(BTreeMap<Status, u64>);

impl Tally {
    pub(crate) fn count(&mut self, status: Status) {
        *self.0.entry(status).or_default() += 1;
    }

    pub(crate) fn add(&mut self, other: Tally) {
        other.0.into_iter().for_each(|(status, count)| *self.0.entry(status).or_default() += count);
    }

    /// Such as "3 proved, 1 refused", unless there are no theorems.
    pub(crate) fn summary(&self) -> Option<String> {
        let counts = self.0.iter().map(|(status, count)| format!("{count} {}", status.styled()));
        (!self.0.is_empty()).then(|| counts.collect::<Vec<_>>().join(", "))
    }
}
