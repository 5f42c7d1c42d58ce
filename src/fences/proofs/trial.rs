//! Proving a script's theorems again under other settings.

use std::collections::{BTreeMap, BTreeSet};

use palisade_kernel::archive::Mentions;
use palisade_kernel::{Declaration, Logic, Name};
use palisade_syntax::{Item, Loader, Routine, Sources, Span, Theorem};
use palisade_tactics::{Review, Status, Subject, Verdict};

use crate::fences::setting::Setting;
use crate::fences::slot::Slots;
use crate::gps::Program;
use crate::loaded::Loaded;

/// Some of a script's own theorems.
pub(super) type Theorems = BTreeSet<Name>;

/// The theorems whose programs can reach a routine.
#[derive(Default)]
pub(super) struct Cover {
    pub(super) theorems: Theorems,
    /// Whether one of another script does too, as it may for a function in C.
    pub(super) is_imported: bool,
}

/// A script to try settings on.
pub(in crate::fences) struct Bench<'a> {
    pub(super) loaded: &'a Loaded,
    pub(in crate::fences) slots: &'a Slots<'a>,
    loader: &'a dyn Loader,
    /// The theorems that are proved as it stands.
    pub(super) proved: Theorems,
    /// The theorems that are not, whether its own or imported.
    failed: Theorems,
    /// By where each routine is named.
    covers: BTreeMap<Span, Cover>,
}

impl<'a> Bench<'a> {
    /// `verdicts` are those of the script as it stands.
    pub(in crate::fences) fn new(
        loaded: &'a Loaded,
        slots: &'a Slots<'a>,
        loader: &'a dyn Loader,
        verdicts: &[Verdict],
    ) -> Self {
        let mut covers: BTreeMap<_, _> =
            loaded.routines().map(|routine| (routine.name, Cover::default())).collect();
        let may_cover = |it: &&Theorem| !it.imported || !loaded.script.surveys.is_empty();
        for theorem in theorems(loaded).filter(may_cover) {
            for name in reach_of_theorem(loaded, theorem) {
                match covers.get_mut(&name) {
                    Some(cover) if theorem.imported => cover.is_imported = true,
                    Some(cover) => _ = cover.theorems.insert(theorem.name.clone()),
                    None => {}
                }
            }
        }
        let failed = verdicts.iter().filter(|it| it.status != Status::Proved);
        let failed = failed.map(|verdict| verdict.name.clone()).collect();
        Bench { loaded, slots, loader, proved: proved(verdicts), failed, covers }
    }

    pub(super) fn cover(&self, routine: &Routine) -> &Cover {
        &self.covers[&routine.name]
    }

    /// Whether no theorem is about any routine of `slot`.
    pub(in crate::fences) fn is_uncovered(&self, slot: usize) -> bool {
        let mut covers = self.slots.all[slot].routines.iter().map(|routine| self.cover(routine));
        covers.all(|cover| cover.theorems.is_empty() && !cover.is_imported)
    }

    /// If `main` can be explored and no theorem is about it, where each function is named that it
    /// can reach.
    pub(in crate::fences) fn unproved_main(&self) -> Option<BTreeSet<Span>> {
        let loaded = Some(self.loaded).filter(|it| it.script.logic == Logic::Gps)?;
        let (name, main) = loaded.declaration(loaded.script.names.function("main")?)?;
        if !self.covers.get(&name)?.theorems.is_empty() || Program::main(loaded)?.is_err() {
            return None;
        }
        let mut mentions = Mentions::default();
        mentions.of_declaration(main);
        Some(functions(loaded, mentions).chain([name]).collect())
    }

    /// Those of `slots` whose orders can be edited.
    pub(super) fn changeable(&self, slots: &[usize]) -> Vec<usize> {
        self.slots.changeable(slots, &|setting| self.edited(setting).is_some())
    }

    /// The script under `setting`, if it can be read.
    pub(in crate::fences) fn edited(&self, setting: &Setting) -> Option<Loaded> {
        let draft = self.slots.files.draft(&self.slots.edits(setting), self.loader);
        let (file, mut sources) = (self.loaded.script.file, Sources::default());
        let name = self.loaded.sources.name(file);
        let script = palisade_syntax::load(name, draft.text(file), &mut sources, &draft).ok()?;
        Some(Loaded { script, sources })
    }

    /// The first of `wanted` that is not proved under `setting`. Other proofs are taken to stand.
    pub(super) fn failure(&self, setting: &Setting, wanted: &Theorems) -> Option<Name> {
        let Some(edited) = self.edited(setting) else { return wanted.first().cloned() };
        let review = Review::new(&edited.script);
        let (checked, others): (Vec<_>, _) =
            theorems(&edited).partition(|it| wanted.contains(&it.name));
        for theorem in others.into_iter().filter(|theorem| !self.failed.contains(&theorem.name)) {
            review.trust(theorem, Status::Proved);
        }
        let unstated = wanted.iter().find(|name| checked.iter().all(|it| it.name != **name));
        let fails = |theorem: &&&Theorem| review.check(theorem).status != Status::Proved;
        unstated.or_else(|| checked.iter().find(fails).map(|theorem| &theorem.name)).cloned()
    }

    /// A theorem that `palisade check` proves now, and would not under `setting`.
    pub(in crate::fences) fn loss(&self, setting: &Setting) -> Option<Name> {
        let checked = self.edited(setting).map(|edited| palisade_tactics::check(&edited.script));
        let still = checked.map(|checked| proved(checked.verdicts())).unwrap_or_default();
        self.proved.difference(&still).next().cloned()
    }
}

fn proved(verdicts: &[Verdict]) -> Theorems {
    let is_proved = |it: &&Verdict| it.subject == Subject::Theorem && it.status == Status::Proved;
    verdicts.iter().filter(is_proved).map(|verdict| verdict.name.clone()).collect()
}

/// The script's theorems, with those that it imports.
fn theorems(loaded: &Loaded) -> impl Iterator<Item = &Theorem> {
    loaded.script.items.iter().filter_map(|item| match item {
        Item::Theorem(theorem) => Some(theorem),
        _ => None,
    })
}

/// Where `theorem` is named, and each program or function that it is about, directly or not.
fn reach_of_theorem(loaded: &Loaded, theorem: &Theorem) -> impl Iterator<Item = Span> {
    let mut mentions = Mentions::default();
    mentions.of_term(&theorem.statement);
    let program = theorem.threads.as_ref().map(|program| program.span);
    functions(loaded, mentions).chain([theorem.span]).chain(program)
}

/// Where each function is named that `mentions` lead to.
fn functions(loaded: &Loaded, mut mentions: Mentions) -> impl Iterator<Item = Span> + use<> {
    let mut names = Vec::new();
    while let Some(symbol) = mentions.next_symbol() {
        if let Some((span, function @ Declaration::Function(_))) = loaded.declaration(&symbol) {
            names.push(span);
            mentions.of_declaration(function);
        }
    }
    names.into_iter()
}
