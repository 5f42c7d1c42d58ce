//! Allocation, and the functions that treat memory as bytes.

use palisade_program::tree::{self, Expr, Operation, Scalar, Statement};

use super::Call;
use crate::ast::{self, Binary, ExprKind};
use crate::integer::Integer;
use crate::token::Result;
use crate::translate::Translator;
use crate::translate::value::{self, Value, arithmetic, constant, nothing, unordered};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(in crate::translate) enum Memory {
    Allocate,
    AllocateZeroed,
    AllocateAligned,
    AllocateLocal,
    Free,
    Copy,
    Fill,
}

impl Translator<'_> {
    pub(super) fn memory(&mut self, memory: Memory, call: &Call) -> Result<Value> {
        let (span, pointer) = (call.place.span, Type::void().pointer());
        match memory {
            Memory::Allocate => self.allocate(Operation::Allocate, call.exactly::<1>()?, call),
            Memory::AllocateZeroed => {
                self.allocate(Operation::AllocateZeroed, call.exactly::<2>()?, call)
            }
            Memory::AllocateLocal => {
                self.allocate(Operation::AllocateLocal, call.exactly::<1>()?, call)
            }
            // Every object starts at an address that is aligned for any purpose.
            Memory::AllocateAligned => {
                let [alignment, size] = call.exactly()?;
                let alignment = vec![Statement::Do(self.value(alignment)?.test()?)];
                Ok(self
                    .allocate(Operation::Allocate, std::slice::from_ref(size), call)?
                    .after(alignment, span))
            }
            Memory::Free => {
                let [address] = call.exactly()?;
                let mut address = [self.value(address)?.converted(&pointer)?];
                let statements = self.frame.bind(&mut address);
                let [Value { expr: address, .. }] = address;
                let freed = Expr::of(Operation::Free, [address.clone()], span);
                Ok(Value::void(Expr::branch(address, freed, nothing(span), span))
                    .after(statements, span))
            }
            Memory::Copy => self.on_bytes(Operation::Copy, &pointer, call),
            Memory::Fill => self.on_bytes(Operation::Fill, &Integer::BYTE.into(), call),
        }
    }

    /// Allocates as many bytes as the product of `factors`. If one of those is a `sizeof`, its
    /// type is taken for that of the elements.
    fn allocate(
        &mut self,
        operation: fn(tree::Type) -> Operation,
        factors: &[ast::Expr],
        call: &Call,
    ) -> Result<Value> {
        let span = call.place.span;
        let factors: Vec<&ast::Expr> = match factors {
            [ast::Expr { kind: ExprKind::Binary(Binary::Multiply, a, b), .. }]
                if is_size(a) || is_size(b) =>
            {
                vec![a, b]
            }
            factors => factors.iter().collect(),
        };
        let (mut element, mut count) = (None, Expr::number(1, span));
        for factor in factors {
            match &factor.kind {
                ExprKind::SizeOf(operand) if element.is_none() => {
                    element = Some(self.type_of(operand)?.stored(factor.place)?);
                }
                _ => {
                    let factor = self.value(factor)?.into_integer(Integer::SIZE)?;
                    let is_first = constant(&count) == Some(1);
                    count = if is_first {
                        factor
                    } else {
                        arithmetic(Binary::Multiply, Integer::SIZE, [count, factor], span)
                    };
                }
            }
        }
        let operation = operation(element.unwrap_or(Scalar::Unsigned(8).into()));
        Ok(Value::new(Expr::of(operation, [count], span), Type::void().pointer()))
    }

    /// `(target, source, bytes)`, which gives its target.
    fn on_bytes(&mut self, operation: Operation, source_type: &Type, call: &Call) -> Result<Value> {
        let [target, source, bytes] = call.exactly()?;
        let mut operands = [
            self.value(target)?.converted(&Type::void().pointer())?,
            self.value(source)?.converted(source_type)?,
            self.value(bytes)?.converted(&Integer::SIZE.into())?,
        ];
        let mut statements = self.frame.bind(&mut operands);
        let (target, span) = (operands[0].clone(), call.place.span);
        statements.push(Statement::Do(unordered(operation, operands.map(|it| it.expr), span)));
        Ok(Value::new(value::block(statements, target.expr, span), target.ty))
    }
}

fn is_size(expr: &ast::Expr) -> bool {
    matches!(expr.kind, ExprKind::SizeOf(_))
}
