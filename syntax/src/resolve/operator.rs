//! From chains of infix operators to terms.

use palisade_kernel::{self as kernel, Op, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::Scope;
use super::number::{agreeing, widened};
use super::sorts::{describe, mismatch};
use crate::ast::{Expr, Ident, Infix, Level};
use crate::diagnostic::{Locate, Result};

impl Scope<'_> {
    /// The term for `first` and `rest`, whose operators are all of one level.
    pub(super) fn chain(
        &mut self,
        first: &Expr,
        rest: &[(Infix, Expr)],
        span: Span,
    ) -> Result<Term> {
        let Some((infix, second)) = rest.first() else {
            return self.term(first);
        };
        let operands = || std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let semantics = self.table.semantics;
        if let Some(term) = semantics.chain(self, *infix, &operands().collect::<Vec<_>>(), span)? {
            return Ok(term);
        }
        match infix {
            Infix::Star => {
                let parts = operands().map(|part| self.assertion(part));
                Term::star(parts.collect::<Result<Vec<_>>>()?).at(span)
            }
            Infix::And => Term::new(Op::And, self.connected(operands())?).at(span),
            Infix::Or => Term::new(Op::Or, self.connected(operands())?).at(span),
            Infix::Implies => self.implication(&operands().collect::<Vec<_>>()),
            Infix::PointsTo => self.points_to(first, second, span),
            Infix::Eq => self.equation(first, second, span),
            Infix::Ne => self.equation(first, second, span)?.negated().at(span),
            _ => match infix.level() {
                Level::Comparison => self.inequalities(first, rest, span),
                Level::Sum | Level::Product => self.arithmetic(first, rest, span),
                Level::BitOr | Level::BitXor | Level::BitAnd | Level::Shift
                    if semantics.has_bits() =>
                {
                    self.arithmetic(first, rest, span)
                }
                Level::BitOr | Level::BitXor | Level::BitAnd | Level::Shift => Err(
                    Diagnostic::new(span, format!("only `logic gps` has `{}`", infix.spelling())),
                ),
                _ => self.relation(*infix, first, second, span),
            },
        }
    }

    /// An operator between two assertions.
    fn relation(&mut self, infix: Infix, left: &Expr, right: &Expr, span: Span) -> Result<Term> {
        let (left, right) = (self.assertion(left)?, self.assertion(right)?);
        match infix {
            Infix::Entails => left.entails(&right).at(span),
            Infix::Equivalent => left.equivalent_to(&right).at(span),
            _ => Err(Diagnostic::new(span, format!("`{}` has no meaning here", infix.spelling()))),
        }
    }

    /// The operands of `&&` or `||`, which must not mix assertions with claims.
    fn connected<'e>(&mut self, operands: impl Iterator<Item = &'e Expr>) -> Result<Vec<Term>> {
        let mut sort = Sort::Bool;
        let mut terms = Vec::new();
        for operand in operands {
            let term = self.logical(operand)?;
            if sort.fits(term.sort()) {
                sort = term.sort().clone();
            } else if !term.sort().fits(&sort) {
                return Err(mismatch(operand.span, &describe(&sort), term.sort()));
            }
            terms.push(term);
        }
        Ok(terms)
    }

    fn implication(&mut self, operands: &[&Expr]) -> Result<Term> {
        let terms = operands.iter().map(|operand| Ok((self.logical(operand)?, operand.span)));
        let mut terms = terms.collect::<Result<Vec<_>>>()?;
        let (conclusion, end) = terms.remove(terms.len() - 1);
        terms.into_iter().try_rfold(conclusion, |conclusion, (premise, span)| {
            let are_claims = [&premise, &conclusion].iter().all(|t| t.sort().fits(&Sort::Claim));
            if *premise.sort() != Sort::Bool && !are_claims {
                return Err(mismatch(span, "a pure formula before `==>`", premise.sort()));
            }
            premise.implies(&conclusion).at(span.to(end))
        })
    }

    fn points_to(&mut self, address: &Expr, value: &Expr, span: Span) -> Result<Term> {
        if !value.is_wildcard() {
            return Term::new(Op::PointsTo, [self.integer(address)?, self.integer(value)?])
                .at(span);
        }
        let cell = self.over_integers(&Ident { text: "_".into(), span }, |scope| {
            let value = Term::new(Op::Bound(0, Sort::Int), []).at(span)?;
            Term::new(Op::PointsTo, [scope.integer(address)?, value]).at(span)
        })?;
        Term::new(Op::Exists, [cell]).at(span)
    }

    fn equation(&mut self, left: &Expr, right: &Expr, span: Span) -> Result<Term> {
        let (first, second) = (self.data(left)?, self.term(right)?);
        let first = widened(&first, second.sort()).unwrap_or(first);
        first.equals(&self.fitted(right, second, first.sort())?).at(span)
    }

    /// `a <= b < c` is `a <= b && b < c`.
    fn inequalities(&mut self, first: &Expr, rest: &[(Infix, Expr)], span: Span) -> Result<Term> {
        let operands = self.numbers(first, rest, span)?;
        let mut all = Vec::new();
        for ((infix, _), (left, right)) in rest.iter().zip(operands.iter().zip(&operands[1..])) {
            let inequality = match infix {
                Infix::Lt => Term::of(Op::Lt, [left, right]),
                Infix::Le => Term::of(Op::Le, [left, right]),
                Infix::Gt => Term::of(Op::Lt, [right, left]),
                _ => Term::of(Op::Le, [right, left]),
            };
            all.push(inequality.at(span)?);
        }
        Term::and(all).at(span)
    }

    /// The operands of a chain, which are all rationals if one is.
    fn numbers(&mut self, first: &Expr, rest: &[(Infix, Expr)], span: Span) -> Result<Vec<Term>> {
        let is_integral = rest.iter().any(|(infix, _)| {
            *infix == Infix::Rem || (Level::BitOr..=Level::Shift).contains(&infix.level())
        });
        let mut operands = Vec::new();
        for operand in std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand)) {
            operands.push(if is_integral { self.integer(operand)? } else { self.number(operand)? });
        }
        agreeing(operands).at(span)
    }

    /// Operators group to the left, and a run of `+` is one sum.
    fn arithmetic(&mut self, first: &Expr, rest: &[(Infix, Expr)], span: Span) -> Result<Term> {
        let mut summands = self.numbers(first, rest, span)?;
        for ((infix, _), right) in rest.iter().zip(summands.split_off(1)) {
            let op = match infix {
                Infix::Sub => Op::Sub,
                Infix::Mul => Op::Mul,
                Infix::Div => Op::Div,
                Infix::Rem => Op::Rem,
                Infix::BitAnd => Op::BitAnd,
                Infix::BitOr => Op::BitOr,
                Infix::BitXor => Op::BitXor,
                Infix::ShiftLeft => Op::ShiftLeft,
                Infix::ShiftRight => Op::ShiftRight,
                _ => {
                    summands.push(right);
                    continue;
                }
            };
            summands = vec![Term::new(op, [sum(summands).at(span)?, right]).at(span)?];
        }
        sum(summands).at(span)
    }
}

fn sum(summands: Vec<Term>) -> kernel::Result<Term> {
    match summands.as_slice() {
        [only] => Ok(only.clone()),
        _ => Term::new(Op::Add, summands),
    }
}
