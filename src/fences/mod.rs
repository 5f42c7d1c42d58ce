//! `palisade fences`.
//!
//! Every answer comes from a `trial`: the text is edited by some `choice`s, read and proved again.
//! `weaken` looks for less that is still enough, `witness` says why the rest must stay, and `repair`
//! looks for what a failed proof lacks.

mod choice;
mod diff;
mod repair;
mod trial;
mod weaken;
mod witness;

use std::fs;
use std::path::Path;

use palisade_kernel::Logic;
use palisade_syntax::{Disk, Edit, edit_bytes, edit_text};
use palisade_tactics::{Status, Verdict};

use self::diff::diff;
pub(crate) use self::repair::repair;
use self::trial::Bench;
use self::weaken::Weakening;
use self::witness::Run;
use crate::arguments::Fences;
use crate::batch;
use crate::console::Console;
use crate::finding::Class;
use crate::loaded::Loaded;
use crate::save::rewrite;
use crate::status::Exit;
use crate::style::counted;
use crate::transcript::Transcript;

pub(crate) fn run(arguments: &Fences, console: &mut Console) {
    batch::run(std::slice::from_ref(&arguments.script), console, |job, transcript| {
        match Loaded::read(job.path, transcript) {
            Some(loaded) if matches!(loaded.script.logic, Logic::Gps | Logic::Threads) => {
                advise(&loaded, arguments, transcript);
            }
            Some(_) => transcript.unusable(format!(
                "`{}` has no fences to choose: only `logic gps` and `logic threads` have them",
                job.path.display()
            )),
            None => {}
        }
    });
}

fn advise(loaded: &Loaded, arguments: &Fences, transcript: &mut Transcript) {
    let verdicts = palisade_tactics::check(&loaded.script).verdicts().to_vec();
    let bench = Bench::new(loaded, &Disk, &verdicts);
    let weakening = Weakening::find(&bench);
    let edits = weakening.edits();
    // Each trial proved only the theorems that cover its change.
    if !edits.is_empty()
        && let Some(lost) = bench.loss(&edits)
    {
        let message = format!("`{lost}` is not proved after the weakenings, so none is offered");
        return transcript.say(Class::Refused, message);
    }
    let main = Run::of(bench.edited(&edits).as_ref());
    explain(&bench, &weakening, &main, transcript);
    for verdict in verdicts.iter().filter(|verdict| verdict.status != Status::Proved) {
        suggest(loaded, &verdicts, verdict, transcript);
    }
    let [all, weaker] = [weakening.decisions.len(), edits.len()];
    if edits.is_empty() {
        return transcript
            .note("no ordering or fence that a proved theorem covers can be weakened");
    }
    let diff = diff(loaded, &edits);
    transcript.result(diff.text);
    if !diff.applies && !arguments.write {
        transcript
            .note("this diff is only to be read: the file is not plain UTF-8, so use `--write`");
    }
    let theorems = counted(bench.proved.len() as u64, "theorem");
    transcript.note(format!(
        "{weaker} of {all} orderings and fences can be weakened, with {theorems} still proved"
    ));
    if let Some(execution) = main.regression(&Run::of(Some(loaded))) {
        let message = "the theorems say less than `main` needs: once weakened, it has a bug, \
                       so the change is not written";
        transcript.say(Class::Bug, format!("{message}\n{execution}"));
    } else if arguments.write {
        write(&arguments.script, bench.text(), &edits, transcript);
    }
}

/// Says why each ordering and fence that is not at its weakest stays as it is.
fn explain(bench: &Bench, weakening: &Weakening, main: &Run, transcript: &mut Transcript) {
    let sources = &bench.loaded.sources;
    for reason in witness::reasons(bench, weakening, main) {
        transcript.diagnose(Class::Information, &reason, sources);
    }
    for (choices, covering) in bench.routines() {
        let routine = choices.routine;
        if covering.is_disjoint(&bench.proved) && !routine.sites.is_empty() {
            let (place, name) = (sources.place(routine.name), sources.snippet(routine.name));
            transcript
                .note(format!("{place}: no proved theorem covers `{name}`: it is left alone"));
        }
    }
}

/// Says that `failed` is not proved, and what would mend it.
fn suggest(loaded: &Loaded, verdicts: &[Verdict], failed: &Verdict, transcript: &mut Transcript) {
    let subject = format!("{}: `{}`", loaded.sources.place(failed.span), failed.name);
    match repair(loaded, &Disk, verdicts, failed) {
        Some(edits) => {
            let message = format!("{subject} is not proved, but would be after this change");
            transcript.say(Class::Refused, message);
            transcript.message(diff(loaded, &edits).text + "\n");
        }
        None => {
            let why = failed.diagnostic.as_ref().map_or("", |it| &it.message);
            let message = match repair::has_failed_proof(failed) {
                true => format!("{subject} is not proved, and no fence was found to help: {why}"),
                false => format!("{subject} is not accepted: {why}"),
            };
            transcript.say(Class::Refused, message);
        }
    }
}

/// Makes `edits` in the file at `path`, if it still has the `text` that they are about.
fn write(path: &Path, text: &str, edits: &[Edit], transcript: &mut Transcript) {
    let name = path.display();
    if !path.is_file() {
        return transcript.unusable(format!("`{name}` is not a regular file, and is not written"));
    }
    match fs::read(path).map(|bytes| edit_bytes(&bytes, text, edits)) {
        Ok(bytes) if palisade_syntax::decode(&bytes) == Ok(edit_text(text, edits)) => {
            rewrite(path, &bytes, transcript);
        }
        Ok(_) => transcript.unusable(format!("`{name}` has changed meanwhile, and is not written")),
        Err(why) => transcript.unreadable(path, &why),
    }
    if transcript.exit != Exit::Unusable {
        transcript.note(format!("`{name}` has been rewritten"));
    }
}
