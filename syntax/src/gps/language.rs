//! Where GPS+ plugs into the shared parser, resolver and printer.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Declaration, Op, Sort, Symbol, Term};
use palisade_source::Span;

use super::ast::{Form, Value};
use super::{action, assertion, builtin, parse, pcm, print, record};
use crate::ast::{Expr, ExprKind, Ident, Infix};
use crate::diagnostic::{Locate, Result};
use crate::parse::{Context, Grammar, Parser};
use crate::print::{Layout, Notation, Printer};
use crate::resolve::{Scope, Semantics};

/// `logic gps`.
pub(crate) struct Gps;

impl Grammar for Gps {
    fn items(&self) -> &'static [&'static str] {
        parse::ITEMS
    }

    fn primary(&self, parser: &mut Parser<'_>, context: Context) -> Result<Option<ExprKind>> {
        parse::primary(parser, context)
    }

    fn field(&self) -> Option<fn(Expr, Ident) -> ExprKind> {
        Some(|address, name| ExprKind::own(Form::Field(address, name)))
    }

    fn branch(&self, parser: &mut Parser<'_>, context: Context) -> Result<Expr> {
        match context {
            Context::Program => parse::block(parser),
            Context::Formula => parser.formula_in_braces(),
        }
    }
}

impl Semantics for Gps {
    fn form(&self, scope: &mut Scope<'_>, expr: &Expr) -> Result<Option<Term>> {
        if let Some(Value(term)) = expr.form() {
            return scope.integer(term).map(Some);
        }
        expr.form().map(|form| assertion::form(scope, form, expr.span)).transpose()
    }

    fn soft_builtins(&self) -> Vec<&'static str> {
        builtin::names().filter(|name| !builtin::RESERVED.contains(name)).collect()
    }

    fn predeclared(&self) -> Vec<&'static str> {
        let combinators = pcm::Combinator::ALL.map(|(name, ..)| name);
        action::words().chain(combinators).chain(["result", "value"]).collect()
    }

    fn builtins(&self) -> &'static [&'static str] {
        builtin::RESERVED
    }

    fn builtin(
        &self,
        scope: &mut Scope<'_>,
        name: &str,
        args: &[Expr],
        span: Span,
    ) -> Result<Option<Term>> {
        match record::assertion(scope, name, args, span)? {
            None => builtin::assertion(scope, name, args, span),
            whole => Ok(whole),
        }
    }

    fn chain(
        &self,
        scope: &mut Scope<'_>,
        infix: Infix,
        operands: &[&Expr],
        span: Span,
    ) -> Result<Option<Term>> {
        if let (Infix::PointsTo, [address, part]) = (infix, operands)
            && let Some(Form::Share(fraction, value)) = part.form()
        {
            return assertion::share(scope, [address, fraction, value], span).map(Some);
        }
        let (Infix::Moves, [left, right]) = (infix, operands) else { return Ok(None) };
        Term::of(GpsOp::Moves, [&scope.assertion(left)?, &scope.assertion(right)?])
            .at(span)
            .map(Some)
    }

    fn argument(
        &self,
        scope: &mut Scope<'_>,
        symbol: &Symbol,
        position: usize,
        expr: &Expr,
    ) -> Result<Term> {
        pcm::argument(scope, symbol, position, expr)
    }

    fn element(&self, scope: &Scope<'_>, member: &Term) -> Option<Term> {
        scope.table.gps().element(member)
    }

    fn has_bits(&self) -> bool {
        true
    }

    fn is_affine(&self) -> bool {
        true
    }
}

impl Notation for Gps {
    fn term(&self, printer: &mut Printer, term: &Term) -> Option<Layout> {
        Some(match term.shape() {
            (Op::Named(symbol), _) if symbol.sort == Sort::Element => print::element(printer, term),
            (Op::Named(symbol), args) => print::application(printer, symbol, args),
            (Op::Gps(op), args) => print::layout(printer, op, args),
            _ => return None,
        })
    }

    fn declaration(&self, printer: &mut Printer, declaration: &Declaration) -> Option<Layout> {
        Some(match declaration {
            Declaration::Pcm(pcm) => print::pcm(printer, pcm),
            Declaration::Escrow(escrow) => print::escrow(printer, escrow),
            Declaration::Protocol(protocol) => print::protocol(printer, protocol, &[]),
            Declaration::Staked(protocol, stakes) => {
                print::protocol(printer, protocol, &stakes.totals)
            }
            Declaration::Function(function) => print::function(printer, function),
            _ => return None,
        })
    }

    fn is_builtin(&self, name: &str) -> bool {
        builtin::is_builtin(name) || name == "value"
    }

    fn binds(&self, op: &Op) -> Option<String> {
        matches!(op, Op::Gps(GpsOp::Triple)).then(|| "result".to_owned())
    }
}
