//! Functions that make elements, such as `Tickets::from(n)`.
//!
//! Each gives a member of the carrier, and stands for the element where one is expected. Where a
//! member of a certain PCM is expected, its functions need no prefix: `Table::whole(at(1, excl(5)))`.

use palisade_kernel::{Declaration, Sort, Symbol, Term};
use palisade_source::Diagnostic;

use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::gps::ast::ElementDefinition;
use crate::gps::part;
use crate::resolve::{Resolved, Scope, Table};

/// Enters `symbol` as a function that makes elements of `pcm`, from those of `slots` if any.
pub(super) fn enter(table: &mut Table, pcm: &Symbol, symbol: Symbol, slots: Vec<Option<Symbol>>) {
    table.gps_mut().elements.insert(symbol.clone(), pcm.clone());
    table.gps_mut().slots.insert(symbol.clone(), slots);
    table.define(symbol);
}

fn symbol(pcm: &Symbol, written: &ElementDefinition) -> Symbol {
    let params: Vec<Sort> = written.params.iter().map(|param| param.ty.sort()).collect();
    part(&pcm.name, &written.name.text, params, pcm.params[0].clone())
}

/// Enters a `def` that stands inside `pcm`.
pub(super) fn declare(table: &mut Table, pcm: &Symbol, written: &ElementDefinition) -> Result<()> {
    let (symbol, span) = (symbol(pcm, written), written.name.span);
    if table.defined(&symbol.name).is_some() {
        return Err(Diagnostic::new(span, format!("there is a `{}` already", symbol.name)));
    }
    if let Some(param) = written.params.iter().find(|it| it.ty.has_nat() || !it.ty.sort().is_data())
    {
        return Err(Diagnostic::new(param.name.span, "a `def` takes only data, and no `Nat`"));
    }
    enter(table, pcm, symbol, Vec::new());
    Ok(())
}

pub(super) fn resolve(
    table: &Table,
    pcm: &Symbol,
    written: &ElementDefinition,
) -> Result<Resolved> {
    let mut scope = Scope::new(table);
    let variables = scope.parameters(&written.params)?.variables;
    let body = member(&mut scope, pcm, &written.value)?.abstracted(&variables);
    let (symbol, body) = (symbol(pcm, written), body.at(written.value.span)?);
    Ok(scope.item(&written.name, Declaration::Definition { symbol, body }, None))
}

/// The argument `expr` at `position` of `symbol`, which may have to be a member of some PCM.
pub(crate) fn argument(
    scope: &mut Scope<'_>,
    symbol: &Symbol,
    position: usize,
    expr: &Expr,
) -> Result<Term> {
    match scope.table.gps().slots.get(symbol).and_then(|slots| slots.get(position)) {
        Some(Some(pcm)) => member(scope, pcm, expr),
        _ => scope.term_of(expr, &symbol.params[position]),
    }
}

/// The member of `pcm` that `expr` is.
fn member(scope: &mut Scope<'_>, pcm: &Symbol, expr: &Expr) -> Result<Term> {
    let (table, carrier) = (scope.table, &pcm.params[0]);
    if let Some((name, place, args)) = expr.head()
        && (!args.is_empty() || scope.local(name).is_none())
    {
        let own = table.defined(&format!("{}::{name}", pcm.name));
        if let Some(symbol) = own.filter(|symbol| symbol.sort == *carrier) {
            return scope.application(symbol, args, expr.span);
        }
        if table.symbol(name, place)? == Some(pcm) {
            return Ok(scope.application(pcm, args, expr.span)?.args()[0].clone());
        }
    }
    scope.term_of(expr, carrier)
}
