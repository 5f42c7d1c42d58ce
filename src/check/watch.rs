//! Checking again whenever a script, or one that it uses, changes.
//!
//! It polls, which works alike on every file system and however an editor saves.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{io, thread};

use palisade_syntax::{Disk, Loader};

use crate::console::Console;
use crate::inputs::{self, Kind};
use crate::stamp::{Stamp, stamp};
use crate::transcript::Transcript;

const POLL: Duration = Duration::from_millis(200);

type Stamps = BTreeMap<PathBuf, Stamp>;

/// A loader that remembers each file as it was before it was read, so that no change is missed.
#[derive(Default)]
pub(super) struct Recorder(Mutex<Stamps>);

impl Loader for Recorder {
    fn read(&self, path: &Path) -> io::Result<String> {
        let mut stamps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        stamps.entry(path.to_owned()).or_insert_with(|| stamp(path));
        drop(stamps);
        Disk.read(path)
    }
}

/// Does `check` now, and after each change.
pub(super) fn for_ever(
    paths: &[PathBuf],
    console: &mut Console,
    check: impl Fn(&Recorder, &mut Console),
) -> ! {
    loop {
        let (scripts, recorder) = (stamps_of_scripts(paths), Recorder::default());
        check(&recorder, console);
        let used = recorder.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut transcript = Transcript::default();
        transcript.note("waiting for a change; Ctrl-C stops\n");
        console.print(transcript);
        while stamps_of_scripts(paths) == scripts
            && used.iter().all(|(path, it)| stamp(path) == *it)
        {
            thread::sleep(POLL);
        }
    }
}

fn stamps_of_scripts(paths: &[PathBuf]) -> Stamps {
    let scripts = inputs::find(paths, &[Kind::Script], &mut Transcript::default());
    scripts.into_iter().map(|path| (path.clone(), stamp(&path))).collect()
}
