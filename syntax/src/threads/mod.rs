//! What `logic threads` adds to the language: programs with their outlines, and claims about them.

mod annotated;
mod ast;
mod claim;
mod model;
mod naming;
pub(crate) mod parse;
pub(crate) mod print;
mod program;
mod survey;
pub(crate) mod weak;

use std::rc::Rc;

use palisade_kernel::Name;
use rustc_hash::FxHashMap;

pub use self::annotated::{Annotated, AnnotatedGroup, Annotation, Place};
pub(crate) use self::ast::{Claim, Item};
pub(crate) use self::claim::{claim, on_its_own};
pub use self::model::print_model;
pub(crate) use self::survey::survey;
use crate::diagnostic::Result;
use crate::resolve;

/// The programs of a script, by full name.
pub(crate) type Table = FxHashMap<Name, Rc<ast::Program>>;

/// Enters the program of `item`.
pub(crate) fn declare(table: &mut resolve::Table, item: &Item) {
    table.threads.insert(table.full_name(&item.name), item.program.clone());
}

/// Checks the program of `item`. It declares nothing: each claim about it holds its whole text.
pub(crate) fn resolve(table: &resolve::Table, item: &Item) -> Result<Vec<crate::Item>> {
    program::resolve(table, &item.program).map(|_| Vec::new())
}
