//! Work on one theorem that is done only when a request needs it.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use lsp_types::{Location, TextEdit, Uri};
use palisade_syntax::{Edit, Sources, load_draft, print_within};
use palisade_tactics::{Review, Status};

use super::text::Bytes;
use super::uri;
use super::workspace::{Buffer, Places, Snapshot};
use crate::fences;
use crate::loaded::Loaded;

/// How many of the paths to a statement are shown, how many facts of each, and how many bytes of each fact.
const PATHS: usize = 4;
const FACTS: usize = 40;
const BYTES: usize = 1_000;

/// What is wanted of the theorem with this name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Errand {
    /// The fences or orderings under which its failed proof would pass.
    Fix(String),
    /// What its proof has at hand before each statement.
    Outline(String),
}

/// What an errand has found.
pub(super) enum Found {
    Fix(Fix),
    /// For each statement of the script that the proof passes, what it has on each path there.
    Outline(Vec<(Bytes, Vec<String>)>),
    Nothing,
}

#[derive(Clone)]
pub(super) struct Fix {
    pub(super) title: String,
    /// Each with its file, which is the script or some C that it uses.
    pub(super) edits: Vec<(Uri, TextEdit)>,
}

impl Errand {
    /// Does the work. `statuses` are those of all the script's theorems.
    pub(super) fn run(
        &self,
        buffer: &Buffer,
        snapshot: &Snapshot,
        statuses: &HashMap<String, Status>,
    ) -> Option<Found> {
        let (path, mut sources) = (uri::path(&buffer.uri), Sources::default());
        let script =
            load_draft(&path.to_string_lossy(), buffer.text.as_str(), &mut sources, snapshot)
                .script?;
        let loaded = Loaded { script, sources };
        let (name, review) = match self {
            Errand::Fix(name) => (name, Review::new(&loaded.script)),
            Errand::Outline(name) => (name, Review::with_points(&loaded.script)),
        };
        for theorem in loaded.theorems().filter(|theorem| *theorem.name != **name) {
            review.trust(theorem, *statuses.get(&*theorem.name)?);
        }
        match self {
            Errand::Fix(_) => fix(&loaded, &review, name, buffer, snapshot).map(Found::Fix),
            Errand::Outline(_) => outline(&loaded, &review, name).map(Found::Outline),
        }
    }
}

fn fix(
    loaded: &Loaded,
    review: &Review<'_>,
    failed: &str,
    buffer: &Buffer,
    snapshot: &Snapshot,
) -> Option<Fix> {
    let own = loaded.theorems().map(|theorem| review.check(theorem));
    let verdicts: Vec<_> = own.chain(review.faults().iter().cloned()).collect();
    let verdict = verdicts.iter().find(|verdict| *verdict.name == *failed)?;
    let edits = fences::repair(loaded, snapshot, &verdicts, verdict)?;
    let changes: Vec<_> = edits.iter().map(|edit| describe(edit, loaded)).collect();
    let places = Places::new(buffer, &loaded.sources, snapshot);
    let edits = edits.into_iter().map(|edit| {
        let Location { uri, range } = places.locate(edit.span);
        (uri, TextEdit::new(range, edit.text))
    });
    Some(Fix {
        title: format!("Prove `{failed}`: {}", changes.join(", and ")),
        edits: edits.collect(),
    })
}

fn describe(edit: &Edit, Loaded { script, sources }: &Loaded) -> String {
    let new = edit.text.trim_matches(|c: char| c.is_whitespace() || c == ';');
    let mut line = sources.position(edit.span).line.to_string();
    if edit.span.file != script.file {
        let name = Path::new(sources.name(edit.span.file)).file_name().unwrap_or_default();
        line += &format!(" of {}", name.display());
    }
    match sources.snippet(edit.span) {
        "" => format!("add `{new}` at line {line}"),
        old => format!("change `{old}` to `{new}` at line {line}"),
    }
}

fn outline(loaded: &Loaded, review: &Review<'_>, name: &str) -> Option<Vec<(Bytes, Vec<String>)>> {
    let points = review.points(loaded.theorems().find(|theorem| *theorem.name == *name)?);
    let mut statements: Vec<_> =
        loaded.script.routines.iter().flat_map(|it| it.blocks.iter().flatten().copied()).collect();
    statements.sort();
    let mut found = BTreeMap::new();
    for point in &points {
        let begun = &statements[..statements.partition_point(|it| it.start <= point.span.start)];
        let Some(statement) = begun.iter().rfind(|it| it.contains(point.span)) else { continue };
        // Points at other places in the statement lie between its operands.
        let (start, paths) = found.entry(*statement).or_insert((point.span, Vec::new()));
        if *start == point.span && paths.len() < PATHS {
            let facts = point.at_hand.iter().take(FACTS).map(|fact| print_within(fact, BYTES));
            let facts =
                Vec::from_iter(facts.chain(
                    (point.at_hand.len() > FACTS || !point.is_whole).then(|| "…".to_owned()),
                ));
            let path = if facts.is_empty() { "true".to_owned() } else { facts.join("\n") };
            paths.extend((!paths.contains(&path)).then_some(path));
        }
    }
    Some(found.into_iter().map(|(span, (_, paths))| (span.range(), paths)).collect())
}
