//! Rationals that can be written as integers are.
//!
//! `1/2` is a half only where a rational is expected. Anywhere else it is written `rat(1) / rat(2)`.

use palisade_kernel::{Op, Sort, Term};

/// Deeper arithmetic keeps its `rat`s.
const DEPTH: u32 = 8;

/// `args` as they are written in places that say which of them are rationals.
pub(crate) fn plainly(args: &[Term]) -> Vec<Term> {
    args.iter().map(|arg| as_integer(arg).unwrap_or_else(|| arg.clone())).collect()
}

/// The arguments of an operator that all logics share, as they are written.
pub(super) fn operands(term: &Term) -> Vec<Term> {
    let is_telling = |arg: &Term| *arg.sort() == Sort::Rat && as_integer(arg).is_none();
    match term.shape() {
        (Op::Tuple, args) => args.to_vec(),
        (op, args) if *op == Op::Apply || args.iter().any(is_telling) => plainly(args),
        (_, args) => args.to_vec(),
    }
}

/// The integer term that is read as `rational` where a rational is expected, if there is one.
fn as_integer(rational: &Term) -> Option<Term> {
    let is_arithmetic = |term: &Term| {
        matches!(term.op(), Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Min | Op::Max | Op::If)
    };
    match rational.shape() {
        (Op::Rational, [whole]) if !is_arithmetic(whole) => Some(whole.clone()),
        _ if *rational.sort() != Sort::Rat || rational.depth() > DEPTH => None,
        (op, args) if is_arithmetic(rational) && args.len() <= 3 => {
            let part =
                |arg: &Term| as_integer(arg).or((*arg.sort() == Sort::Bool).then(|| arg.clone()));
            Term::new(op.clone(), args.iter().map(part).collect::<Option<Vec<_>>>()?).ok()
        }
        _ => None,
    }
}
