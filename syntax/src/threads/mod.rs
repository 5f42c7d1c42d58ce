//! What `logic threads` adds to the language: programs with their outlines, and claims about them.

mod annotated;
mod ast;
mod claim;
mod crowd;
mod instance;
mod language;
mod model;
mod naming;
pub(crate) mod parse;
mod print;
mod program;
mod survey;
pub(crate) mod table;
mod vocabulary;
mod weak;

use std::rc::Rc;

use palisade_kernel::Name;
use palisade_kernel::threads::graph;
use palisade_program::kernel::Evaluator;
use rustc_hash::FxHashMap;

pub use self::annotated::{Annotated, AnnotatedGroup, Annotation, Basis, Place};
pub(crate) use self::ast::Item;
pub(crate) use self::claim::on_its_own;
pub use self::instance::Instance;
pub(crate) use self::instance::{instance, instances};
pub(crate) use self::language::Threads;
pub use self::model::print_model;
pub(crate) use self::survey::survey;
use crate::diagnostic::Result;
use crate::resolve;

/// What the items of `logic threads` declare, by full name.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) programs: FxHashMap<Name, Rc<ast::Program>>,
    /// The dependency tables.
    tables: FxHashMap<Name, graph::Table>,
    /// The values of the definitions.
    constants: Evaluator,
}

impl resolve::Table {
    /// What the items of `logic threads` declare. Only that logic's own rules ask.
    pub(crate) fn threads(&self) -> &Table {
        self.own().expect("the script is in `logic threads`")
    }

    fn threads_mut(&mut self) -> &mut Table {
        self.own_mut().expect("the script is in `logic threads`")
    }
}

/// Enters the program of `item`.
pub(crate) fn declare(table: &mut resolve::Table, item: &Item) {
    let name = table.full_name(&item.name);
    table.threads_mut().programs.insert(name, item.program.clone());
}

/// Enters the dependency table of `item`.
pub(crate) fn declare_table(table: &mut resolve::Table, item: &table::Item) {
    let name = table.full_name(&item.name);
    table.threads_mut().tables.insert(name, item.table.clone());
}

/// Lets programs use the values of `definitions`. Errors in them are reported when they are resolved.
pub(crate) fn learn_constants<'a>(
    table: &mut resolve::Table,
    definitions: impl Iterator<Item = &'a crate::ast::Definition>,
) {
    for definition in definitions {
        if let Ok(resolved) = resolve::definition::function(table, definition) {
            table.threads_mut().constants.define(&resolved.declaration);
        }
    }
}

/// Checks the program of `item`. It declares nothing: each claim about it holds its whole text.
pub(crate) fn resolve(table: &resolve::Table, item: &Item) -> Result<()> {
    program::resolve(table, &item.program, &[]).map(|_| ())
}
