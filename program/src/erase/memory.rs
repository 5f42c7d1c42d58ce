//! Addresses and accesses, on cells.

use std::rc::Rc;

use palisade_source::Span;

use super::arithmetic::within;
use super::{Eraser, Overflow, Result, checked, exactly, layout};
use crate::kernel::{description, unsupported};
use crate::tree::{
    Binary, Expr, Gives, Kind, Modify, Operation, Ordering, Scalar, Statement, Strength, Type,
    VariableId,
};

/// The most cells that `calloc` may clear, each by a store of its own.
const CLEARED: u64 = 64;

/// If `expr` indexes an array that is a field, the length of that array.
///
/// It also takes off an index's conversion from `size_t`, which changes only those beyond any object.
pub(super) fn prepare_index(expr: &mut Expr) -> Option<u64> {
    let Kind::Do(Operation::Element(_), operands, _) = &mut expr.kind else { return None };
    if let Kind::Do(
        Operation::Convert { from: Scalar::Unsigned(64), to: Scalar::Signed(64) },
        index,
        _,
    ) = &mut operands[1].kind
    {
        operands[1] = index[0].take();
    }
    array_field(&operands[0]).map(|(_, length)| length)
}

/// The type and the number of the elements, if `address` is that of a field that is an array.
pub(super) fn array_field(address: &Expr) -> Option<(&Type, u64)> {
    let Kind::Do(Operation::Field(record, index), ..) = &address.kind else { return None };
    if let Type::Array(element, length) = &record.fields[*index].ty {
        Some((element, *length))
    } else {
        None
    }
}

impl Eraser<'_> {
    pub(super) fn memory(
        &mut self,
        operation: Operation,
        mut operands: Vec<Expr>,
        length: Option<u64>,
        span: Span,
    ) -> Result<Expr> {
        let (number, cell) = (|value: u64| Expr::number(value, span), Scalar::Integer);
        let erased = match operation {
            Operation::Global(name) => {
                match self.typed.globals.get(&name).zip(self.addresses.get(&name)) {
                    Some((global, address)) if !global.is_thread_local => {
                        Operation::Fixed(global.name.clone(), address.clone())
                    }
                    _ => return Err(unsupported(span, "a thread-local variable")),
                }
            }
            Operation::Field(record, _) if layout::overlaps(&record) => {
                return Err(unsupported(span, "a union or a bit-field"));
            }
            Operation::Field(record, index) => {
                Operation::Field(Rc::new(layout::record(&record)), index)
            }
            Operation::Element(ty) => {
                let [base, mut index] = exactly(operands, span)?;
                if let Some(last) = length.map(|length| i128::from(length) - 1) {
                    index = self.named([index], span, |_, [it]| {
                        checked(within(&it, 0, last), "an index within its array", it)
                    });
                }
                let offset = match layout::of(&ty).size() {
                    1 => index,
                    size => Expr::binary(Binary::Multiply, [number(size), index], span),
                };
                return Ok(Expr::binary(Binary::Add, [base, offset], span));
            }
            Operation::Allocate(ty) => Operation::Allocate(layout::of(&ty)),
            Operation::AllocateZeroed(ty) => return self.cleared(layout::of(&ty), operands, span),
            Operation::Load(_, ordering) => Operation::Load(cell, ordering),
            Operation::Store(_, ordering) => Operation::Store(cell, ordering),
            Operation::Update { ty, modify, ordering, .. } => {
                if let (Modify::Combine(Binary::And), Scalar::Unsigned(bits), [_, mask]) =
                    (modify, ty, &mut operands[..])
                    && let Some(top) = mask.as_number().filter(|it| it.bits() == u64::from(bits))
                {
                    // A cell has no bits above its type's, so the mask may as well keep them. A
                    // proof then need not bound the cell's value.
                    *mask = Expr::number(top - (num_bigint::BigInt::from(1) << bits), span);
                }
                Operation::Update { ty: cell, modify, ordering, word: self.word(ty, modify, span)? }
            }
            Operation::CompareExchange {
                success,
                failure,
                strength,
                gives: Gives::Both(seen),
                ..
            } => {
                return Ok(self.exchange(
                    [success, failure],
                    strength,
                    seen,
                    exactly(operands, span)?,
                    span,
                ));
            }
            Operation::CompareExchange { success, failure, strength, gives, .. } => {
                Operation::CompareExchange { ty: cell, success, failure, strength, gives }
            }
            _ => return Err(unsupported(span, description(&operation))),
        };
        Ok(Expr::of(erased, operands, span))
    }

    /// The word at which an update of a `ty` wraps.
    fn word(&self, ty: Scalar, modify: Modify, span: Span) -> Result<Option<u8>> {
        match (modify, ty) {
            (Modify::Replace, _) => Ok(None),
            (_, Scalar::Pointer) => Err(unsupported(span, "arithmetic on an atomic pointer")),
            (Modify::Combine(Binary::Add | Binary::Subtract), _)
                if self.overflow == Overflow::Exact =>
            {
                match ty {
                    Scalar::Unsigned(bits) => Ok(Some(bits)),
                    _ => Err(unsupported(span, "a signed atomic that may wrap")
                        .with_help("write `without overflow` after the name of the file")),
                }
            }
            _ => Ok(None),
        }
    }

    /// A compare-exchange that leaves the value that it read in `seen`. A weak one may only read.
    fn exchange(
        &mut self,
        [success, failure]: [Ordering; 2],
        strength: Strength,
        seen: VariableId,
        operands: [Expr; 3],
        span: Span,
    ) -> Expr {
        let ty = Scalar::Integer;
        let strong = Operation::CompareExchange {
            ty,
            success,
            failure,
            strength: Strength::Strong,
            gives: Gives::Old,
        };
        let told = |value: Expr| Statement::Do(Kind::Assign(seen, Box::new(value)).at(span));
        self.named(operands, span, |it, [address, expected, desired]| {
            let old = Expr::of(strong, [address.clone(), expected.clone(), desired], span);
            let attempt = it.named([old], span, |_, [old]| {
                Expr::block(
                    [told(old.clone())],
                    Expr::binary(Binary::Equal, [old, expected], span),
                    span,
                )
            });
            if strength == Strength::Strong {
                return attempt;
            }
            let read = Expr::of(Operation::Load(ty, failure), [address], span);
            let spurious = Expr::block([told(read)], Expr::number(0, span), span);
            Expr::branch(Expr::of(Operation::Choose(2), [], span), attempt, spurious, span)
        })
    }

    fn cleared(&mut self, ty: Type, count: Vec<Expr>, span: Span) -> Result<Expr> {
        let cells = count[0].as_number().and_then(|count| u64::try_from(count * ty.size()).ok());
        let cells = cells.filter(|cells| *cells <= CLEARED);
        let cells = cells
            .ok_or_else(|| unsupported(span, "a `calloc` whose size is not a small constant"))?;
        Ok(self.named([Expr::of(Operation::Allocate(ty), count, span)], span, |_, [start]| {
            let clear = |offset| {
                let address =
                    Expr::binary(Binary::Add, [start.clone(), Expr::number(offset, span)], span);
                let store = Operation::Store(Scalar::Integer, Ordering::PLAIN);
                Statement::Do(Expr::of(store, [address, Expr::number(0, span)], span))
            };
            Expr::block((0..cells).map(clear).collect::<Vec<_>>(), start, span)
        }))
    }
}
