//! How a logic extends the meaning of the shared expressions.

use palisade_kernel::{Symbol, Term};
use palisade_source::Span;

use super::Scope;
use crate::ast::{Expr, Infix};
use crate::diagnostic::Result;

/// What one logic makes of expressions. Where a method gives `None`, the shared meaning holds.
pub(crate) trait Semantics {
    /// The term for `expr`, which is one of the logic's own forms.
    fn form(&self, scope: &mut Scope<'_>, expr: &Expr) -> Result<Option<Term>>;

    /// The names that the logic applies like functions, and that no script can declare.
    fn builtins(&self) -> &'static [&'static str] {
        &[]
    }

    /// As [`Semantics::builtins`], for the names that a script may take for itself.
    fn soft_builtins(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The other words that the logic gives a meaning without a declaration.
    fn predeclared(&self) -> Vec<&'static str>;

    /// The term for `name(args)`, if the logic gives `name` a meaning.
    fn builtin(
        &self,
        scope: &mut Scope<'_>,
        name: &str,
        args: &[Expr],
        span: Span,
    ) -> Result<Option<Term>>;

    /// The term that a bare name is, where no script declares it.
    fn constant(&self, _name: &str) -> Option<Term> {
        None
    }

    /// The term for two or more operands with one operator between them.
    fn chain(&self, _: &mut Scope<'_>, _: Infix, _: &[&Expr], _: Span) -> Result<Option<Term>> {
        Ok(None)
    }

    /// The argument `expr`, at `position` of `symbol`.
    fn argument(
        &self,
        scope: &mut Scope<'_>,
        symbol: &Symbol,
        position: usize,
        expr: &Expr,
    ) -> Result<Term> {
        scope.term_of(expr, &symbol.params[position])
    }

    /// The element of a PCM that `member`, a value of its carrier, stands for.
    fn element(&self, _: &Scope<'_>, _member: &Term) -> Option<Term> {
        None
    }

    /// Whether integers have the bit operators.
    fn has_bits(&self) -> bool {
        false
    }

    /// Whether resources may be dropped, so that a pure conjunct of `**` says no more than in `&&`.
    fn is_affine(&self) -> bool {
        false
    }
}
