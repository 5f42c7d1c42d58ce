//! Finding the parts of a checked script, in a time that does not grow with the script.

use std::collections::{BTreeMap, HashMap, HashSet};

use palisade_kernel::{Declaration, Symbol};
use palisade_syntax::{Item, Routine, Span, Theorem};
use palisade_tactics::Verdict;

use crate::loaded::Loaded;

pub(super) struct Index<'a> {
    /// The script's own theorems, by where they are named.
    pub(super) theorems: HashMap<Span, &'a Theorem>,
    /// The position of each verdict, by its name.
    pub(super) verdicts: HashMap<&'a str, usize>,
    /// Each declaration, with where it is named.
    pub(super) declarations: HashMap<&'a Symbol, (Span, &'a Declaration)>,
    pub(super) pcms: HashSet<&'a str>,
    /// By their extents, which do not overlap.
    routines: BTreeMap<Span, &'a Routine>,
}

impl<'a> Index<'a> {
    pub(super) fn new(loaded: &'a Loaded, verdicts: &'a [Verdict]) -> Index<'a> {
        let declarations = loaded.script.items.iter().filter_map(|item| match item {
            Item::Declaration { span, declaration, .. } => {
                Some((declaration.symbol(), (*span, declaration)))
            }
            _ => None,
        });
        let pcms = loaded.declarations().filter(|it| matches!(it, Declaration::Pcm(_)));
        Index {
            theorems: loaded.theorems().map(|theorem| (theorem.span, theorem)).collect(),
            verdicts: verdicts.iter().map(|verdict| &*verdict.name).zip(0..).collect(),
            declarations: declarations.collect(),
            pcms: pcms.map(|pcm| &*pcm.symbol().name).collect(),
            routines: loaded.routines().map(|it| (it.extent, it)).collect(),
        }
    }

    /// The routine of the script, or of its C, that `span` lies in.
    pub(super) fn routine_at(&self, span: Span) -> Option<&'a Routine> {
        let (_, last) = self.routines.range(..=Span { end: u32::MAX, ..span }).next_back()?;
        covers(last.extent, span).then_some(last)
    }
}

pub(super) fn covers(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
