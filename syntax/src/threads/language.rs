//! Where `logic threads` plugs into the shared parser, resolver and printer.

use palisade_kernel::{Op, Term};
use palisade_source::Span;

use super::{claim, crowd, parse, print, table, weak};
use crate::ast::{Expr, ExprKind};
use crate::diagnostic::Result;
use crate::parse::{Context, Grammar, Parser};
use crate::print::{Layout, Notation, Printer};
use crate::resolve::{Scope, Semantics};

/// `logic threads`.
pub(crate) struct Threads;

impl Grammar for Threads {
    fn items(&self) -> &'static [&'static str] {
        parse::ITEMS
    }

    fn primary(&self, parser: &mut Parser<'_>, _: Context) -> Result<Option<ExprKind>> {
        parse::primary(parser)
    }
}

impl Semantics for Threads {
    fn form(&self, scope: &mut Scope<'_>, expr: &Expr) -> Result<Option<Term>> {
        expr.form().map(|written| claim::claim(scope, written)).transpose()
    }

    fn predeclared(&self) -> Vec<&'static str> {
        table::STANDARD
            .map(|(name, _)| name)
            .into_iter()
            .chain(["tid", "df", "assert", "await", "fence"])
            .chain(crowd::WORDS)
            .collect()
    }

    fn builtin(
        &self,
        scope: &mut Scope<'_>,
        name: &str,
        args: &[Expr],
        span: Span,
    ) -> Result<Option<Term>> {
        match name {
            "df" => Ok(weak::is_defined(scope, args)),
            _ => crowd::builtin(scope, name, args, span),
        }
    }
}

impl Notation for Threads {
    fn term(&self, _: &mut Printer, term: &Term) -> Option<Layout> {
        if let Op::Threads(_) = term.op() { print::claim(term) } else { None }
    }

    fn is_builtin(&self, _: &str) -> bool {
        false
    }
}
