//! The end of a run: the change as a diff or as JSON, and in the files if that is asked for.

use std::fs;
use std::path::{Path, PathBuf};

use palisade_kernel::gps::Order;
use palisade_syntax::{Access, Diagnostic, Edit, FileId, Sources, decode, edit_text};
use serde::Serialize;

use super::diff::{diff, edited_bytes};
use super::draft::by_file;
use super::setting::{Choice, Setting};
use super::slot::Slots;
use crate::arguments::Fences;
use crate::finding::{Class, Finding, Place};
use crate::save::rewrite;
use crate::transcript::Transcript;

/// What a change is known to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Basis {
    /// The script's theorems.
    Proofs,
    /// The safety of `main`, and no more.
    Client,
}

/// The orderings that a run has come to.
pub(super) struct Offer {
    pub(super) setting: Setting,
    pub(super) basis: Basis,
    /// Notes on it, to follow the diff.
    pub(super) summary: Vec<String>,
    /// Why it must not be written.
    pub(super) objection: Option<String>,
}

/// The fields of `--json`.
#[derive(Serialize)]
struct Object {
    file: String,
    basis: Basis,
    changes: Vec<Change>,
    diff: String,
    written: bool,
}

#[derive(Serialize)]
struct Change {
    #[serde(flatten)]
    place: Place,
    access: &'static str,
    from: &'static str,
    to: &'static str,
}

impl Offer {
    pub(super) fn make(self, slots: &Slots, arguments: &Fences, transcript: &mut Transcript) {
        let (edits, written) = (slots.edits(&self.setting), slots.written());
        let diff = diff(slots.sources, &edits);
        if !edits.is_empty() {
            transcript.result(&diff.text);
        }
        if !diff.applies && !arguments.write {
            transcript.note(
                "this diff is only to be read: the file is not plain UTF-8, so use `--write`",
            );
        }
        self.summary.iter().for_each(|note| transcript.note(note));
        let is_written = match &self.objection {
            Some(objection) => {
                transcript.say(Class::Bug, objection);
                false
            }
            None => arguments.write && write(slots.sources, &edits, transcript),
        };
        // Only a bug calls for anything stronger, and it stays until the change is made.
        if !is_written && !written.covers(&self.setting) {
            transcript.say(Class::Bug, "`main` has a bug until this change is made");
        }
        let changes: Vec<_> = self.setting.since(&written).map(|it| change(slots, it)).collect();
        for Change { place, access, from, to } in &changes {
            let message = format!("this {access} goes from `{from}` to `{to}`");
            transcript.record(Finding::new(Class::Information, place.clone(), message));
        }
        let lines = anstream::adapter::strip_str(&diff.text).to_string();
        transcript.object(&Object {
            file: arguments.file.display().to_string(),
            basis: self.basis,
            changes,
            diff: if lines.is_empty() { lines } else { lines + "\n" },
            written: is_written,
        });
    }
}

fn change(slots: &Slots, Choice { slot, order }: Choice) -> Change {
    let slot = &slots.all[slot];
    let name = |order| match order {
        Order::Sequential => "seq_cst",
        Order::AcquireRelease => "acq_rel",
        Order::Release => "release",
        Order::Acquire => "acquire",
        _ if slot.is_fence() => "none",
        _ => "relaxed",
    };
    let access = match slot.site.access {
        Access::Load => "load",
        Access::Store => "store",
        Access::Update => "update",
        Access::FailedCas => "failure",
        Access::Fence => "fence",
    };
    let place = Place::span(slot.site.word, slots.sources);
    Change { place, access, from: name(slot.site.order), to: name(order) }
}

/// That the slot of `choice` can be no weaker. The caller adds why.
pub(super) fn must_stay(slots: &Slots, choice: Choice) -> Diagnostic {
    let (slot, word) = (&slots.all[choice.slot], slots.spell(choice));
    match (slot.is_fence(), &*word) {
        (true, "") => Diagnostic::new(slot.site.action, "this fence must stay"),
        (true, _) => {
            Diagnostic::new(slot.site.action, format!("this fence must stay, as `{word}`"))
        }
        (false, _) => Diagnostic::new(slot.site.word, format!("this must stay `{word}`")),
    }
}

/// Makes `edits` in all their files or in none, and says whether it made any.
fn write(sources: &Sources, edits: &[Edit], transcript: &mut Transcript) -> bool {
    let files = by_file(edits.iter().cloned());
    let contents = files.iter().map(|(file, edits)| contents(sources, *file, edits, transcript));
    let Some(contents) = contents.collect::<Option<Vec<_>>>() else { return false };
    let is_written = !contents.is_empty() && rewrite(&contents, transcript);
    for (path, _) in contents.iter().filter(|_| is_written) {
        transcript.note(format!("`{}` has been rewritten", path.display()));
    }
    is_written
}

/// The path of `file` and its bytes after `edits`, if it still has the text that they are about.
fn contents(
    sources: &Sources,
    file: FileId,
    edits: &[Edit],
    transcript: &mut Transcript,
) -> Option<(PathBuf, Vec<u8>)> {
    let (name, text) = (sources.name(file), sources.text(file));
    let path = Path::new(name);
    if !path.is_file() {
        transcript.unusable(format!("`{name}` is not a regular file, and is not written"));
        return None;
    }
    let old = fs::read(path).map_err(|why| transcript.unreadable(path, &why)).ok()?;
    let new = edited_bytes(&old, text, edits);
    if decode(&new) != Ok(edit_text(text, edits)) {
        transcript.unusable(format!("`{name}` has changed meanwhile, and is not written"));
        return None;
    }
    Some((path.to_owned(), new))
}
