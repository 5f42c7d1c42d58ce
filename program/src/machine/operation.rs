//! From operations to instructions.

use std::num::NonZeroU128;

use palisade_models::Operator;
use palisade_models::machine::Instruction::{self, Apply, Pop, Push, Set, Slide};
use palisade_models::machine::{self, Dialect, Site};
use palisade_source::{Diagnostic, Span};

use super::{Lowering, Result, scalar};
use crate::tree::{
    Binary, Expr, Gives, Kind, Modify, Operation, Order, Ordering, Scalar, Sequencing, Strength,
    Synchronisation, Type, Unary,
};

impl<'a> Lowering<'a, '_> {
    /// Pushes the values of `operands`, the last on top.
    fn operands(&mut self, operands: &'a [Expr], _: Sequencing) -> Result<()> {
        for operand in operands {
            self.expr(operand)?;
            self.frame.height.operands += 1;
        }
        Ok(())
    }

    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        operands: &'a [Expr],
        sequencing: Sequencing,
        span: Span,
    ) -> Result<()> {
        if let Operation::Unary(Unary::Negate, _) = operation {
            self.emit(Push(0), span);
            self.frame.height.operands += 1;
        }
        self.operands(operands, sequencing)?;
        // C names a place, or a failed assertion, in the user's words. A script so names a field.
        let sources = self.linker.sources;
        let is_field = |first: &Expr| matches!(first.kind, Kind::Do(Operation::Field(..), ..));
        let is_c = self.linker.dialect == Dialect::C;
        let text = operands.first().filter(|it| is_c || is_field(it));
        let is_access = matches!(
            operation,
            Operation::Load(..)
                | Operation::Store(..)
                | Operation::Update { .. }
                | Operation::CompareExchange { .. }
        );
        let object =
            text.filter(|_| is_access && is_c).and_then(|address| self.object_name(address));
        let text = object.as_deref().or(text.map(|first| sources.snippet(first.span)));
        let named = text.map_or(span.into(), |text| Site::from(span).named(text));
        match operation {
            Operation::Unary(Unary::Not, _) => {
                self.apply(Operator::Equal, 0, Scalar::Integer, span)
            }
            Operation::Unary(Unary::Negate, ty) => {
                self.emit(Apply(Operator::Subtract), typed(span, *ty))
            }
            Operation::Unary(Unary::Complement, ty) => {
                self.apply(Operator::Xor, scalar(*ty).map_or(-1, |ty| ty.wrap(-1)), *ty, span);
            }
            Operation::Binary(binary, ty) => {
                self.emit(Apply(operator(*binary, *ty)), typed(span, *ty))
            }
            Operation::Convert { to: Scalar::Bool, .. } => {
                self.apply(Operator::NotEqual, 0, Scalar::Integer, span)
            }
            Operation::Convert { to: Scalar::Integer, .. } => {}
            Operation::Convert { to, .. } => self.emit(Instruction::Convert, typed(span, *to)),

            Operation::Global(name) => match self.linker.global(name, span)? {
                (global, object) if global.is_thread_local => {
                    self.emit(Instruction::ThreadLocal(object), span)
                }
                (_, object) => self.emit(Push(self.linker.builder.address(object)), span),
            },
            Operation::Fixed(..) => {
                let error =
                    Diagnostic::new(span, "a script that uses a global of C cannot be explored");
                return Err(error.with_help("explore a C file that has a `main`"));
            }
            Operation::Function(name) => {
                let function = self.linker.function(name, span)?;
                self.emit(Push(self.linker.builder.function_address(function)), span);
            }
            Operation::Field(record, index) => match record.fields[*index].offset {
                0 => {}
                offset => self.apply(Operator::Add, offset as i64, self.address(), span),
            },
            Operation::Element(ty) => {
                self.apply(Operator::Multiply, ty.size() as i64, self.address(), span);
                self.emit(Apply(Operator::Add), typed(span, self.address()));
            }
            Operation::Distance(ty) => {
                self.emit(Apply(Operator::Subtract), typed(span, Scalar::Signed(64)));
                self.apply(Operator::TruncatedDivide, ty.size() as i64, Scalar::Signed(64), span);
            }

            Operation::Allocate(ty) => self.allocate(ty, machine::Storage::Heap, span),
            Operation::AllocateZeroed(ty) => self.allocate(ty, machine::Storage::ZeroedHeap, span),
            Operation::AllocateLocal(ty) => self.allocate(ty, machine::Storage::Stack, span),
            Operation::Peek(ty) => self.emit(Instruction::Peek, typed(named, *ty)),
            Operation::Free => self.emit(Instruction::Free, named),
            Operation::Load(ty, ordering) => {
                self.emit(Instruction::Load(order(ordering)), typed(named, *ty))
            }
            Operation::Store(ty, ordering) => {
                self.emit(Instruction::Store(order(ordering)), typed(named, *ty))
            }
            Operation::Update { ty, modify, ordering, word } => {
                let modify = match modify {
                    Modify::Replace => machine::Modify::Replace,
                    Modify::Nand => machine::Modify::Combine(Operator::Nand),
                    Modify::Combine(binary) => machine::Modify::Combine(operator(*binary, *ty)),
                };
                let size = word.and_then(|bits| NonZeroU128::new(1 << bits));
                let site = size.map_or(named, |size| named.modulo(size));
                self.emit(Instruction::Update(modify, order(ordering)), typed(site, *ty));
            }
            Operation::CompareExchange { ty, success, failure, strength, gives } => {
                let strength = match strength {
                    Strength::Strong => machine::Strength::Strong,
                    Strength::Weak => machine::Strength::Weak,
                };
                let (success, failure) = (order(success), order(failure));
                self.emit(Instruction::Compare { success, failure, strength }, typed(named, *ty));
                self.choose_result(*gives, operands.len(), span);
            }
            Operation::Fence(ordering) => self.emit(Instruction::Fence(order(ordering)), span),
            Operation::Copy => self.emit(Instruction::Copy, named),
            Operation::Fill => self.emit(Instruction::Fill, named),

            Operation::Call(name) => {
                let function = self.linker.function(name, span)?;
                self.emit(Instruction::Call { function, arguments: operands.len() }, named);
            }
            Operation::CallPointer => {
                self.emit(Instruction::CallPointer { arguments: operands.len() - 1 }, named);
            }
            Operation::Join => self.emit(Instruction::Join, named),
            Operation::Synchronise(Synchronisation::Lock) => self.emit(Instruction::Lock, named),
            Operation::Synchronise(Synchronisation::TryLock) => {
                self.emit(Instruction::TryLock, named)
            }
            Operation::Synchronise(Synchronisation::Unlock) => {
                self.emit(Instruction::Unlock, named)
            }

            Operation::CurrentThread => self.emit(Instruction::CurrentThread, span),
            Operation::ExitThread => self.all([Instruction::Halt, Push(0)], span),

            Operation::Discard => self.all([Push(0), Slide(operands.len())], span),
            Operation::Choose(ways) => self.emit(Instruction::Choose(*ways), span),
            Operation::Reorder(ways) => self.emit(Instruction::Reorder(*ways), span),
            Operation::WakeEarly => self.emit(Instruction::WakeEarly, span),
            Operation::Fail(why) => {
                self.emit(Instruction::Fail, Site::from(span).named(why));
                self.emit(Push(0), span);
            }
            Operation::Assert | Operation::Check(_) => self.emit(Instruction::Assert, named),
            Operation::Assume => self.emit(Instruction::Assume, span),
            Operation::Abort => self.all([Instruction::Exit, Push(0)], span),
        }
        Ok(())
    }

    fn allocate(&mut self, element: &Type, storage: machine::Storage, span: Span) {
        let object = self.linker.builder.object(self.frame.owner, storage);
        if element.size() != 1 {
            self.apply(Operator::Multiply, element.size() as i64, self.address(), span);
        }
        self.emit(Instruction::Allocate(object), span);
    }

    /// Keeps one of the two values that a compare-exchange on so many `operands` has left.
    fn choose_result(&mut self, gives: Gives, operands: usize, span: Span) {
        let old = self.frame.slots.count + self.frame.height.operands - operands;
        match gives {
            Gives::Old => self.emit(Pop, span),
            Gives::Success => self.emit(Slide(1), span),
            Gives::Both(variable) => {
                self.all(
                    [Instruction::Get(old), Set(self.frame.slots.get(variable)), Pop, Slide(1)],
                    span,
                );
            }
        }
    }

    /// Applies `operator` to the value on top and the constant `right`.
    fn apply(&mut self, operator: Operator, right: i64, ty: Scalar, span: Span) {
        self.emit(Push(right), span);
        self.emit(Apply(operator), typed(span, ty));
    }

    /// The type in which addresses are computed.
    fn address(&self) -> Scalar {
        if self.linker.dialect == Dialect::C { Scalar::Pointer } else { Scalar::Integer }
    }
}

fn typed<'s>(site: impl Into<Site<'s>>, ty: Scalar) -> Site<'s> {
    let site = site.into();
    scalar(ty).map_or(site, |ty| site.typed(ty))
}

fn operator(binary: Binary, ty: Scalar) -> Operator {
    match binary {
        Binary::Add => Operator::Add,
        Binary::Subtract => Operator::Subtract,
        Binary::Multiply => Operator::Multiply,
        Binary::Divide if ty == Scalar::Integer => Operator::Divide,
        Binary::Divide => Operator::TruncatedDivide,
        Binary::Remainder if ty == Scalar::Integer => Operator::Remainder,
        Binary::Remainder => Operator::TruncatedRemainder,
        Binary::And => Operator::And,
        Binary::Or => Operator::Or,
        Binary::Xor => Operator::Xor,
        Binary::ShiftLeft => Operator::ShiftLeft,
        Binary::ShiftRight => Operator::ShiftRight,
        Binary::Equal => Operator::Equal,
        Binary::NotEqual => Operator::NotEqual,
        Binary::Less => Operator::Less,
        Binary::LessOrEqual => Operator::LessOrEqual,
        Binary::Greater => Operator::Greater,
        Binary::GreaterOrEqual => Operator::GreaterOrEqual,
        Binary::Min => Operator::Min,
        Binary::Max => Operator::Max,
    }
}

fn order(ordering: &Ordering) -> palisade_models::Order {
    match ordering.order {
        Order::NonAtomic => palisade_models::Order::NonAtomic,
        Order::Relaxed => palisade_models::Order::Relaxed,
        Order::Acquire => palisade_models::Order::Acquire,
        Order::Release => palisade_models::Order::Release,
        Order::AcquireRelease => palisade_models::Order::AcqRel,
        Order::Sequential => palisade_models::Order::SeqCst,
    }
}
