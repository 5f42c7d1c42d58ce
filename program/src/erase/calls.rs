//! Calls through a pointer that plainly holds one function, as `pthread_create` makes them.

use std::collections::BTreeMap;

use crate::tree::{Expr, Function, Gives, Kind, Name, Operation, Statement, VariableId};

/// `let f = &g; … f(a)` becomes `g(a)`, where `f` is never assigned.
pub(super) fn make_direct(function: &mut Function) {
    let mut known: BTreeMap<VariableId, Name> = BTreeMap::new();
    let mut changed = Vec::new();
    for expr in function.body.descendants() {
        match expr.kind {
            Kind::Assign(it, _)
            | Kind::Do(Operation::CompareExchange { gives: Gives::Both(it), .. }, ..) => {
                changed.push(it)
            }
            _ => {}
        }
    }
    for expr in function.body.descendants() {
        let Kind::Block(statements, _) = &expr.kind else { continue };
        for statement in statements {
            if let Statement::Let(variable, value, _) = statement
                && let Some(name) = held(&known, value).filter(|_| !changed.contains(variable))
            {
                known.insert(*variable, name);
            }
        }
    }
    function.body.rewrite(&mut |expr| match &mut expr.kind {
        Kind::Variable(variable) if known.contains_key(variable) => {
            *expr = Expr::of(Operation::Function(known[variable].clone()), [], expr.span);
        }
        Kind::Do(call @ Operation::CallPointer, operands, _) => {
            if let Some(name) = held(&known, &operands[0]) {
                *call = Operation::Call(name);
                operands.remove(0);
            }
        }
        Kind::Block(statements, _) => {
            statements.retain(
                |it| !matches!(it, Statement::Let(variable, ..) if known.contains_key(variable)),
            );
        }
        _ => {}
    });
}

fn held(known: &BTreeMap<VariableId, Name>, expr: &Expr) -> Option<Name> {
    match &expr.kind {
        Kind::Do(Operation::Function(name), ..) => Some(name.clone()),
        Kind::Variable(variable) => known.get(variable).cloned(),
        _ => None,
    }
}
