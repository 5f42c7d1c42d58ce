//! Atomic objects as words. A small record is accessed as the integer that has its bytes.

use palisade_program::tree::{Expr, Operation, Ordering, Scalar, Statement};

use super::Translator;
use super::value::Value;
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::Type;

/// The type of an atomic access to an object of type `ty`.
pub(super) fn word(ty: &Type, place: Place) -> Result<Scalar> {
    match ty.record().map(|_| ty.size(place)).transpose()? {
        None => ty.as_scalar(place),
        Some(size @ (1 | 2 | 4 | 8)) => Ok(Scalar::Unsigned(size as u8 * 8)),
        Some(size) => Err(place.refuse(format!("an atomic access to a structure of {size} bytes"))),
    }
}

/// The word that holds `value` as a `ty`. Padding that was never written counts as 0.
pub(super) fn packed(value: Value, ty: &Type) -> Result<Value> {
    let (place, value) = (value.place(), value.converted(ty)?);
    if ty.record().is_none() {
        return Ok(value);
    }
    Ok(Value::new(
        Expr::of(Operation::Peek(word(ty, place)?), [value.expr], place.span),
        Integer::SIZE,
    ))
}

impl Translator<'_> {
    /// The `ty` that the word `bits` holds.
    pub(super) fn unpacked(&mut self, bits: Expr, ty: &Type, place: Place) -> Result<Value> {
        let ty = ty.unqualified();
        if ty.record().is_none() {
            return Ok(Value::new(bits, ty));
        }
        let address = self.unnamed_object(&ty, place)?;
        let store = Operation::Store(word(&ty, place)?, Ordering::PLAIN);
        let stored = Expr::of(store, [address.clone(), bits], place.span);
        Ok(Value::new(address, ty).after(vec![Statement::Do(stored)], place.span))
    }
}
