//! Following `use`: each script is read once, before those that use it.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use palisade_c::Survey;
use palisade_kernel::Logic;
use palisade_program::erase::Overflow;
use palisade_source::{Diagnostic, FileId, Loader, Sources, Span};
use rustc_hash::FxHashMap;

use super::logics::{self, Own};
use super::{LIBRARY, lookalike, parse};
use crate::ast::{File, Ident, Item, Use};
use crate::diagnostic::Result;
use crate::gps::{foreign, threads};
use crate::limits;
use crate::parse::logic_name;
use crate::tree::Tree;

/// A script, read.
pub(super) struct Module {
    pub(super) id: FileId,
    /// The name of its file, without folders or extension.
    pub(super) stem: String,
    pub(super) origin: Origin,
    pub(super) file: File<Own>,
    pub(super) tree: Tree,
    /// The name in the main script's `use` that first led to it.
    pub(super) route: Option<Span>,
    /// All that it uses, directly or not.
    pub(super) imports: BTreeSet<FileId>,
    /// Where its orderings are written, if it is C.
    pub(super) survey: Option<Rc<Survey>>,
}

/// Where a module's items come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Script,
    /// A script that is built in.
    Library,
    /// A file of C, which has no tokens in its [`Tree`].
    C {
        has_threads: bool,
    },
}

/// What makes two uses the same script.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Library(&'static str),
    File(PathBuf),
    C(PathBuf, Overflow),
}

struct Importer<'a> {
    sources: &'a mut Sources,
    loader: &'a dyn Loader,
    modules: Vec<Module>,
    /// The position in `modules` of each script that has been read, if it could be.
    finished: FxHashMap<Identity, Option<usize>>,
    /// The scripts being read, each using the next, with their names.
    open: Vec<(Identity, String)>,
    /// Why a `use` could not be followed.
    errors: Vec<Diagnostic>,
    /// The name in the `use` of the main script that is being followed.
    route: Option<Span>,
    units: foreign::Units,
}

/// A script and all that it uses.
pub(super) struct Read {
    /// Each after all that it uses, so the script itself is last.
    pub(super) modules: Vec<Module>,
    pub(super) errors: Vec<Diagnostic>,
    /// Whether every file was found, and names the script's logic.
    pub(super) is_whole: bool,
}

/// Reads the script `name`, and all that it uses.
pub(super) fn modules(name: &str, text: &str, sources: &mut Sources, loader: &dyn Loader) -> Read {
    let (modules, finished, open, errors, route, units) = Default::default();
    let mut importer = Importer { sources, loader, modules, finished, open, errors, route, units };
    importer.read(identify(Path::new(name)), name, text);
    importer.add_threads();
    let Importer { modules, mut errors, .. } = importer;
    let trees: Vec<&Tree> = modules.iter().map(|module| &module.tree).collect();
    let is_whole = errors.is_empty() && trees.iter().all(|tree| tree.logic.is_some());
    errors.extend(trees.iter().flat_map(|tree| tree.errors.iter().cloned()));
    if let Some(logic) = trees.last().and_then(|tree| tree.logic) {
        errors.extend(lookalike::errors(&trees, sources, &logics::given_names(logic)));
    }
    Read { modules, errors, is_whole }
}

impl Importer<'_> {
    fn read(&mut self, identity: Identity, name: &str, text: &str) -> Option<usize> {
        let (id, route) = (self.sources.add(name, text), self.route);
        let (tree, file) = parse::file(id, text);
        let has_logic = file.is_some();
        let file = file.unwrap_or_else(|| {
            let (uses, items, starts) = Default::default();
            File { logic: Logic::Gps, uses, items, starts }
        });
        self.open.push((identity.clone(), name.to_owned()));
        let imports = self.follow(&file, Path::new(name));
        self.open.pop();
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into();
        let position = has_logic.then_some(self.modules.len());
        let origin =
            if let Identity::Library(_) = identity { Origin::Library } else { Origin::Script };
        self.modules.push(Module { id, stem, origin, file, tree, imports, route, survey: None });
        self.finished.insert(identity, position);
        position
    }

    /// Reads the C file at `path`, which `span` names.
    fn read_c(&mut self, path: &Path, overflow: Overflow, span: Span) -> Result<Option<usize>> {
        let identity = Identity::C(real_path(path), overflow);
        if let Some(position) = self.finished.get(&identity) {
            return Ok(*position);
        }
        let unreadable =
            |why| Diagnostic::new(span, format!("cannot read `{}`: {why}", path.display()));
        let text = self.loader.read(path).map_err(unreadable)?;
        let (options, reach) = (palisade_c::Options::default(), palisade_c::Reach::Everything);
        let mut unit = palisade_c::read(path, &text, &options, reach, self.loader, self.sources)?;
        let (id, reserved) = (unit.quoted[0], logics::given_names(Logic::Gps));
        let foreign::Declared { definitions, items, files, repeated } =
            self.units.add(&unit, overflow, |name| reserved.contains(&name));
        unit.survey.omit(&repeated);
        let own = items.into_iter().map(|item| Item::Own(Own::Gps(item)));
        let items = definitions.into_iter().map(Item::Definition).chain(own).collect();
        self.modules.push(Module {
            id,
            stem: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            origin: Origin::C { has_threads: foreign::has_threads(&unit) },
            file: File { logic: Logic::Gps, uses: Vec::new(), items, starts: Vec::new() },
            tree: Tree { logic: Some(Logic::Gps), errors: Vec::new(), ..parse::file(id, "").0 },
            route: self.route.filter(|_| self.open.len() > 1).or(Some(span)),
            survey: Some(Rc::new(unit.survey)),
            imports: files,
        });
        self.finished.insert(identity, Some(self.modules.len() - 1));
        Ok(Some(self.modules.len() - 1))
    }

    /// Puts the library module `threads` before the main script if `spawn` or `join` needs it. No
    /// script sees its names unless it asks for them.
    fn add_threads(&mut self) {
        let files = self.modules.iter().filter(|module| module.file.logic == Logic::Gps);
        let in_c = files.clone().any(|module| module.origin == Origin::C { has_threads: true });
        let files = files.filter(|module| !matches!(module.origin, Origin::C { .. }));
        let texts = files.map(|module| (module.id, self.sources.text(module.id)));
        let identity = Identity::Library(threads::MODULE);
        if !self.finished.contains_key(&identity)
            && (in_c || threads::are_used(texts))
            && let Some((module, text)) =
                LIBRARY.iter().find(|(module, _)| *module == threads::MODULE)
        {
            let root = self.modules.pop();
            self.read(identity, &library_path(module), text);
            self.modules.extend(root);
        }
    }

    /// Reads all that `file` uses.
    fn follow(&mut self, file: &File<Own>, path: &Path) -> BTreeSet<FileId> {
        let mut imports = BTreeSet::new();
        for import in &file.uses {
            match self.import(import, path, file.logic) {
                Ok(Some(module)) => imports.extend(module.imports.iter().chain([&module.id])),
                Ok(None) => {}
                Err(error) => self.errors.push(error),
            }
        }
        imports
    }

    /// The module that `import` names, or none if its own errors have been reported.
    fn import(&mut self, import: &Use, user: &Path, logic: Logic) -> Result<Option<&Module>> {
        let (Use::Library(Ident { text: written, span })
        | Use::Path(Ident { text: written, span })
        | Use::C(Ident { text: written, span }, _)) = import;
        let position = match import {
            Use::Library(_) => {
                let (module, text) = library_module(written, *span)?;
                let name = library_path(module);
                self.once(Identity::Library(module), &name, *span, || Ok(text.to_owned()))?
            }
            Use::C(..) if logic != Logic::Gps => {
                return Err(Diagnostic::new(*span, "only `logic gps` can use C"));
            }
            Use::C(_, overflow) => {
                self.read_c(&user.with_file_name("").join(&**written), *overflow, *span)?
            }
            Use::Path(_) => {
                let (path, loader) = (user.with_file_name("").join(&**written), self.loader);
                self.once(identify(&path), &path.to_string_lossy(), *span, || loader.read(&path))?
            }
        };
        match position.map(|position| &self.modules[position]) {
            Some(module) if module.file.logic != logic => {
                let (theirs, ours) = (logic_name(module.file.logic), logic_name(logic));
                let message =
                    format!("`{written}` is in `logic {theirs}`, but this is `logic {ours}`");
                Err(Diagnostic::new(*span, message))
            }
            module => Ok(module),
        }
    }

    fn once(
        &mut self,
        identity: Identity,
        name: &str,
        span: Span,
        text: impl FnOnce() -> io::Result<String>,
    ) -> Result<Option<usize>> {
        if self.open.len() == 1 {
            self.route = Some(span);
        }
        if let Some(position) = self.finished.get(&identity) {
            return Ok(*position);
        }
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle = self.open[start..].iter().chain([&self.open[start]]);
            let names: Vec<&str> = cycle.map(|(_, name)| name.as_str()).collect();
            let message = format!("scripts use each other in a cycle: {}", names.join(" -> "));
            return Err(Diagnostic::new(span, message));
        }
        if self.open.len() > limits::USE_DEPTH {
            return Err(Diagnostic::limit(
                span,
                "scripts that each use the next",
                limits::USE_DEPTH,
            ));
        }
        let text =
            text().map_err(|why| Diagnostic::new(span, format!("cannot read `{name}`: {why}")))?;
        Ok(self.read(identity, name, &text))
    }
}

fn library_path(module: &str) -> String {
    format!("<library>/{module}.pal")
}

fn library_module(name: &str, span: Span) -> Result<(&'static str, &'static str)> {
    LIBRARY.iter().copied().find(|(module, _)| *module == name).ok_or_else(|| {
        Diagnostic::unknown(span, "library module", name)
            .with_help(format!("for a script beside this one, write `use \"{name}.pal\";`"))
            .suggesting(name, LIBRARY.iter().map(|(module, _)| *module))
    })
}

fn identify(path: &Path) -> Identity {
    Identity::File(real_path(path))
}

/// The real path of a file, or for text that is not saved, its path without `.` and `..`.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let mut plain = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
                _ => plain.push(component),
            }
        }
        plain
    })
}
