//! Operators in programs, evaluated from left to right.

use num_bigint::BigInt;
use palisade_kernel::gps::{Action, Code, Operator};
use palisade_kernel::{Integer, Name, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::variables::Level;
use super::{Compiler, Node};
use crate::ast::{Expr, ExprKind, Infix};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Space, ensure_count};

/// A value without effects, in postfix order.
///
/// It becomes a term only where it is used, since each temporary until then renumbers variables.
#[derive(Clone)]
pub(super) struct Operand(Vec<Atom>);

#[derive(Clone)]
enum Atom {
    Number(BigInt),
    Variable(Level),
    Operator(Operator),
}

impl Operand {
    pub(super) fn number(value: BigInt) -> Operand {
        Operand(vec![Atom::Number(value)])
    }

    pub(super) fn variable(level: Level) -> Operand {
        Operand(vec![Atom::Variable(level)])
    }

    fn not(mut self) -> Operand {
        self.0.push(Atom::Operator(Operator::Not));
        self
    }

    fn with(mut self, operator: Operator, right: Operand) -> Operand {
        self.0.extend(right.0);
        self.0.push(Atom::Operator(operator));
        self
    }

    /// 1 if this is true, and otherwise 0.
    fn truth(self) -> Operand {
        use Operator::{And, Eq, Le, Lt, Not, Or};
        match self.0.last() {
            Some(Atom::Operator(Eq | Lt | Le | Not | And | Or)) => self,
            _ => self.not().not(),
        }
    }
}

/// What is left to do for an expression once its operands are computed.
pub(super) enum Value {
    Pure(Operand),
    Effect(Node),
}

impl Compiler<'_> {
    /// The code for `operand` at this point.
    pub(super) fn emit(&self, operand: &Operand, span: Span) -> Result<Node> {
        let mut stack = Vec::new();
        for atom in &operand.0 {
            let (code, arity) = match atom {
                Atom::Number(value) => (Code::Literal(Integer(value.clone())), 0),
                Atom::Variable(level) => (Code::Local(self.variables.index(*level)), 0),
                Atom::Operator(Operator::Not) => (Code::Operator(Operator::Not), 1),
                Atom::Operator(operator) => (Code::Operator(*operator), 2),
            };
            let args = stack.split_off(stack.len() - arity);
            stack.push(Term::new(code.into(), args).at(span)?);
        }
        Ok(Node::leaf(stack.remove(0), span))
    }

    /// The value of `expr`, after the steps that this takes to compute it.
    pub(super) fn operand(&mut self, expr: &Expr) -> Result<Operand> {
        let value = self.value(expr)?;
        Ok(self.settle(value, expr.span))
    }

    fn settle(&mut self, value: Value, span: Span) -> Operand {
        match value {
            Value::Pure(operand) => operand,
            Value::Effect(node) => self.bind(node, None, span),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        Ok(Value::Pure(match &expr.kind {
            ExprKind::Number(value) => Operand::number(value.clone()),
            ExprKind::Bool(value) => Operand::number(u8::from(*value).into()),
            ExprKind::Name(name) => Operand::variable(self.variable(name, expr.span)?),
            ExprKind::Not(inner) => self.operand(inner)?.not(),
            ExprKind::Negate(inner) => match inner.as_number() {
                Some(value) => Operand::number(-value),
                None => Operand::number(0.into()).with(Operator::Sub, self.operand(inner)?),
            },
            ExprKind::Chain(first, rest) => return self.chain(first, rest),
            ExprKind::Apply(name, args) if self.is_extremum(&name.text, name.span) => {
                return self.extremum(&name.text, args, expr.span).map(Value::Effect);
            }
            _ => return self.effect(expr).map(Value::Effect),
        }))
    }

    fn variable(&mut self, name: &Name, span: Span) -> Result<Level> {
        if let Some(level) = self.variables.level(name) {
            return Ok(level);
        }
        let error = || Diagnostic::unknown(span, "variable", name);
        match self.scope.local(name) {
            Some(value) if *value.sort() == Sort::Int => Ok(self.variables.capture(name, value)),
            Some(_) => Err(Diagnostic::new(
                span,
                format!("a program cannot use `{name}`: it is no integer"),
            )),
            None if self.is_function(name, span) => {
                Err(error().with_help(format!("to call the function, write `{name}(…)`")))
            }
            None => Err(error().suggesting(name, self.variables.names())),
        }
    }

    fn is_function(&self, name: &str, span: Span) -> bool {
        !matches!(self.scope.table.find(Space::Function, name, span), Ok(None))
    }

    fn chain(&mut self, first: &Expr, rest: &[(Infix, Expr)]) -> Result<Value> {
        let (mut value, mut span) = (self.value(first)?, first.span);
        for (infix, right) in rest {
            let left = self.settle(value, span);
            span = span.to(right.span);
            value = match infix {
                Infix::And => self.short_circuit(left, Operator::And, right, span)?,
                Infix::Or => self.short_circuit(left, Operator::Or, right, span)?,
                _ => self.strict(left, *infix, right, span)?,
            };
        }
        Ok(value)
    }

    fn strict(&mut self, left: Operand, infix: Infix, right: &Expr, span: Span) -> Result<Value> {
        let right = self.operand(right)?;
        Ok(Value::Pure(match infix {
            Infix::Add => left.with(Operator::Add, right),
            Infix::Sub => left.with(Operator::Sub, right),
            Infix::Mul => left.with(Operator::Mul, right),
            Infix::Eq => left.with(Operator::Eq, right),
            Infix::Ne => left.with(Operator::Eq, right).not(),
            Infix::Lt => left.with(Operator::Lt, right),
            Infix::Le => left.with(Operator::Le, right),
            Infix::Gt => right.with(Operator::Lt, left),
            Infix::Ge => right.with(Operator::Le, left),
            Infix::Rem => {
                return self.act(Action::Remainder, &[left, right], span).map(Value::Effect);
            }
            _ => {
                return Err(Diagnostic::new(
                    span,
                    format!("programs have no `{}`", infix.spelling()),
                ));
            }
        }))
    }

    /// `&&` or `||`, which becomes an `if` when its right operand has effects.
    fn short_circuit(
        &mut self,
        left: Operand,
        operator: Operator,
        right: &Expr,
        span: Span,
    ) -> Result<Value> {
        let (mark, place) = (self.mark(), right.span);
        let right = self.operand(right)?;
        if self.steps.len() == mark.steps {
            return Ok(Value::Pure(left.with(operator, right)));
        }
        let last = self.emit(&right.truth(), place)?;
        let (rest, test) = (self.close(mark, last)?, self.emit(&left, span)?);
        let parts = match operator {
            Operator::And => [test, rest, Node::number(0, span)?],
            _ => [test, Node::number(1, span)?, rest],
        };
        Node::over(Code::If, parts, span).map(Value::Effect)
    }

    fn is_extremum(&self, name: &str, span: Span) -> bool {
        matches!(name, "min" | "max") && !self.is_function(name, span)
    }

    /// `min(a, b)` is `if a <= b { a } else { b }`.
    fn extremum(&mut self, name: &str, args: &[Expr], span: Span) -> Result<Node> {
        ensure_count(name, 2, args.len(), span)?;
        let (a, b) = (self.operand(&args[0])?, self.operand(&args[1])?);
        let test = self.emit(&a.clone().with(Operator::Le, b.clone()), span)?;
        let (a, b) = (self.emit(&a, span)?, self.emit(&b, span)?);
        Node::over(Code::If, if name == "min" { [test, a, b] } else { [test, b, a] }, span)
    }
}
