//! Where local rely-guarantee plugs into the shared parser, resolver and printer.

use palisade_kernel::{Declaration, Op, Sort, Term};
use palisade_source::Span;

use super::{assertion, parse, print};
use crate::ast::{Expr, ExprKind, Infix};
use crate::diagnostic::Result;
use crate::parse::{Context, Grammar, Parser};
use crate::print::{Layout, Notation, Printer, spelt};
use crate::resolve::{Scope, Semantics};

/// `logic lrg`.
pub(crate) struct Lrg;

impl Grammar for Lrg {
    fn items(&self) -> &'static [&'static str] {
        parse::ITEMS
    }

    fn primary(&self, parser: &mut Parser<'_>, _: Context) -> Result<Option<ExprKind>> {
        parse::primary(parser)
    }
}

impl Semantics for Lrg {
    fn form(&self, scope: &mut Scope<'_>, expr: &Expr) -> Result<Option<Term>> {
        expr.form().map(|triple| assertion::triple(scope, triple, expr.span)).transpose()
    }

    fn predeclared(&self) -> Vec<&'static str> {
        [&assertion::CONSTANTS[..], &parse::COMMANDS].concat()
    }

    fn builtins(&self) -> &'static [&'static str] {
        assertion::BUILTINS
    }

    fn builtin(
        &self,
        scope: &mut Scope<'_>,
        name: &str,
        args: &[Expr],
        span: Span,
    ) -> Result<Option<Term>> {
        assertion::builtin(scope, name, args, span)
    }

    fn constant(&self, name: &str) -> Option<Term> {
        assertion::constant(name)
    }

    fn chain(
        &self,
        scope: &mut Scope<'_>,
        infix: Infix,
        operands: &[&Expr],
        span: Span,
    ) -> Result<Option<Term>> {
        assertion::chain(scope, infix, operands, span)
    }
}

impl Notation for Lrg {
    fn term(&self, printer: &mut Printer, term: &Term) -> Option<Layout> {
        match term.op() {
            Op::Lrg(op) => Some(print::layout(printer, op, term)),
            _ => print::any_variable(term),
        }
    }

    fn declaration(&self, printer: &mut Printer, declaration: &Declaration) -> Option<Layout> {
        let Declaration::Definition { symbol, body } = declaration else { return None };
        matches!(symbol.sort, Sort::Action | Sort::Command)
            .then(|| print::definition(printer, symbol, body))
    }

    fn is_builtin(&self, name: &str) -> bool {
        assertion::BUILTINS.contains(&name)
            || assertion::CONSTANTS.contains(&name)
            || parse::COMMANDS.contains(&name)
    }

    fn binds(&self, op: &Op) -> Option<String> {
        let Op::Lrg(op) = op else { return None };
        print::program_variable(op).map(|name| spelt(name))
    }
}
