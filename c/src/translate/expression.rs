//! Expressions: for their values, for their effects, for their types, and as constants.

use std::mem;

use palisade_program::tree::{Connective, Expr, Statement};

use super::assign::Use;
use super::lvalue::Lvalue;
use super::scope::Entity;
use super::value::{self, Value};
use super::{Translator, operator};
use crate::ast::{self, Designator, ExprKind, Fixity, TypeName};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::Type;
use crate::{limits, literal};

impl Translator<'_> {
    pub(super) fn value(&mut self, expr: &ast::Expr) -> Result<Value> {
        limits::deeper(|| self.expression(expr, Use::Value))
    }

    pub(super) fn effect(&mut self, expr: &ast::Expr) -> Result<Expr> {
        Ok(limits::deeper(|| self.expression(expr, Use::Effect))?.expr)
    }

    pub(super) fn expression(&mut self, expr: &ast::Expr, usage: Use) -> Result<Value> {
        let (place, span) = (expr.place, expr.place.span);
        if let ExprKind::Name(name) = &expr.kind
            && let Some(value) = self.unread(name, usage, place)
        {
            return Ok(value);
        }
        if let Some(lvalue) = self.try_lvalue(expr)? {
            return self.load(lvalue);
        }
        let number = |(number, ty): (i128, Integer)| Value::number(number, ty, span);
        let size = |bytes: u64| Value::number(bytes, Integer::SIZE, span);
        let giving = |fixity| (usage == Use::Value).then_some(fixity);
        match &expr.kind {
            ExprKind::Number(token) => literal::integer(token).map(number),
            ExprKind::Character(token) => literal::character(token).map(number),
            ExprKind::Unary(operator, operand) => {
                operator::unary(*operator, self.value(operand)?, place)
            }
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.binary(*operator, left, right, place)
            }
            ExprKind::And(left, right) => self.logical(Connective::And, [left, right], place),
            ExprKind::Or(left, right) => self.logical(Connective::Or, [left, right], place),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then.as_deref(), otherwise, place)
            }
            ExprKind::Comma(first, second) => {
                let first = vec![Statement::Do(self.effect(first)?)];
                Ok(limits::deeper(|| self.expression(second, usage))?.after(first, span))
            }
            ExprKind::Assign(None, target, value) => self.assignment(target, value, usage, place),
            ExprKind::Assign(Some(operator), target, operand) => {
                let operand = self.value(operand)?;
                self.compound(target, *operator, operand, giving(Fixity::Prefix), place)
            }
            ExprKind::Step(fixity, operator, target) => {
                self.compound(target, *operator, number((1, Integer::INT)), giving(*fixity), place)
            }
            ExprKind::AddressOf(object) => {
                let object = self.lvalue(object)?;
                self.address_of(object)
            }
            ExprKind::Call(function, arguments) => self.call(function, arguments, place),
            ExprKind::Cast(name, operand) => match self.type_name(name)? {
                ty if ty.is_void() => self.effect(operand).map(Value::void),
                ty => self.value(operand)?.converted(&ty),
            },
            ExprKind::SizeOf(operand) => self.type_of(operand)?.size(place).map(size),
            ExprKind::AlignOf(operand) => self.type_of(operand)?.align(place).map(size),
            ExprKind::OffsetOf(name, path) => self.offset_of(name, path, place).map(size),
            ExprKind::Compatible(first, second) => {
                let (first, second) = (self.type_name(first)?, self.type_name(second)?);
                let agree = first.unqualified().is_compatible(&second.unqualified());
                Ok(number((agree.into(), Integer::INT)))
            }
            ExprKind::Generic(subject, choices) => {
                let chosen = self.generic(subject, choices)?;
                self.value(chosen)
            }
            ExprKind::Statements(block) => self.statement_expression(block, usage),
            ExprKind::Unsupported(what) => Err(place.refuse(what)),
            _ => Err(place.error("this has no value")),
        }
    }

    /// What `name` gives if no object need be read: it is a constant, or a local whose value is
    /// dropped, as in `(void)unused`.
    fn unread(&self, name: &str, usage: Use, place: Place) -> Option<Value> {
        let (value, ty) = match self.entity(name)? {
            Entity::Constant(value, ty) => (*value, Type::from(*ty)),
            Entity::Local(local) if usage == Use::Effect && !local.ty.qualifiers.is_atomic => {
                (0, Type::void())
            }
            Entity::Local(local) => (local.value?, local.ty.unqualified()),
            Entity::Symbol => (self.symbols[name].value?, self.symbols[name].ty.unqualified()),
            _ => return None,
        };
        Some(Value::number(value, ty, place.span))
    }

    fn offset_of(&mut self, name: &TypeName, path: &[Designator], place: Place) -> Result<u64> {
        let ty = self.type_name(name)?;
        let [path] = &self.designated(&[], &ty, path)?[..] else {
            return Err(place.error("`offsetof` takes no range"));
        };
        let part = Lvalue::at(value::nothing(place.span), ty, place).along(path)?;
        Ok(part.offset().expect("a path from 0 ends at a number"))
    }

    /// The type of `expr` before an array decays, as `sizeof` and `typeof` see it.
    pub(super) fn type_of_expression(&mut self, expr: &ast::Expr) -> Result<Type> {
        self.unevaluated(|it| match it.try_lvalue(expr)? {
            Some(lvalue) => Ok(lvalue.ty),
            None => Ok(it.value(expr)?.ty),
        })
    }

    /// Runs `inside` and drops the declarations and labels that it makes.
    fn unevaluated<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (statements, lifted) = (self.frame.statements.len(), self.frame.lifted.len());
        let labels = mem::take(&mut self.frame.labels);
        let result = limits::deeper(|| inside(self));
        self.frame.labels = labels;
        self.frame.statements.truncate(statements);
        self.frame.lifted.truncate(lifted);
        result
    }

    pub(super) fn as_constant<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.frame.wants_constant, true);
        let result = self.unevaluated(inside);
        self.frame.wants_constant = outer;
        result
    }

    /// The value of `expr`, if it is an integer that is known before the program runs.
    pub(crate) fn folded(&mut self, expr: &ast::Expr) -> Result<Option<i128>> {
        let value = self.as_constant(|it| it.value(expr))?;
        value.integer()?;
        Ok(value::constant(&value.expr))
    }

    pub(super) fn constant(&mut self, expr: &ast::Expr) -> Result<i128> {
        let unknown =
            || expr.place.error("this must be a constant, with no overflow or division by zero");
        self.folded(expr)?.ok_or_else(unknown)
    }
}
