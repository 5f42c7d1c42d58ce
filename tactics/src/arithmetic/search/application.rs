//! Uninterpreted terms, read as one function applied to arguments.

use palisade_kernel::{Op, Sort, Term};

/// A term such as `f(x).1[k]`, which is the function `f(_).1[_]` applied to `x` and `k`.
pub(super) struct Application<'t> {
    /// The operators, outermost first.
    pub(super) head: Vec<&'t Op>,
    pub(super) arguments: Vec<&'t Term>,
    /// What is left without the fields and keys, here `f(x)`.
    pub(super) base: &'t Term,
}

impl<'t> Application<'t> {
    pub(super) fn of(term: &'t Term) -> Application<'t> {
        let (mut head, mut arguments, mut base) = (vec![term.op()], Vec::new(), term);
        while let (Op::Field(_) | Op::Apply, [whole, key @ ..]) = base.shape() {
            head.push(whole.op());
            arguments.extend(key);
            base = whole;
        }
        arguments.extend(base.args());
        Application { head, arguments, base }
    }
}

/// Whether an assignment gives the term a value directly, rather than to its fields or keys.
pub(super) fn is_scalar(term: &Term) -> bool {
    term.sort().is_number() || *term.sort() == Sort::Bool || is_name(term)
}

/// Whether the term is the name of a ghost variable or of a life, of which only equality is known.
pub(super) fn is_name(term: &Term) -> bool {
    matches!(term.sort(), Sort::Ghost | Sort::Life)
}

/// Whether the term is an operator that the simplex takes for an unknown, though it has a meaning.
pub(super) fn is_nonlinear(term: &Term) -> bool {
    match term.op() {
        Op::Mul => term.args().iter().all(|factor| factor.as_whole_number().is_none()),
        op => matches!(op, Op::Div | Op::Rem | Op::BitAnd | Op::ShiftLeft | Op::ShiftRight),
    }
}

/// Whether a term in normal form is a variable, a symbol, or a field or a key of one.
pub(super) fn is_uninterpreted(term: &Term) -> bool {
    matches!(term.op(), Op::Variable(_) | Op::Named(_) | Op::Field(_) | Op::Apply)
}
