//! C's arithmetic and conversions, on unbounded integers.

use palisade_source::Span;

use super::{Eraser, Overflow, Result, checked, exactly};
use crate::kernel::unsupported;
use crate::tree::{Binary, Connective, Expr, Kind, Operation, Scalar, Unary};

fn apply(operator: Binary, left: Expr, right: impl Into<i128>) -> Expr {
    let span = left.span;
    Expr::binary(operator, [left, Expr::number(right.into(), span)], span)
}

fn subtracted_from(left: i128, right: Expr) -> Expr {
    let span = right.span;
    Expr::binary(Binary::Subtract, [Expr::number(left, span), right], span)
}

/// `low <= value && value <= high`
pub(super) fn within(value: &Expr, low: i128, high: i128) -> Expr {
    let tests = [(Binary::GreaterOrEqual, low), (Binary::LessOrEqual, high)];
    let tests = tests.map(|(operator, bound)| apply(operator, value.clone(), bound));
    Kind::Logical(Connective::And, Box::new(tests)).at(value.span)
}

/// The least and the greatest value of `ty`.
fn limits(ty: Scalar) -> (i128, i128) {
    ty.range().map_or((i128::MIN, i128::MAX), |range| range.into_inner())
}

impl Eraser<'_> {
    pub(super) fn arithmetic(
        &mut self,
        operation: &Operation,
        operands: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        let mut value = match *operation {
            Operation::Binary(operator, ty) => {
                self.binary(operator, ty, exactly(operands, span)?, span)?
            }
            Operation::Unary(operator, ty) => {
                let [value] = exactly(operands, span)?;
                match operator {
                    Unary::Not => {
                        Expr::of(Operation::Unary(operator, Scalar::Integer), [value], span)
                    }
                    Unary::Negate => self.fitted(subtracted_from(0, value), ty),
                    Unary::Complement => subtracted_from(limits(ty).0 + limits(ty).1, value),
                }
            }
            Operation::Convert { from, to } => {
                let [value] = exactly(operands, span)?;
                self.converted(value, from, to)
            }
            _ => return Err(unsupported(span, "this operation")),
        };
        value.span = span;
        Ok(value)
    }

    fn binary(
        &mut self,
        operator: Binary,
        ty: Scalar,
        operands: [Expr; 2],
        span: Span,
    ) -> Result<Expr> {
        let plain = |operands| Expr::binary(operator, operands, span);
        let (least, _) = limits(ty);
        Ok(match operator {
            Binary::Equal | Binary::NotEqual => plain(operands),
            _ if ty == Scalar::Pointer => {
                return Err(unsupported(span, "this operator on pointers"));
            }
            Binary::Add | Binary::Subtract | Binary::Multiply => self.fitted(plain(operands), ty),
            Binary::Divide | Binary::Remainder if least < 0 => {
                self.named(operands, span, |it, [a, b]| {
                    // C rounds towards 0, which is Euclid's way on a dividend that is not negative.
                    let mirrored =
                        subtracted_from(0, plain([subtracted_from(0, a.clone()), b.clone()]));
                    let is_natural = apply(Binary::GreaterOrEqual, a.clone(), 0);
                    let value =
                        Expr::branch(is_natural, plain([a.clone(), b.clone()]), mirrored, span);
                    if it.overflow == Overflow::Excluded
                        || b.as_number().is_some_and(|b| *b != (-1).into())
                    {
                        return value;
                    }
                    let tests = [apply(Binary::NotEqual, a, least), apply(Binary::NotEqual, b, -1)];
                    checked(Kind::Logical(Connective::Or, Box::new(tests)).at(span), FITS, value)
                })
            }
            Binary::ShiftLeft | Binary::ShiftRight => self.named(operands, span, |it, [a, b]| {
                let mut value = plain([a.clone(), b.clone()]);
                if operator == Binary::ShiftLeft {
                    value = it.fitted(value, ty);
                    if least < 0 {
                        value = checked(
                            apply(Binary::GreaterOrEqual, a, 0),
                            "a shifted number that is not negative",
                            value,
                        );
                    }
                }
                let last = i128::from(ty.size()) * 8 - 1;
                match b.as_number() {
                    Some(count) if (0.into()..=last.into()).contains(count) => value,
                    _ => checked(within(&b, 0, last), "a count below the width", value),
                }
            }),
            _ => plain(operands),
        })
    }

    /// The exact `result` of some arithmetic, as a value of `ty`.
    fn fitted(&mut self, result: Expr, ty: Scalar) -> Expr {
        let ((least, most), span) = (limits(ty), result.span);
        match self.overflow {
            Overflow::Excluded => result,
            Overflow::Exact if least == 0 => apply(Binary::Remainder, result, most + 1),
            Overflow::Exact => {
                self.named([result], span, |_, [it]| checked(within(&it, least, most), FITS, it))
            }
        }
    }

    fn converted(&mut self, value: Expr, from: Scalar, to: Scalar) -> Expr {
        let ((low, high), (least, most), span) = (limits(from), limits(to), value.span);
        let modulus = most - least + 1;
        // Where one addition will do, a proof needs no bounds on the value.
        let mut shifted = |value, test, bound, distance: i128| {
            self.named([value], span, |_, [it]| {
                let (test, moved) =
                    (apply(test, it.clone(), bound), apply(Binary::Add, it.clone(), distance));
                Expr::branch(test, moved, it, span)
            })
        };
        match to {
            Scalar::Bool => apply(Binary::NotEqual, value, 0),
            _ if least <= low && high <= most => value,
            _ if least <= low + modulus && high <= most => {
                shifted(value, Binary::Less, least, modulus)
            }
            _ if least <= low && high - modulus <= most => {
                shifted(value, Binary::Greater, most, -modulus)
            }
            _ if least == 0 => apply(Binary::Remainder, value, modulus),
            _ => apply(
                Binary::Add,
                apply(Binary::Remainder, apply(Binary::Subtract, value, least), modulus),
                least,
            ),
        }
    }
}

const FITS: &str = "a result that fits its type";
