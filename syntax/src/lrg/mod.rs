//! What `logic lrg` adds to the language: actions, procedures, and the claims about them.

mod assertion;
mod ast;
mod command;
mod language;
mod locals;
pub(crate) mod parse;
mod print;

use std::rc::Rc;

use palisade_kernel::{Declaration, Name, Sort, Symbol};
use palisade_program::kernel::Source;
use palisade_source::Diagnostic;
use rustc_hash::FxHashMap;

pub(crate) use self::ast::Item;
pub(crate) use self::language::Lrg;
use crate::ast::Predicate;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{self, Parameters, Resolved, Scope};

/// The procedures, by full name.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) procedures: FxHashMap<Name, Symbol>,
    /// Each as it is written.
    written: FxHashMap<Name, ast::Procedure>,
    pub(crate) sources: FxHashMap<Name, Rc<Source>>,
}

impl resolve::Table {
    /// What the items of `logic lrg` declare. Only that logic's own rules ask.
    pub(crate) fn lrg(&self) -> &Table {
        self.own().expect("the script is in `logic lrg`")
    }

    fn lrg_mut(&mut self) -> &mut Table {
        self.own_mut().expect("the script is in `logic lrg`")
    }
}

/// Enters the symbol of `item`.
pub(crate) fn declare(table: &mut resolve::Table, item: &Item) {
    match item {
        Item::Action(Predicate { name, params, .. }) => {
            table.define(table.signature(name, params, Sort::Action))
        }
        Item::Procedure(written @ ast::Procedure { name, params, .. }) => {
            let symbol = table.signature(name, params, Sort::Command);
            table.lrg_mut().written.insert(symbol.name.clone(), written.clone());
            table.lrg_mut().procedures.insert(symbol.name.clone(), symbol);
        }
    }
}

/// The declaration that `item` makes.
pub(crate) fn resolve(table: &mut resolve::Table, item: &Item) -> Result<Resolved> {
    match item {
        Item::Action(written) => action(table, written),
        Item::Procedure(written) => procedure(table, written),
    }
}

fn action(
    table: &resolve::Table,
    Predicate { name, params, body, .. }: &Predicate,
) -> Result<Resolved> {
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

fn procedure(table: &mut resolve::Table, written: &ast::Procedure) -> Result<Resolved> {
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
    let name = table.full_name(name);
    table.lrg_mut().sources.insert(name, source);
    Ok(item)
}
