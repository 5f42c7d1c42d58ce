//! What exploring a file comes to, whatever its language.

use std::path::Path;

use palisade_models::Execution;
use serde::Serialize;

use super::Subject;
use crate::finding::{Class, Finding, Place, Related, Severity};
use crate::transcript::Transcript;

/// The findings of one file.
#[derive(Debug, Default)]
pub(super) struct Verdict {
    /// How many executions are complete. A search of states counts the states in which they end.
    pub(super) executions: u64,
    pub(super) bugs: Vec<Finding>,
    /// Why there may be executions that were not seen.
    pub(super) cuts: Vec<Finding>,
}

/// The fields of `--json`.
#[derive(Serialize)]
struct Object<'a> {
    file: String,
    verdict: &'static str,
    executions: u64,
    bugs: &'a [Finding],
    cuts: &'a [Finding],
}

impl Verdict {
    /// Adds the bug that `execution` shows, as `shown`. Its steps are in `files`, by position.
    pub(super) fn bug(&mut self, execution: &Execution, shown: String, files: &[&Path]) {
        let place = |(file, line): (usize, u32)| Some(Place::line(files.get(file)?, line as usize));
        let mut places = execution.culprits().filter_map(place);
        let first = places.next().or_else(|| files.first().map(|file| Place::file(file)));
        let related = places.map(|place| Related { place, message: "and here".to_owned() });
        let finding = Finding::new(Class::Bug, first, execution.title());
        self.bugs.push(Finding { related: related.collect(), notes: vec![shown], ..finding });
    }

    /// Adds that the search stopped short at `place`.
    pub(super) fn cut(&mut self, place: Place, why: impl ToString) {
        self.cuts.push(Finding::new(Class::Cut, place, why.to_string()));
    }

    /// Gives the verdict to the formats that programs read, and to the exit status.
    pub(super) fn conclude(mut self, subject: &Subject, transcript: &mut Transcript) {
        let (file, executions) = (subject.path.display().to_string(), self.executions);
        if subject.arguments.strict && !self.cuts.is_empty() {
            self.cuts.iter_mut().for_each(|cut| cut.severity = Severity::Error);
            let message = format!("{file}: some executions were cut, which `--strict` forbids");
            transcript.remark(Severity::Error, message);
        }
        let verdict = match (&self.bugs[..], &self.cuts[..]) {
            ([], []) => "safe",
            ([], _) => "unknown",
            _ => "bug",
        };
        transcript.object(&Object {
            file,
            verdict,
            executions,
            bugs: &self.bugs,
            cuts: &self.cuts,
        });
        if self.bugs.is_empty() && self.cuts.is_empty() {
            let place = Place::file(subject.path);
            transcript.record(Finding::new(Class::Safe, place, "no execution has a bug"));
        }
        self.bugs.into_iter().chain(self.cuts).for_each(|finding| transcript.record(finding));
    }
}
