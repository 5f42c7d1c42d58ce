//! Which earlier verdicts still hold.
//!
//! A theorem's *basis* is its own text, and that of each item that it names, directly or not. A
//! verdict holds as long as the basis reads the same, wherever its items have moved to.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;

use palisade_kernel::Logic;
use palisade_syntax::{Script, Sources, Span, Theorem};
use palisade_tactics::Verdict;

use super::outcome::Outcome;
use super::outline::{self, Kind};

/// The items of a script and of all that it uses, in the order of their places.
pub(super) struct Graph<'s> {
    logic: Logic,
    sources: &'s Sources,
    nodes: Vec<Node>,
}

struct Node {
    extent: Span,
    /// Of its text, its file's name, and where the words in it lead.
    fingerprint: u64,
    uses: Vec<usize>,
}

/// The items that a theorem's verdict depends on.
pub(super) struct Basis {
    pub(super) key: Key,
    extents: Vec<Span>,
    /// The lines on which they start, in a logic whose errors quote the numbers of lines.
    lines: Vec<usize>,
}

/// The same for two bases that read the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

/// An outcome, and the basis that its spans point into.
pub(super) struct Record {
    pub(super) basis: Basis,
    outcome: Outcome,
}

pub(super) type Memory = HashMap<Key, Arc<Record>>;

fn fingerprint(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl<'s> Graph<'s> {
    pub(super) fn new(script: &Script, sources: &'s Sources) -> Graph<'s> {
        let in_file =
            |file| outline::items(sources.text(file)).into_iter().map(move |it| (file, it));
        let items: Vec<_> = sources.files().flat_map(in_file).collect();
        let extents: Vec<_> = items.iter().map(|(file, it)| Span::new(*file, it.bytes())).collect();
        let settings: Vec<_> =
            (0..items.len()).filter(|i| items[*i].1.kind == Kind::Setting).collect();
        let nodes = items.iter().zip(&extents).map(|((file, item), &extent)| {
            let names = script.names.seen_from(extent);
            let words = item.tokens.iter().filter_map(|token| token.word());
            let meanings =
                words.flat_map(outline::owners).flat_map(|name| names.declarations(name));
            let mut uses: Vec<_> = meanings.map(|span| containing(&extents, span)).collect();
            uses.extend(settings.iter().filter(|setting| extents[**setting].file == *file));
            let targets: Vec<_> = uses.iter().map(|it| sources.name(extents[*it].file)).collect();
            let fingerprint = fingerprint((sources.name(*file), sources.snippet(extent), targets));
            Node { extent, fingerprint, uses }
        });
        Graph { logic: script.logic, sources, nodes: nodes.collect() }
    }

    pub(super) fn basis(&self, theorem: &Theorem) -> Basis {
        let first = self.nodes.partition_point(|node| node.extent <= theorem.span) - 1;
        let (mut reached, mut waiting, mut seen) = (Vec::new(), vec![first], HashSet::new());
        while let Some(next) = waiting.pop() {
            if seen.insert(next) {
                reached.push(&self.nodes[next]);
                waiting.extend(&self.nodes[next].uses);
            }
        }
        let texts: Vec<_> = reached.iter().map(|node| node.fingerprint).collect();
        let extents: Vec<_> = reached.iter().map(|node| node.extent).collect();
        let quoted = extents.iter().filter(|_| self.logic == Logic::Threads);
        let lines = quoted.map(|extent| self.sources.position(*extent).line).collect();
        let own = (&theorem.name, self.sources.snippet(theorem.extent));
        Basis { key: Key(fingerprint((own, texts))), extents, lines }
    }
}

fn containing(extents: &[Span], name: Span) -> usize {
    extents.partition_point(|extent| *extent <= name).saturating_sub(1)
}

impl Basis {
    /// The items, as they now lie.
    pub(super) fn extents(&self) -> &[Span] {
        &self.extents
    }
}

impl Record {
    pub(super) fn new(basis: Basis, verdict: &Verdict) -> Record {
        Record { basis, outcome: Outcome::of(verdict) }
    }

    /// The outcome, with its places moved into `now`, which has the same key.
    pub(super) fn recall(&self, now: &Basis) -> Option<Outcome> {
        if self.outcome.diagnostic.is_some() && self.basis.lines != now.lines {
            return None;
        }
        let mut outcome = self.outcome.clone();
        for span in outcome.spans() {
            let holds = |old: &Span| {
                old.file == span.file && old.start <= span.start && span.end <= old.end
            };
            let (old, new) =
                self.basis.extents.iter().zip(&now.extents).find(|(old, _)| holds(old))?;
            let moved = |offset: u32| offset - old.start + new.start;
            *span = Span { file: new.file, start: moved(span.start), end: moved(span.end) };
        }
        Some(outcome)
    }
}
