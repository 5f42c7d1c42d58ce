//! The one place that lists the logics, and hands each item to the logic that has it.

use std::any::Any;

use palisade_kernel::Logic;
use palisade_program::routine::Routine;

use super::import::{Module, Origin};
use crate::ast::{self, Ident};
use crate::diagnostic::Result;
use crate::gps::{self, Diagram, Gps};
use crate::lrg::{self, Lrg};
use crate::parse::{Grammar, Parser, RESERVED};
use crate::print::Notations;
use crate::resolve::{Resolved, Semantics, Space, Table};
use crate::threads::{self, Threads};

/// A term does not say which logic it is in, so the printer knows them all.
pub(super) const NOTATIONS: Notations = &[&Gps, &Lrg, &Threads];

/// What `logic` adds to the shared grammar.
pub(super) fn grammar(logic: Logic) -> &'static dyn Grammar {
    match logic {
        Logic::Lrg => &Lrg,
        Logic::Threads => &Threads,
        _ => &Gps,
    }
}

/// What `logic` makes of expressions, and an empty table for what its items declare.
pub(super) fn semantics(logic: Logic) -> (&'static dyn Semantics, Box<dyn Any>) {
    match logic {
        Logic::Lrg => (&Lrg, Box::<lrg::Table>::default()),
        Logic::Threads => (&Threads, Box::<threads::Table>::default()),
        _ => (&Gps, Box::<gps::Table>::default()),
    }
}

/// The names that `logic` applies like functions in formulas, such as `own`.
pub fn builtins(logic: Logic) -> Vec<&'static str> {
    let (semantics, _) = semantics(logic);
    [&ast::BUILTINS, semantics.builtins(), &semantics.soft_builtins()].concat()
}

/// Every name that has a meaning in `logic` without a declaration.
pub(super) fn given_names(logic: Logic) -> Vec<&'static str> {
    [RESERVED, &builtins(logic), &semantics(logic).0.predeclared()].concat()
}

/// An item that only one logic has.
pub(super) enum Own {
    Gps(gps::Item),
    Lrg(lrg::Item),
    Threads(threads::Item),
    Table(threads::table::Item),
}

impl Own {
    /// Reads an item of `logic`, if one comes next.
    pub(super) fn parse(parser: &mut Parser<'_>, logic: Logic) -> Result<Option<Own>> {
        Ok(match logic {
            Logic::Lrg => lrg::parse::item(parser)?.map(Own::Lrg),
            Logic::Threads => match threads::parse::item(parser)? {
                Some(program) => Some(Own::Threads(program)),
                None => threads::table::item(parser)?.map(Own::Table),
            },
            _ => gps::parse::item(parser)?.map(Own::Gps),
        })
    }

    /// The name that it declares.
    pub(super) fn name(&self) -> Option<(Space, &Ident)> {
        match self {
            Own::Gps(item) => item.name(),
            Own::Lrg(item) => Some(item.name()),
            Own::Threads(item) => Some((Space::Function, &item.name)),
            Own::Table(item) => Some((Space::Function, &item.name)),
        }
    }

    /// Enters its symbols.
    pub(super) fn declare(&self, table: &mut Table) -> Result<()> {
        match self {
            Own::Gps(item) => gps::declare(table, item)?,
            Own::Lrg(item) => lrg::declare(table, item),
            Own::Threads(item) => threads::declare(table, item),
            Own::Table(item) => threads::declare_table(table, item),
        }
        Ok(())
    }

    /// The declarations that it makes.
    pub(super) fn resolve(&self, table: &mut Table) -> Result<Vec<Resolved>> {
        match self {
            Own::Gps(item) => gps::resolve(table, item),
            Own::Lrg(item) => Ok(vec![lrg::resolve(table, item)?]),
            Own::Threads(item) => threads::resolve(table, item).map(|()| Vec::new()),
            Own::Table(_) => Ok(Vec::new()),
        }
    }
}

/// Lets the logic look at `modules` once their items are declared, and before any is resolved.
pub(super) fn prepare(table: &mut Table, modules: &[Module]) {
    let definitions = modules.iter().flat_map(|it| &it.file.items).filter_map(|item| match item {
        ast::Item::Definition(definition) => Some(definition),
        _ => None,
    });
    if table.own::<threads::Table>().is_some() {
        return threads::learn_constants(table, definitions);
    } else if table.own::<gps::Table>().is_none() {
        return;
    }
    gps::learn_constants(table, definitions);
    if let Some(module) =
        modules.iter().find(|it| it.origin == Origin::Library && it.stem == gps::threads::MODULE)
    {
        gps::threads::link(table, module.id);
    }
}

/// The diagram of `item`, if it is a protocol.
pub(super) fn diagram(item: &ast::Item<Own>) -> Option<Diagram> {
    if let ast::Item::Own(Own::Gps(item)) = item { item.diagram() } else { None }
}

/// The program in `item`, if it has one in a logic with orderings or fences.
pub(super) fn routine(table: &Table, item: &ast::Item<Own>) -> Option<Routine> {
    let mut routine = match item {
        ast::Item::Own(Own::Gps(item)) => {
            let (name, extent, body) = item.program()?;
            gps::survey(table, body, Routine::empty(name, extent))
        }
        ast::Item::Theorem(theorem) => {
            let program = gps::program_of(&theorem.claim)?;
            gps::survey(table, program, Routine::empty(theorem.name.span, program.span))
        }
        ast::Item::Own(Own::Threads(item)) => {
            threads::survey(&item.program, Routine::empty(item.name.span, item.extent))
        }
        _ => return None,
    };
    routine.sites.sort_by_key(|site| site.word);
    routine.blocks.retain(|block| !block.is_empty());
    Some(routine)
}
