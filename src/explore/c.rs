//! Exploring the `main` of a C file.

use palisade_models::machine;

use super::Subject;
use super::script::describe;
use crate::finding::Class;
use crate::transcript::Transcript;
use crate::unit::Translated;

pub(super) fn explore(subject: &Subject, transcript: &mut Transcript) {
    let options = subject.arguments.preprocessing.options();
    let read = Translated::new(subject.path, &subject.text, &options, transcript);
    let Some(Translated { unit, sources }) = read else { return };
    let path = subject.path.display();
    match unit.executable(&sources) {
        Some(Ok(code)) => match machine::explore(&code, &subject.settings()) {
            Ok(report) => {
                describe(subject, &report, &sources, |it| it.text_in(&sources), transcript);
                if report.bugs.iter().any(|bug| bug.execution.is_advised()) {
                    let barriers = unit.barriers.iter();
                    barriers.for_each(|it| transcript.diagnose(Class::Caveat, it, &sources));
                }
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
