//! The cases of a declaration: the states of a protocol, or the elements of a table.

use palisade_source::Diagnostic;

use crate::ast::Ident;
use crate::diagnostic::Result;
use crate::limits;

/// Checks that the `names` of states or elements are distinct and not too many.
pub(super) fn ensure_cases<'a>(names: impl Iterator<Item = &'a Ident>, what: &str) -> Result<()> {
    let mut seen = rustc_hash::FxHashMap::default();
    for Ident { text, span } in names {
        if let Some(first) = seen.insert(text, *span) {
            return Err(Diagnostic::repeated(*span, &format!("`{text}`"), first));
        }
        if seen.len() > limits::CASES {
            return Err(Diagnostic::limit(*span, what, limits::CASES));
        }
    }
    Ok(())
}
