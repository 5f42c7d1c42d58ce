//! Blocks, branches, loops, threads and exits.

use palisade_program::tree::{self, Kind, LabelId, Loop, Turns};
use palisade_source::{Diagnostic, Span};

use super::variables::Binding;
use super::{Resolver, not_code};
use crate::ast::{Expr, ExprKind};
use crate::diagnostic::Result;
use crate::gps::ast::{Form, Statement};

/// Where exits lead from the present place. A label is made by the first exit that needs it.
#[derive(Default)]
pub(super) struct Targets {
    /// The end of the function or the thread.
    end: Option<LabelId>,
    innermost: Option<Turn>,
    /// The `return(…)` that stands for its brackets alone, in a value that is being returned.
    returning: Option<Span>,
}

#[derive(Default)]
struct Turn {
    after_loop: Option<LabelId>,
    after_body: Option<LabelId>,
}

fn labelled(label: Option<LabelId>, body: tree::Expr) -> tree::Expr {
    let span = body.span;
    match label {
        Some(label) => Kind::Labelled(label, Box::new(body)).at(span),
        None => body,
    }
}

impl Resolver<'_> {
    /// The body of a function or of a thread, which is what a `return` inside it ends.
    pub(super) fn thread(&mut self, body: &Expr) -> Result<tree::Expr> {
        let outer = std::mem::take(&mut self.targets);
        self.variables.thread += 1;
        let body = self.expr(body)?;
        self.variables.thread -= 1;
        Ok(labelled(std::mem::replace(&mut self.targets, outer).end, body))
    }

    pub(super) fn statement(&mut self, form: &Form, span: Span) -> Result<tree::Expr> {
        match form {
            Form::Block(statements, last) => {
                self.enclosed(|inside| inside.block(statements, last.as_ref(), span))
            }
            Form::Assign(name, operator, value) => self.assignment(name, *operator, value, span),
            Form::Return(value) => self.returning(value, span),
            Form::Repeat(body) => self.turns(Turns::Repeat, body, span),
            Form::While(test, body) => {
                let test = self.expr(test)?;
                self.turns(Turns::While(test), body, span)
            }
            Form::For(index, [low, high, body]) => {
                let bounds = [self.expr(low)?, self.expr(high)?];
                self.enclosed(|inside| {
                    let index = inside.declare(index, Binding::Index);
                    inside.turns(Turns::Range(index, bounds), body, span)
                })
            }
            Form::Fork(body) => Ok(Kind::Fork(Box::new(self.thread(body)?)).at(span)),
            Form::Spawn(body) => Ok(Kind::Spawn(Box::new(self.thread(body)?)).at(span)),
            Form::Triple { .. } | Form::Field(..) | Form::Share(..) => Err(not_code(span)),
        }
    }

    fn block(
        &mut self,
        written: &[Statement],
        last: Option<&Expr>,
        span: Span,
    ) -> Result<tree::Expr> {
        let mut statements = Vec::new();
        for Statement { span, binds, is_mutable, value } in written {
            let value = self.expr(value)?;
            let binding = if *is_mutable { Binding::Mutable } else { Binding::Let };
            statements.push(match binds {
                Some(name) => tree::Statement::Let(self.declare(name, binding), value, *span),
                None => tree::Statement::Do(value),
            });
        }
        Ok(tree::Expr::block(statements, self.or_zero(last, span)?, span))
    }

    fn or_zero(&mut self, expr: Option<&Expr>, span: Span) -> Result<tree::Expr> {
        expr.map_or(Ok(tree::Expr::number(0, span)), |expr| self.expr(expr))
    }

    pub(super) fn conditional(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Result<tree::Expr> {
        let arms = arms.iter().map(|(test, branch)| Ok((self.expr(test)?, self.expr(branch)?)));
        let arms = arms.collect::<Result<Vec<_>>>()?;
        let last = self.or_zero(otherwise, span)?;
        Ok(arms.into_iter().enumerate().rfold(last, |rest, (index, (test, branch))| {
            let span = if index == 0 { span } else { test.span.to(span) };
            tree::Expr::branch(test, branch, rest, span)
        }))
    }

    fn turns(&mut self, turns: Turns, body: &Expr, span: Span) -> Result<tree::Expr> {
        let outer = self.targets.innermost.replace(Turn::default());
        let body = self.expr(body)?;
        let used = std::mem::replace(&mut self.targets.innermost, outer).unwrap_or_default();
        let body = labelled(used.after_body, body);
        Ok(labelled(used.after_loop, Kind::Loop(Box::new(Loop { turns, body })).at(span)))
    }

    /// The exit that `expr` is, if it is one of those that the parser took for a name or a call.
    /// These words are keywords only where nothing else has their name.
    pub(super) fn exit(&mut self, expr: &Expr) -> Result<Option<tree::Expr>> {
        let span = expr.span;
        if let Some(word @ ("return" | "break" | "continue")) = expr.as_name()
            && !self.is_declared(word, span)
        {
            let label = match (word, &mut self.targets.innermost) {
                ("return", _) => &mut self.targets.end,
                ("break", Some(turn)) => &mut turn.after_loop,
                (_, Some(turn)) => &mut turn.after_body,
                (_, None) => {
                    return Err(Diagnostic::new(span, format!("`{word}` is outside a loop")));
                }
            };
            let label = *label.get_or_insert_with(|| self.function.label());
            return Ok(Some(Kind::Exit(label, Box::new(tree::Expr::number(0, span))).at(span)));
        }
        // `return (a + b) * 2` starts with what looks like a call.
        let first = leftmost(expr);
        match first.head() {
            Some(("return", _, [value])) if !self.is_function("return", span) => {
                match self.targets.returning.replace(first.span) {
                    Some(open) if open == first.span && std::ptr::eq(first, expr) => {
                        self.expr(value).map(Some)
                    }
                    Some(open) if open == first.span => Ok(None),
                    _ => self.returning(expr, span).map(Some),
                }
            }
            _ => Ok(None),
        }
    }

    fn returning(&mut self, value: &Expr, span: Span) -> Result<tree::Expr> {
        let value = self.expr(value)?;
        let label = *self.targets.end.get_or_insert_with(|| self.function.label());
        Ok(Kind::Exit(label, Box::new(value)).at(span))
    }
}

/// The operand that `expr` starts with. Operands in brackets are not looked into.
fn leftmost(expr: &Expr) -> &Expr {
    let is_bare = |part: &&Expr| {
        let start = first_operand(part).map(|it| it.span).or(part.head().map(|(_, name, _)| name));
        start.is_some_and(|start| start.start == part.span.start)
    };
    first_operand(expr).filter(is_bare).map_or(expr, leftmost)
}

fn first_operand(expr: &Expr) -> Option<&Expr> {
    match (&expr.kind, expr.form()) {
        (ExprKind::Chain(first, _), _) => Some(first),
        (_, Some(Form::Field(first, _))) => Some(first),
        _ => None,
    }
}
