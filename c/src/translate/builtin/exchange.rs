//! Compare-exchange, which writes what it saw to the place of the expected value.

use palisade_program::tree::{
    Expr, Gives, Operation, Ordering, Scalar, Statement, Strength, VariableId,
};

use super::Call;
use super::atomic::Target;
use super::order::Role;
use crate::ast::{self, ExprKind};
use crate::integer::Integer;
use crate::token::Result;
use crate::translate::Translator;
use crate::translate::lvalue::{Location, Lvalue};
use crate::translate::value::{self, Value, constant, nothing};
use crate::translate::word::packed;

impl Translator<'_> {
    pub(super) fn compare_exchange(&mut self, call: &Call) -> Result<Value> {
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

pub(super) fn strong(ty: Scalar, ordering: Ordering, gives: Gives) -> Operation {
    Operation::CompareExchange {
        ty,
        success: ordering,
        failure: ordering,
        strength: Strength::Strong,
        gives,
    }
}
