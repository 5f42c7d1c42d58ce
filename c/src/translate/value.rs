//! Values with their types, conversions, and operators that are worked out on constants.

use palisade_program::tree::{
    self, Expr, Gives, Kind, Operation, Scalar, Sequencing, Statement, VariableId,
};
use palisade_source::Span;

use crate::ast::Binary;
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

#[derive(Clone)]
pub(super) struct Value {
    /// For a record, it gives the address of an object that holds the value.
    pub expr: Expr,
    /// Never qualified, and never an array or a function.
    pub ty: Type,
}

impl Value {
    pub(super) fn new(expr: Expr, ty: impl Into<Type>) -> Value {
        Value { expr, ty: ty.into() }
    }

    pub(super) fn number(number: impl Into<i128>, ty: impl Into<Type>, span: Span) -> Value {
        Value::new(Expr::number(number.into(), span), ty)
    }

    pub(super) fn void(expr: Expr) -> Value {
        Value::new(expr, Type::void())
    }

    pub(super) fn place(&self) -> Place {
        Place::at(self.expr.span)
    }

    pub(super) fn integer(&self) -> Result<Integer> {
        self.ty.as_scalar(self.place())?;
        let wrong = || self.place().error(format!("expected an integer, found `{}`", self.ty));
        self.ty.integer().ok_or_else(wrong)
    }

    /// As a cast does. Assignment converts alike: what compilers only warn about is accepted.
    pub(super) fn converted(self, to: &Type) -> Result<Value> {
        let place = self.place();
        let expr = match (&self.ty.shape, &to.shape) {
            (_, Shape::Void) => self.expr,
            (Shape::Record(_), _) if self.ty.is_compatible(&to.unqualified()) => self.expr,
            (Shape::Record(_) | Shape::Void, _) | (_, Shape::Record(_)) => {
                return Err(place.error(format!("expected `{to}`, found `{}`", self.ty)));
            }
            _ => convert(self.expr, self.ty.as_scalar(place)?, to.as_scalar(place)?),
        };
        Ok(Value::new(expr, to.unqualified()))
    }

    pub(super) fn into_integer(self, to: Integer) -> Result<Expr> {
        Ok(self.converted(&to.into())?.expr)
    }

    pub(super) fn promoted(self) -> Result<Value> {
        match self.ty.integer() {
            Some(integer) => self.converted(&integer.promoted().into()),
            None => Ok(self),
        }
    }

    /// As a condition, which holds unless it is 0.
    pub(super) fn test(self) -> Result<Expr> {
        self.ty.as_scalar(self.place())?;
        Ok(self.expr)
    }

    /// This value, after `statements`.
    pub(super) fn after(self, statements: Vec<Statement>, span: Span) -> Value {
        Value { expr: block(statements, self.expr, span), ..self }
    }
}

pub(super) fn constant(expr: &Expr) -> Option<i128> {
    if let Kind::Number(number) = &expr.kind { number.try_into().ok() } else { None }
}

pub(super) fn convert(expr: Expr, from: Scalar, to: Scalar) -> Expr {
    let span = expr.span;
    match (constant(&expr), to.range()) {
        _ if from == to => expr,
        (Some(number), _) if to == Scalar::Bool => Expr::number(u8::from(number != 0), span),
        (Some(number), Some(range)) => {
            let (least, values) = (range.start(), range.end() - range.start() + 1);
            Expr::number((number - least).rem_euclid(values) + least, span)
        }
        _ => Expr::of(Operation::Convert { from, to }, [expr], span),
    }
}

/// `left operator right` in `ty`. An operation that has no value is left to be a fault.
pub(super) fn arithmetic(
    operator: Binary,
    ty: Integer,
    [left, right]: [Expr; 2],
    span: Span,
) -> Expr {
    match constant(&left).zip(constant(&right)).map(|(a, b)| ty.apply(operator, a, b)) {
        Some(Ok(number)) => Expr::number(number, span),
        _ => unordered(Operation::Binary(operator.into(), ty.into()), [left, right], span),
    }
}

pub(super) fn not(test: Expr, ty: Scalar, span: Span) -> Expr {
    match constant(&test) {
        Some(number) => Expr::number(u8::from(number == 0), span),
        None => Expr::of(Operation::Unary(tree::Unary::Not, ty), [test], span),
    }
}

/// `operation` on `operands`, which may be computed in any order.
pub(super) fn unordered(
    operation: Operation,
    operands: impl IntoIterator<Item = Expr>,
    span: Span,
) -> Expr {
    Kind::Do(operation, operands.into_iter().collect(), Sequencing::Unsequenced).at(span)
}

pub(super) fn block(statements: Vec<Statement>, last: Expr, span: Span) -> Expr {
    if statements.is_empty() { last } else { Expr::block(statements, last, span) }
}

pub(super) fn nothing(span: Span) -> Expr {
    Expr::number(0, span)
}

pub(super) fn define(variable: VariableId, value: Expr) -> Statement {
    let span = value.span;
    Statement::Let(variable, value, span)
}

pub(super) fn assign(variable: VariableId, value: Expr, span: Span) -> Expr {
    Kind::Assign(variable, Box::new(value)).at(span)
}

/// Whether `expr` only reads registers and works out addresses.
pub(super) fn is_plain(expr: &Expr) -> bool {
    use Operation::{Convert, Element, Field, Function, Global};
    expr.descendants().all(|part| match &part.kind {
        Kind::Do(it, ..) => {
            matches!(it, Convert { .. } | Element(_) | Field(..) | Function(_) | Global(_))
        }
        other => matches!(other, Kind::Number(_) | Kind::Variable(_)),
    })
}

/// Whether `expr` changes a register.
pub(super) fn assigns(expr: &Expr) -> bool {
    expr.descendants().any(|part| match part.kind {
        Kind::Do(Operation::CompareExchange { gives, .. }, ..) => matches!(gives, Gives::Both(_)),
        ref other => matches!(other, Kind::Assign(..)),
    })
}

impl From<Binary> for tree::Binary {
    fn from(operator: Binary) -> tree::Binary {
        match operator {
            Binary::Add => tree::Binary::Add,
            Binary::Subtract => tree::Binary::Subtract,
            Binary::Multiply => tree::Binary::Multiply,
            Binary::Divide => tree::Binary::Divide,
            Binary::Remainder => tree::Binary::Remainder,
            Binary::ShiftLeft => tree::Binary::ShiftLeft,
            Binary::ShiftRight => tree::Binary::ShiftRight,
            Binary::And => tree::Binary::And,
            Binary::Or => tree::Binary::Or,
            Binary::Xor => tree::Binary::Xor,
            Binary::Less => tree::Binary::Less,
            Binary::LessOrEqual => tree::Binary::LessOrEqual,
            Binary::Greater => tree::Binary::Greater,
            Binary::GreaterOrEqual => tree::Binary::GreaterOrEqual,
            Binary::Equal => tree::Binary::Equal,
            Binary::NotEqual => tree::Binary::NotEqual,
        }
    }
}

pub(super) fn first_refusal(expr: &Expr) -> Option<palisade_source::Diagnostic> {
    expr.descendants().find_map(|part| match &part.kind {
        Kind::Refused(why) => Some((**why).clone()),
        _ => None,
    })
}
