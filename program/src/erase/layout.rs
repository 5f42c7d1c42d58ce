//! Objects as rows of cells, one for each scalar.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::tree::{Field, Name, Program, Record, Scalar, Type};

/// `ty`, with its size and offsets in cells.
pub(super) fn of(ty: &Type) -> Type {
    match ty {
        Type::Scalar(_) => Scalar::Integer.into(),
        Type::Array(element, length) => Type::Array(Rc::new(of(element)), *length),
        Type::Record(typed) => Type::Record(Rc::new(record(typed))),
    }
}

/// `typed`, with its size and offsets in cells.
pub fn record(typed: &Record) -> Record {
    let mut size: u64 = 0;
    let fields = typed.fields.iter().map(|field| {
        let (offset, ty) = (size, of(&field.ty));
        size = size.saturating_add(ty.size());
        Field { name: field.name.clone(), offset, ty }
    });
    Record { fields: fields.collect(), size, ..typed.clone() }
}

/// Whether some fields of `typed` share memory, as those of a union do.
pub(super) fn overlaps(typed: &Record) -> bool {
    typed.fields.windows(2).any(|pair| pair[1].offset < pair[0].offset + pair[0].ty.size().max(1))
}

/// An address for each global of `program`, after `taken` others have been given theirs. They lie so
/// far apart that no index from one reaches another.
pub fn addresses(program: &Program, taken: usize) -> BTreeMap<Name, BigInt> {
    let addresses = (taken + 1..).map(|number| BigInt::from(number) << 96);
    program.globals.keys().cloned().zip(addresses).collect()
}
