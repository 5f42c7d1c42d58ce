//! Atomic updates: exchanges, `fetch_add` and its like, and operators such as `+=`.

use palisade_program::tree::{
    self, Expr, Gives, Modify, Operation, Order, Ordering, Scalar, Statement,
};
use palisade_source::Span;

use super::atomic::Target;
use super::exchange::strong;
use super::order::Given;
use crate::ast::{Binary, Fixity};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::translate::Translator;
use crate::translate::assign::IMPLIED;
use crate::translate::lvalue::Lvalue;
use crate::translate::value::{self, Value, arithmetic, convert};
use crate::translate::word::packed;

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

impl Translator<'_> {
    pub(super) fn update(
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
