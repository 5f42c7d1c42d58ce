//! Tells the tactics which code stands for a variable. No code depends on what is found here.

use std::collections::BTreeSet;
use std::rc::Rc;

use palisade_kernel::Term;
use rustc_hash::FxHashSet;

use super::operand::Operand;
use super::{Assignments, Lowering, Role};
use crate::tree::{Binary, Expr, Function, Kind, Operation, Storage, VariableId};

/// The variable of the cell that `address` is.
fn cell(function: &Function, address: &Expr) -> Option<VariableId> {
    let Kind::Variable(variable) = address.kind else { return None };
    (function[variable].storage == Storage::Cell).then_some(variable)
}

/// Each store to a cell inside `expr`, as the cell and the value.
fn assignments<'a>(
    function: &'a Function,
    expr: &'a Expr,
) -> impl Iterator<Item = (VariableId, &'a Expr)> {
    expr.descendants().filter_map(|inner| match &inner.kind {
        Kind::Do(Operation::Store(..), operands, _) => {
            Some((cell(function, &operands[0])?, &operands[1]))
        }
        _ => None,
    })
}

/// The variables whose values are put in cells.
pub(super) fn stored(function: &Function) -> FxHashSet<VariableId> {
    let values = assignments(function, &function.body).map(|(_, value)| &value.kind);
    values
        .filter_map(|value| if let Kind::Variable(it) = value { Some(*it) } else { None })
        .collect()
}

impl Lowering<'_> {
    pub(super) fn role_of_let(&self, variable: VariableId) -> Role {
        match &self.function[variable] {
            declared if declared.storage == Storage::Cell => Role::Cell,
            declared if declared.name.is_none() => Role::Generated,
            _ if self.stored.contains(&variable) => Role::Value,
            _ => Role::Plain,
        }
    }

    pub(super) fn role_of_action(&self, operands: &[Expr]) -> Role {
        let address = operands.first().and_then(|address| cell(self.function, address));
        address.map_or(Role::Plain, |_| Role::Variable)
    }

    /// The role of the `repeat` whose `body` is still to be lowered.
    pub(super) fn role_of_loop(&self, body: &Expr) -> Role {
        let assigned: BTreeSet<_> =
            assignments(self.function, body).map(|(cell, _)| cell).collect();
        let cells: Vec<_> =
            assigned.iter().filter_map(|cell| self.outer(&cell.at(body.span))).collect();
        if cells.is_empty() {
            return Role::Plain;
        }
        let bound = |[read, limit]: [&Expr; 2]| match &read.kind {
            Kind::Do(Operation::Load(..), address, _)
                if assigned.contains(&cell(self.function, &address[0])?) =>
            {
                Some([self.outer(&address[0])?, self.outer(limit)?])
            }
            _ => None,
        };
        let tests = body.descendants().filter_map(comparison);
        let bounds = tests.filter_map(|[a, b]| bound([a, b]).or_else(|| bound([b, a]))).collect();
        // Only a `for` starts by comparing a variable with a temporary.
        let is_range = matches!(&body.kind, Kind::If(parts) if comparison(&parts[0]).is_some_and(|test| {
            bound(test).is_some() && matches!(test[1].kind, Kind::Variable(end) if self.function[end].name.is_none())
        }));
        Role::Loop(Rc::new(Assignments { cells, bounds, is_range }))
    }

    /// The code for `expr`, if it is a number or a variable that is already in scope.
    fn outer(&self, expr: &Expr) -> Option<Term> {
        let operand = match &expr.kind {
            Kind::Number(number) => Operand::number(number.clone()),
            Kind::Variable(variable) => self.variable(*variable, expr.span).ok()?,
            _ => return None,
        };
        Some(self.emit(&operand, expr.span).ok()?.code)
    }
}

fn comparison(expr: &Expr) -> Option<[&Expr; 2]> {
    use Binary::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    match &expr.kind {
        Kind::Do(
            Operation::Binary(Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, _),
            operands,
            _,
        ) => Some([&operands[0], &operands[1]]),
        _ => None,
    }
}
