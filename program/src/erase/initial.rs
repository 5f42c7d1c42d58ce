//! What the cells of the globals hold when the program starts.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::layout;
use super::memory::array_field;
use crate::tree::{Expr, Global, Kind, Name, Operation, Scalar, Type};

/// The first values of the cells of one global.
pub struct Contents {
    /// How many cells it has.
    pub size: u64,
    /// The values that its initialiser gives, by offset. Every other cell holds 0.
    pub given: BTreeMap<u64, BigInt>,
}

/// The contents of `global`, unless it has a union or a bit-field, or holds what no cell can, such as
/// the address of a function. The globals are at these `addresses`.
pub fn contents(global: &Global, addresses: &BTreeMap<Name, BigInt>) -> Option<Contents> {
    if global.is_thread_local || has_overlap(&global.ty) {
        return None;
    }
    let given = global.initial.iter().map(|initial| {
        Some((cell_at(&global.ty, initial.offset, initial.ty)?, value(&initial.value, addresses)?))
    });
    Some(Contents { size: layout::of(&global.ty).size(), given: given.collect::<Option<_>>()? })
}

fn has_overlap(ty: &Type) -> bool {
    match ty {
        Type::Scalar(_) => false,
        Type::Array(element, _) => has_overlap(element),
        Type::Record(record) => {
            layout::overlaps(record) || record.fields.iter().any(|field| has_overlap(&field.ty))
        }
    }
}

/// The offset in cells of the `scalar` that starts so many `bytes` into a `ty`.
fn cell_at(ty: &Type, bytes: u64, scalar: Scalar) -> Option<u64> {
    match ty {
        Type::Scalar(own) => (bytes == 0 && *own == scalar).then_some(0),
        Type::Array(element, _) => {
            let before = bytes.checked_div(element.size())? * layout::of(element).size();
            Some(before + cell_at(element, bytes % element.size(), scalar)?)
        }
        Type::Record(record) => {
            let index = record.fields.iter().rposition(|field| field.offset <= bytes)?;
            let (field, before) =
                (&record.fields[index], layout::record(record).fields[index].offset);
            Some(before + cell_at(&field.ty, bytes - field.offset, scalar)?)
        }
    }
}

/// The number, or the address in a global, that `expr` is.
fn value(expr: &Expr, addresses: &BTreeMap<Name, BigInt>) -> Option<BigInt> {
    let Kind::Do(operation, operands, _) = &expr.kind else { return expr.as_number().cloned() };
    match (operation, &operands[..]) {
        (Operation::Global(name), []) => addresses.get(name).cloned(),
        (Operation::Field(record, index), [base]) if !layout::overlaps(record) => {
            Some(value(base, addresses)? + layout::record(record).fields[*index].offset)
        }
        (Operation::Element(ty), [base, index]) => {
            let index = index.as_number()?;
            // Past the end of a field, cells and bytes have different neighbours.
            let is_inside = |(_, length)| u64::try_from(index).is_ok_and(|it| it < length);
            array_field(base).is_none_or(is_inside).then_some(())?;
            Some(value(base, addresses)? + index * layout::of(ty).size())
        }
        _ => None,
    }
}
