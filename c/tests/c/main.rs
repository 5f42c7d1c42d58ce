//! C from its text to its verdict.

mod algorithms;
mod compiler;
mod errors;
mod faults;
mod jumps;
mod library;
mod limits;
mod mutations;
mod orders;
mod sequential;
mod unit;
mod weakening;

use std::path::{Path, PathBuf};
use std::{fs, io};

use palisade_c::{Options, Reach, Unit};
use palisade_models::machine::{self, Settings};
use palisade_models::script::Report;
use palisade_source::{Diagnostic, Loader, Sources, Span};

/// Files by their paths. The first is the main one.
struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| text.to_string()).ok_or(io::ErrorKind::NotFound.into())
    }
}

impl Files<'_> {
    fn unit(&self, options: &Options, reach: Reach) -> (Result<Unit, Diagnostic>, Sources) {
        let ((path, text), mut sources) = (self.0[0], Sources::default());
        (palisade_c::read(path.as_ref(), text, options, reach, self, &mut sources), sources)
    }

    /// The error is written with its places.
    fn explore(&self, options: &Options) -> Result<(Report, Sources), String> {
        let (unit, sources) = self.unit(options, Reach::Main);
        let code = unit.and_then(|unit| unit.executable(&sources).expect("there is a `main`"));
        let code = code.map_err(|error| written(&error, &sources))?;
        let settings = Settings { symmetry: false, ..Settings::default() };
        Ok((machine::explore(&code, &settings).unwrap(), sources))
    }

    /// `safe`, `cut`, the kind of the first bug with its places, or the error.
    fn verdict(&self) -> String {
        match self.explore(&Options::default()) {
            Err(error) => error,
            Ok((report, _)) if report.is_safe() && report.complete > 0 => "safe".to_owned(),
            Ok((report, sources)) => {
                report.bugs.first().map_or(format!("cut: {:?}", report.cuts), |bug| {
                    let line = |span: Span| {
                        format!("{}:{}", sources.name(span.file), sources.position(span).line)
                    };
                    let places: Vec<String> = bug.spans.iter().copied().map(line).collect();
                    format!("{:?} at {}", bug.kind, places.join(", "))
                })
            }
        }
    }
}

fn written(error: &Diagnostic, sources: &Sources) -> String {
    let labels =
        error.labels.iter().map(|it| format!("; {}: {}", sources.place(it.span), it.message));
    let help = error.help.iter().map(|help| format!("; {help}"));
    let more: String = labels.chain(help).collect();
    format!("{}: {}{more}", sources.place(error.span), error.message)
}

const HEADERS: &str = "#include <assert.h>\n#include <pthread.h>\n#include <semaphore.h>\n\
    #include <stdatomic.h>\n#include <stdlib.h>\n#include <string.h>\n#include <threads.h>\n\
    #include <genmc.h>\n#include \"t.c\"\n";

/// The verdict on `text`, which is called `t.c` and has the usual headers before it.
fn verdict(text: &str) -> String {
    Files(&[("main.c", HEADERS), ("t.c", text)]).verdict()
}

/// A program in which the threads `a` and `b` run beside each other, and then `after`.
fn two_threads(globals: &str, a: &str, b: &str, after: &str) -> String {
    format!(
        "{globals}\nvoid *a(void *_) {{ {a} return 0; }}\nvoid *b(void *_) {{ {b} return 0; }}\n\
         int main(void) {{ pthread_t s, t; pthread_create(&s, 0, a, 0); pthread_create(&t, 0, b, 0); \
         pthread_join(s, 0); pthread_join(t, 0); {after} }}"
    )
}

/// Checks that the verdict on each text starts as it should, and lists all that do not.
#[track_caller]
fn assert_verdicts(cases: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) {
    let wrong = cases.into_iter().filter_map(|(text, expected)| {
        let (text, expected) = (text.as_ref(), expected.as_ref());
        let found = verdict(text);
        (!found.starts_with(expected))
            .then(|| format!("{text}\n  expected {expected}\n  found    {found}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// The C files in a folder, whose path starts at this crate.
fn programs(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "c"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}
