//! Gives an object its first value: by stores if it is local, and by a table if it is static.

use std::collections::BTreeMap;

use palisade_program::tree::{self, Expr, Initial, Kind, Operation, Scalar, Statement};

use super::Translator;
use super::lvalue::{Location, Lvalue};
use super::parts::Parts;
use super::value::{self, Value};
use crate::token::{Place, Result};

impl Translator<'_> {
    /// The statements that put `parts` into the new object at `address`. No store is atomic.
    pub(super) fn initialise(
        &mut self,
        address: &Expr,
        parts: Parts,
        place: Place,
    ) -> Result<Vec<Statement>> {
        let Parts { ty, values } = parts;
        let (paths, mut values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
        let mut statements = self.frame.bind(&mut values);
        let whole = Lvalue::at(address.clone(), ty.clone(), place);
        let targets = paths.iter().map(|path| whole.clone().along(path));
        let targets = targets.collect::<Result<Vec<_>>>()?;
        let size = ty.size(place)?;
        let covered = targets.iter().map(|target| match target.location {
            Location::Bits(..) => Ok(0),
            _ => target.ty.size(place),
        });
        let overlap = paths.windows(2).any(|pair| pair[1].starts_with(&pair[0]));
        if overlap || covered.sum::<Result<u64>>()? < size {
            let operands =
                [address.clone(), value::nothing(place.span), Expr::number(size, place.span)];
            statements.push(Statement::Do(Expr::of(Operation::Fill, operands, place.span)));
        }
        for (mut target, value) in targets.into_iter().zip(values) {
            target.ty = target.ty.unqualified();
            statements.push(Statement::Do(self.store(target, value, place.span)?));
        }
        Ok(statements)
    }
}

impl Parts {
    pub(super) fn into_initial(self) -> Result<Vec<Initial>> {
        let mut initial = Vec::new();
        let mut bytes = BTreeMap::new();
        for (path, value) in self.values {
            let place = value.place();
            let Some(ty) = value.ty.scalar().filter(|_| is_static(&value)) else {
                return Err(value::first_refusal(&value.expr).unwrap_or_else(|| {
                    place.error("the first value of a static object must be constant")
                }));
            };
            let part =
                Lvalue::at(value::nothing(place.span), self.ty.clone(), place).along(&path)?;
            let offset = part.offset().expect("a path from 0 ends at a number");
            match (part.location, value::constant(&value.expr)) {
                (_, Some(0)) => {}
                (Location::Bits(_, bits), Some(number)) => {
                    for piece in bits.pieces() {
                        let (byte, _) = bytes.entry(offset + piece.byte).or_insert((0, place.span));
                        *byte |= (number >> piece.in_value & piece.mask) << piece.in_byte;
                    }
                }
                (Location::Bits(..), None) => return Err(place.refuse("an address in a bit-field")),
                _ => initial.push(Initial { offset, ty, value: value.expr }),
            }
        }
        initial.extend(bytes.into_iter().map(|(offset, (byte, span))| Initial {
            offset,
            ty: Scalar::Unsigned(8),
            value: Expr::number(byte, span),
        }));
        Ok(initial)
    }
}

/// Whether `value` is a number, or a fixed distance from a global or a function.
fn is_static(value: &Value) -> bool {
    use Operation::{Binary, Convert, Element, Field, Function, Global};
    value.expr.descendants().all(|part| match &part.kind {
        Kind::Do(Binary(tree::Binary::Add | tree::Binary::Subtract, ty), ..) => {
            *ty == Scalar::Unsigned(64)
        }
        Kind::Do(Convert { to, .. }, ..) => to.size() == 8,
        Kind::Do(it, ..) => matches!(it, Element(_) | Field(..) | Function(_) | Global(_)),
        other => matches!(other, Kind::Number(_)),
    })
}
