//! Terms in messages.

use palisade_kernel::Term;

/// How much of one term a message shows.
const BYTES: usize = 2_000;

/// `term` as a script would write it, cut off if it would fill a screen.
pub(crate) fn quote(term: &Term) -> String {
    palisade_syntax::print_within(term, BYTES)
}
