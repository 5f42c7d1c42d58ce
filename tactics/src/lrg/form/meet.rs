//! Meets, and the places in a left side where one can stand.
//!
//! A *meet* is an `&&` of two or more assertions or actions that are not pure. It gives two views of
//! one state, for which a symbolic heap has no room.

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Sort, Term};

use super::heap::{has, is_emp, is_pure, is_true};

pub(crate) fn is_meet(term: &Term) -> bool {
    *term.op() == Op::And && term.args().iter().filter(|part| !is_pure(part)).count() > 1
}

/// Whether `term` is an `&&` of heaps that are made of parameters, so that opening it tells nothing.
pub(crate) fn is_opaque_meet(term: &Term) -> bool {
    let is_opaque = |atom: &Term| {
        !is_pure(atom) && matches!(atom.op(), Op::Variable(_) | Op::Apply) || is_opaque_meet(atom)
    };
    let is_side = |side: &Term| {
        side.conjuncts().all(|atom| is_true(atom) || is_opaque(atom))
            && (is_emp(side) || !side.conjuncts().all(is_true))
    };
    matches!(term.shape(), (Op::And, [first, second, ..]) if first != second)
        && term.args().iter().all(is_side)
}

/// The assertions in `conjunct` that the left rules can reach.
pub(crate) fn inner_heaps(conjunct: &Term) -> &[Term] {
    match conjunct.op() {
        Op::Lrg(LrgOp::Transition | LrgOp::Same | LrgOp::Septract) => conjunct.args(),
        Op::And if *conjunct.sort() == Sort::Pred => conjunct.args(),
        _ => &[],
    }
}

/// `left`, and all that the left rules can reach in it, outermost first.
pub(crate) fn places(left: &Term) -> impl Iterator<Item = &Term> {
    let mut waiting = vec![left];
    std::iter::from_fn(move || {
        let next = waiting.pop()?;
        waiting.extend(next.conjuncts().flat_map(inner_heaps));
        Some(next)
    })
}

/// Whether the left rules can reach `part` in `left`.
pub(crate) fn reaches(left: &Term, part: &Term) -> bool {
    places(left).any(|place| has(place, part))
}

/// The outermost meet that the left rules can reach in `left`.
pub(crate) fn first_meet(left: &Term) -> Option<&Term> {
    places(left).flat_map(Term::conjuncts).find(|conjunct| is_meet(conjunct))
}
