//! From C's types to the prover's unbounded integers and cells.
//!
//! Each scalar in memory becomes one cell, and each operation becomes one on integers, with C's
//! wrapping and faults written out. That keeps a program's meaning only if it uses each object at
//! one type, which is checked first. A function that fails a check is [refused](Kind::Refused).

mod arithmetic;
mod assigned;
mod calls;
mod initial;
mod layout;
mod memory;
mod punning;

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use palisade_kernel::gps::Order;
use palisade_source::{Diagnostic, Span};

pub use self::initial::{Contents, contents};
pub use self::layout::{addresses, record};
use self::punning::Uses;
use crate::kernel::unsupported;
use crate::passes;
use crate::tree::{
    Expr, Function, Kind, Name, Operation, Program, Scalar, Statement, Storage, deeper,
};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Which executions a theorem covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overflow {
    /// All. Unsigned arithmetic wraps, and signed overflow is a fault.
    Exact,
    /// Those in which no arithmetic leaves its type. Conversions still wrap.
    Excluded,
}

/// The functions of `typed`, in the terms of a script. Its globals are at these [`addresses`].
pub fn erase(typed: &Program, addresses: &BTreeMap<Name, BigInt>, overflow: Overflow) -> Program {
    let mut program = typed.clone();
    program.functions.values_mut().for_each(calls::make_direct);
    passes::orders(&mut program);
    let mut uses = Uses::of(typed);
    for (name, function) in &mut program.functions {
        let checked = uses.add(name, function).and_then(|()| assigned::check(function));
        let mut body = function.body.take();
        let mut eraser = Eraser { typed, function, addresses, overflow };
        function.body = match checked.and_then(|()| eraser.expr(&mut body)) {
            Ok(()) => body,
            Err(why) => Kind::Refused(Rc::new(why)).at(body.span),
        };
        for variable in &mut function.variables {
            variable.storage = match &variable.storage {
                Storage::Memory(ty) => Storage::Memory(layout::of(ty)),
                _ => Storage::Register(Scalar::Integer),
            };
        }
    }
    Program { functions: program.functions, globals: BTreeMap::new() }
}

struct Eraser<'a> {
    typed: &'a Program,
    function: &'a mut Function,
    addresses: &'a BTreeMap<Name, BigInt>,
    overflow: Overflow,
}

impl Eraser<'_> {
    fn expr(&mut self, expr: &mut Expr) -> Result<()> {
        let (span, length) = (expr.span, memory::prepare_index(expr));
        expr.children_mut().into_iter().try_for_each(|child| deeper(|| self.expr(child)))?;
        match &mut expr.kind {
            Kind::Do(operation, operands, _) => {
                *expr =
                    self.operation(operation.clone(), std::mem::take(operands), length, span)?;
            }
            // No register is read before it is assigned, so any first value will do.
            Kind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Declare(variable) = *statement
                        && let declared = &self.function[variable]
                        && let Storage::Register(_) = declared.storage
                    {
                        *statement =
                            Statement::Let(variable, Expr::number(0, declared.span), declared.span);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `operation` on `operands`, which have been erased. `length` is that of an array being indexed.
    fn operation(
        &mut self,
        operation: Operation,
        operands: Vec<Expr>,
        length: Option<u64>,
        span: Span,
    ) -> Result<Expr> {
        match operation {
            Operation::Unary(..) | Operation::Binary(..) | Operation::Convert { .. } => {
                self.arithmetic(&operation, operands, span)
            }
            Operation::Discard => {
                let statements: Vec<_> = operands.into_iter().map(Statement::Do).collect();
                Ok(Expr::block(statements, Expr::number(0, span), span))
            }
            Operation::Fail(_) => Ok(Expr::of(Operation::Assert, [Expr::number(0, span)], span)),
            Operation::Call(ref name)
                if self
                    .typed
                    .functions
                    .get(name)
                    .is_none_or(|it| it.parameters != operands.len()) =>
            {
                Err(unsupported(span, "a call that does not match a definition"))
            }
            Operation::Fence(ordering) if ordering.order == Order::Relaxed => {
                Ok(Expr::number(0, span))
            }
            Operation::Call(_)
            | Operation::Free
            | Operation::Fence(_)
            | Operation::Join
            | Operation::Assert
            | Operation::Assume
            | Operation::Abort
            | Operation::Choose(_)
            | Operation::Reorder(_) => Ok(Expr::of(operation, operands, span)),
            _ => self.memory(operation, operands, length, span),
        }
    }

    /// What `finish` makes of `operands`, each of which it may use any number of times.
    fn named<const N: usize>(
        &mut self,
        operands: [Expr; N],
        span: Span,
        finish: impl FnOnce(&mut Self, [Expr; N]) -> Expr,
    ) -> Expr {
        let mut statements = Vec::new();
        let names = operands.map(|operand| {
            if operand.as_number().is_some() {
                return operand;
            }
            let (place, temporary) = (operand.span, self.function.temporary(operand.span));
            statements.push(Statement::Let(temporary, operand, place));
            temporary.at(place)
        });
        let last = finish(self, names);
        if statements.is_empty() { last } else { Expr::block(statements, last, span) }
    }
}

fn exactly<const N: usize>(operands: Vec<Expr>, span: Span) -> Result<[Expr; N]> {
    operands.try_into().map_err(|_| unsupported(span, "this operation"))
}

/// `value`, after a step that is a fault unless `test` holds. `need` says that in words.
fn checked(test: Expr, need: &'static str, value: Expr) -> Expr {
    let span = value.span;
    Expr::block([Statement::Do(Expr::of(Operation::Check(need), [test], span))], value, span)
}
