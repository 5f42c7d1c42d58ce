//! `palisade replay`.

mod compare;
mod pairing;
mod report;

use std::path::{Path, PathBuf};

use palisade_syntax::Disk;

use self::report::{Demand, Report};
use crate::arguments::Replay;
use crate::batch;
use crate::console::Console;
use crate::finding::Class;
use crate::inputs::{self, Kind};
use crate::loaded::Loaded;
use crate::transcript::Transcript;

pub(crate) fn run(arguments: &Replay, console: &mut Console) {
    match arguments.against.as_deref() {
        Some(folder) if folder.is_dir() => against_folder(arguments, folder, console),
        Some(script) => against_script(arguments, script, console),
        None => batch::run(&archives(arguments, console), console, |job, transcript| {
            Report::new(job.path, arguments, transcript).archive(Demand::Nothing);
        }),
    }
    if let Some(against) = arguments.against.as_deref().filter(|_| console.has_found_nothing()) {
        let mut transcript = Transcript::about(against);
        let message = "states no theorem of its own, so nothing was compared";
        transcript.say(Class::Archive, format!("`{}` {message}", against.display()));
        console.print(transcript);
    }
    console.summarise();
}

fn archives(arguments: &Replay, console: &mut Console) -> Vec<PathBuf> {
    console.transcribe(|transcript| inputs::find(&arguments.paths, &[Kind::Archive], transcript))
}

fn against_script(arguments: &Replay, script: &Path, console: &mut Console) {
    let archives = archives(arguments, console);
    let text = console.transcribe(|transcript| {
        inputs::may_be(script, &[Kind::Script], transcript).then_some(())?;
        inputs::read(script, transcript)
    });
    let Some(text) = text else { return };
    batch::run(&archives, console, |job, transcript| {
        if let Some(loaded) = Loaded::new(script, &text, &Disk, transcript)
            && loaded.stated().next().is_some()
        {
            Report::new(job.path, arguments, transcript).archive(Demand::AtLeast(&loaded));
        }
    });
}

fn against_folder(arguments: &Replay, folder: &Path, console: &mut Console) {
    let pairs =
        console.transcribe(|transcript| pairing::pairs(&arguments.paths, folder, transcript));
    batch::run(&Vec::from_iter(pairs.keys().cloned()), console, |job, transcript| {
        let Some(script) = &pairs[job.path] else {
            let (archive, folder) = (job.path.display(), folder.display());
            let message = format!("`{archive}` has no script in `{folder}` to be compared with");
            return transcript.say(Class::Archive, message);
        };
        let Some(loaded) = Loaded::read(script, transcript) else { return };
        let mut report = Report::new(job.path, arguments, transcript);
        if job.path.exists() {
            report.archive(Demand::Just(&loaded))
        } else {
            report.missing(&loaded)
        }
    });
}

/// Text that has been through a web page has no-break spaces, which RON does not know.
pub(crate) fn with_plain_spaces(text: String) -> String {
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ") } else { text }
}
