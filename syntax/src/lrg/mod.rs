//! What `logic lrg` adds to the language: actions, procedures, and the claims about them.

mod assertion;
mod ast;
mod command;
pub(crate) mod parse;
pub(crate) mod print;

use std::rc::Rc;

use palisade_kernel::{Declaration, Name, Sort, Symbol};
use rustc_hash::FxHashMap;

pub(crate) use self::assertion::{BUILTINS, CONSTANTS, builtin, chain, constant, triple};
pub(crate) use self::ast::{Item, Triple};
use crate::ast::Predicate;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{self, Parameters, Scope};
use crate::{Diagnostic, Source};

/// The procedures, by full name.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) procedures: FxHashMap<Name, Symbol>,
    pub(crate) sources: FxHashMap<Name, Rc<Source>>,
}

/// Enters the symbol of `item`.
pub(crate) fn declare(table: &mut resolve::Table, item: &Item) {
    match item {
        Item::Action(Predicate { name, params, .. }) => {
            table.define(table.signature(name, params, Sort::Action))
        }
        Item::Procedure(ast::Procedure { name, params, .. }) => {
            let symbol = table.signature(name, params, Sort::Command);
            table.lrg.procedures.insert(symbol.name.clone(), symbol);
        }
    }
}

/// The declaration that `item` makes.
pub(crate) fn resolve(table: &mut resolve::Table, item: &Item) -> Result<crate::Item> {
    match item {
        Item::Action(written) => action(table, written),
        Item::Procedure(written) => procedure(table, written),
    }
}

fn action(
    table: &resolve::Table,
    Predicate { name, params, body }: &Predicate,
) -> Result<crate::Item> {
    let mut scope = Scope::new(table);
    let Parameters { variables, guards } = scope.parameters(params)?;
    let meaning = assertion::action(&mut scope, body)?;
    let body =
        scope.guarded(guards, meaning).and_then(|it| it.abstracted(&variables)).at(body.span)?;
    let symbol = table.signature(name, params, Sort::Action);
    if body.subterms(|_| true).any(|term| term.as_symbol() == Some(&symbol)) {
        scope.refusal = Some(Diagnostic::new(name.span, "an action cannot mention itself"));
    }
    Ok(scope.item(name, Declaration::Definition { symbol, body }, None))
}

fn procedure(table: &mut resolve::Table, written: &ast::Procedure) -> Result<crate::Item> {
    let ast::Procedure { name, params, body } = written;
    let mut scope = Scope::new(table);
    let variables = scope.parameters(params)?.variables;
    let (body, source) = command::statement(&mut scope, body, 0)?;
    let symbol = table.signature(name, params, Sort::Command);
    if body.subterms(|_| true).any(|term| term.as_symbol() == Some(&symbol)) {
        scope.refusal = Some(
            Diagnostic::new(name.span, "a procedure cannot call itself")
                .with_help("write a `while` loop"),
        );
    }
    let body = body.abstracted(&variables).at(name.span)?;
    let item = scope.item(name, Declaration::Definition { symbol, body }, None);
    table.lrg.sources.insert(table.full_name(name), source);
    Ok(item)
}
