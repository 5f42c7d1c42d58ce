//! Checking one version of one script, on a worker's thread.

use std::collections::HashSet;
use std::sync::Arc;

use lsp_types::{Diagnostic as Mark, DiagnosticSeverity as Severity, Range};
use palisade_syntax::{
    Diagnostic, Draft, FileId, Item, Script, Sources, Span, Theorem, load_draft, print_statement,
};
use palisade_tactics::{Review, Status};

use super::memory::{Basis, Graph, Key, Memory, Record};
use super::outcome::{Around, Outcome, mark};
use super::text::Bytes;
use super::uri;
use super::worker::Reporter;
use super::workspace::{Asked, Buffer, Places, Snapshot};
use crate::condition::Conditions;

/// What an analysis tells, in this order.
pub(super) enum Progress {
    /// The files that were asked for.
    Loaded(Asked),
    /// Errors and warnings that are not in a proof of a theorem.
    Faults(Vec<Mark>),
    /// The verdicts that this version has a use for.
    Needs(HashSet<Key>),
    /// A theorem is about to be checked, after this share of those that must be.
    Checking { name: String, percentage: u32 },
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
    pub(super) steps: Vec<Around>,
    /// What it claims, as the kernel reads that.
    pub(super) statement: String,
    /// What it assumes of the executions that it covers.
    pub(super) condition: Option<&'static str>,
    /// The programs in the script that it is about.
    pub(super) programs: Vec<Bytes>,
}

impl Finding {
    /// Whether `offset` is in a program that the theorem is about.
    pub(super) fn runs(&self, offset: usize) -> bool {
        self.programs.iter().any(|program| program.contains(&offset))
    }
}

struct Analysis<'a> {
    draft: &'a Draft,
    script: &'a Script,
    sources: &'a Sources,
    places: &'a Places,
    reporter: &'a Reporter,
    conditions: Conditions,
}

pub(super) fn run(buffer: &Buffer, snapshot: &Snapshot, memory: &Memory, reporter: &Reporter) {
    let (path, mut sources) = (uri::path(&buffer.uri), Sources::default());
    let draft = &load_draft(&path.to_string_lossy(), buffer.text.as_str(), &mut sources, snapshot);
    let (sources, places) = (&sources, &Places::new(buffer, &sources, snapshot));
    reporter.tell(Progress::Loaded(snapshot.asked().clone()));
    let errors = draft
        .errors
        .iter()
        .map(|error| mark(error, Severity::ERROR, import_of(error.span.file, draft), places));
    let root = draft.script.as_ref().map(|script| script.file);
    // An error in an import is marked once, at its `use`.
    let skipped = draft
        .skipped
        .iter()
        .filter(|it| Some(it.name.file) == root && Some(it.cause.file) == root)
        .map(|skipped| {
            let message = format!(
                "not checked: it rests on `{}`, which has an error",
                sources.snippet(skipped.cause)
            );
            mark(&Diagnostic::new(skipped.name, message), Severity::HINT, skipped.name, places)
        });
    reporter.tell(Progress::Faults(errors.chain(skipped).collect()));
    if let Some(script) = &draft.script {
        let conditions = Conditions::of_script(script);
        Analysis { draft, script, sources, places, reporter, conditions }.check(memory);
    }
}

impl Analysis<'_> {
    fn check(&self, memory: &Memory) {
        let needed = self.needed();
        // The verdicts of items that are left out for now may serve again.
        if self.draft.errors.is_empty() {
            self.reporter
                .tell(Progress::Needs(needed.iter().map(|(_, basis)| basis.key).collect()));
        }
        let review = Review::new(self.script);
        let anchor = |span: Span| match span.file == self.script.file {
            true => span,
            false => import_of(span.file, self.draft),
        };
        let faults = review.faults().iter();
        let faults = faults.flat_map(|it| Outcome::of(it).marks(anchor(it.span), self.places));
        let warnings = review.warnings().iter();
        let warnings = warnings.map(|it| mark(it, Severity::WARNING, anchor(it.span), self.places));
        self.reporter.tell(Progress::Faults(faults.chain(warnings).collect()));
        let mut affected = Vec::new();
        for (theorem, basis) in needed {
            match memory.get(&basis.key).and_then(|record| record.recall(&basis)) {
                Some(outcome) => {
                    review.trust(theorem, outcome.status);
                    self.settle(theorem, &basis, &outcome);
                }
                None => affected.push((theorem, basis)),
            }
        }
        let count = affected.len();
        for (done, (theorem, basis)) in
            affected.into_iter().enumerate().take_while(|_| self.reporter.is_wanted())
        {
            let name = theorem.name.to_string();
            self.reporter.tell(Progress::Checking {
                name: name.clone(),
                percentage: (100 * done / count) as u32,
            });
            let verdict = review.check(theorem);
            let record = Arc::new(Record::new(basis, &verdict));
            self.reporter.tell(Progress::Checked { name, record: Arc::clone(&record) });
            self.settle(theorem, &record.basis, &Outcome::of(&verdict));
        }
    }

    /// The script's own theorems, after the imported ones that they name.
    fn needed(&self) -> Vec<(&Theorem, Basis)> {
        let graph = Graph::new(self.script, &self.draft.files, self.sources);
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

    fn settle(&self, theorem: &Theorem, basis: &Basis, outcome: &Outcome) {
        if !theorem.imported {
            let routine = |item: &Span| {
                let routines = &self.script.routines;
                let next = routines.get(routines.partition_point(|it| it.name < *item))?;
                item.contains(next.name).then(|| next.extent.range())
            };
            self.reporter.tell(Progress::Settled(Finding {
                name: theorem.name.to_string(),
                name_range: self.places.locate(theorem.span).range,
                extent: theorem.extent.range(),
                proof: theorem.proof.span.range(),
                status: outcome.status,
                marks: outcome.marks(theorem.span, self.places),
                steps: outcome.steps(self.sources),
                statement: print_statement(&theorem.name, &theorem.statement),
                condition: self.conditions.on(&theorem.name),
                programs: basis.extents().iter().filter_map(routine).collect(),
            }));
        }
    }
}

/// The `use` in the main script that brings in `file`, or else the start of that script.
fn import_of(file: FileId, draft: &Draft) -> Span {
    let route = draft.files.iter().find(|it| it.tree.file == file).and_then(|it| it.route);
    route.unwrap_or(Span::new(draft.files.last().map_or(file, |root| root.tree.file), 0..0))
}
