//! Which earlier verdicts still hold.
//!
//! A theorem's *basis* is its own text, and that of each item that it names, directly or not. A
//! verdict holds as long as the basis reads the same, wherever its items have moved to.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;

use palisade_kernel::Logic;
use palisade_syntax::{DraftFile, Entry, Leaf, Role, Script, Sources, Span, Theorem, Tree};
use palisade_tactics::Verdict;

use super::index::{is_script, unquoted};
use super::outcome::Outcome;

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
    pub(super) fn new(script: &Script, files: &[DraftFile], sources: &'s Sources) -> Graph<'s> {
        let mut items: Vec<_> = files
            .iter()
            .flat_map(|it| it.tree.entries.iter().map(|entry| (&it.tree, entry)))
            .collect();
        items.sort_by_key(|(_, entry)| entry.span);
        // A file that is no script, such as one in C, counts as one item.
        let foreign = sources.files().filter(|file| !is_script(files, *file));
        let foreign: Vec<_> =
            foreign.map(|file| Span::new(file, 0..sources.text(file).len())).collect();
        let mut extents: Vec<_> =
            items.iter().map(|(_, entry)| entry.span).chain(foreign.iter().copied()).collect();
        extents.sort();
        let position = |span: Span| {
            extents
                .partition_point(|it| (it.file, it.start) <= (span.file, span.start))
                .saturating_sub(1)
        };
        let node = |extent: Span, uses: Vec<usize>| {
            let targets: Vec<_> = uses.iter().map(|it| sources.name(extents[*it].file)).collect();
            Node {
                extent,
                fingerprint: fingerprint((
                    sources.name(extent.file),
                    sources.snippet(extent),
                    targets,
                )),
                uses,
            }
        };
        // Some items bear on others without being named: `word`, a `use` of C, and a `struct` by its fields.
        let is_setting = |tree: &Tree, entry: &Entry| {
            let leaves = tree.leaves_of(entry);
            match sources.snippet(leaves[0].span) {
                "use" => !foreign.is_empty(),
                keyword => keyword == "struct" || entry.name.is_none() && !entry.is_broken,
            }
        };
        let settings = items
            .iter()
            .filter(|(tree, entry)| is_setting(tree, entry))
            .map(|(_, entry)| entry.span);
        let settings: Vec<usize> = settings.chain(foreign.iter().copied()).map(position).collect();
        let written = items.iter().map(|(tree, entry)| {
            let names = script.names.seen_from(entry.span);
            let meanings = mentions(tree.leaves_of(entry), sources)
                .flat_map(owners)
                .flat_map(|name| names.declarations(name));
            let mut uses: Vec<usize> = meanings.map(position).collect();
            uses.extend(
                settings
                    .iter()
                    .filter(|_| sources.snippet(tree.leaves_of(entry)[0].span) == "theorem"),
            );
            node(entry.span, uses)
        });
        let mut nodes: Vec<Node> =
            written.chain(foreign.iter().map(|file| node(*file, Vec::new()))).collect();
        nodes.sort_by_key(|node| node.extent);
        Graph { logic: script.logic, sources, nodes }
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

/// The names that `leaves` use. That of a tactic may be several tokens.
fn mentions<'s>(leaves: &[Leaf], sources: &'s Sources) -> impl Iterator<Item = &'s str> {
    let words = leaves.chunk_by(|a, b| {
        a.role == Role::Tactic && b.role == Role::Tactic && a.span.end == b.span.start
    });
    let names = words.filter(|word| matches!(word[0].role, Role::Reference | Role::Tactic));
    names.map(|word| unquoted(sources.snippet(word[0].span.to(word[word.len() - 1].span))))
}

/// `a::b::c`, `a::b` and `a`: a part of an item depends on the item.
fn owners(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.rsplit_once("::")?.0))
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
