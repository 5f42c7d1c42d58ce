//! From programs as they are written to the tree of `palisade_program`. This file has the values.

mod control;
mod variables;

use std::rc::Rc;

use palisade_kernel::gps;
use palisade_kernel::{Name, Sort, Term};
use palisade_program::kernel::{self, Lowered, Source};
use palisade_program::tree::{
    self, Binary, Connective, Function, Kind, Operation, Scalar, Type, Unary,
};
use palisade_source::{Diagnostic, Span};

use self::control::Targets;
use self::variables::{Binding, Variables};
use super::action::{self, Argument};
use super::ast::{Form, Value};
use super::record;
use crate::ast::{Expr, ExprKind, Ident, Infix};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Space, Table, ensure_count};

/// The function `name`.
pub(super) fn function(
    table: &Table,
    name: &Ident,
    params: &[Ident],
    body: &Expr,
) -> Result<Function> {
    let scope = Scope::new(table);
    let mut resolver = Resolver::new(&scope, table.full_name(name), name.span);
    let mut seen = rustc_hash::FxHashMap::default();
    for param @ Ident { text, span } in params {
        if let Some(first) = seen.insert(text, *span).filter(|_| &**text != "_") {
            return Err(Diagnostic::repeated(*span, &format!("the name `{text}`"), first));
        }
        resolver.declare(param, Binding::Parameter);
    }
    resolver.function.parameters = params.len();
    resolver.function.body = resolver.thread(body)?;
    Ok(resolver.function)
}

/// The program of a triple.
pub(super) struct Running {
    pub(super) program: Term,
    pub(super) source: Rc<Source>,
    /// Its tree, unless it depends on variables of the logic.
    pub(super) tree: Option<Function>,
}

/// What the tree of a triple's program is called. No script can call it.
const UNNAMED: &str = "the program";

/// The program `expr`, run on the integer variables of `scope`.
pub(super) fn in_scope(scope: &Scope<'_>, expr: &Expr) -> Result<Running> {
    let mut resolver = Resolver::new(scope, UNNAMED.into(), expr.span);
    let mut given = Vec::new();
    for name in scope.local_names() {
        if let Some(value) = scope.local(name).filter(|value| *value.sort() == Sort::Int) {
            let name = Ident { text: name.clone(), span: expr.span };
            given.push((resolver.declare(&name, Binding::Parameter), value));
        }
    }
    resolver.function.body = resolver.thread(expr)?;
    let (variables, values): (Vec<_>, Vec<_>) = resolver.variables.captured().chain(given).unzip();
    let Lowered { code, source } =
        kernel::lower_in(&resolver.function, &variables, scope.table.gps().threads.as_ref())?;
    let program = gps::scope(&values).and_then(|scope| gps::program(&scope, &code)).at(expr.span)?;
    Ok(Running { program, source, tree: values.is_empty().then_some(resolver.function) })
}

/// `program`, which does `operation` on terms of the logic.
pub(super) fn acting(table: &Table, operation: Operation, program: Term, span: Span) -> Running {
    let value = |term| Some(tree::Expr::number(table.gps().constants.integer(term)?, span));
    let tree =
        program.args().iter().map(value).collect::<Option<Vec<_>>>().map(|operands| Function {
            body: tree::Expr::of(operation, operands, span),
            ..Function::new(UNNAMED.into(), span)
        });
    Running { program, source: Rc::new(Source::new(span, None, Vec::new())), tree }
}

/// `program`, which only gives the value of a term of the logic.
pub(super) fn returning(program: Term, span: Span) -> Running {
    Running { program, source: Rc::new(Source::new(span, None, Vec::new())), tree: None }
}

struct Resolver<'a> {
    scope: &'a Scope<'a>,
    function: Function,
    variables: Variables,
    targets: Targets,
}

impl<'a> Resolver<'a> {
    fn new(scope: &'a Scope<'a>, name: Name, span: Span) -> Resolver<'a> {
        let (variables, targets) = Default::default();
        Resolver { scope, function: Function::new(name, span), variables, targets }
    }

    fn expr(&mut self, expr: &Expr) -> Result<tree::Expr> {
        if expr.form::<Value>().is_some() {
            return Err(not_code(expr.span).with_help("`#(…)` can be the whole program of a triple, or stand in an operand of its one action"));
        }
        if let Some(exit) = self.exit(expr)? {
            return Ok(exit);
        }
        let span = expr.span;
        let unary = |operator, inner| {
            tree::Expr::of(Operation::Unary(operator, Scalar::Integer), [inner], span)
        };
        Ok(match &expr.kind {
            ExprKind::Number(value) => tree::Expr::number(value.clone(), span),
            ExprKind::Bool(value) => tree::Expr::number(u8::from(*value), span),
            ExprKind::Name(name) => self.name(name, span)?,
            ExprKind::Not(inner) => unary(Unary::Not, self.expr(inner)?),
            ExprKind::Negate(inner) => match inner.as_number() {
                Some(value) => tree::Expr::number(-value, span),
                None => unary(Unary::Negate, self.expr(inner)?),
            },
            ExprKind::Chain(first, rest) => self.chain(first, rest, span)?,
            ExprKind::Apply(name, args) => self.application(name, args, expr)?,
            ExprKind::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), span)?,
            _ => match expr.form() {
                Some(Form::Field(address, field)) => {
                    let (record, index) = record::field(self.scope.table, field)?;
                    tree::Expr::of(Operation::Field(record, index), [self.expr(address)?], span)
                }
                Some(form) => self.statement(form, span)?,
                None => return Err(not_code(span)),
            },
        })
    }

    fn chain(&mut self, first: &Expr, rest: &[(Infix, Expr)], whole: Span) -> Result<tree::Expr> {
        let mut left = self.expr(first)?;
        for (infix, right) in rest {
            left = infixed(*infix, [left, self.expr(right)?], first.span.to(right.span))?;
        }
        left.span = whole;
        Ok(left)
    }

    fn application(&mut self, name: &Ident, args: &[Expr], expr: &Expr) -> Result<tree::Expr> {
        let span = expr.span;
        if action::is_extremum(self.scope.table, name) {
            ensure_count(&name.text, 2, args.len(), span)?;
            let operator = if &*name.text == "min" { Binary::Min } else { Binary::Max };
            return Ok(tree::Expr::binary(
                operator,
                [self.expr(&args[0])?, self.expr(&args[1])?],
                span,
            ));
        }
        let (operation, arguments) = action::read(self.scope.table, expr)?;
        if let (Operation::Allocate(_), [size]) = (&operation, args)
            && let Some(name) = size.as_name().filter(|name| !self.is_variable(name))
            && let Some(record) = record::named(self.scope.table, name, size.span)?
        {
            let one = tree::Expr::number(1, size.span);
            return Ok(tree::Expr::of(Operation::Allocate(Type::Record(record)), [one], span));
        }
        let operands = arguments.iter().map(|argument| match argument {
            Argument::Written(operand) => self.expr(operand),
            Argument::One => Ok(tree::Expr::number(1, span)),
        });
        Ok(tree::Expr::of(operation, operands.collect::<Result<Vec<_>>>()?, span))
    }

    fn is_function(&self, name: &str, span: Span) -> bool {
        !matches!(self.scope.table.find(Space::Function, name, span), Ok(None))
    }
}

fn infixed(infix: Infix, operands: [tree::Expr; 2], span: Span) -> Result<tree::Expr> {
    let operator = match infix {
        Infix::And => return Ok(Kind::Logical(Connective::And, Box::new(operands)).at(span)),
        Infix::Or => return Ok(Kind::Logical(Connective::Or, Box::new(operands)).at(span)),
        Infix::Add => Binary::Add,
        Infix::Sub => Binary::Subtract,
        Infix::Mul => Binary::Multiply,
        Infix::Div => Binary::Divide,
        Infix::Rem => Binary::Remainder,
        Infix::BitAnd => Binary::And,
        Infix::BitOr => Binary::Or,
        Infix::BitXor => Binary::Xor,
        Infix::ShiftLeft => Binary::ShiftLeft,
        Infix::ShiftRight => Binary::ShiftRight,
        Infix::Eq => Binary::Equal,
        Infix::Ne => Binary::NotEqual,
        Infix::Lt => Binary::Less,
        Infix::Le => Binary::LessOrEqual,
        Infix::Gt => Binary::Greater,
        Infix::Ge => Binary::GreaterOrEqual,
        _ => return Err(Diagnostic::new(span, format!("programs have no `{}`", infix.spelling()))),
    };
    Ok(tree::Expr::binary(operator, operands, span))
}

fn not_code(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this belongs to the logic, and cannot be part of a program")
}
