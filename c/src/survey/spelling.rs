//! Writing an order as the code around it does.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use palisade_program::tree::Order;
use palisade_source::{Edit, FileId, Sources, Span};

use super::Survey;
use super::implied::Implied;
use crate::preprocess::Preprocessed;
use crate::token::{Text, unbracketed};

/// Each order's name, and the short ones that people give it. `acq_rel` comes before `rel`, in
/// which it ends.
const NAMES: [(Order, &str, &[&str]); 6] = [
    (Order::Relaxed, "relaxed", &["rlx"]),
    (Order::AcquireRelease, "acq_rel", &["acqrel"]),
    (Order::Acquire, "acquire", &["acq"]),
    (Order::Release, "release", &["rel"]),
    (Order::Sequential, "seq_cst", &["seqcst", "seq", "sc"]),
    (Order::Relaxed, "consume", &[]),
];

/// How one site's order is written.
#[derive(Clone, Debug)]
pub(super) struct Spelling {
    pub manner: Manner,
    pub form: Form,
}

/// A family of names for the orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Manner {
    /// `memory_order_acquire`
    Standard,
    /// `__ATOMIC_ACQUIRE`
    Gnu,
    /// `acquire`, which a macro pastes to its prefix.
    Lower,
    /// `ACQUIRE`, likewise.
    Upper,
}

/// What a site's word is.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// A name or a number.
    Word,
    /// A macro that is defined in this file. Each use is changed by itself, and never the macro.
    Alias(FileId),
    /// A whole fence, which a macro makes.
    Fence,
    Implied(Implied),
    /// The end of a compare-exchange that names no orders, whose success has this word.
    Failure(Span),
}

impl Manner {
    const ALL: [Manner; 4] = [Manner::Standard, Manner::Gnu, Manner::Lower, Manner::Upper];

    fn read(text: &str) -> Option<(Manner, Order)> {
        let mut all = Manner::ALL.into_iter().flat_map(|manner| NAMES.map(|name| (manner, name)));
        let (manner, (order, ..)) =
            all.find(|(manner, (_, name, _))| manner.dress(name) == text)?;
        Some((manner, order))
    }

    fn spell(self, order: Order) -> String {
        self.dress(NAMES.iter().find(|(named, ..)| *named == order).map_or("", |(_, name, _)| name))
    }

    fn dress(self, name: &str) -> String {
        match self {
            Manner::Standard => format!("memory_order_{name}"),
            Manner::Gnu => format!("__ATOMIC_{}", name.to_uppercase()),
            Manner::Lower => name.to_owned(),
            Manner::Upper => name.to_uppercase(),
        }
    }

    fn fence(self, order: &str) -> String {
        format!("{}atomic_thread_fence({order})", if self == Manner::Gnu { "__" } else { "" })
    }
}

/// The names that a file has for the orders.
#[derive(Clone, Debug)]
pub(super) struct Names {
    pub has_stdatomic: bool,
    /// The files that use GCC's functions, and not those of `<stdatomic.h>`.
    gnu: BTreeSet<FileId>,
    /// The user's macros for orders, each with where it is defined.
    aliases: BTreeMap<Text, (Order, Span)>,
}

impl Names {
    pub(super) fn of(file: &Preprocessed, sources: &Sources) -> Names {
        let has_stdatomic = file.built_in.iter().any(|it| sources.name(*it) == "<stdatomic.h>");
        let is_gnu = |file: &FileId| {
            let has = |words: [&str; 2]| words.iter().any(|it| sources.text(*file).contains(it));
            has(["__atomic_", "__sync_"]) && !has(["stdatomic.h", "memory_order"])
        };
        let aliases = file.macros.iter().filter_map(|(name, expansion)| {
            let [token] = unbracketed(expansion) else { return None };
            let (manner, order) = Manner::read(sources.snippet(token.place.written))?;
            let is_order = matches!(manner, Manner::Standard | Manner::Gnu);
            is_order.then(|| (name.text.clone(), (order, name.place.span)))
        });
        let gnu = file.quoted.iter().copied().filter(is_gnu).collect();
        Names { has_stdatomic, gnu, aliases: aliases.collect() }
    }

    /// The manner for an order in `file` that has none to follow.
    pub(super) fn usual(&self, file: FileId) -> Manner {
        if self.has_stdatomic && !self.gnu.contains(&file) { Manner::Standard } else { Manner::Gnu }
    }

    /// The order that `text` names wherever it stands.
    pub(super) fn order(&self, text: &str) -> Option<Order> {
        let own = Manner::read(text).filter(|(it, _)| matches!(it, Manner::Standard | Manner::Gnu));
        own.map(|(_, order)| order).or(self.aliases.get(text).map(|(order, _)| *order))
    }

    /// The spelling of the one word `text`, which gives `order` in `file`.
    pub(super) fn word(&self, text: &str, order: Order, file: FileId) -> Spelling {
        let (manner, form) = match (self.aliases.get(text), Manner::read(text)) {
            (Some((_, defined)), _) => (self.usual(file), Form::Alias(defined.file)),
            (_, Some((manner, named))) if named == order || self.order(text).is_some() => {
                (manner, Form::Word)
            }
            _ => (self.usual(file), Form::Word),
        };
        Spelling { manner, form }
    }

    /// A macro for `order` that is defined in `home`, can be used at `word`, and says what it is.
    fn alias(&self, order: Order, home: FileId, word: Span) -> Option<String> {
        let mut aliases = self.aliases.iter().filter(|(name, (named, defined))| {
            let is_visible = defined.file == home && (home != word.file || *defined < word);
            *named == order && is_visible && told_by(name) == Some(order)
        });
        aliases.next().map(|(name, _)| name.to_string())
    }
}

/// The order that the end of `name` stands for, as in `MO_ACQ`.
fn told_by(name: &str) -> Option<Order> {
    let name = format!("_{}", name.to_lowercase());
    let ends_in = |end: &&str| name.strip_suffix(end).is_some_and(|rest| rest.ends_with('_'));
    let told =
        NAMES[..5].iter().find(|(_, long, short)| ends_in(long) || short.iter().any(ends_in));
    told.map(|(order, ..)| *order)
}

impl Survey {
    /// How `order` is written for the site that has `word`.
    pub fn spell(&self, word: Span, order: Order) -> String {
        let Spelling { manner, form } = &self.spellings[&word];
        let alias =
            if let Form::Alias(home) = form { self.names.alias(order, *home, word) } else { None };
        alias.unwrap_or_else(|| manner.spell(order))
    }

    /// A fence for `file`, without its `;`.
    pub fn fence(&self, file: FileId, order: Order) -> String {
        let manner = self.names.usual(file);
        manner.fence(&manner.spell(order))
    }

    /// The edits that give the sites of each word its order. Those at one place are in their order.
    pub fn edits(&self, orders: &BTreeMap<Span, Order>) -> Vec<Edit> {
        let (mut edits, mut calls) = (Vec::new(), BTreeMap::new());
        for (&word, &order) in orders {
            let (Spelling { manner, form }, text) =
                (&self.spellings[&word], self.spell(word, order));
            match form {
                Form::Word | Form::Alias(_) => edits.push(Edit { span: word, text }),
                Form::Fence => edits.push(Edit { span: word, text: manner.fence(&text) }),
                // One access may start where another does, and the longer encloses the shorter.
                Form::Implied(_) => {
                    _ = calls.insert((word.file, word.start, Reverse(word.end)), word)
                }
                Form::Failure(it) => _ = calls.insert((it.file, it.start, Reverse(it.end)), *it),
            }
        }
        let mut endings = Vec::new();
        for word in calls.into_values() {
            let Form::Implied(implied) = &self.spellings[&word].form else { continue };
            let words = [word].into_iter().chain(implied.has_failure.then_some(implied.end));
            let spelt = |it| self.spell(it, orders.get(&it).copied().unwrap_or(Order::Sequential));
            let text = format!(", {})", Vec::from_iter(words.map(spelt)).join(", "));
            let (late, early): (Vec<_>, Vec<_>) =
                implied.opening.iter().cloned().partition(|it| it.span.end >= implied.end.start);
            edits.extend(early);
            endings.push(late.into_iter().chain([Edit { span: implied.end, text }]));
        }
        edits.extend(endings.into_iter().rev().flatten());
        edits
    }
}
