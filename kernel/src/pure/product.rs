//! The laws of a product of integers, beyond commuting.

use super::meaning::{Clause, no, yes};
use crate::error::ensure;
use crate::{Error, Op, Result, Sort, Term};

/// ```text
/// a * (b + c) == a * b + a * c     a * (b - c) == a * b - a * c     a * (b * c) == (a * b) * c
/// ```
/// The clauses are the four rules of signs, and then whichever of these fits the second factor.
pub fn product_laws(product: &Term) -> Result<Vec<Clause>> {
    let [a, b] = product.expect(Op::Mul, "a product")?;
    ensure(*product.sort() == Sort::Int, Error::Shape("a product of integers"))?;
    let zero = &Term::int(0)?;
    let signs =
        |x: &Term| Ok::<_, Error>([Term::of(Op::Le, [zero, x])?, Term::of(Op::Le, [x, zero])?]);
    let (first, second, whole) = (signs(a)?, signs(b)?, signs(product)?);
    let rule = |(i, j): (usize, usize)| vec![no(&first[i]), no(&second[j]), yes(&whole[i ^ j])];
    let mut clauses = Vec::from([(0, 0), (0, 1), (1, 0), (1, 1)].map(rule));
    let times = |factor: &Term| Term::of(Op::Mul, [a, factor]);
    let expanded = match b.shape() {
        (Op::Add | Op::Sub, parts) => {
            b.with_args(parts.iter().map(times).collect::<Result<_>>()?)?
        }
        (Op::Mul, [c, d]) => Term::of(Op::Mul, [&times(c)?, d])?,
        _ => return Ok(clauses),
    };
    clauses.push(vec![yes(&product.equals(&expanded)?)]);
    Ok(clauses)
}
