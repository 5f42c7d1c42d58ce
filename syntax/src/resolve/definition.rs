//! From `pred` and `def` to definitions.

use palisade_kernel::{Declaration, Name, Sort, Symbol, Term};
use palisade_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::{Parameters, Resolved, Scope, Table};
use crate::ast::{Definition, Predicate, Type};
use crate::diagnostic::{Locate, Result};

/// Gives the sort `Assertion` to each predicate that has a modality inside, directly or not.
pub(crate) fn settle_normality<'a>(
    table: &mut Table,
    predicates: impl Iterator<Item = &'a Predicate>,
) {
    let mut users: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    let mut modal = Vec::new();
    for predicate in predicates {
        // Errors are reported when the body is read again, with the right sorts.
        let Ok(body) = body(&mut Scope::new(table), predicate) else { continue };
        let name = table.full_name(&predicate.name);
        for used in body.subterms(|_| true).filter_map(Term::as_symbol) {
            users.entry(used.name.clone()).or_default().push(name.clone());
        }
        if *body.sort() == Sort::Assertion {
            modal.push(name);
        }
    }
    while let Some(name) = modal.pop() {
        if let Some(symbol) = table.defined(&name) {
            table.define(Symbol { sort: Sort::Assertion, ..symbol.clone() });
        }
        modal.extend(users.remove(&name).unwrap_or_default());
    }
}

fn body(scope: &mut Scope<'_>, predicate: &Predicate) -> Result<Term> {
    let Parameters { variables, guards } = scope.parameters(&predicate.params)?;
    let body = scope.assertion(&predicate.body)?;
    scope.guarded(guards, body).and_then(|body| body.abstracted(&variables)).at(predicate.body.span)
}

pub(crate) fn predicate(table: &Table, predicate: &Predicate) -> Result<Resolved> {
    let mut scope = Scope::new(table);
    let body = body(&mut scope, predicate)?;
    let settled = table.defined(&table.full_name(&predicate.name));
    let sort = settled.map_or(Sort::Pred, |symbol| symbol.sort.clone());
    let symbol = table.signature(&predicate.name, &predicate.params, sort);
    Ok(scope.item(&predicate.name, Declaration::Definition { symbol, body }, None))
}

pub(crate) fn function(table: &Table, definition: &Definition) -> Result<Resolved> {
    let Definition { name, params, result, measure, body, proof } = definition;
    if let Some(param) = params.iter().find(|param| matches!(param.ty, Type::Pred | Type::Shares)) {
        return Err(Diagnostic::new(param.name.span, "a `def` takes only data")
            .with_help("to take a `Pred`, declare a `pred`"));
    }
    let symbol = table.signature(name, params, result.sort());
    let mut scope = Scope::new(table);
    let variables = scope.parameters(params)?.variables;
    let mut template = |expr, sort| scope.term_of(expr, sort)?.abstracted(&variables).at(name.span);
    let measure = measure.as_ref().map(|measure| template(measure, &Sort::Int)).transpose()?;
    let body = template(body, &symbol.sort)?;
    let calls_itself = body.subterms(|_| true).any(|term| term.as_symbol() == Some(&symbol));
    if calls_itself && measure.is_none() {
        let message = format!("`{}` calls itself, but has no measure", name.text);
        scope.refusal = Some(Diagnostic::new(name.span, message).with_help(
            "before the `=`, write `measure` and an integer that each call makes smaller",
        ));
    }
    let declaration = match measure {
        Some(measure) => Declaration::Recursive { symbol, body, measure },
        None => Declaration::Definition { symbol, body },
    };
    Ok(scope.item(name, declaration, proof.as_ref()))
}
