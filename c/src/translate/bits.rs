//! Bit-fields, which are read and written through their bytes.

use palisade_program::tree::{Expr, Operation, Ordering, Scalar, Statement};
use palisade_source::Span;

use super::operator::element;
use super::value::{self, Value, arithmetic, convert};
use crate::ast::Binary;
use crate::integer::Integer;
use crate::types::Bits;

const BYTE: Scalar = Scalar::Unsigned(8);
const WORD: Integer = Integer::SIZE;

/// The bits of a bit-field that lie in one byte.
pub(super) struct Piece {
    pub byte: u64,
    /// The position of the lowest of them in the byte, and in the field's value.
    pub in_byte: u64,
    pub in_value: u64,
    /// As many ones as there are bits.
    pub mask: i128,
}

impl Bits {
    pub(super) fn pieces(self) -> impl Iterator<Item = Piece> {
        let end = self.start + self.width;
        (self.start / 8..end.div_ceil(8)).map(move |byte| {
            let (low, high) = (self.start.max(byte * 8), end.min(byte * 8 + 8));
            Piece {
                byte,
                in_byte: low % 8,
                in_value: low - self.start,
                mask: (1 << (high - low)) - 1,
            }
        })
    }

    /// `address` has no effects, here and below.
    pub(super) fn load(self, address: &Expr, ty: Integer, span: Span) -> Value {
        let word = self.pieces().fold(value::nothing(span), |word, piece| {
            let byte =
                Expr::of(Operation::Load(BYTE, Ordering::PLAIN), [byte(address, piece.byte)], span);
            let bits =
                moved(convert(byte, BYTE, WORD.into()), piece.in_byte, piece.mask, piece.in_value);
            arithmetic(Binary::Or, WORD, [word, bits], span)
        });
        self.narrowed(word, ty)
    }

    /// What the field holds once it is given the low bits of `word`.
    pub(super) fn narrowed(self, word: Expr, ty: Integer) -> Value {
        let (spare, span) = (64 - self.width, word.span);
        let wide = if ty.is_signed { Integer::LONG } else { WORD };
        let top = convert(with(Binary::ShiftLeft, word, spare), WORD.into(), wide.into());
        let number = arithmetic(Binary::ShiftRight, wide, [top, Expr::number(spare, span)], span);
        let promoted = match self.width {
            ..32 => Integer::INT,
            32 => Integer { is_signed: ty.is_signed, ..Integer::INT },
            _ => ty,
        };
        Value::new(convert(number, wide.into(), promoted.into()), promoted)
    }

    /// Adjacent bit-fields are one location, so this writes every byte that they share.
    pub(super) fn store(self, address: &Expr, word: &Expr, span: Span) -> Vec<Statement> {
        let store = |position| {
            let mut new = Expr::of(Operation::Peek(BYTE), [byte(address, position)], span);
            if let Some(piece) = self.pieces().find(|piece| piece.byte == position) {
                let others = 0xff & !(piece.mask << piece.in_byte);
                let kept = with(Binary::And, convert(new, BYTE, WORD.into()), others);
                let bits = moved(word.clone(), piece.in_value, piece.mask, piece.in_byte);
                new = convert(arithmetic(Binary::Or, WORD, [kept, bits], span), WORD.into(), BYTE);
            }
            let store = Operation::Store(BYTE, Ordering::PLAIN);
            Statement::Do(Expr::of(store, [byte(address, position), new], span))
        };
        (0..self.bytes).map(store).collect()
    }
}

fn byte(address: &Expr, position: u64) -> Expr {
    element(address.clone(), Expr::number(position, address.span), BYTE.into(), address.span)
}

/// `(word >> from & mask) << to`
fn moved(word: Expr, from: u64, mask: i128, to: u64) -> Expr {
    with(Binary::ShiftLeft, with(Binary::And, with(Binary::ShiftRight, word, from), mask), to)
}

fn with(operator: Binary, word: Expr, number: impl Into<i128>) -> Expr {
    let span = word.span;
    arithmetic(operator, WORD, [word, Expr::number(number.into(), span)], span)
}
