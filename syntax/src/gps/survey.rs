//! Finding the orderings, fences and blocks of a program.

use palisade_program::routine::{Access, Routine, Site};
use palisade_program::tree::Ordering;
use palisade_source::Span;

use super::action;
use super::ast::{Form, Item};
use crate::ast::{Expr, ExprKind};
use crate::resolve::Table;

impl Item {
    /// Where a function is named, where all of it is, and its body.
    pub(crate) fn program(&self) -> Option<(Span, Span, &Expr)> {
        let Item::Function(function) = self else { return None };
        Some((function.name.span, function.extent, &function.body))
    }
}

/// The program of `claim`, if that is a triple.
pub(crate) fn program_of(claim: &Expr) -> Option<&Expr> {
    if let Form::Triple { program, .. } = claim.form()? { Some(program) } else { None }
}

/// `routine`, with all that is in `program`.
pub(crate) fn survey(table: &Table, program: &Expr, mut routine: Routine) -> Routine {
    let mut waiting = vec![program];
    // A block of one expression is read as that expression.
    let lone = |body: &Expr| match body.form() {
        Some(Form::Block(..)) => Vec::new(),
        _ => vec![body.span],
    };
    routine.blocks.extend((routine.extent != program.span).then(|| lone(program)));
    while let Some(expr) = waiting.pop() {
        match &expr.kind {
            ExprKind::Apply(_, args) => {
                routine.sites.extend(sites(table, expr));
                waiting.extend(args);
            }
            ExprKind::Not(inner) | ExprKind::Negate(inner) => waiting.push(inner),
            ExprKind::Chain(first, rest) => {
                waiting.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]));
            }
            ExprKind::If(arms, otherwise) => {
                waiting.extend(arms.iter().flat_map(|(test, branch)| [test, branch]));
                waiting.extend(otherwise.as_deref());
                let branches = arms.iter().map(|(_, branch)| branch).chain(otherwise.as_deref());
                routine.blocks.extend(branches.map(lone));
            }
            _ if let Some(form) = expr.form() => match form {
                Form::Block(statements, last) => {
                    let (spans, last) = (statements.iter().map(|it| it.span), last.as_ref());
                    routine.blocks.push(spans.chain(last.map(|last| last.span)).collect());
                    waiting.extend(statements.iter().map(|it| &it.value).chain(last));
                }
                Form::Repeat(body) | Form::Fork(body) | Form::Spawn(body) => {
                    routine.blocks.push(lone(body));
                    waiting.push(body);
                }
                Form::While(test, body) => {
                    routine.blocks.push(lone(body));
                    waiting.extend([test, body]);
                }
                Form::For(_, parts @ [.., body]) => {
                    routine.blocks.push(lone(body));
                    waiting.extend(parts);
                }
                Form::Assign(.., inner) | Form::Return(inner) | Form::Field(inner, _) => {
                    waiting.push(inner)
                }
                Form::Triple { .. } | Form::Share(..) => {}
            },
            _ => {}
        }
    }
    routine
}

/// The atomic orderings of `call`.
fn sites(table: &Table, call: &Expr) -> Vec<Site> {
    let orderings = action::read(table, call).map(|(operation, _)| Access::of(&operation));
    let site =
        |(access, Ordering { order, word })| Some(Site::new(access, order, word?, call.span));
    orderings.into_iter().flatten().filter_map(site).collect()
}
