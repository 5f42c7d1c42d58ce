//! The quick fix for a theorem that lacks a fence or an ordering.

use std::collections::HashMap;

use palisade_syntax::{Edit, Sources};
use palisade_tactics::{Review, Status};
use serde_json::{Value, json};

use super::uri;
use super::workspace::{Buffer, Snapshot};
use crate::fences;
use crate::loaded::Loaded;

/// The code action under which the theorem `failed` is proved. `statuses` are those of all theorems.
pub(super) fn find(
    buffer: &Buffer,
    snapshot: &Snapshot,
    statuses: &HashMap<String, Status>,
    failed: &str,
) -> Option<Value> {
    let (path, mut sources) = (uri::path(&buffer.uri), Sources::default());
    let name = path.to_string_lossy();
    let script = palisade_syntax::load(&name, buffer.text.as_str(), &mut sources, snapshot).ok()?;
    let loaded = Loaded { script, sources };
    let review = Review::new(&loaded.script);
    for theorem in loaded.theorems().filter(|theorem| *theorem.name != *failed) {
        review.trust(theorem, *statuses.get(&*theorem.name)?);
    }
    let own = loaded.theorems().map(|theorem| review.check(theorem));
    let verdicts: Vec<_> = own.chain(review.faults().iter().cloned()).collect();
    let verdict = verdicts.iter().find(|verdict| *verdict.name == *failed)?;
    let edits = fences::repair(&loaded, snapshot, &verdicts, verdict)?;
    let changes: Vec<_> = edits.iter().map(|edit| describe(edit, &loaded.sources)).collect();
    let text_edit =
        |edit: &Edit| json!({"range": buffer.text.range(edit.span.range()), "newText": edit.text});
    Some(json!({
        "title": format!("Prove `{failed}`: {}", changes.join(", and ")),
        "kind": "quickfix",
        "edit": {"changes": {&buffer.uri: edits.iter().map(text_edit).collect::<Vec<_>>()}},
    }))
}

fn describe(edit: &Edit, sources: &Sources) -> String {
    let new = edit.text.trim_matches(|c: char| c.is_whitespace() || c == ';');
    let line = sources.position(edit.span).line;
    match sources.snippet(edit.span) {
        "" => format!("add `{new}` at line {line}"),
        old => format!("change `{old}` to `{new}` at line {line}"),
    }
}
