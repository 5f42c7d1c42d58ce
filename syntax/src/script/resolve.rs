//! From the items of a script and its imports to the kernel's declarations and statements.
//!
//! Items may mention each other in any order, so every name is entered first, then every symbol,
//! and only then is any body read.

use std::rc::Rc;

use palisade_kernel::Sort;
use palisade_source::{Diagnostic, FileId};

use super::import::Module;
use super::logics::{self, Own};
use super::{Item, Names, Script, order, theorem};
use crate::ast::{self, Ident};
use crate::diagnostic::Result;
use crate::limits;
use crate::resolve::{Exports, Resolved, Space, Table, definition};

/// Resolves `modules`, the last of which is the main script.
pub(super) fn script(modules: &[Module]) -> Result<Script, Vec<Diagnostic>> {
    let root = modules.last().ok_or_else(Vec::new)?;
    let written = || modules.iter().flat_map(|module| &module.file.items);
    let mut errors = Vec::new();
    let (logic, file) = (root.file.logic, root.id);
    let exports: Vec<Exports<'_>> = modules.iter().map(exports).collect();
    let mut table = Table::new(&exports, file, logics::semantics(logic), &mut errors);
    errors.extend(written().filter_map(|item| declare(&mut table, item).err()));
    if !errors.is_empty() {
        return Err(errors);
    }
    let predicates = written().filter_map(|item| match item {
        ast::Item::Predicate(predicate) => Some(predicate),
        _ => None,
    });
    definition::settle_normality(&mut table, predicates);
    logics::prepare(&mut table, modules);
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
    let routines =
        root.file.items.iter().filter_map(|item| logics::routine(&table, item)).collect();
    let diagrams = written().filter_map(logics::diagram).collect();
    let names = Names { table: Rc::new(table), file };
    let surveys = modules.iter().filter_map(|module| module.survey.clone()).collect();
    let items = order::for_kernel(items, file);
    Ok(Script { logic, file, items, names, routines, surveys, diagrams })
}

/// Enters the symbols of `item`. A predicate is taken to be normal until its body says otherwise.
fn declare(table: &mut Table, item: &ast::Item<Own>) -> Result<()> {
    match item {
        ast::Item::Predicate(ast::Predicate { name, params, is_opaque, .. }) => {
            let full_name = table.full_name(name);
            table.opaque.extend(is_opaque.then_some(full_name));
            table.define(table.signature(name, params, Sort::Pred));
        }
        ast::Item::Definition(ast::Definition { name, params, result, .. }) => {
            table.define_with(table.signature(name, params, result.sort()), params);
        }
        ast::Item::Tactic(tactic) => {
            let name = table.full_name(&Ident { text: tactic.name.clone(), span: tactic.span });
            table.tactics.insert(name, tactic.clone());
        }
        ast::Item::Theorem(_) => {}
        ast::Item::Own(item) => item.declare(table)?,
    }
    Ok(())
}

fn resolve(table: &mut Table, item: &ast::Item<Own>) -> Result<Vec<Item>> {
    let resolved = match item {
        ast::Item::Predicate(predicate) => vec![definition::predicate(table, predicate)?],
        ast::Item::Definition(definition) => vec![definition::function(table, definition)?],
        ast::Item::Theorem(theorem) => return Ok(vec![theorem::theorem(table, theorem)?]),
        ast::Item::Tactic(_) => Vec::new(),
        ast::Item::Own(item) => item.resolve(table)?,
    };
    Ok(resolved.into_iter().map(|resolved| declaration(resolved, table.root)).collect())
}

fn declaration(Resolved { span, declaration, proof, refusal }: Resolved, root: FileId) -> Item {
    let (name, imported) = (declaration.symbol().name.clone(), span.file != root);
    match refusal {
        None => Item::Declaration { name, span, declaration, proof },
        Some(diagnostic) => Item::Refused { name, is_theorem: false, imported, diagnostic },
    }
}

fn exports(module: &Module) -> Exports<'_> {
    let names = module.file.items.iter().filter_map(declared).collect();
    Exports { file: module.id, stem: &module.stem, imports: &module.imports, names }
}

/// The name that `item` declares.
fn declared(item: &ast::Item<Own>) -> Option<(Space, Ident)> {
    match item {
        ast::Item::Predicate(predicate) => Some((Space::Symbol, predicate.name.clone())),
        ast::Item::Definition(definition) => Some((Space::Symbol, definition.name.clone())),
        ast::Item::Theorem(theorem) => Some((Space::Theorem, theorem.name.clone())),
        ast::Item::Tactic(tactic) => {
            Some((Space::Tactic, Ident { text: tactic.name.clone(), span: tactic.span }))
        }
        ast::Item::Own(item) => item.name().map(|(space, name)| (space, name.clone())),
    }
}
