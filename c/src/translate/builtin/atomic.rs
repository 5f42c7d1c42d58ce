//! Atomic loads, stores and fences, and what all atomic operations share.

use palisade_program::tree::{Expr, Gives, Operation, Ordering, Scalar, Statement};
use palisade_source::Span;

use super::Call;
use super::exchange::strong;
use super::order::{Given, Role};
use super::update::Step;
use crate::ast::{self, Fixity};
use crate::integer::Integer;
use crate::token::Result;
use crate::translate::Translator;
use crate::translate::assign::IMPLIED;
use crate::translate::value::{self, Value, unordered};
use crate::translate::word::{packed, word};
use crate::types::Type;

/// The operands are those of GCC's `__atomic` functions.
#[derive(Clone, Copy)]
pub(in crate::translate) enum Atomic {
    /// A plain store.
    Initialise,
    Load,
    Store,
    /// As a postfix it gives the old value, and as a prefix the new.
    Update(Step, Fixity),
    CompareExchange,
    /// `(object, expected, desired)`, as `__sync` has it.
    Swap(Gives),
    Fence,
}

/// The object of an atomic operation.
pub(super) struct Target {
    pub address: Value,
    /// Without its qualifiers.
    pub ty: Type,
    pub scalar: Scalar,
}

impl Translator<'_> {
    pub(super) fn atomic(&mut self, atomic: Atomic, call: &Call) -> Result<Value> {
        let span = call.place.span;
        match atomic {
            Atomic::Initialise => {
                let [object, value] = call.exactly()?;
                let Target { address, ty, scalar } = self.target(object)?;
                let operands = [address.expr, packed(self.value(value)?, &ty)?.expr];
                Ok(Value::void(unordered(
                    Operation::Store(scalar, Ordering::PLAIN),
                    operands,
                    span,
                )))
            }
            Atomic::Load => {
                let [object, order] = call.exactly()?;
                let (target, order) = (self.target(object)?, self.order(order, Role::Load)?);
                let load = |it| Operation::Load(target.scalar, it);
                let loaded = self.ordered(load, vec![target.address], order, span);
                self.unpacked(loaded, &target.ty, call.place)
            }
            Atomic::Store => {
                let [object, value, order] = call.exactly()?;
                let target = self.target(object)?;
                let (value, order) =
                    (packed(self.value(value)?, &target.ty)?, self.order(order, Role::Store)?);
                let store = |it| Operation::Store(target.scalar, it);
                Ok(Value::void(self.ordered(store, vec![target.address, value], order, span)))
            }
            Atomic::Update(step, gives) => {
                let [object, operand, order] = call.exactly()?;
                let (target, operand) = (self.target(object)?, self.value(operand)?);
                let order = self.order(order, Role::Both)?;
                self.update(target, step, operand, order, gives, span)
            }
            Atomic::CompareExchange => self.compare_exchange(call),
            Atomic::Swap(gives) => {
                let [object, expected, desired] = call.exactly()?;
                let Target { address, ty, scalar } = self.target(object)?;
                ty.as_scalar(object.place)?;
                let (expected, desired) =
                    (self.value(expected)?.converted(&ty)?, self.value(desired)?.converted(&ty)?);
                let swap = unordered(
                    strong(scalar, IMPLIED, gives),
                    [address.expr, expected.expr, desired.expr],
                    span,
                );
                Ok(Value::new(swap, if gives == Gives::Old { ty } else { Integer::BOOL.into() }))
            }
            Atomic::Fence => {
                let [order] = call.exactly()?;
                let order = self.order(order, Role::Both)?;
                Ok(Value::void(self.ordered(Operation::Fence, Vec::new(), order, span)))
            }
        }
    }

    pub(super) fn target(&mut self, object: &ast::Expr) -> Result<Target> {
        let address = self.value(object)?;
        let ty = pointee(&address)?.unqualified();
        Ok(Target { scalar: word(&ty, object.place)?, address, ty })
    }

    pub(super) fn ordered(
        &mut self,
        operation: impl Fn(Ordering) -> Operation,
        mut operands: Vec<Value>,
        mut order: Given,
        span: Span,
    ) -> Expr {
        let statements = if order.is_constant() {
            Vec::new()
        } else {
            self.bind_with(&mut operands, [&mut order])
        };
        let made = order
            .select(|it| unordered(operation(it), operands.iter().map(|it| it.expr.clone()), span));
        value::block(statements, made, span)
    }

    /// Computes `operands` and `orders`, so that they can be used again.
    pub(super) fn bind_with<const N: usize>(
        &mut self,
        operands: &mut Vec<Value>,
        orders: [&mut Given; N],
    ) -> Vec<Statement> {
        let count = operands.len();
        operands.extend(orders.iter().map(|order| order.value.clone()));
        let statements = self.frame.bind(operands);
        orders
            .into_iter()
            .zip(operands.drain(count..))
            .for_each(|(order, value)| order.value = value);
        statements
    }
}

fn pointee(address: &Value) -> Result<&Type> {
    let wrong = || {
        address
            .place()
            .error(format!("expected the address of an atomic object, found `{}`", address.ty))
    };
    address.ty.pointee().ok_or_else(wrong)
}
