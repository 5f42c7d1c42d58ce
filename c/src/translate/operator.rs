//! The operators on numbers and on pointers.

use palisade_program::tree::{self, Expr, Operation, Scalar};
use palisade_source::Span;

use super::Translator;
use super::value::{self, Value, arithmetic, constant, unordered};
use crate::ast::{Binary, Unary};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::Type;

pub(super) fn unary(operator: Unary, operand: Value, place: Place) -> Result<Value> {
    let span = place.span;
    if operator == Unary::Not {
        let scalar = operand.ty.as_scalar(operand.place())?;
        return Ok(Value::new(value::not(operand.expr, scalar, span), Integer::INT));
    }
    let ty = operand.integer()?.promoted();
    let operand = operand.into_integer(ty)?;
    let (operation, folded) = match operator {
        Unary::Minus => {
            let folded = constant(&operand).and_then(|it| ty.apply(Binary::Subtract, 0, it).ok());
            (tree::Unary::Negate, folded)
        }
        Unary::Complement => {
            (tree::Unary::Complement, constant(&operand).map(|it| ty.convert(!it)))
        }
        Unary::Plus | Unary::Not => return Ok(Value::new(operand, ty)),
    };
    Ok(match folded {
        Some(number) => Value::number(number, ty, span),
        None => Value::new(Expr::of(Operation::Unary(operation, ty.into()), [operand], span), ty),
    })
}

impl Translator<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
        place: Place,
    ) -> Result<Value> {
        let span = place.span;
        match (operator, left.ty.pointee(), right.ty.pointee()) {
            (_, None, None) => {}
            _ if operator.is_comparison() => return compare_addresses(operator, left, right, span),
            (Binary::Add, None, Some(_)) => return advance(right, Unary::Plus, left, place),
            (Binary::Add, Some(_), None) => return advance(left, Unary::Plus, right, place),
            (Binary::Subtract, Some(_), None) => return advance(left, Unary::Minus, right, place),
            (Binary::Subtract, Some(pointee), Some(_)) => {
                let element = pointee.stored(place)?;
                return Ok(Value::new(
                    distance([left.expr, right.expr], element, span),
                    Integer::LONG,
                ));
            }
            _ => {}
        }
        let (own, other) = (left.integer()?, right.integer()?);
        let (ty, other) = if operator.is_shift() {
            (own.promoted(), other)
        } else {
            (own.common(other), own.common(other))
        };
        let operands = [left.into_integer(ty)?, right.into_integer(other)?];
        if let [Some(a), Some(b)] = operands.each_ref().map(constant)
            && let Some(wrapped) = self.wrapped(operator, ty, [a, b], place)
        {
            return Ok(Value::number(wrapped, ty, span));
        }
        let result = if operator.is_comparison() { Integer::INT } else { ty };
        Ok(Value::new(arithmetic(operator, ty, operands, span), result))
    }

    /// The value that compilers give to an operation on constants which C leaves undefined. Masks
    /// such as `1 << 31` and `~0 << 4` lose no bits, and are taken anywhere. An overflow is taken
    /// only where a constant is required.
    fn wrapped(
        &mut self,
        operator: Binary,
        ty: Integer,
        [a, b]: [i128; 2],
        place: Place,
    ) -> Option<i128> {
        use Binary::{Add, Multiply, ShiftLeft, Subtract};
        if !matches!(operator, Add | Subtract | Multiply | ShiftLeft)
            || ty.apply(operator, a, b).is_ok()
        {
            return None;
        }
        let unsigned = Integer::unsigned(ty.rank);
        let bits = unsigned.apply(operator, unsigned.convert(a), b).ok()?;
        if operator != ShiftLeft || !(ty.holds(a << b) || unsigned.holds(a << b)) {
            self.frame.wants_constant.then_some(())?;
            self.warn(place.error(format!("this constant overflows `{ty}`, and wraps")));
        }
        Some(ty.convert(bits))
    }
}

fn compare_addresses(operator: Binary, left: Value, right: Value, span: Span) -> Result<Value> {
    let pointer = Type::void().pointer();
    let operands = [left.converted(&pointer)?.expr, right.converted(&pointer)?.expr];
    let expr = if operands.iter().all(|operand| constant(operand).is_some()) {
        arithmetic(operator, Integer::SIZE, operands, span)
    } else {
        unordered(Operation::Binary(operator.into(), Scalar::Pointer), operands, span)
    };
    Ok(Value::new(expr, Integer::INT))
}

fn advance(pointer: Value, sign: Unary, count: Value, place: Place) -> Result<Value> {
    count.integer()?;
    let count = unary(sign, count.converted(&Integer::LONG.into())?, place)?;
    let stored = pointer.ty.pointee().expect("only pointers advance").stored(place)?;
    Ok(Value::new(element(pointer.expr, count.expr, stored, place.span), pointer.ty))
}

/// The address `index` elements after `address`.
pub(super) fn element(address: Expr, index: Expr, ty: tree::Type, span: Span) -> Expr {
    match constant(&address).zip(constant(&index)) {
        Some((base, index)) => {
            Expr::number(Integer::SIZE.convert(base + index * i128::from(ty.size())), span)
        }
        None => unordered(Operation::Element(ty), [address, index], span),
    }
}

fn distance(operands: [Expr; 2], ty: tree::Type, span: Span) -> Expr {
    match operands.each_ref().map(constant) {
        [Some(end), Some(start)] if ty.size() > 0 => {
            Expr::number(Integer::LONG.convert(end - start) / i128::from(ty.size()), span)
        }
        _ => unordered(Operation::Distance(ty), operands, span),
    }
}
