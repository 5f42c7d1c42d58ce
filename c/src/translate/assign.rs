//! Reading and writing objects: `x`, `x = y`, `x += y` and `x++`.

use palisade_program::tree::{Expr, Operation, Order, Ordering, Scalar, Statement};
use palisade_source::Span;

use super::Translator;
use super::lvalue::{Location, Lvalue};
use super::value::{self, Value, convert, unordered};
use super::word::{packed, word};
use crate::ast::{self, Binary, Fixity};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

/// That of an atomic access that names no order.
pub(super) const IMPLIED: Ordering = Ordering { order: Order::Sequential, word: None };

/// Whether anything looks at the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Value,
    Effect,
}

impl Translator<'_> {
    /// The value of an object. An array or a function gives its address.
    pub(super) fn load(&mut self, lvalue: Lvalue) -> Result<Value> {
        let Lvalue { location, ty, place } = lvalue;
        let span = place.span;
        let expr = match (location, &ty.shape) {
            (Location::Register(variable, _), _) => variable.at(span),
            (Location::Bits(address, bits), _) => {
                let mut address = [Value::new(address, Type::void().pointer())];
                let statements = self.frame.bind(&mut address);
                let integer = ty.integer().expect("a bit-field is an integer");
                return Ok(bits.load(&address[0].expr, integer, span).after(statements, span));
            }
            (Location::Memory(address), Shape::Record(_)) if ty.qualifiers.is_atomic => {
                let load = Operation::Load(word(&ty, place)?, IMPLIED);
                return self.unpacked(Expr::of(load, [address], span), &ty, place);
            }
            (
                Location::Memory(address),
                Shape::Array(..) | Shape::Function(_) | Shape::Record(_) | Shape::Void,
            ) => address,
            (Location::Memory(address), _) => {
                let mut ordering = if ty.qualifiers.is_atomic { IMPLIED } else { Ordering::PLAIN };
                if ty.qualifiers.is_atomic && span == place.written {
                    self.remarks.bare_loads.insert(*ordering.word.insert(span));
                }
                Expr::of(Operation::Load(ty.as_scalar(place)?, ordering), [address], span)
            }
        };
        Ok(Value::new(expr, ty.decayed()))
    }

    /// Writes `value`, which has the type of `target`.
    pub(super) fn store(&mut self, target: Lvalue, value: Value, span: Span) -> Result<Expr> {
        let Lvalue { location, ty, place } = target;
        Ok(match location {
            Location::Register(variable, _) => value::assign(variable, value.expr, span),
            Location::Bits(address, bits) => {
                let word = Value::new(value.into_integer(Integer::SIZE)?, Integer::SIZE);
                let mut both = [Value::new(address, Type::void().pointer()), word];
                let mut statements = self.frame.bind(&mut both);
                statements.extend(bits.store(&both[0].expr, &both[1].expr, span));
                value::block(statements, value::nothing(span), span)
            }
            Location::Memory(address) if ty.qualifiers.is_atomic => {
                let store = Operation::Store(word(&ty, place)?, IMPLIED);
                unordered(store, [address, packed(value, &ty)?.expr], span)
            }
            Location::Memory(address) if ty.record().is_some() => {
                let operands = [address, value.expr, Expr::number(ty.size(place)?, span)];
                unordered(Operation::Copy, operands, span)
            }
            Location::Memory(address) => {
                let store = Operation::Store(ty.as_scalar(place)?, Ordering::PLAIN);
                unordered(store, [address, value.expr], span)
            }
        })
    }

    pub(super) fn assignment(
        &mut self,
        target: &ast::Expr,
        value: &ast::Expr,
        usage: Use,
        place: Place,
    ) -> Result<Value> {
        let mut target = self.changed(target)?;
        let mut value = self.value(value)?.converted(&target.ty)?;
        if usage == Use::Effect {
            return Ok(Value::void(self.store(target, value, place.span)?));
        }
        let statements = self.settle(&mut target, &mut value);
        self.store_and_give(statements, target, value, place)
    }

    /// `target += operand`. As a postfix it gives the old value.
    pub(super) fn compound(
        &mut self,
        target: &ast::Expr,
        operator: Binary,
        mut operand: Value,
        gives: Option<Fixity>,
        place: Place,
    ) -> Result<Value> {
        let mut target = self.changed(target)?;
        let statements = self.settle(&mut target, &mut operand);
        let is_seen = gives.is_some() && target.address_mut().is_some();
        let mut result = if target.ty.qualifiers.is_atomic {
            self.atomic_compound(target, operator, operand, gives, place)?
        } else {
            self.plain_compound(target, operator, operand, gives, place)?
        };
        // No call runs between the read and the write (C11 6.5.16.2).
        if is_seen {
            result.expr = self.frame.indivisible(result.expr);
        }
        Ok(result.after(statements, place.span))
    }

    fn plain_compound(
        &mut self,
        target: Lvalue,
        operator: Binary,
        operand: Value,
        gives: Option<Fixity>,
        place: Place,
    ) -> Result<Value> {
        let (scalar, mut statements) = (target.ty.as_scalar(target.place)?, Vec::new());
        let mut old = self.load(target.clone())?;
        if gives == Some(Fixity::Postfix) {
            old.expr =
                self.frame.keep(&mut statements, old.expr, old.ty.scalar().unwrap_or(scalar));
        }
        let mut new = self.binary(operator, old.clone(), operand, place)?.converted(&target.ty)?;
        if gives == Some(Fixity::Prefix) {
            new.expr = self.frame.keep(&mut statements, new.expr, scalar);
            return self.store_and_give(statements, target, new, place);
        }
        let store = self.store(target, new, place.span)?;
        if gives.is_none() {
            return Ok(Value::void(store).after(statements, place.span));
        }
        statements.push(Statement::Do(store));
        Ok(old.after(statements, place.span))
    }

    /// The target of an assignment.
    fn changed(&mut self, target: &ast::Expr) -> Result<Lvalue> {
        let target = self.lvalue(target)?;
        match target.ty.shape {
            _ if target.ty.qualifiers.is_const => {
                Err(target.place.error("this is `const`, and cannot be changed"))
            }
            Shape::Array(..) | Shape::Function(_) | Shape::Void => {
                Err(target.place.error(format!("`{}` cannot be assigned", target.ty)))
            }
            _ => Ok(target),
        }
    }

    /// Computes the address of `target` and `value`, so that both can be used again.
    fn settle(&mut self, target: &mut Lvalue, value: &mut Value) -> Vec<Statement> {
        let Some(address) = target.address_mut() else {
            return self.frame.bind(std::slice::from_mut(value));
        };
        let mut both = [
            Value::new(address.take(), Type::void().pointer()),
            Value::new(value.expr.take(), value.ty.clone()),
        ];
        let statements = self.frame.bind(&mut both);
        [*address, value.expr] = both.map(|it| it.expr);
        statements
    }

    fn store_and_give(
        &mut self,
        mut statements: Vec<Statement>,
        target: Lvalue,
        value: Value,
        place: Place,
    ) -> Result<Value> {
        let result = match (&target.location, target.ty.integer()) {
            (Location::Bits(_, bits), Some(integer)) => bits.narrowed(
                convert(value.expr.clone(), integer.into(), Scalar::Unsigned(64)),
                integer,
            ),
            (Location::Register(..), _) => self.load(target.clone())?,
            _ if target.ty.record().is_some() && !target.ty.qualifiers.is_atomic => {
                self.load(target.clone())?
            }
            _ => value.clone(),
        };
        statements.push(Statement::Do(self.store(target, value, place.span)?));
        Ok(result.after(statements, place.span))
    }
}
