//! Symbolic heaps, as multisets of conjuncts. A *cell* is `x |-> v` or `var(t, v)`.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Name, Op, Result, Sort, Term};

use crate::goal::excess;

pub(crate) fn is_true(assertion: &Term) -> bool {
    *assertion.op() == Op::Bool(true)
}

pub(crate) fn is_emp(assertion: &Term) -> bool {
    *assertion.op() == Op::Emp
}

/// Whether `assertion` is a formula, which holds of every state or of none.
pub(crate) fn is_pure(assertion: &Term) -> bool {
    *assertion.sort() == Sort::Bool
}

/// Whether each conjunct of `part` is one of `whole`.
pub(crate) fn has(whole: &Term, part: &Term) -> bool {
    whole.without(part).is_ok()
}

/// The conjuncts that both assertions have.
pub(crate) fn common(first: &Term, second: &Term) -> Result<Term> {
    first.without(&excess(first, second)?)
}

/// The `**` of the conjuncts of `assertion` that pass `test`.
pub(crate) fn select(assertion: &Term, test: impl Fn(&Term) -> bool) -> Result<Term> {
    Term::star(assertion.conjuncts().filter(|conjunct| test(conjunct)).cloned())
}

/// The `x` of `x |-> v`.
pub(crate) fn address(conjunct: &Term) -> Option<&Term> {
    conjunct.args().first().filter(|_| *conjunct.op() == Op::PointsTo)
}

/// The `t` of `var(t, v)`.
pub(crate) fn variable_name(conjunct: &Term) -> Option<&Name> {
    if let Op::Lrg(LrgOp::Var(name)) = conjunct.op() { Some(name) } else { None }
}

/// `term` with `argument` at `position`.
pub(crate) fn with_argument(term: &Term, position: usize, argument: Term) -> Result<Term> {
    let mut args = term.args().to_vec();
    args[position] = argument;
    term.with_args(args)
}

/// The cell in the place of `cell` that holds `value`.
pub(crate) fn with_value(cell: &Term, value: Term) -> Result<Term> {
    with_argument(cell, cell.args().len() - 1, value)
}

/// `heap && facts…`.
pub(crate) fn with_facts(heap: &Term, facts: &[Term]) -> Result<Term> {
    if facts.is_empty() {
        Ok(heap.clone())
    } else {
        Term::new(Op::And, [std::slice::from_ref(heap), facts].concat())
    }
}
