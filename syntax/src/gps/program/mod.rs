//! From programs to the kernel's code, which is in A-normal form: an operand has no effects, so one
//! that is written with effects is first computed into a temporary. This file has the statements.

mod operand;
mod variables;

use std::rc::Rc;

use palisade_kernel::gps::{self, Code};
use palisade_kernel::{Integer, Name, Sort, Term};
use palisade_source::{Diagnostic, Span};

use self::operand::Operand;
use self::variables::Variables;
use super::action::{self, Argument};
use super::ast::{Form, Statement};
use crate::ast::{Expr, ExprKind, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Table};
use crate::source::Source;

/// The code of a function's `body`, and where it is written.
pub(super) fn function(table: &Table, params: &[Ident], body: &Expr) -> Result<(Term, Rc<Source>)> {
    let scope = Scope::new(table);
    let mut compiler = Compiler::new(&scope);
    let mut seen = rustc_hash::FxHashMap::default();
    for Ident { text, span } in params {
        if let Some(first) = seen.insert(text, *span).filter(|_| &**text != "_") {
            return Err(Diagnostic::repeated(*span, &format!("the name `{text}`"), first));
        }
        compiler.variables.push(Some(text.clone()));
    }
    compiler.closed(body).map(|Node { code, source }| (code, source))
}

/// The program `expr`, run on the integer variables of `scope`, and where it is written.
pub(super) fn in_scope(scope: &Scope<'_>, expr: &Expr) -> Result<(Term, Rc<Source>)> {
    let mut compiler = Compiler::new(scope);
    let mut values = Vec::new();
    for name in scope.local_names() {
        if let Some(value) = scope.local(name).filter(|value| *value.sort() == Sort::Int) {
            compiler.variables.push(Some(name.clone()));
            values.push(value);
        }
    }
    let Node { code, source } = compiler.closed(expr)?;
    let values: Vec<Term> = compiler.variables.captured().chain(values).collect();
    Ok((gps::scope(&values).and_then(|scope| gps::program(&scope, &code)).at(expr.span)?, source))
}

/// Code, and where it is written.
struct Node {
    code: Term,
    source: Rc<Source>,
}

impl Node {
    fn leaf(code: Term, span: Span) -> Node {
        Node { code, source: Rc::new(Source { span, binds: None, children: Vec::new() }) }
    }

    fn number(value: u8, span: Span) -> Result<Node> {
        Ok(Node::leaf(Term::of(Code::Literal(Integer(value.into())), []).at(span)?, span))
    }

    fn over<const N: usize>(code: Code, parts: [Node; N], span: Span) -> Result<Node> {
        Node::binding(code, parts, None, span)
    }

    fn binding<const N: usize>(
        code: Code,
        parts: [Node; N],
        binds: Option<Name>,
        span: Span,
    ) -> Result<Node> {
        let (args, children): (Vec<_>, _) =
            parts.into_iter().map(|part| (part.code, part.source)).unzip();
        let code = Term::new(code.into(), args).at(span)?;
        Ok(Node { code, source: Rc::new(Source { span, binds, children }) })
    }
}

/// A `Let` or a `Seq` that waits for the code that follows it.
struct Step {
    link: Code,
    head: Node,
    binds: Option<Name>,
    span: Span,
}

/// A point in the code to come back to.
#[derive(Clone, Copy)]
struct Mark {
    steps: usize,
    variables: usize,
}

struct Compiler<'a> {
    scope: &'a Scope<'a>,
    variables: Variables,
    steps: Vec<Step>,
}

impl<'a> Compiler<'a> {
    fn new(scope: &'a Scope<'a>) -> Compiler<'a> {
        Compiler { scope, variables: Variables::default(), steps: Vec::new() }
    }

    fn mark(&self) -> Mark {
        Mark { steps: self.steps.len(), variables: self.variables.count() }
    }

    /// Puts the steps taken since `mark` in front of `last`, and forgets their variables.
    fn close(&mut self, mark: Mark, last: Node) -> Result<Node> {
        self.variables.truncate(mark.variables);
        self.steps.drain(mark.steps..).try_rfold(last, |rest, Step { link, head, binds, span }| {
            Node::binding(link, [head, rest], binds, span)
        })
    }

    /// Runs `head` and keeps its value in a new variable.
    fn bind(&mut self, head: Node, binds: Option<Name>, span: Span) -> Operand {
        self.steps.push(Step { link: Code::Let, head, binds: binds.clone(), span });
        Operand::variable(self.variables.push(binds))
    }

    /// The code for `expr`, with its temporaries inside it.
    fn closed(&mut self, expr: &Expr) -> Result<Node> {
        let mark = self.mark();
        let last = self.code(expr)?;
        self.close(mark, last)
    }

    /// The code that finishes `expr`, after the steps that this takes for its operands.
    fn code(&mut self, expr: &Expr) -> Result<Node> {
        match self.value(expr)? {
            operand::Value::Pure(operand) => self.emit(&operand, expr.span),
            operand::Value::Effect(node) => Ok(node),
        }
    }

    /// As [`Compiler::code`], for an expression that is not an operator, a number or a variable.
    fn effect(&mut self, expr: &Expr) -> Result<Node> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Apply(..) => self.action(expr),
            ExprKind::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), span),
            _ if let Some(form) = expr.form() => match form {
                Form::Block(statements, last) => self.block(statements, last.as_ref(), span),
                Form::Repeat(body) => Node::over(Code::Repeat, [self.closed(body)?], span),
                Form::Fork(body) => Node::over(Code::Fork, [self.closed(body)?], span),
                Form::While(test, body) => self.while_loop(test, body, span),
                Form::Triple { .. } => Err(not_code(span)),
            },
            _ => Err(not_code(span)),
        }
    }

    fn action(&mut self, expr: &Expr) -> Result<Node> {
        let (action, arguments) = action::read(self.scope.table, expr)?;
        let operands = arguments.iter().map(|argument| match argument {
            Argument::Written(operand) => self.operand(operand),
            Argument::One => Ok(Operand::number(1.into())),
        });
        let operands = operands.collect::<Result<Vec<_>>>()?;
        self.act(action, &operands, expr.span)
    }

    fn act(&self, action: gps::Action, operands: &[Operand], span: Span) -> Result<Node> {
        let operands = operands.iter().map(|operand| Ok(self.emit(operand, span)?.code));
        let code = Term::new(Code::Do(action).into(), operands.collect::<Result<Vec<_>>>()?);
        Ok(Node::leaf(code.at(span)?, span))
    }

    fn block(&mut self, statements: &[Statement], last: Option<&Expr>, span: Span) -> Result<Node> {
        let mark = self.mark();
        for Statement { span, binds, value } in statements {
            let head = self.code(value)?;
            match binds {
                Some(name) => _ = self.bind(head, Some(name.text.clone()), *span),
                None => self.steps.push(Step { link: Code::Seq, head, binds: None, span: *span }),
            }
        }
        let last = match last {
            Some(last) => self.code(last)?,
            None => Node::number(0, span)?,
        };
        self.close(mark, last)
    }

    fn test(&mut self, expr: &Expr) -> Result<Node> {
        let operand = self.operand(expr)?;
        self.emit(&operand, expr.span)
    }

    /// The temporaries of each later test are computed inside the `else` of the one before.
    fn conditional(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Result<Node> {
        let mut open = Vec::new();
        for (test, branch) in arms {
            open.push((self.test(test)?, self.closed(branch)?, self.mark()));
        }
        let last = match otherwise {
            Some(otherwise) => self.code(otherwise)?,
            None => Node::number(0, span)?,
        };
        open.into_iter().enumerate().try_rfold(last, |rest, (index, (test, branch, mark))| {
            let span = if index == 0 { span } else { test.source.span.to(span) };
            Node::over(Code::If, [test, branch, self.close(mark, rest)?], span)
        })
    }

    /// `while c { e }` is `repeat { if c { e; 0 } else { 1 } }; 0`.
    fn while_loop(&mut self, test: &Expr, body: &Expr, span: Span) -> Result<Node> {
        let (mark, place) = (self.mark(), test.span);
        let test = self.test(test)?;
        let again = Node::over(Code::Seq, [self.closed(body)?, Node::number(0, span)?], body.span)?;
        let turn = Node::over(Code::If, [test, again, Node::number(1, place)?], place)?;
        let repeat = Node::over(Code::Repeat, [self.close(mark, turn)?], span)?;
        Node::over(Code::Seq, [repeat, Node::number(0, span)?], span)
    }
}

fn not_code(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this belongs to the logic, and cannot be part of a program")
}
