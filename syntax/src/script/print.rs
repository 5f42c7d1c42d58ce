//! Terms of any logic, as a script would write them.

use palisade_kernel::{Declaration, Term};

use super::logics::NOTATIONS;
use crate::limits;

/// `term` as a script would write it, cut off after [`limits::PRINTED_BYTES`].
pub fn print(term: &Term) -> String {
    print_within(term, limits::PRINTED_BYTES)
}

/// As [`print()`], but cut off, with `…`, after about so many `bytes`.
pub fn print_within(term: &Term, bytes: usize) -> String {
    crate::print::term(NOTATIONS, term, bytes)
}

/// The closed `statement` as the header `theorem name(params) where condition: claim`.
pub fn print_statement(name: &str, statement: &Term) -> String {
    crate::print::statement(NOTATIONS, name, statement)
}

/// `declaration` as the item that would make it. Parameters have lost their names, and get new ones.
pub fn print_declaration(declaration: &Declaration) -> String {
    crate::print::declaration(NOTATIONS, declaration)
}

/// `name` as a script would write it: in backticks, and with escapes, if it could pass for another.
pub fn print_name(name: &str) -> String {
    crate::print::spelt(name)
}
