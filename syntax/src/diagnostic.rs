//! Results whose error has a place in a script.

use palisade_source::{Diagnostic, Span};

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// Gives the kernel's refusal of a term a place in the script.
pub(crate) trait Locate<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T> Locate<T> for palisade_kernel::Result<T> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| Diagnostic::new(span, error.to_string()))
    }
}
