//! Whole scripts, in any logic. This is the layer that joins the logics to the shared language.
//!
//! `import` reads each file, `resolve` turns their items into terms, and `order` sorts those for the
//! kernel. All three leave to `logics` whatever depends on the script's logic.

mod draft;
mod import;
mod item;
mod library;
mod logics;
mod lookalike;
mod names;
mod order;
mod parse;
mod print;
mod resolve;
mod theorem;

use std::rc::Rc;

use palisade_kernel::Logic;
use palisade_program::routine::Routine;
use palisade_source::{Diagnostic, FileId, Loader, Sources};

pub use self::draft::{Draft, DraftFile, Skipped, load_draft};
pub use self::item::{Item, Theorem};
pub use self::library::LIBRARY;
pub use self::logics::builtins;
pub use self::names::Names;
pub use self::parse::{format, parse, parse_expression};
pub use self::print::{print, print_declaration, print_name, print_statement, print_within};
use crate::gps::Diagram;
use crate::limits;

/// Reads the script `text`, whose path is `name`, and all that it uses. They join `sources`.
pub fn load(
    name: &str,
    text: &str,
    sources: &mut Sources,
    loader: &dyn Loader,
) -> Result<Script, Vec<Diagnostic>> {
    let import::Read { modules, errors, .. } = import::modules(name, text, sources, loader);
    if errors.is_empty() { resolve::script(&modules) } else { Err(errors) }.map_err(tidied)
}

/// The first of `errors`, in the order of their places.
fn tidied(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.span);
    errors.dedup();
    errors.truncate(limits::ERRORS);
    errors
}

/// A script together with all that it uses.
#[derive(Clone)]
#[non_exhaustive]
pub struct Script {
    /// Its logic.
    pub logic: Logic,
    /// Its own file.
    pub file: FileId,
    /// The declarations, each after those it needs; then the theorems as written, imports first.
    pub items: Vec<Item>,
    /// What its names mean.
    pub names: Names,
    /// Where its own orderings and fences are written.
    pub routines: Rc<[Routine]>,
    /// Where those of each C file that it uses are written.
    pub surveys: Rc<[Rc<palisade_c::Survey>]>,
    /// Its protocols and those that it uses, as they are written.
    pub diagrams: Rc<[Diagram]>,
}
