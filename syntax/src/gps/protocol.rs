//! From a `protocol` to its declaration, and from a state's name to the state.

use palisade_kernel::gps::{Protocol, StakeRole, Stakes, State};
use palisade_kernel::{Declaration, Sort, Symbol, Term};
use palisade_source::Diagnostic;

use super::cases::ensure_cases;
use super::{ast, order, part, short_name, stakes};
use crate::ast::{Expr, Ident, Type};
use crate::diagnostic::{Locate, Result};
use crate::resolve::ensure_count;
use crate::resolve::{Parameters, Resolved, Scope, Table};

pub(super) fn declare(table: &mut Table, protocol: &ast::Protocol) -> Result<()> {
    let symbol = table.signature(&protocol.name, &protocol.params, Sort::Protocol);
    ensure_cases(protocol.states.iter().map(|state| &state.name), "states")?;
    let mut states = Vec::new();
    for ast::State { name, params, .. } in &protocol.states {
        if let Some(param) =
            params.iter().find(|param| matches!(param.ty, Type::Pred | Type::Shares))
        {
            return Err(Diagnostic::new(param.name.span, "a state takes only data")
                .with_help("make the `Pred` a parameter of the protocol"));
        }
        let sorts: Vec<Sort> = params.iter().map(|param| param.ty.sort()).collect();
        let state = part(&symbol.name, &name.text, sorts, Sort::State);
        table.define_with(state.clone(), params);
        states.push(state);
    }
    stakes::declare(table, protocol, &symbol, &states)?;
    table.gps_mut().states.insert(symbol.name.clone(), states);
    table.define_with(symbol, &protocol.params);
    Ok(())
}

pub(super) fn resolve(table: &Table, written: &ast::Protocol) -> Result<Vec<Resolved>> {
    let symbol = table.signature(&written.name, &written.params, Sort::Protocol);
    let mut scope = Scope::new(table);
    let params = scope.parameters(&written.params)?;
    let (mut states, mut totals) = (Vec::new(), Vec::<Term>::new());
    for (state, family) in written.states.iter().zip(states_of(table, &symbol)) {
        scope.enclosed(|scope| {
            let (own, span) = (scope.parameters(&state.params)?, state.name.span);
            let applied = Term::named(family, own.variables.clone()).at(span)?;
            if let Some(total) = stakes::total(scope, &symbol, state, &applied)? {
                if totals.first().is_some_and(|first| first.op() != total.op()) {
                    return Err(Diagnostic::new(span, "all totals must be elements of one PCM"));
                }
                totals.push(
                    total.abstracted(&[&*params.variables, &own.variables].concat()).at(span)?,
                );
            }
            let interpretation = interpretation(scope, [&params, &own], state)?;
            states.push(State { symbol: family.clone(), interpretation });
            Ok(())
        })?;
    }
    let edges = order::edges(&mut scope, written, &symbol, &params.variables)?;
    let mut resolved = stakes::writer_pcm(&scope, written, &symbol)?;
    let protocol = Protocol { symbol, states, edges };
    let declaration = match totals.is_empty() {
        true => Declaration::Protocol(protocol),
        false => Declaration::Staked(protocol, Stakes { totals, role: StakeRole::Payment }),
    };
    resolved.push(scope.item(&written.name, declaration, written.proof.as_ref()));
    Ok(resolved)
}

fn interpretation(
    scope: &mut Scope<'_>,
    [outer, own]: [&Parameters; 2],
    state: &ast::State,
) -> Result<Term> {
    let span = state.name.span;
    let value = scope.variable("value", Sort::Int, span)?;
    scope.define(&Ident { text: "value".into(), span }, value.clone()).map_err(|_| {
        Diagnostic::new(span, "`value` is the value written, so no parameter can have that name")
    })?;
    let body = scope.assertion(&state.interpretation)?;
    let body = scope.guarded([&*outer.guards, &own.guards].concat(), body).at(span)?;
    body.abstracted(&[&*outer.variables, &own.variables, &[value]].concat()).at(span)
}

fn states_of<'a>(table: &'a Table, protocol: &Symbol) -> &'a [Symbol] {
    table
        .own::<super::Table>()
        .and_then(|gps| gps.states.get(&protocol.name))
        .map_or(&[], Vec::as_slice)
}

/// The position in `protocol` of the state that `expr` applies, and its arguments.
pub(super) fn family<'e>(
    table: &Table,
    expr: &'e Expr,
    protocol: &Symbol,
) -> Result<(usize, &'e [Expr])> {
    let states = states_of(table, protocol);
    let names = || states.iter().filter_map(|state| short_name(state, protocol));
    let listed = |error: Diagnostic| {
        error.with_note(format!("its states are `{}`", names().collect::<Vec<_>>().join("`, `")))
    };
    let Some((name, span, args)) = expr.head() else {
        let message = format!("expected a state of `{}`", protocol.name);
        return Err(listed(Diagnostic::new(expr.span, message)));
    };
    let by_path = || {
        let symbol = table.symbol(name, span).ok()??;
        states.iter().position(|state| state == symbol)
    };
    let position = names().position(|state| state == name).or_else(by_path).ok_or_else(|| {
        let message = format!("`{}` has no state `{name}`", protocol.name);
        listed(Diagnostic::new(span, message)).suggesting(name, names())
    })?;
    Ok((position, args))
}

/// The state of `protocol` that `expr` is.
pub(crate) fn state(scope: &mut Scope<'_>, expr: &Expr, protocol: &Term) -> Result<Term> {
    let not_protocol = || Diagnostic::new(expr.span, "a state needs a protocol");
    let protocol = protocol.as_symbol().ok_or_else(not_protocol)?;
    // A tactic's parameter may stand for a state.
    let given = expr.as_name().and_then(|name| scope.local(name));
    let states = states_of(scope.table, protocol);
    if let Some(given) = given.filter(|term| term.as_symbol().is_some_and(|it| states.contains(it)))
    {
        return Ok(given);
    }
    let (position, args) = family(scope.table, expr, protocol)?;
    scope.application(&states[position], args, expr.span)
}

/// As [`state`], where `gap` gives a term of its sort for each argument that is `_`.
pub(crate) fn state_with_gaps(
    scope: &mut Scope<'_>,
    expr: &Expr,
    protocol: &Term,
    gap: &mut dyn FnMut(&Sort) -> palisade_kernel::Result<Term>,
) -> Result<Term> {
    let has_gaps =
        expr.as_application().is_some_and(|(_, args)| args.iter().any(Expr::is_wildcard));
    let Some(symbol) = protocol.as_symbol().filter(|_| has_gaps) else {
        return state(scope, expr, protocol);
    };
    let (position, args) = family(scope.table, expr, symbol)?;
    let family = &states_of(scope.table, symbol)[position];
    ensure_count(&family.name, family.params.len(), args.len(), expr.span)?;
    let values = args.iter().zip(&*family.params).map(|(arg, sort)| match arg.is_wildcard() {
        true => gap(sort).at(arg.span),
        false => scope.term_of(arg, sort),
    });
    Term::named(family, values.collect::<Result<Vec<_>>>()?).at(expr.span)
}
