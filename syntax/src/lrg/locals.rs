//! Local variables are scoped lexically.
//!
//! In the kernel a call is its body, so a `local t` around it would capture a global `t` of the
//! callee. A script in which that would happen is refused.

use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::ast::{Kind, Statement};
use super::command::program_variables;
use crate::ast::{Expr, Ident};
use crate::diagnostic::Result;
use crate::resolve::{Scope, Space, Table};

/// Checks that the local variable `name` captures nothing in its `first` value, or in a procedure
/// that the `rest` of its block calls.
pub(super) fn ensure_lexical(
    table: &Table,
    name: &Ident,
    first: Option<&Statement>,
    rest: &[Statement],
) -> Result<()> {
    let text = &name.text;
    if let Some(read) = first.and_then(|first| read_in(table, parts(first).1, name)) {
        return Err(Diagnostic::new(read, format!("the local variable `{text}` has no value yet"))
            .with_help("give it a name of its own"));
    }
    // Each list of statements comes with the call that leads to it from the block, and with whether
    // the name means something nearer there. That does not hide it from a further callee.
    let (mut waiting, mut seen) = (vec![(rest, None::<&Ident>, true)], FxHashSet::default());
    while let Some((statements, call, mut is_hidden)) = waiting.pop() {
        for statement in statements {
            let (target, operands, inner) = parts(statement);
            let assigned = target.filter(|target| target.text == *text).map(|target| target.span);
            if let Some(call) = call.filter(|_| !is_hidden)
                && let Some(used) = assigned.or_else(|| read_in(table, operands, name))
            {
                let message =
                    format!("the local variable `{text}` hides one that `{}` uses", call.text);
                return Err(Diagnostic::new(name.span, message)
                    .with_label(used, "this is the global variable")
                    .with_help("rename one of the two, or pass the value as an argument"));
            }
            waiting.extend(inner.chunks(1).map(|part| (part, call, is_hidden)));
            match &statement.kind {
                Kind::Block(statements) => waiting.push((statements, call, is_hidden)),
                Kind::Let(bound, _) if bound.text == *text => is_hidden = true,
                Kind::Local(names, _) if names.iter().any(|it| it.text == *text) => break,
                Kind::Local(_, Some(first)) => {
                    waiting.push((std::slice::from_ref(first), call, is_hidden))
                }
                Kind::Call(callee, _) => {
                    let entry =
                        table.find(Space::Function, &callee.text, callee.span).ok().flatten();
                    let written = entry.and_then(|entry| table.lrg().written.get(&entry.full_name));
                    if let Some(written) = written
                        && seen.insert(written.name.span)
                    {
                        let is_hidden = written.params.iter().any(|param| param.name.text == *text);
                        let body = std::slice::from_ref(&written.body);
                        waiting.push((body, call.or(Some(callee)), is_hidden));
                    }
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// The variable that `statement` names outright, its operands, and its branches or threads.
fn parts(statement: &Statement) -> (Option<&Ident>, &[Expr], &[Statement]) {
    use std::slice::from_ref;
    match &statement.kind {
        Kind::Assign(target, value) | Kind::Load(target, value) => {
            (Some(target), from_ref(value), &[])
        }
        Kind::Cons(target, values) => (Some(target), values, &[]),
        Kind::Let(_, variable) => (Some(variable), &[], &[]),
        Kind::Store(operands) => (None, &operands[..], &[]),
        Kind::Dispose(address) => (None, from_ref(address), &[]),
        Kind::Call(_, args) => (None, args, &[]),
        Kind::Par(threads) => (None, &[], threads),
        Kind::If(test, branches) => (None, from_ref(test), &branches[..]),
        Kind::While(test, body) | Kind::Atomic(test, body) => {
            (None, from_ref(test), from_ref(body))
        }
        Kind::Block(_) | Kind::Local(..) => (None, &[], &[]),
    }
}

/// Where `operands` read the program variable `name`.
fn read_in(table: &Table, operands: &[Expr], name: &Ident) -> Option<Span> {
    let variables = program_variables(&Scope::new(table), operands).ok()?;
    variables.into_iter().find(|it| it.name.text == name.text).map(|it| it.name.span)
}
