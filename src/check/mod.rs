//! `palisade check`.

mod emit;
mod watch;

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use palisade_kernel::Logic;
use palisade_syntax::{Disk, Item, Loader, Theorem, closest};
use palisade_tactics::{Subject, Verdict};

use self::emit::Destination;
use crate::arguments::Check;
use crate::condition::{Conditions, qualified};
use crate::console::Console;
use crate::finding::{Class, Finding, Place};
use crate::inputs::{self, Kind};
use crate::loaded::Loaded;
use crate::record::Record;
use crate::status::Status;
use crate::transcript::Transcript;
use crate::{batch, gps, render};

pub(crate) fn run(arguments: &Check, console: &mut Console) {
    if arguments.watch {
        watch::for_ever(&arguments.paths, console, |loader, console| {
            once(arguments, loader, console);
            console.finish();
        });
    }
    once(arguments, &Disk, console);
}

fn once(arguments: &Check, loader: &(impl Loader + Sync), console: &mut Console) {
    let files = console.transcribe(|transcript| {
        let files = inputs::find(&arguments.paths, &[Kind::Script], transcript);
        let prepared = Destination::of(arguments).map_or(Ok(()), |it| it.prepare(&files));
        prepared.map_err(|why| transcript.unusable(why)).map_or(Vec::new(), |()| files)
    });
    let stated = Mutex::new(BTreeSet::new());
    batch::run(&files, console, |job, transcript| {
        let text = inputs::read(job.path, transcript);
        let loaded = text.and_then(|text| Loaded::new(job.path, &text, loader, transcript));
        let Some(loaded) = loaded else { return };
        if !arguments.only.is_empty() {
            let names = loaded.stated().map(str::to_owned);
            stated.lock().unwrap_or_else(PoisonError::into_inner).extend(names);
        }
        check(job, &loaded, arguments, transcript);
    });
    let stated = stated.into_inner().unwrap_or_else(PoisonError::into_inner);
    for name in arguments.only.iter().filter(|name| !stated.contains(*name)) {
        let meant = closest(name, stated.iter().map(String::as_str));
        let hint = meant.map_or(String::new(), |name| format!("; did you mean `{name}`?"));
        let message = format!("no script that was read states a theorem `{name}`{hint}");
        console.transcribe(|transcript| transcript.unusable(message));
    }
    console.summarise();
}

fn check(job: &batch::Job, loaded: &Loaded, arguments: &Check, transcript: &mut Transcript) {
    let (path, progress) = (job.path, |text: &str| job.activity.searching(text));
    let is_wanted = |name: &str| arguments.only.iter().any(|wanted| wanted == name);
    let checked = match arguments.only[..] {
        [] => palisade_tactics::check_with_progress(&loaded.script, &progress),
        _ if !loaded.stated().any(is_wanted) => return,
        _ => palisade_tactics::check_only(&loaded.script, &is_wanted, &progress),
    };
    transcript.heading(path);
    let conditions = Conditions::of_script(&loaded.script);
    for verdict in checked.verdicts() {
        let condition = conditions.on(&verdict.name);
        if verdict.subject == Subject::Theorem {
            let mut record = record(path, loaded, verdict);
            record.condition = condition;
            record.print(transcript);
        }
        verdict.script.iter().for_each(|script| transcript.aside(script));
        explain(loaded, verdict, condition, transcript);
    }
    warn(loaded, transcript);
    for warning in checked.warnings() {
        transcript.diagnose(Class::Caveat, warning, &loaded.sources);
    }
    if let Some(destination) = Destination::of(arguments) {
        destination.emit(path, loaded, &checked, transcript);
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
        transcript.diagnose(Class::Caveat, &caveat, &loaded.sources);
    }
}

pub(crate) fn status(verdict: &Verdict) -> Status {
    verdict.status.into()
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
fn explain(
    loaded: &Loaded,
    verdict: &Verdict,
    condition: Option<&str>,
    transcript: &mut Transcript,
) {
    let (sources, status) = (&loaded.sources, status(verdict));
    verdict.shown.iter().for_each(|goal| transcript.diagnose(Class::Information, goal, sources));
    let mut finding = match &verdict.diagnostic {
        Some(diagnostic) => {
            let finding = Finding::of_diagnostic(status.into(), diagnostic, sources);
            transcript.message(render::diagnostic(finding.severity, diagnostic, sources));
            finding
        }
        None => {
            let message =
                qualified(format!("`{}` is {}", verdict.name, <&str>::from(status)), condition);
            Finding::new(status.into(), Place::span(verdict.span, sources), message)
        }
    };
    finding.theorem = (verdict.subject == Subject::Theorem).then(|| verdict.name.to_string());
    if matches!(status, Status::Refused | Status::Unknown)
        && let Some(refutation) =
            theorem_of(loaded, verdict).and_then(|it| refute(loaded, it, verdict))
    {
        transcript.note(&refutation);
        finding.notes.push(refutation);
    }
    transcript.record(finding);
}

fn theorem_of<'a>(loaded: &'a Loaded, verdict: &Verdict) -> Option<&'a Theorem> {
    loaded.script.items.iter().find_map(|item| match item {
        Item::Theorem(theorem) if theorem.span == verdict.span => Some(theorem),
        _ => None,
    })
}

fn refute(loaded: &Loaded, theorem: &Theorem, verdict: &Verdict) -> Option<String> {
    match loaded.script.logic {
        Logic::Gps => gps::refute(loaded, theorem).map(|refutation| refutation.note(verdict)),
        _ => None,
    }
}
