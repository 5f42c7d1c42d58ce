//! Checking one version of one script, on a worker's thread.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use palisade_syntax::{FileId, Item, Script, Sources, Span, Theorem};
use palisade_tactics::{Review, Status};

use super::memory::{Basis, Graph, Key, Memory, Record};
use super::navigation::{self, Symbol};
use super::outcome::{Mark, Outcome, Severity};
use super::outline::{self, Kind};
use super::text::{Bytes, Range};
use super::uri;
use super::worker::Reporter;
use super::workspace::{Buffer, Places, Snapshot};

/// What an analysis tells, in this order.
pub(super) enum Progress {
    /// The files that were asked for, and unless the script has errors, what its imports declare.
    Loaded { asked: HashSet<PathBuf>, imported: Option<Vec<Symbol>> },
    /// Errors that are not in a proof of a theorem.
    Faults(Vec<Mark>),
    /// The verdicts that this version has a use for.
    Needs(HashSet<Key>),
    /// A theorem has been checked anew.
    Checked { name: String, record: Arc<Record> },
    /// What there is to show of one of the script's own theorems.
    Settled(Finding),
}

pub(super) struct Finding {
    pub(super) name: String,
    pub(super) name_range: Range,
    pub(super) extent: Bytes,
    pub(super) proof: Bytes,
    pub(super) status: Status,
    pub(super) marks: Vec<Mark>,
    pub(super) hovers: Vec<(Bytes, String)>,
}

struct Analysis<'a> {
    script: &'a Script,
    sources: &'a Sources,
    places: &'a Places,
    reporter: &'a Reporter,
}

pub(super) fn run(buffer: &Buffer, snapshot: &Snapshot, memory: &Memory, reporter: &Reporter) {
    let (path, mut sources) = (uri::path(&buffer.uri), Sources::default());
    let name = path.to_string_lossy();
    let loaded = palisade_syntax::load(&name, buffer.text.as_str(), &mut sources, snapshot);
    let (sources, places) = (&sources, &Places::new(buffer, &sources, snapshot));
    let imported = loaded.as_ref().ok().map(|script| navigation::imported(script, sources, places));
    reporter.tell(Progress::Loaded { asked: snapshot.asked().clone(), imported });
    match &loaded {
        Ok(script) => Analysis { script, sources, places, reporter }.check(memory),
        Err(errors) => {
            let marks = errors.iter().map(|error| {
                Mark::new(error, Severity::Error, import_of(error.span.file, sources), places)
            });
            reporter.tell(Progress::Faults(marks.collect()));
        }
    }
}

impl Analysis<'_> {
    fn check(&self, memory: &Memory) {
        let needed = self.needed();
        self.reporter.tell(Progress::Needs(needed.iter().map(|(_, basis)| basis.key).collect()));
        let review = Review::new(self.script);
        let faults = review.faults().iter().flat_map(|fault| {
            let is_own = fault.span.file == self.script.file;
            let anchor = if is_own { fault.span } else { import_of(fault.span.file, self.sources) };
            Outcome::of(fault).marks(anchor, self.places)
        });
        self.reporter.tell(Progress::Faults(faults.collect()));
        let mut affected = Vec::new();
        for (theorem, basis) in needed {
            match memory.get(&basis.key).and_then(|record| record.recall(&basis)) {
                Some(outcome) => {
                    review.trust(theorem, outcome.status);
                    self.settle(theorem, &outcome);
                }
                None => affected.push((theorem, basis)),
            }
        }
        for (theorem, basis) in affected.into_iter().take_while(|_| self.reporter.is_wanted()) {
            let verdict = review.check(theorem);
            let (name, record) = (theorem.name.to_string(), Record::new(basis, &verdict).into());
            self.reporter.tell(Progress::Checked { name, record });
            self.settle(theorem, &Outcome::of(&verdict));
        }
    }

    /// The script's own theorems, after the imported ones that they name.
    fn needed(&self) -> Vec<(&Theorem, Basis)> {
        let graph = Graph::new(self.script, self.sources);
        let theorems = self.script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) => Some(theorem),
            _ => None,
        });
        let (imported, own): (Vec<_>, Vec<_>) = theorems.partition(|theorem| theorem.imported);
        let own: Vec<_> = own.into_iter().map(|theorem| (theorem, graph.basis(theorem))).collect();
        let extents = own.iter().flat_map(|(_, basis)| basis.extents());
        let named: HashSet<_> = extents.map(|extent| (extent.file, extent.start)).collect();
        let used =
            imported.into_iter().filter(|it| named.contains(&(it.span.file, it.extent.start)));
        used.map(|theorem| (theorem, graph.basis(theorem))).chain(own).collect()
    }

    fn settle(&self, theorem: &Theorem, outcome: &Outcome) {
        if !theorem.imported {
            self.reporter.tell(Progress::Settled(Finding {
                name: theorem.name.to_string(),
                name_range: self.places.locate(theorem.span).range,
                extent: theorem.extent.range(),
                proof: theorem.proof.span.range(),
                status: outcome.status,
                marks: outcome.marks(theorem.span, self.places),
                hovers: outcome.hovers(self.sources),
            }));
        }
    }
}

/// The `use` in the main script that brings in `file`.
fn import_of(file: FileId, sources: &Sources) -> Span {
    let root = sources.files().next().unwrap_or(file);
    let mut imports = outline::items(sources.text(root));
    imports.retain(|item| item.kind == Kind::Import);
    // Files are read depth first, so one that is not named came with the last one before it that is.
    let mut earlier: Vec<_> = sources.files().skip(1).take_while(|it| *it <= file).collect();
    earlier.reverse();
    let named = earlier.into_iter().find_map(|file| {
        let stem = Path::new(sources.name(file)).file_stem();
        imports.iter().find(|import| Path::new(import.name()).file_stem() == stem)
    });
    Span::new(root, named.map_or(0..0, |import| import.name_bytes()))
}
