//! How a logic extends the printer.

use palisade_kernel::{Declaration, Op, Term};

use super::{Layout, Printer};

/// How one logic's terms are written. Where a method gives `None`, the term is not that logic's.
pub(crate) trait Notation {
    /// The layout of `term`.
    fn term(&self, printer: &mut Printer, term: &Term) -> Option<Layout>;

    /// The layout of `declaration`, as the item that would make it.
    fn declaration(&self, _: &mut Printer, _: &Declaration) -> Option<Layout> {
        None
    }

    /// Whether the logic gives `name` a meaning, so that a symbol must not be printed as that.
    fn is_builtin(&self, name: &str) -> bool;

    /// A name that the layout of an operator brings into scope, which no variable may then take.
    fn binds(&self, _: &Op) -> Option<String> {
        None
    }
}

/// The logics whose terms a printer knows.
pub(crate) type Notations = &'static [&'static dyn Notation];
