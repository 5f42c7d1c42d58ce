//! Integers and rationals. Where a rational is expected, arithmetic is exact: `1/2` is a half.

use palisade_kernel::{self as kernel, Op, Sort, Term};

use super::Scope;
use crate::ast::Expr;
use crate::diagnostic::Result;

impl Scope<'_> {
    /// An integer or a rational.
    pub(super) fn number(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.term(expr)?;
        if *term.sort() == Sort::Rat { Ok(term) } else { self.fitted(expr, term, &Sort::Int) }
    }
}

/// `term`, with its integers read as rationals wherever `sort` has one.
pub(super) fn widened(term: &Term, sort: &Sort) -> kernel::Result<Term> {
    let each =
        |args: &[Term]| args.iter().map(|arg| widened(arg, sort)).collect::<Result<Vec<_>, _>>();
    match (term.shape(), sort) {
        _ if term.sort() == sort => Ok(term.clone()),
        ((Op::If, [test, branches @ ..]), _) => {
            Term::new(Op::If, [vec![test.clone()], each(branches)?].concat())
        }
        ((Op::Tuple, fields), Sort::Tuple(sorts)) if fields.len() == sorts.len() => {
            let fields = fields.iter().zip(sorts.iter()).map(|(field, sort)| widened(field, sort));
            Term::new(Op::Tuple, fields.collect::<Result<Vec<_>, _>>()?)
        }
        ((Op::Bind(_), [body]), Sort::Function(_, values)) if values.is_data() => {
            term.with_args(vec![widened(body, values)?])
        }
        (_, Sort::Rat) if *term.sort() == Sort::Int => exactly(term),
        _ => Ok(term.clone()),
    }
}

/// The integer `term`, calculated in the rationals.
fn exactly(term: &Term) -> kernel::Result<Term> {
    term.rewrite(|part, _| match part.op() {
        _ if *part.sort() != Sort::Int => Ok(Some(part.clone())),
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Min | Op::Max | Op::If => Ok(None),
        _ => Term::of(Op::Rational, [part]).map(Some),
    })
}

/// `terms`, each widened to the sort of any other.
pub(super) fn agreeing(mut terms: Vec<Term>) -> kernel::Result<Vec<Term>> {
    let mut sorts: Vec<Sort> = terms.iter().map(|term| term.sort().clone()).collect();
    sorts.dedup();
    for sort in sorts.iter().filter(|_| sorts.len() > 1) {
        terms = terms.iter().map(|term| widened(term, sort)).collect::<Result<_, _>>()?;
    }
    Ok(terms)
}
