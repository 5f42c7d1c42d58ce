//! Any bytes are C that can be explored, or have an error whose place is in a file.

#![no_main]

use std::io;
use std::path::Path;

use palisade_c::{Reach, Unit};
use palisade_models::Options;
use palisade_models::machine::{self, Settings};
use palisade_source::{Loader, Sources};

/// Enough work for the first few executions.
const BUDGET: u64 = 300;

/// Only the built-in headers can be included.
struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<String> {
        Err(io::ErrorKind::NotFound.into())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = palisade_source::decode(bytes) else { return };
    let (path, options, mut sources) = (Path::new("a.c"), Default::default(), Sources::default());
    let unit = palisade_c::read(path, &text, &options, Reach::Everything, &NoFiles, &mut sources);
    if let Ok(Unit { survey, .. }) = &unit {
        let sites = survey.routines().iter().flat_map(|routine| &routine.sites);
        for edit in survey.edits(&sites.map(|site| (site.word, site.order)).collect()) {
            assert!(sources.text(edit.span.file).get(edit.span.range()).is_some(), "{edit:?}");
        }
    }
    match unit.and_then(|unit| unit.executable(&sources).transpose()) {
        Ok(Some(code)) => {
            let options = Options { budget: Some(BUDGET), ..Options::default() };
            let report = machine::explore(&code, &Settings { options, ..Settings::default() });
            for bug in report.iter().flat_map(|report| &report.bugs) {
                drop((bug.execution.text_in(&sources), bug.execution.svg()));
            }
        }
        Ok(None) => {}
        Err(error) => {
            assert!(sources.text(error.span.file).get(error.span.range()).is_some(), "{error:?}")
        }
    }
});
