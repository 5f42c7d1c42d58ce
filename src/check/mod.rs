//! `palisade check`.

mod watch;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use palisade_kernel::Logic;
use palisade_syntax::{Disk, Item, Loader, Theorem};
use palisade_tactics::{Subject, Verdict};

use crate::arguments::Check;
use crate::console::Console;
use crate::inputs::{self, Kind};
use crate::loaded::Loaded;
use crate::record::Record;
use crate::save::save;
use crate::status::{Exit, Status};
use crate::transcript::Transcript;
use crate::{batch, gps, render};

pub(crate) fn run(arguments: &Check, console: &mut Console) {
    if arguments.watch {
        watch::for_ever(&arguments.paths, console, |loader, console| {
            once(arguments, loader, console)
        });
    }
    once(arguments, &Disk, console);
}

fn once(arguments: &Check, loader: &(impl Loader + Sync), console: &mut Console) {
    let mut transcript = Transcript::default();
    let mut files = inputs::find(&arguments.paths, &[Kind::Script], &mut transcript);
    if let Some(Err(why)) = arguments.emit.as_ref().map(|folder| prepare(folder, &files)) {
        transcript.unusable(why);
        files.clear();
    }
    console.print(transcript);
    batch::run(&files, console, |job, transcript| {
        let text = inputs::read(job.path, transcript);
        if let Some(loaded) = text.and_then(|text| Loaded::new(job.path, &text, loader, transcript))
        {
            check(job, &loaded, arguments, transcript);
        }
    });
    console.summarise(arguments.format);
}

/// Makes the folder for the archives of `scripts`, unless two of them would have one archive.
fn prepare(folder: &Path, scripts: &[PathBuf]) -> Result<(), String> {
    let mut owners = HashMap::new();
    for script in scripts {
        let archive = archive_of(script, folder);
        if let Some(other) = owners.insert(archive.clone(), script) {
            let [first, second, archive] = [other, script, &archive].map(|path| path.display());
            return Err(format!(
                "`{first}` and `{second}` would both be written to `{archive}`: \
                 rename one, or emit them to different folders"
            ));
        }
    }
    fs::create_dir_all(folder).map_err(|why| format!("cannot make `{}`: {why}", folder.display()))
}

fn archive_of(script: &Path, folder: &Path) -> PathBuf {
    folder.join(script.file_name().unwrap_or_default()).with_extension("ron")
}

fn check(job: &batch::Job, loaded: &Loaded, arguments: &Check, transcript: &mut Transcript) {
    let (path, progress) = (job.path, |text: &str| job.activity.searching(text));
    let checked = palisade_tactics::check_with_progress(&loaded.script, &progress);
    if !arguments.format.json {
        transcript.heading(path);
    }
    for verdict in checked.verdicts() {
        if verdict.subject == Subject::Theorem {
            record(path, loaded, verdict).print(arguments.format, transcript);
        }
        match &verdict.script {
            Some(script) if arguments.format.json => transcript.message(script),
            Some(script) => transcript.result(script),
            None => {}
        }
        explain(loaded, verdict, transcript);
    }
    warn(loaded, transcript);
    for warning in checked.warnings() {
        transcript.message(render::warning(warning, &loaded.sources));
    }
    if let Some(folder) = &arguments.emit {
        save(&archive_of(path, folder), checked.archive(), transcript);
    }
}

/// Adds each caveat about the script's own claims, once.
fn warn(loaded: &Loaded, transcript: &mut Transcript) {
    let claims = loaded.script.items.iter().filter_map(|item| match item {
        Item::Theorem(theorem) if !theorem.imported => theorem.threads.as_ref(),
        _ => None,
    });
    let mut places = HashSet::new();
    for caveat in claims.flat_map(|claim| claim.caveats()).filter(|it| places.insert(it.span)) {
        transcript.message(render::warning(&caveat, &loaded.sources));
    }
}

pub(crate) fn status(verdict: &Verdict) -> Status {
    match verdict.status {
        palisade_tactics::Status::Proved => Status::Proved,
        palisade_tactics::Status::Refused => Status::Refused,
        palisade_tactics::Status::Incomplete => Status::Incomplete,
        _ => Status::Unknown,
    }
}

fn record(path: &Path, loaded: &Loaded, verdict: &Verdict) -> Record {
    let is_imported = verdict.span.file != loaded.script.file;
    let path = if is_imported { Path::new(loaded.sources.name(verdict.span.file)) } else { path };
    let mut record = Record::new(path, &verdict.name, status(verdict));
    record.line = Some(loaded.sources.position(verdict.span).line);
    record.message = verdict.diagnostic.as_ref().map(|diagnostic| diagnostic.message.clone());
    record
}

/// Adds the goals that the proof shows, and why it failed if it did.
fn explain(loaded: &Loaded, verdict: &Verdict, transcript: &mut Transcript) {
    for goal in &verdict.shown {
        transcript.message(render::information(goal, &loaded.sources));
    }
    if let Some(diagnostic) = &verdict.diagnostic {
        transcript.message(render::error(diagnostic, &loaded.sources));
    }
    if status(verdict) != Status::Proved {
        transcript.fail(Exit::NotAccepted);
    }
    if matches!(status(verdict), Status::Refused | Status::Unknown)
        && let Some(finding) = theorem_of(loaded, verdict).and_then(|it| refute(loaded, it))
    {
        transcript.note(finding);
    }
}

fn theorem_of<'a>(loaded: &'a Loaded, verdict: &Verdict) -> Option<&'a Theorem> {
    loaded.script.items.iter().find_map(|item| match item {
        Item::Theorem(theorem) if theorem.span == verdict.span => Some(theorem),
        _ => None,
    })
}

fn refute(loaded: &Loaded, theorem: &Theorem) -> Option<String> {
    match loaded.script.logic {
        Logic::Gps => gps::refute(loaded, theorem).map(|refutation| refutation.text),
        _ => None,
    }
}
