//! From syntax to the kernel's terms and declarations.
//!
//! Items may mention each other in any order, so every name is entered first, then every symbol,
//! and only then is any body read.

mod definition;
mod expression;
mod operator;
mod order;
mod scope;
mod sorts;
mod table;
mod theorem;

use std::rc::Rc;

use palisade_kernel::{Declaration, Sort};

pub(crate) use self::expression::builtins;
pub(crate) use self::scope::{Parameters, Scope, guards};
pub(crate) use self::sorts::{ensure_count, mismatch};
pub(crate) use self::table::{Space, Table};
use crate::ast::{self, Ident};
use crate::diagnostic::Result;
use crate::import::Module;
use crate::{Block, Diagnostic, Item, Names, Routine, Script, gps, limits, lrg};

/// Resolves `modules`, the last of which is the main script.
pub(crate) fn script(modules: &[Module]) -> Result<Script, Vec<Diagnostic>> {
    let root = modules.last().ok_or_else(Vec::new)?;
    let written = || modules.iter().flat_map(|module| &module.file.items);
    let mut errors = Vec::new();
    let mut table = Table::new(modules, root, &mut errors);
    errors.extend(written().filter_map(|item| declare(&mut table, item).err()));
    if !errors.is_empty() {
        return Err(errors);
    }
    definition::settle_normality(&mut table, written());
    let mut items = Vec::new();
    for item in written() {
        match resolve(&mut table, item) {
            Ok(resolved) => items.extend(resolved),
            Err(error) => errors.push(error),
        }
        if errors.len() == limits::ERRORS {
            break;
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let (logic, file) = (table.logic, root.id);
    let routines = root.file.items.iter().filter_map(|item| Routine::of(&table, item)).collect();
    let diagram =
        |item: &ast::Item| if let ast::Item::Gps(item) = item { item.diagram() } else { None };
    let diagrams = written().filter_map(diagram).collect();
    let names = Names { table: Rc::new(table), file };
    Ok(Script { logic, file, items: order::for_kernel(items, file), names, routines, diagrams })
}

/// Enters the symbols of `item`. A predicate is taken to be normal until its body says otherwise.
fn declare(table: &mut Table, item: &ast::Item) -> Result<()> {
    match item {
        ast::Item::Predicate(ast::Predicate { name, params, .. }) => {
            table.define(table.signature(name, params, Sort::Pred));
        }
        ast::Item::Definition(ast::Definition { name, params, result, .. }) => {
            table.define(table.signature(name, params, result.sort()));
        }
        ast::Item::Tactic(tactic) => {
            let name = table.full_name(&Ident { text: tactic.name.clone(), span: tactic.span });
            table.tactics.insert(name, tactic.clone());
        }
        ast::Item::Theorem(_) => {}
        ast::Item::Gps(item) => gps::declare(table, item)?,
        ast::Item::Threads(item) => crate::threads::declare(table, item),
        ast::Item::Table(item) => {
            table.dependencies.insert(table.full_name(&item.name), item.table.clone());
        }
        ast::Item::Lrg(item) => lrg::declare(table, item),
    }
    Ok(())
}

fn resolve(table: &mut Table, item: &ast::Item) -> Result<Vec<Item>> {
    match item {
        ast::Item::Predicate(predicate) => Ok(vec![definition::predicate(table, predicate)?]),
        ast::Item::Definition(definition) => Ok(vec![definition::function(table, definition)?]),
        ast::Item::Theorem(theorem) => Ok(vec![theorem::theorem(table, theorem)?]),
        ast::Item::Tactic(_) | ast::Item::Table(_) => Ok(Vec::new()),
        ast::Item::Gps(item) => gps::resolve(table, item),
        ast::Item::Threads(item) => crate::threads::resolve(table, item),
        ast::Item::Lrg(item) => Ok(vec![lrg::resolve(table, item)?]),
    }
}

impl Scope<'_> {
    /// The item for `declaration`, or its refusal if this scope has met a reason for one.
    pub(crate) fn item(
        &self,
        name: &Ident,
        declaration: Declaration,
        proof: Option<&Block>,
    ) -> Item {
        let (span, name) = (name.span, declaration.symbol().name.clone());
        match self.refusal.clone() {
            None => Item::Declaration { name, span, declaration, proof: proof.cloned() },
            Some(diagnostic) => {
                let imported = span.file != self.table.root;
                Item::Refused { name, is_theorem: false, imported, diagnostic }
            }
        }
    }
}
