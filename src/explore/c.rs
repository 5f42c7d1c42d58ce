//! Exploring the `main` of a C file.

use palisade_c::{Options, Reach};
use palisade_models::machine;
use palisade_syntax::{Disk, Sources};

use super::Subject;
use super::script::describe;
use crate::arguments::Preprocessing;
use crate::finding::Class;
use crate::transcript::Transcript;

impl Preprocessing {
    pub(crate) fn options(&self) -> Options {
        Options { include: self.include.clone(), defines: self.define.clone() }
    }
}

pub(super) fn explore(subject: &Subject, transcript: &mut Transcript) {
    let (options, mut sources) = (subject.arguments.preprocessing.options(), Sources::default());
    let read =
        palisade_c::read(subject.path, &subject.text, &options, Reach::Main, &Disk, &mut sources);
    let unit = match read {
        Ok(unit) => unit,
        Err(error) => return transcript.diagnose(Class::Unusable, &error, &sources),
    };
    unit.warnings.iter().for_each(|warning| transcript.diagnose(Class::Caveat, warning, &sources));
    let path = subject.path.display();
    match unit.executable(&sources) {
        Some(Ok(code)) => match machine::explore(&code, &subject.settings()) {
            Ok(report) => {
                describe(subject, &report, &sources, |it| it.text_in(&sources), transcript)
            }
            Err(error) => transcript.unusable(format!("{path}: {error}")),
        },
        Some(Err(error)) => transcript.diagnose(Class::Unusable, &error, &sources),
        None if subject.arguments.paths.iter().any(|named| named == subject.path) => {
            transcript.unusable(format!("`{path}` has no `main` to explore"));
        }
        // A folder may well hold libraries beside its programs.
        None => transcript.note(format!("`{path}` has no `main`, and is passed over")),
    }
}
