//! Proving a script's theorems again after some edits.

use std::collections::BTreeSet;

use palisade_kernel::archive::Mentions;
use palisade_kernel::{Declaration, Name};
use palisade_syntax::{Edit, Item, Loader, Routine, Sources, Span, Theorem, edit_text};
use palisade_tactics::{Review, Status, Subject, Verdict};

use super::choice::Choices;
use crate::loaded::Loaded;

/// Some of a script's own theorems.
pub(super) type Theorems = BTreeSet<Name>;

/// A script to try edits on.
pub(super) struct Bench<'a> {
    pub(super) loaded: &'a Loaded,
    loader: &'a dyn Loader,
    /// The theorems that are proved as it stands.
    pub(super) proved: Theorems,
    /// The theorems that are not, whether its own or imported.
    failed: Theorems,
    /// Each routine, with the theorems whose programs can reach it.
    routines: Vec<(&'a Routine, Theorems)>,
}

impl<'a> Bench<'a> {
    /// `verdicts` are those of the script as it stands.
    pub(super) fn new(loaded: &'a Loaded, loader: &'a dyn Loader, verdicts: &[Verdict]) -> Self {
        let reaches: Vec<_> = loaded.theorems().map(|it| (&it.name, reach(loaded, it))).collect();
        let covered = |routine: &'a Routine| {
            let covering = reaches.iter().filter(|(_, reach)| reach.contains(&routine.name));
            (routine, covering.map(|(name, _)| Name::clone(name)).collect())
        };
        let routines = loaded.script.routines.iter().map(covered).collect();
        let failed = verdicts.iter().filter(|it| it.status != Status::Proved);
        let failed = failed.map(|verdict| verdict.name.clone()).collect();
        Bench { loaded, loader, proved: proved(verdicts), failed, routines }
    }

    /// The changes that each routine can have, and the theorems that cover it.
    pub(super) fn routines(&self) -> impl Iterator<Item = (Choices<'a>, &Theorems)> {
        let loaded = self.loaded;
        self.routines.iter().map(move |(routine, all)| (Choices { loaded, routine }, all))
    }

    pub(super) fn text(&self) -> &'a str {
        self.loaded.sources.text(self.loaded.script.file)
    }

    /// The script after `edits`, if it can be read. What they delete leaves its lines behind.
    pub(super) fn edited(&self, edits: &[Edit]) -> Option<Loaded> {
        let keeping_lines = |Edit { span, text }: &Edit| {
            let lines = self.loaded.sources.snippet(*span).matches('\n').count();
            Edit { span: *span, text: text.clone() + &"\n".repeat(lines) }
        };
        let text = edit_text(self.text(), &edits.iter().map(keeping_lines).collect::<Vec<_>>());
        let (name, mut sources) =
            (self.loaded.sources.name(self.loaded.script.file), Sources::default());
        let script = palisade_syntax::load(name, &text, &mut sources, self.loader).ok()?;
        Some(Loaded { script, sources })
    }

    /// The first of `wanted` that is not proved after `edits`. Other proofs are taken to stand.
    pub(super) fn failure(&self, edits: &[Edit], wanted: &Theorems) -> Option<Name> {
        let Some(edited) = self.edited(edits) else { return wanted.first().cloned() };
        let review = Review::new(&edited.script);
        let all = edited.script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) => Some(theorem),
            _ => None,
        });
        let (checked, others): (Vec<_>, _) = all.partition(|it| wanted.contains(&it.name));
        for theorem in others.into_iter().filter(|theorem| !self.failed.contains(&theorem.name)) {
            review.trust(theorem, Status::Proved);
        }
        let unstated = wanted.iter().find(|name| checked.iter().all(|it| it.name != **name));
        let fails = |theorem: &&&Theorem| review.check(theorem).status != Status::Proved;
        unstated.or_else(|| checked.iter().find(fails).map(|theorem| &theorem.name)).cloned()
    }

    /// A theorem that `palisade check` proves now, and would not after `edits`.
    pub(super) fn loss(&self, edits: &[Edit]) -> Option<Name> {
        let checked = self.edited(edits).map(|edited| palisade_tactics::check(&edited.script));
        let still = checked.map(|checked| proved(checked.verdicts())).unwrap_or_default();
        self.proved.difference(&still).next().cloned()
    }
}

fn proved(verdicts: &[Verdict]) -> Theorems {
    let is_proved = |it: &&Verdict| it.subject == Subject::Theorem && it.status == Status::Proved;
    verdicts.iter().filter(is_proved).map(|verdict| verdict.name.clone()).collect()
}

/// Where `theorem` is named, and each program or function that it is about, directly or not.
fn reach(loaded: &Loaded, theorem: &Theorem) -> BTreeSet<Span> {
    let mut reach = BTreeSet::from([theorem.span]);
    reach.extend(theorem.threads.as_ref().map(|program| program.span));
    let mut mentions = Mentions::default();
    mentions.of_term(&theorem.statement);
    while let Some(symbol) = mentions.next_symbol() {
        if let Some((span, function @ Declaration::Function(_))) = loaded.declaration(&symbol) {
            reach.insert(span);
            mentions.of_declaration(function);
        }
    }
    reach
}
