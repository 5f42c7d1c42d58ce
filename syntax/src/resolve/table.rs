//! The names that scripts declare, and which declaration each file means by each name.

use std::any::Any;
use std::collections::BTreeSet;
use std::rc::Rc;

use palisade_kernel::{Name, Sort, Symbol};
use palisade_source::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Semantics;
use crate::ast::{BUILTINS, Ident, Param, TacticDefinition};
use crate::diagnostic::Result;

/// Names in different spaces never clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Symbol,
    Function,
    Theorem,
    Tactic,
}

impl Space {
    pub(crate) const ALL: [Space; 4] =
        [Space::Symbol, Space::Function, Space::Theorem, Space::Tactic];
}

/// One declaration of a name.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) span: Span,
    /// The name by which the main script, and so the kernel, knows it.
    pub(crate) full_name: Name,
    /// The name with its module in front.
    path: Name,
}

pub(crate) struct Table {
    /// The main script.
    pub(crate) root: FileId,
    imports: FxHashMap<FileId, BTreeSet<FileId>>,
    /// Each declaration, under its bare name and under its path.
    entries: [FxHashMap<Name, Vec<Entry>>; Space::ALL.len()],
    full_names: FxHashMap<Span, Name>,
    /// The symbols of the logic, by full name.
    symbols: FxHashMap<Name, Symbol>,
    /// By full name.
    pub(crate) tactics: FxHashMap<Name, Rc<TacticDefinition>>,
    /// The names of the parameters of each pure function, escrow, protocol and state, by its full name.
    pub(crate) parameter_names: FxHashMap<Name, Vec<Name>>,
    /// The full names of the predicates that are `opaque`.
    pub(crate) opaque: FxHashSet<Name>,
    /// What the logic of the scripts makes of expressions.
    pub(crate) semantics: &'static dyn Semantics,
    /// What the logic's own items declare. That logic alone knows its type.
    own: Box<dyn Any>,
}

/// What one file gives to the table.
pub(crate) struct Exports<'a> {
    pub(crate) file: FileId,
    /// The name of the file, without folders or extension.
    pub(crate) stem: &'a str,
    /// All the files that it uses, directly or not.
    pub(crate) imports: &'a BTreeSet<FileId>,
    pub(crate) names: Vec<(Space, Ident)>,
}

impl Table {
    /// The names of `modules`, which have no symbols yet. Each comes after all that it uses.
    pub(crate) fn new(
        modules: &[Exports<'_>],
        root: FileId,
        (semantics, own): (&'static dyn Semantics, Box<dyn Any>),
        errors: &mut Vec<Diagnostic>,
    ) -> Table {
        let mut table = Table {
            root,
            imports: modules.iter().map(|module| (module.file, module.imports.clone())).collect(),
            entries: Default::default(),
            full_names: FxHashMap::default(),
            symbols: FxHashMap::default(),
            tactics: FxHashMap::default(),
            parameter_names: FxHashMap::default(),
            opaque: FxHashSet::default(),
            semantics,
            own,
        };
        let all = || modules.iter().flat_map(|module| &module.names);
        let symbols = all().filter(|(space, _)| *space == Space::Symbol);
        let mut taken: FxHashSet<Name> = symbols.map(|(_, name)| name.text.clone()).collect();
        for module in modules {
            let prefix = prefix(module.stem, &mut taken);
            for (space, name) in &module.names {
                errors.extend(table.enter(*space, name, &prefix).err());
            }
        }
        all().for_each(|(space, name)| table.shorten(*space, name));
        table
    }

    /// What the logic's own items declare, if the logic keeps that in a `T`.
    pub(crate) fn own<T: Any>(&self) -> Option<&T> {
        self.own.downcast_ref()
    }

    /// As [`Table::own`], to enter more.
    pub(crate) fn own_mut<T: Any>(&mut self) -> Option<&mut T> {
        self.own.downcast_mut()
    }

    /// The names that are applied like symbols, but that the language gives.
    pub(crate) fn builtins(&self) -> impl Iterator<Item = &'static str> + use<> {
        BUILTINS.into_iter().chain(self.semantics.builtins().iter().copied())
    }

    fn enter(&mut self, space: Space, name: &Ident, prefix: &str) -> Result<()> {
        let Ident { text, span } = name;
        if space == Space::Symbol && self.builtins().any(|word| word == &**text) {
            return Err(Diagnostic::new(
                *span,
                format!("`{text}` is built in: choose another name"),
            ));
        }
        let entries = &mut self.entries[space as usize];
        let path: Name = format!("{prefix}::{text}").into();
        if let Some([first]) = entries.get(&path).map(Vec::as_slice) {
            return Err(Diagnostic::new(*span, format!("`{text}` is declared twice"))
                .with_label(first.span, "first here"));
        }
        let entry = Entry { span: *span, full_name: path.clone(), path: path.clone() };
        entries.entry(text.clone()).or_default().push(entry.clone());
        entries.insert(path.clone(), vec![entry]);
        self.full_names.insert(*span, path);
        Ok(())
    }

    /// Takes the module off the full name of a declaration that the main script sees without it.
    fn shorten(&mut self, space: Space, name: &Ident) {
        let path = match self.find(space, &name.text, Span::new(self.root, 0..0)) {
            Ok(Some(entry)) if entry.span == name.span => entry.path.clone(),
            _ => return,
        };
        for key in [&name.text, &path] {
            let entries = self.entries[space as usize].get_mut(key).into_iter().flatten();
            for entry in entries.filter(|entry| entry.span == name.span) {
                entry.full_name = name.text.clone();
            }
        }
        self.full_names.insert(name.span, name.text.clone());
    }

    /// The full name of the item whose own name is `name`.
    pub(crate) fn full_name(&self, name: &Ident) -> Name {
        self.full_names.get(&name.span).unwrap_or(&name.text).clone()
    }

    /// The symbol for the item `name`.
    pub(crate) fn signature(&self, name: &Ident, params: &[Param], sort: Sort) -> Symbol {
        let params = params.iter().map(|param| param.ty.sort()).collect();
        Symbol { name: self.full_name(name), params, sort }
    }

    /// Lets expressions use `symbol`.
    pub(crate) fn define(&mut self, symbol: Symbol) {
        self.symbols.insert(symbol.name.clone(), symbol);
    }

    /// The same, and keeps the names of its `params` for goals and messages.
    pub(crate) fn define_with(&mut self, symbol: Symbol, params: &[Param]) {
        let names = params.iter().map(|param| param.name.text.clone()).collect();
        self.parameter_names.insert(symbol.name.clone(), names);
        self.define(symbol);
    }

    /// The symbol with this full name.
    pub(crate) fn defined(&self, full_name: &str) -> Option<&Symbol> {
        self.symbols.get(full_name)
    }

    /// Whether `user` is `used` or uses it. Text from outside the scripts sees what the main one does.
    pub(crate) fn sees(&self, user: FileId, used: FileId) -> bool {
        user == used || self.imports.get(&user).is_none_or(|imports| imports.contains(&used))
    }

    /// The declaration that `name` means at `span`. One hides another if its file uses the other's.
    pub(crate) fn find(&self, space: Space, name: &str, span: Span) -> Result<Option<&Entry>> {
        let all = self.entries[space as usize].get(name).into_iter().flatten();
        // A file comes after all that it uses, so nothing hides the last.
        let mut seen = all.filter(|entry| self.sees(span.file, entry.span.file)).rev();
        let Some(last) = seen.next() else {
            return Ok(None);
        };
        match seen.find(|entry| !self.sees(last.span.file, entry.span.file)) {
            None => Ok(Some(last)),
            Some(other) => Err(Diagnostic::new(span, format!("two imports declare `{name}`"))
                .with_label(other.span, "here")
                .with_label(last.span, "and here")
                .with_help(format!("write `{}` or `{}`", other.path, last.path))),
        }
    }

    /// Checks that `name`, which the language gives a meaning, does not get another from an import.
    /// A reader of the file at `span` would not see that.
    pub(crate) fn ensure_not_imported(&self, space: Space, name: &str, span: Span) -> Result<()> {
        match self.find(space, name, span)? {
            Some(entry) if entry.span.file != span.file => Err(Diagnostic::new(
                span,
                format!("`{name}` is built in, and an import declares it too"),
            )
            .with_label(entry.span, "declared here")
            .with_help(format!("write `{}` for that one, or give it another name", entry.path))),
            _ => Ok(()),
        }
    }

    /// The symbol that `name` means at `span`: an item, or a part of one such as `Token::Held`.
    pub(crate) fn symbol(&self, name: &str, span: Span) -> Result<Option<&Symbol>> {
        if let Some(entry) = self.find(Space::Symbol, name, span)? {
            return Ok(self.defined(&entry.full_name));
        }
        for (end, _) in name.match_indices("::").take(2) {
            if let Some(owner) = self.find(Space::Symbol, &name[..end], span)? {
                return Ok(self.defined(&format!("{}{}", owner.full_name, &name[end..])));
            }
        }
        Ok(None)
    }

    /// The names that `file` can use, in alphabetical order.
    pub(crate) fn visible(&self, space: Space, file: FileId) -> Vec<&str> {
        let bare = self.entries[space as usize].keys().filter(|name| !name.contains("::"));
        let place = Span::new(file, 0..0);
        let mut names: Vec<&str> = bare
            .filter(|name| !matches!(self.find(space, name, place), Ok(None)))
            .map(|name| &**name)
            .collect();
        if space == Space::Symbol {
            let parts = self.symbols.keys().filter(|name| name.contains("::"));
            let seen = parts.filter(|name| matches!(self.symbol(name, place), Ok(Some(_))));
            names.extend(seen.map(|name| &**name));
        }
        names.sort_unstable();
        names
    }
}

/// A word for the module in the file `stem`, which joins those that are `taken`.
fn prefix(stem: &str, taken: &mut FxHashSet<Name>) -> String {
    let mut base = stem.replace(|c: char| !c.is_alphanumeric(), "_");
    if !base.starts_with(char::is_alphabetic) {
        base.insert(0, '_');
    }
    let (mut prefix, mut count) = (base.clone(), 1);
    while !taken.insert(prefix.as_str().into()) {
        count += 1;
        prefix = format!("{base}_{count}");
    }
    prefix
}
