//! A script that is being written: all of it that can be checked, and what is wrong with the rest.

use std::collections::BTreeSet;

use palisade_source::{Diagnostic, FileId, Loader, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::import::{self, Module};
use super::{Script, resolve, tidied};
use crate::tree::{Area, Entry, Role, Tree};

/// How many times the items that are left are resolved. One error can hide others.
const ROUNDS: usize = 8;

/// What [`load_draft`] makes of a script and all that it uses.
#[non_exhaustive]
pub struct Draft {
    /// The items that have no errors and use none that has. There is no script without a logic, or
    /// while an import cannot be read.
    pub script: Option<Script>,
    /// The errors, in the order of their places.
    pub errors: Vec<Diagnostic>,
    /// The items that are left out only for what they use.
    pub skipped: Vec<Skipped>,
    /// Each file that was read, after all that it uses.
    pub files: Vec<DraftFile>,
}

/// An item that uses one with an error, directly or not.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Skipped {
    /// Where its name is written.
    pub name: Span,
    /// Where the name of the item with the error is written.
    pub cause: Span,
}

/// One file of a [`Draft`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DraftFile {
    /// What the parser made of it.
    pub tree: Tree,
    /// All the files that it uses, directly or not.
    pub imports: BTreeSet<FileId>,
    /// The name in the main script's `use` that first led to it. The main script has none.
    pub route: Option<Span>,
}

/// As [`load`](super::load), but an error costs only the item that has it and those that use that.
///
/// This serves editors. A theorem that is missing from the script has not been refused.
pub fn load_draft(name: &str, text: &str, sources: &mut Sources, loader: &dyn Loader) -> Draft {
    let import::Read { mut modules, mut errors, is_whole } =
        import::modules(name, text, sources, loader);
    let (mut script, mut skipped, mut faulty) = (None, Vec::new(), errors.clone());
    let mut excluded = Exclusions::default();
    for _ in (0..ROUNDS).take_while(|_| is_whole) {
        skipped.extend(excluded.add(&modules, &faulty, sources));
        for module in modules.iter_mut().filter(|it| !matches!(it.origin, import::Origin::C { .. }))
        {
            let is_kept = |start: &Span| {
                module
                    .tree
                    .entry_at(start.range().start)
                    .is_some_and(|entry| !excluded.items.contains(&entry.span))
            };
            let mut starts = module.file.starts.iter();
            module.file.items.retain(|_| starts.next().is_some_and(is_kept));
            module.file.starts.retain(is_kept);
        }
        match resolve::script(&modules) {
            Ok(resolved) => {
                script = Some(resolved);
                break;
            }
            Err(found) => faulty = found,
        }
        errors.extend(faulty.iter().cloned());
    }
    let file = |Module { tree, imports, route, .. }| DraftFile { tree, imports, route };
    Draft {
        script,
        errors: tidied(errors),
        skipped,
        files: modules.into_iter().map(file).collect(),
    }
}

/// The items that are left out.
#[derive(Default)]
struct Exclusions {
    items: FxHashSet<Span>,
}

impl Exclusions {
    /// Leaves out the items that have `errors`, and then those that mention one that is left out.
    fn add(
        &mut self,
        modules: &[Module],
        errors: &[Diagnostic],
        sources: &Sources,
    ) -> Vec<Skipped> {
        let mut waiting = Vec::new();
        for Module { tree, .. } in modules {
            // A syntax error may be found only at the start of the next item, which is sound.
            let own =
                errors.iter().filter(|it| it.span.file == tree.file && !tree.errors.contains(it));
            let faulty = own.filter_map(|error| tree.entry_at(error.span.range().start));
            for entry in tree.entries.iter().filter(|entry| entry.is_broken).chain(faulty) {
                if self.items.insert(entry.span) {
                    waiting.extend(entry.name.map(|name| (tree, entry, name)));
                }
            }
        }
        let mut users =
            if waiting.is_empty() { FxHashMap::default() } else { users(modules, sources) };
        let mut skipped = Vec::new();
        while let Some((tree, entry, cause)) = waiting.pop() {
            let keyword = sources.snippet(tree.leaves_of(entry)[0].span);
            let is_for_proofs = matches!(keyword, "theorem" | "tactic");
            for name in offered(tree, entry, sources) {
                let mentions = users.get_mut(name).into_iter().flat_map(|all| {
                    all.extract_if(.., |(module, _, area)| {
                        let sees = module.id == tree.file || module.imports.contains(&tree.file);
                        sees && (!is_for_proofs || *area == Area::Proof)
                    })
                });
                for (module, user, _) in
                    mentions.filter(|(_, user, _)| self.items.insert(user.span))
                {
                    skipped.extend(user.name.map(|name| Skipped { name, cause }));
                    waiting.push((&module.tree, user, cause));
                }
            }
        }
        skipped
    }
}

/// The names by which other items can mention `entry`: its own, and those of a structure's fields.
fn offered<'s>(tree: &Tree, entry: &Entry, sources: &'s Sources) -> Vec<&'s str> {
    let is_structure = sources.snippet(tree.leaves_of(entry)[0].span) == "struct";
    let fields = entry.bindings.iter().filter(|_| is_structure).map(|field| field.name);
    let names = entry.name.into_iter().chain(fields);
    // A tactic's name may have hyphens, and is known by its first word.
    names.filter_map(|name| sources.snippet(name).trim_matches('`').split('-').next()).collect()
}

/// An item that mentions a name, and the part of it that does.
type Mention<'m> = (&'m Module, &'m Entry, Area);

/// For each name, the items that mention it other than as a variable of their own.
fn users<'m>(modules: &'m [Module], sources: &'m Sources) -> FxHashMap<&'m str, Vec<Mention<'m>>> {
    let mut users: FxHashMap<&str, Vec<Mention<'_>>> = FxHashMap::default();
    let text = |span| sources.snippet(span).trim_matches('`');
    for module in modules {
        for entry in module.tree.entries.iter().filter(|entry| entry.name.is_some()) {
            let own: FxHashSet<&str> = entry.bindings.iter().map(|it| text(it.name)).collect();
            for pair in module.tree.leaves_of(entry).windows(2) {
                let name = text(pair[0].span);
                let is_variable = own.contains(name) && text(pair[1].span) != "(";
                if matches!(pair[0].role, Role::Reference | Role::Tactic) && !is_variable {
                    for part in name.split("::") {
                        users.entry(part).or_default().push((module, entry, pair[0].area));
                    }
                }
            }
        }
    }
    users
}
