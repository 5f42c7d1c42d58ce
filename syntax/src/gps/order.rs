//! From the `order` lines of a protocol to its edges.

use palisade_kernel::gps::Edge;
use palisade_kernel::{self as kernel, Op, Sort, Symbol, Term};

use super::ast;
use super::protocol::family;
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, ensure_count};

/// For each two families, the conditions under which the first is before the second.
type Conditions = Vec<Vec<Vec<Term>>>;

/// The edges of `written`, whose symbol is `protocol` and whose parameters are `params`.
pub(super) fn edges(
    scope: &mut Scope<'_>,
    written: &ast::Protocol,
    protocol: &Symbol,
    params: &[Term],
) -> Result<Vec<Edge>> {
    let count = written.states.len();
    let mut conditions: Conditions = vec![vec![Vec::new(); count]; count];
    for ast::Chain { states, condition } in &written.orders {
        for pair in states.windows(2) {
            let (from, earlier) = pattern(scope, written, protocol, &pair[0])?;
            let (to, later) = pattern(scope, written, protocol, &pair[1])?;
            let link =
                |scope: &mut Scope<'_>| link(scope, params, [earlier, later], condition.as_ref());
            conditions[from][to].push(scope.enclosed(link)?);
        }
    }
    let plain: Vec<usize> = (0..count).filter(|at| written.states[*at].params.is_empty()).collect();
    close(&mut conditions, &plain).and_then(|()| list(&conditions)).at(written.name.span)
}

/// A state as an `order` line writes it.
struct Pattern<'a> {
    state: &'a ast::State,
    args: &'a [Expr],
}

fn pattern<'a>(
    scope: &Scope<'_>,
    written: &'a ast::Protocol,
    protocol: &Symbol,
    expr: &'a Expr,
) -> Result<(usize, Pattern<'a>)> {
    let (position, args) = family(scope.table, expr, protocol)?;
    let state = &written.states[position];
    ensure_count(&state.name.text, state.params.len(), args.len(), expr.span)?;
    Ok((position, Pattern { state, args }))
}

/// The template that says that two states match `patterns` and meet `condition`.
///
/// A new name stands for the state's parameter. Any other argument must be equal to it.
fn link(
    scope: &mut Scope<'_>,
    params: &[Term],
    patterns: [Pattern<'_>; 2],
    condition: Option<&Expr>,
) -> Result<Term> {
    let span = patterns[0].state.name.span;
    let (mut variables, mut facts, mut fixed) = (params.to_vec(), Vec::new(), Vec::new());
    for Pattern { state, args } in patterns {
        let own = scope.anonymous(&state.params)?;
        for (arg, variable) in args.iter().zip(&own.variables) {
            match arg.as_name() {
                Some(name) if is_new(scope, name, arg)? => {
                    scope.define(&Ident { text: name.into(), span: arg.span }, variable.clone())?;
                }
                _ if arg.is_wildcard() => {}
                _ => fixed.push((arg, variable.clone())),
            }
        }
        variables.extend(own.variables);
        facts.extend(own.guards);
    }
    for (arg, variable) in fixed {
        facts.push(variable.equals(&scope.term_of(arg, variable.sort())?).at(arg.span)?);
    }
    if let Some(condition) = condition {
        facts.push(scope.term_of(condition, &Sort::Bool)?);
    }
    Term::and(facts).and_then(|all| all.abstracted(&variables)).at(span)
}

fn is_new(scope: &Scope<'_>, name: &str, arg: &Expr) -> Result<bool> {
    let is_constant = |symbol: &Symbol| symbol.params.is_empty() && symbol.sort.is_data();
    let is_path = name.contains("::");
    Ok(!is_path
        && scope.local(name).is_none()
        && !scope.table.symbol(name, arg.span)?.is_some_and(is_constant))
}

fn is_certain(reasons: &[Term]) -> bool {
    reasons.iter().any(|reason| *reason.op() == Op::Bool(true))
}

fn any(reasons: &[Term]) -> kernel::Result<Term> {
    if is_certain(reasons) { Term::bool(true) } else { Term::or(reasons.iter().cloned()) }
}

/// Closes the order among the `plain` states transitively, by Warshall's algorithm.
fn close(conditions: &mut Conditions, plain: &[usize]) -> kernel::Result<()> {
    for &via in plain {
        for &from in plain.iter().filter(|from| **from != via) {
            if conditions[from][via].is_empty() {
                continue;
            }
            let first = any(&conditions[from][via])?;
            for &to in plain.iter().filter(|to| **to != via && **to != from) {
                if !conditions[via][to].is_empty() && !is_certain(&conditions[from][to]) {
                    let both = Term::and([first.clone(), any(&conditions[via][to])?])?;
                    conditions[from][to].push(both);
                }
            }
        }
    }
    Ok(())
}

fn list(conditions: &Conditions) -> kernel::Result<Vec<Edge>> {
    let mut edges = Vec::new();
    for (from, row) in conditions.iter().enumerate() {
        for (to, reasons) in row.iter().enumerate().filter(|(_, reasons)| !reasons.is_empty()) {
            edges.push(Edge { from, to, condition: any(reasons)? });
        }
    }
    Ok(edges)
}
