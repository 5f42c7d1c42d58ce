//! Checking that an expression has the sort that its place needs, in words that users know.

use palisade_kernel::{Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::Scope;
use super::number::widened;
use crate::ast::Expr;
use crate::diagnostic::{Locate, Result};
use crate::print::print_sort;

impl Scope<'_> {
    /// The term that `expr` is, which must fit `sort`.
    pub(crate) fn term_of(&mut self, expr: &Expr, sort: &Sort) -> Result<Term> {
        let term = self.term(expr)?;
        self.fitted(expr, term, sort)
    }

    /// The value of a map: data, or a normal assertion.
    pub(crate) fn map_value(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.term(expr)?;
        if term.sort().is_data() { Ok(term) } else { self.fitted(expr, term, &Sort::Pred) }
    }

    pub(super) fn fitted(&mut self, expr: &Expr, term: Term, sort: &Sort) -> Result<Term> {
        match (term.sort(), sort) {
            (found, _) if found.fits(sort) => Ok(term),
            _ if let Some(wide) = widened(&term, sort).ok().filter(|it| it.sort() == sort) => {
                Ok(wide)
            }
            (Sort::Assertion, Sort::Pred) => {
                let refusal = Diagnostic::new(expr.span, "a `Pred` must be a normal assertion")
                    .with_note(
                        "this one has `shareable`, `pending`, `arriving` or `latest` inside",
                    );
                self.refusal.get_or_insert(refusal);
                // A stand-in lets the rest of the item be checked for errors. It is never used.
                Term::star([]).at(expr.span)
            }
            (found, _) => {
                let element =
                    self.table.semantics.element(self, &term).filter(|_| *sort == Sort::Element);
                let wanted = if *sort == Sort::Pred { &Sort::Assertion } else { sort };
                element.ok_or_else(|| mismatch(expr.span, &describe(wanted), found))
            }
        }
    }

    /// The term that `expr` is, whose sort must pass `test` for being `what`.
    pub(crate) fn term_that(
        &mut self,
        expr: &Expr,
        what: &str,
        test: impl FnOnce(&Sort) -> bool,
    ) -> Result<Term> {
        let term = self.term(expr)?;
        if test(term.sort()) { Ok(term) } else { Err(mismatch(expr.span, what, term.sort())) }
    }

    pub(crate) fn integer(&mut self, expr: &Expr) -> Result<Term> {
        self.term_of(expr, &Sort::Int)
    }

    pub(crate) fn assertion(&mut self, expr: &Expr) -> Result<Term> {
        self.term_of(expr, &Sort::Assertion)
    }

    pub(crate) fn data(&mut self, expr: &Expr) -> Result<Term> {
        self.term_that(expr, "data", Sort::is_data)
    }

    /// A formula, an assertion or a claim.
    pub(crate) fn logical(&mut self, expr: &Expr) -> Result<Term> {
        self.term_that(expr, "a formula or an assertion", |sort| {
            sort.fits(&Sort::Assertion) || matches!(sort, Sort::Claim | Sort::Action)
        })
    }
}

/// What a term of `sort` is called in a message.
pub(crate) fn describe(sort: &Sort) -> String {
    let words = match sort {
        Sort::Bool => "a pure formula",
        Sort::Int => "an integer",
        Sort::Rat => "a rational",
        Sort::Ghost => "a ghost name",
        Sort::Life => "a life",
        Sort::Pred | Sort::Assertion => "an assertion",
        Sort::Claim => "a claim",
        Sort::Action => "an action",
        Sort::Protocol => "a protocol",
        Sort::State => "a protocol state",
        Sort::Escrow => "an escrow",
        Sort::Element => "an element of a PCM",
        _ => return format!("a `{}`", print_sort(sort)),
    };
    words.to_owned()
}

/// The error that a term of sort `found` stands where `wanted` should.
pub(crate) fn mismatch(span: Span, wanted: &str, found: &Sort) -> Diagnostic {
    Diagnostic::new(span, format!("expected {wanted}, found {}", describe(found)))
}

/// Checks that `name` is given as many arguments as it takes.
pub(crate) fn ensure_count(name: &str, wanted: usize, given: usize, span: Span) -> Result<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(Diagnostic::new(span, format!("`{name}` takes {wanted} argument{plural}, not {given}")))
}
