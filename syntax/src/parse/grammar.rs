//! How a logic extends the shared grammar.

use super::{Context, Parser};
use crate::ast::{Expr, ExprKind, Ident};
use crate::diagnostic::Result;

/// The rules that one logic adds. The shared rules call them, and they call the shared rules.
pub(crate) trait Grammar {
    /// The words that start the logic's own items.
    fn items(&self) -> &'static [&'static str];

    /// Reads a primary expression that only this logic has, if one comes next.
    fn primary(&self, parser: &mut Parser<'_>, context: Context) -> Result<Option<ExprKind>>;

    /// What `operand.name` is, in a logic that has named fields.
    fn field(&self) -> Option<fn(Expr, Ident) -> ExprKind> {
        None
    }

    /// Reads a branch of an `if`.
    fn branch(&self, parser: &mut Parser<'_>, _: Context) -> Result<Expr> {
        parser.formula_in_braces()
    }
}

/// The grammar that adds nothing. A script is read by it until it has named its logic.
pub(super) struct Shared;

impl Grammar for Shared {
    fn items(&self) -> &'static [&'static str] {
        &[]
    }

    fn primary(&self, _: &mut Parser<'_>, _: Context) -> Result<Option<ExprKind>> {
        Ok(None)
    }
}
