//! What each name in one version of a script refers to.
//!
//! It is read off the parser's trees, so it also knows the items that have errors. It needs no proof,
//! and is made when a request first asks for it.

mod lookup;

use std::collections::HashMap;

use palisade_syntax::{Draft, DraftFile, Entry, FileId, Sources, Span, Tree, load_draft};

pub(super) use self::lookup::expects_theorem;
use super::uri;
use super::workspace::{Buffer, Places, Snapshot};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Theorem,
    Tactic,
    /// A predicate or an action.
    Predicate,
    /// A pure function or a constant.
    Function,
    /// A function of a program, a procedure, a program or a table.
    Code,
    Pcm,
    Protocol,
    Escrow,
    Struct,
    Element,
    State,
    Field,
    Parameter,
    Variable,
}

impl Kind {
    /// The kind of the item that starts with `keyword`, and that of what its statements declare.
    fn of(keyword: &str) -> (Kind, Kind) {
        match keyword {
            "pcm" => (Kind::Pcm, Kind::Element),
            "protocol" => (Kind::Protocol, Kind::State),
            "struct" => (Kind::Struct, Kind::Field),
            "theorem" => (Kind::Theorem, Kind::Variable),
            "tactic" => (Kind::Tactic, Kind::Variable),
            "def" => (Kind::Function, Kind::Variable),
            "escrow" => (Kind::Escrow, Kind::Variable),
            "fn" | "proc" | "program" | "table" => (Kind::Code, Kind::Variable),
            _ => (Kind::Predicate, Kind::Variable),
        }
    }

    pub(super) fn is_local(self) -> bool {
        matches!(self, Kind::Parameter | Kind::Variable)
    }

    /// Whether it is an item that formulas can mention.
    pub(super) fn is_symbol(self) -> bool {
        matches!(
            self,
            Kind::Predicate
                | Kind::Function
                | Kind::Pcm
                | Kind::Protocol
                | Kind::Escrow
                | Kind::Struct
        )
    }
}

/// The position of a declaration in an [`Index`].
pub(super) type Id = usize;

pub(super) struct Declaration {
    /// Where its name is written.
    pub(super) name: Span,
    pub(super) kind: Kind,
    /// The item that it is declared in, unless it is an item.
    pub(super) owner: Option<Id>,
    /// All of an item, and for any other name the text in which it needs no prefix.
    pub(super) scope: Span,
}

/// A name in the text, or one part of a path, and its declaration.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) span: Span,
    pub(super) target: Id,
}

pub(super) struct Index {
    pub(super) buffer: Buffer,
    pub(super) sources: Sources,
    pub(super) places: Places,
    pub(super) draft: Draft,
    /// Those of imports first, and each item just before what is declared in it.
    pub(super) declarations: Vec<Declaration>,
    /// By owner and name. What is no variable is also listed under no owner.
    named: HashMap<(Option<Id>, String), Vec<Id>>,
    /// By the place of the name.
    placed: HashMap<Span, Id>,
}

impl Index {
    pub(super) fn new(buffer: &Buffer, snapshot: &Snapshot) -> Index {
        let (path, mut sources) = (uri::path(&buffer.uri), Sources::default());
        let draft =
            load_draft(&path.to_string_lossy(), buffer.text.as_str(), &mut sources, snapshot);
        let mut declarations = Vec::new();
        for DraftFile { tree, .. } in &draft.files {
            for entry in &tree.entries {
                let Some(name) = entry.name else { continue };
                let (kind, inner) = Kind::of(sources.snippet(tree.leaves_of(entry)[0].span));
                let owner = Some(declarations.len());
                declarations.push(Declaration { name, kind, owner: None, scope: entry.span });
                declarations.extend(entry.bindings.iter().map(|binding| {
                    let kind = if binding.is_parameter { Kind::Parameter } else { inner };
                    Declaration { name: binding.name, kind, owner, scope: binding.scope }
                }));
            }
        }
        let (mut named, mut placed) = (HashMap::<_, Vec<Id>>::new(), HashMap::new());
        for (id, Declaration { name, kind, owner, .. }) in declarations.iter().enumerate() {
            let owners = [Some(*owner), (owner.is_some() && !kind.is_local()).then_some(None)];
            for owner in owners.into_iter().flatten() {
                named
                    .entry((owner, unquoted(sources.snippet(*name)).to_owned()))
                    .or_default()
                    .push(id);
            }
            placed.insert(*name, id);
        }
        let places = Places::new(buffer, &sources, snapshot);
        Index { buffer: buffer.clone(), sources, places, draft, declarations, named, placed }
    }

    /// The tree of the script itself.
    pub(super) fn tree(&self) -> &Tree {
        &self.draft.files.last().expect("the script itself is read").tree
    }

    /// The name of a declaration, as it is written.
    pub(super) fn name(&self, id: Id) -> &str {
        self.sources.snippet(self.declarations[id].name)
    }

    /// The declaration that `entry` is.
    pub(super) fn item(&self, entry: &Entry) -> Option<Id> {
        self.placed.get(&entry.name?).copied()
    }

    /// What is declared inside the item `owner`.
    pub(super) fn inside(&self, owner: Id) -> impl Iterator<Item = Id> {
        (owner + 1..self.declarations.len())
            .take_while(move |id| self.declarations[*id].owner == Some(owner))
    }

    /// The tree and the item that `span` is in.
    pub(super) fn entry_of(&self, span: Span) -> Option<(&Tree, &Entry)> {
        let tree = &self.file(span.file)?.tree;
        Some((tree, tree.entry_at(span.range().start)?))
    }

    /// Every name in the script itself that has a declaration, in order.
    pub(super) fn occurrences(&self) -> impl Iterator<Item = Occurrence> {
        self.tree().entries.iter().flat_map(|entry| self.occurrences_in(entry))
    }

    /// The name that `offset` is in or just after.
    pub(super) fn occurrence_at(&self, offset: usize) -> Option<Occurrence> {
        let all = self.occurrences_in(self.tree().entry_at(offset)?).into_iter();
        all.rev().find(|it| it.span.range().start <= offset && offset <= it.span.range().end)
    }

    fn file(&self, file: FileId) -> Option<&DraftFile> {
        self.draft.files.iter().find(|it| it.tree.file == file)
    }

    /// The declarations called `name` in the item `owner`, or with no owner, in any file. Later ones come first.
    fn called(&self, owner: Option<Id>, name: &str) -> impl Iterator<Item = Id> + use<'_> {
        self.named.get(&(owner, name.to_owned())).into_iter().flatten().rev().copied()
    }
}

/// Whether `file` is a script, rather than C.
pub(super) fn is_script(files: &[DraftFile], file: FileId) -> bool {
    files.iter().any(|it| it.tree.file == file && !it.tree.leaves.is_empty())
}

pub(super) fn unquoted(name: &str) -> &str {
    name.trim_matches('`')
}
