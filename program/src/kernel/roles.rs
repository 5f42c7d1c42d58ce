//! Tells the tactics which code stands for a variable. No code depends on what is found here.

use std::collections::BTreeSet;

use super::{Lowering, Role};
use crate::tree::{Binary, Expr, Kind, Operation, Storage, VariableId};

impl Lowering<'_> {
    /// The variable of the cell that `address` is.
    fn cell(&self, address: &Expr) -> Option<VariableId> {
        let Kind::Variable(variable) = address.kind else { return None };
        (self.function[variable].storage == Storage::Cell).then_some(variable)
    }

    pub(super) fn role_of_action(&self, operands: &[Expr]) -> Role {
        operands
            .first()
            .and_then(|address| self.cell(address))
            .map_or(Role::Plain, |_| Role::Variable)
    }

    /// The role of the `repeat` whose `body` is still to be lowered.
    pub(super) fn role_of_loop(&self, body: &Expr) -> Role {
        let operand = |variable| {
            Some(self.emit(&self.variable(variable, body.span).ok()?, body.span).ok()?.code)
        };
        let stored = body.descendants().filter_map(|expr| match &expr.kind {
            Kind::Do(Operation::Store(..), operands, _) => self.cell(operands.first()?),
            _ => None,
        });
        // The loop's own variables are not in scope yet.
        let assigned: Vec<_> =
            stored.collect::<BTreeSet<_>>().into_iter().filter_map(operand).collect();
        let range =
            self.range(body).and_then(|[index, end]| Some([operand(index)?, operand(end)?]));
        if assigned.is_empty() { Role::Plain } else { Role::Loop { assigned, range } }
    }

    /// The index and the bound, if `body` is what [`loops`](crate::passes::loops) makes of a `for`.
    fn range(&self, body: &Expr) -> Option<[VariableId; 2]> {
        let Kind::If(parts) = &body.kind else { return None };
        let Kind::Do(Operation::Binary(Binary::Less, _), compared, _) = &parts[0].kind else {
            return None;
        };
        match (&compared[0].kind, &compared[1].kind) {
            (Kind::Do(Operation::Load(..), index, _), &Kind::Variable(end))
                if self.function[end].name.is_none() =>
            {
                Some([self.cell(&index[0])?, end])
            }
            _ => None,
        }
    }
}
