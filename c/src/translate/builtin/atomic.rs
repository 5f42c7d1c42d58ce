//! Atomic loads, stores, updates and fences.

use palisade_program::tree::{
    self, Expr, Gives, Modify, Operation, Order, Ordering, Scalar, Statement, Strength, VariableId,
};
use palisade_source::Span;

use super::super::Translator;
use super::super::assign::IMPLIED;
use super::super::lvalue::{Location, Lvalue};
use super::super::value::{self, Value, arithmetic, constant, convert, nothing, unordered};
use super::super::word::{packed, word};
use super::Call;
use super::order::{Given, Role};
use crate::ast::{self, Binary, ExprKind, Fixity};
use crate::integer::Integer;
use crate::token::{Place, Result};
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

/// How an update finds the new value.
#[derive(Clone, Copy)]
pub(in crate::translate) enum Step {
    Plain(Modify),
    /// As `Plain`, except that a pointer moves by elements and not by bytes.
    Scaled(Binary),
}

impl Step {
    pub(super) fn named(name: &str) -> Option<Step> {
        Some(Step::Plain(Modify::Combine(match name {
            "add" => tree::Binary::Add,
            "sub" => tree::Binary::Subtract,
            "and" => tree::Binary::And,
            "or" => tree::Binary::Or,
            "xor" => tree::Binary::Xor,
            "min" => tree::Binary::Min,
            "max" => tree::Binary::Max,
            "nand" => return Some(Step::Plain(Modify::Nand)),
            _ => return None,
        })))
    }
}

/// The object of an atomic operation.
struct Target {
    address: Value,
    /// Without its qualifiers.
    ty: Type,
    scalar: Scalar,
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

    fn target(&mut self, object: &ast::Expr) -> Result<Target> {
        let address = self.value(object)?;
        let ty = pointee(&address)?.unqualified();
        Ok(Target { scalar: word(&ty, object.place)?, address, ty })
    }

    fn ordered(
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
    fn bind_with<const N: usize>(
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

    fn update(
        &mut self,
        Target { address, ty, scalar }: Target,
        step: Step,
        operand: Value,
        mut order: Given,
        gives: Fixity,
        span: Span,
    ) -> Result<Value> {
        let (modify, operand) = match (step, ty.pointee()) {
            (Step::Plain(modify), _) => (modify, operand),
            (Step::Scaled(operator), None) => (Modify::Combine(operator.into()), operand),
            (Step::Scaled(operator), Some(element)) => {
                let size = Expr::number(element.size(operand.place())?, span);
                let bytes = arithmetic(
                    Binary::Multiply,
                    Integer::SIZE,
                    [operand.into_integer(Integer::SIZE)?, size],
                    span,
                );
                (Modify::Combine(operator.into()), Value::new(bytes, Integer::SIZE))
            }
        };
        if scalar == Scalar::Bool
            && matches!(
                modify,
                Modify::Nand | Modify::Combine(tree::Binary::Add | tree::Binary::Subtract)
            )
        {
            return Err(address.place().error("a `_Bool` cannot be updated by arithmetic"));
        }
        if modify != Modify::Replace {
            ty.as_scalar(address.place())?;
        }
        let mut operands = vec![address, packed(operand, &ty)?];
        let update = |ordering| Operation::Update { ty: scalar, modify, ordering, word: None };
        if gives == Fixity::Postfix {
            let old = self.ordered(update, operands, order, span);
            return self.unpacked(old, &ty, Place::at(span));
        }
        let statements = self.bind_with(&mut operands, [&mut order]);
        let operand = operands[1].expr.clone();
        let old = self.ordered(update, operands, order, span);
        Ok(Value::new(written(modify, scalar, [old, operand], span), ty).after(statements, span))
    }

    /// `target += operand` and its like, where the address and the operand have been computed.
    pub(in crate::translate) fn atomic_compound(
        &mut self,
        mut target: Lvalue,
        operator: Binary,
        operand: Value,
        gives: Option<Fixity>,
        place: Place,
    ) -> Result<Value> {
        let (span, ty, gives) =
            (place.span, target.ty.unqualified(), gives.unwrap_or(Fixity::Postfix));
        let scalar = ty.as_scalar(place)?;
        let address = target.address_mut().expect("an atomic object is in memory").take();
        // The typing is that of the plain operator.
        let old = self.frame.temporary(scalar, span);
        let new = self
            .binary(operator, Value::new(old.at(span), ty.clone()), operand.clone(), place)?
            .converted(&ty)?;
        let has_update = matches!(
            operator,
            Binary::Add | Binary::Subtract | Binary::And | Binary::Or | Binary::Xor
        );
        if has_update && scalar != Scalar::Bool {
            let target = Target { address: Value::new(address, ty.clone().pointer()), ty, scalar };
            return self.update(
                target,
                Step::Scaled(operator),
                operand,
                Given::implied(span),
                gives,
                span,
            );
        }
        // C11 6.5.16.2 gives the others the meaning of a loop round a compare-exchange.
        let first = Expr::of(
            Operation::Load(scalar, Ordering { order: Order::Relaxed, word: None }),
            [address.clone()],
            span,
        );
        let attempt = Expr::of(
            strong(scalar, IMPLIED, Gives::Both(old)),
            [address, old.at(span), new.expr.clone()],
            span,
        );
        let statements =
            vec![value::define(old, first), Statement::Do(Expr::repeat(attempt, span))];
        Ok(Value::new(if gives == Fixity::Postfix { old.at(span) } else { new.expr }, ty)
            .after(statements, span))
    }

    fn compare_exchange(&mut self, call: &Call) -> Result<Value> {
        let [object, expected, desired, is_weak, success, failure] = call.exactly()?;
        let (span, Target { address, ty, scalar }) = (call.place.span, self.target(object)?);
        let strength = match constant(&self.value(is_weak)?.expr) {
            Some(0) => Strength::Strong,
            Some(_) => Strength::Weak,
            None => return Err(is_weak.place.refuse("a weakness that is not constant")),
        };
        let (mut success, mut failure) =
            (self.order(success, Role::Both)?, self.order(failure, Role::Failure)?);
        let mut operands = vec![address, packed(self.value(desired)?, &ty)?];
        let register = self.register_at(expected, scalar)?;
        if register.is_none() {
            operands.push(self.value(expected)?.converted(&ty.clone().pointer())?);
        }
        let statements = self.bind_with(&mut operands, [&mut success, &mut failure]);
        let seen = register.unwrap_or_else(|| self.frame.temporary(scalar, span));
        let exchange = success.select(|success| {
            failure.select(|failure| {
                let operation = Operation::CompareExchange {
                    ty: scalar,
                    success,
                    failure,
                    strength,
                    gives: Gives::Both(seen),
                };
                Expr::of(
                    operation,
                    [
                        operands[0].expr.clone(),
                        seen.at(expected.place.span),
                        operands[1].expr.clone(),
                    ],
                    span,
                )
            })
        });
        let Some(Value { expr: cell, .. }) = operands.get(2) else {
            return Ok(Value::new(exchange, Integer::BOOL).after(statements, span));
        };
        let read = if ty.record().is_some() {
            Operation::Peek(scalar)
        } else {
            Operation::Load(scalar, Ordering::PLAIN)
        };
        let read = Expr::of(read, [cell.clone()], span);
        let told = Expr::of(
            Operation::Store(scalar, Ordering::PLAIN),
            [cell.clone(), seen.at(span)],
            span,
        );
        let failed = Expr::block([Statement::Do(told)], nothing(span), span);
        let result = Expr::branch(exchange, Expr::number(1, span), failed, span);
        let whole = self.frame.indivisible(Expr::block([value::define(seen, read)], result, span));
        Ok(Value::new(whole, Integer::BOOL).after(statements, span))
    }

    /// The register of type `ty` whose address `pointer` would be. Used so, it can stay a register.
    fn register_at(&mut self, pointer: &ast::Expr, ty: Scalar) -> Result<Option<VariableId>> {
        let ExprKind::AddressOf(object) = &pointer.kind else { return Ok(None) };
        let ExprKind::Name(_) = object.kind else { return Ok(None) };
        Ok(match self.lvalue(object)? {
            Lvalue { location: Location::Register(it, _), ty: own, .. }
                if own.scalar() == Some(ty) =>
            {
                Some(it)
            }
            _ => None,
        })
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

fn strong(ty: Scalar, ordering: Ordering, gives: Gives) -> Operation {
    Operation::CompareExchange {
        ty,
        success: ordering,
        failure: ordering,
        strength: Strength::Strong,
        gives,
    }
}

/// What an update writes, given the old value and its operand. It wraps, whatever the type.
fn written(modify: Modify, ty: Scalar, operands: [Expr; 2], span: Span) -> Expr {
    let is_comparison = matches!(modify, Modify::Combine(tree::Binary::Min | tree::Binary::Max));
    let wide = if is_comparison { ty } else { Scalar::Unsigned(64) };
    let operands = operands.map(|operand| convert(operand, ty, wide));
    let result = match modify {
        Modify::Combine(operator) => Expr::of(Operation::Binary(operator, wide), operands, span),
        Modify::Nand => {
            let both = Expr::of(Operation::Binary(tree::Binary::And, wide), operands, span);
            Expr::of(Operation::Unary(tree::Unary::Complement, wide), [both], span)
        }
        Modify::Replace => unreachable!("an exchange gives the old value"),
    };
    convert(result, wide, ty)
}
