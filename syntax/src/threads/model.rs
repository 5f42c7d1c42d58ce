//! The names of the memory models.

use palisade_kernel::threads::Model;

use crate::diagnostic::Result;
use crate::resolve::Scope;
use crate::{Diagnostic, Expr};

/// The model that `written` names.
pub(super) fn resolve(scope: &mut Scope<'_>, written: &Expr) -> Result<Model> {
    match written.as_application() {
        Some(("sc", [])) => Ok(Model::Sc),
        Some(("timestamps", []) | ("graph", [_])) => {
            scope.refusal =
                Some(Diagnostic::new(written.span, "there are no rules for this model"));
            Ok(Model::Sc)
        }
        _ => Err(Diagnostic::new(written.span, "unknown memory model")
            .with_help("write `sc`, `timestamps` or `graph(…)`")),
    }
}

/// How `model` is written.
pub(super) fn print(model: &Model) -> String {
    format!("{model:?}").to_lowercase()
}
