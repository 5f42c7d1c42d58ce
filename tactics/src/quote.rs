//! Terms in messages.

use std::fmt;

use palisade_kernel::Term;

/// How much of one term a message shows.
const BYTES: usize = 2_000;

/// `term` as a script would write it, cut off if it would fill a screen.
pub(crate) fn quote(term: &Term) -> String {
    palisade_syntax::print_within(term, BYTES)
}

/// The start of a term, for the log. It is printed only if the log is on.
pub(crate) struct Brief<'t>(pub(crate) &'t Term);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&palisade_syntax::print_within(self.0, 100))
    }
}
