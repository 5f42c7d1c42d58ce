//! Certificates: refutations, clause by clause, that a search finds and the kernel only checks.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::meaning::{Clause, Literal, no, yes};
use super::{linear, product_laws};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Integer, Op, Result, Sort, Term, limits, meter};

/// One line of a certificate. It appends one clause to a list, or for `Meaning` and `Product` several.
///
/// The list is numbered from 0, and starts with a clause for each premise and one for the negated
/// conclusion. Terms are named by their position in the step, counted from 1. A literal is such a
/// position, with a minus sign to negate it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Lemma {
    /// The clauses of [`Theory::meaning`](crate::Theory::meaning) for a term.
    Meaning(u32),
    /// For a quantified formula and a value: `!(forall x. A) || A[t]`, or `(exists x. A) || !A[t]`.
    Instance(u32, u32),
    /// For a quantified formula and a variable numbered higher than any in the clauses so far:
    /// `!(exists x. A) || A[w]`, or `(forall x. A) || !A[w]`.
    Witness(u32, u32),
    /// For `f(s…)` and `f(t…)`: `s != t || … || f(s…) == f(t…)`, over the arguments that differ.
    Congruence(u32, u32),
    /// For `a`, `b` and `c`: `a != b || a != c || b == c`.
    Euclid(u32, u32, u32),
    /// The negations of these literals, whose sum with these weights is absurd.
    Sum(Vec<(i32, Integer)>),
    /// These literals. If all are false, the clauses at these positions, taken in turn, each leave
    /// one literal to be true, until one leaves none.
    Resolve(Vec<i32>, Vec<u32>),
    /// The clauses of [`product_laws`] for a product.
    Product(u32),
}

/// ```text
/// A₁ … Aₙ    the lemmas take A₁, …, Aₙ and !B to the empty clause
/// ───────
///    B
/// ```
pub(super) fn check(step: &mut Inference<'_>, lemmas: &[Lemma]) -> Result<Term> {
    let conclusion = step.terms.first().ok_or(Error::TermCount)?;
    let last = meter::work() + limits::CERTIFICATE_WORK;
    let mut refutation = Refutation { terms: step.terms, clauses: Vec::new(), newest: None, last };
    for given in step.all_premises().into_iter().map(yes).chain([no(conclusion)]) {
        refutation.add(vec![given])?;
    }
    for lemma in lemmas {
        for clause in refutation.justify(step, lemma)? {
            refutation.add(clause)?;
        }
    }
    ensure(refutation.clauses.last().is_some_and(Vec::is_empty), Error::Unfinished)?;
    Ok(conclusion.clone())
}

struct Refutation<'a> {
    terms: &'a [Term],
    clauses: Vec<Clause>,
    /// The highest number of a variable in the clauses.
    newest: Option<u32>,
    /// The count of work at which to give up.
    last: u64,
}

impl<'a> Refutation<'a> {
    fn add(&mut self, clause: Clause) -> Result<()> {
        for Literal { atom, .. } in &clause {
            ensure(atom.sort().fits(&Sort::Claim), Error::Shape("a formula or a claim"))?;
            self.newest = self.newest.max(atom.newest_variable());
        }
        meter::count(meter::BUILDING * clause.len());
        self.clauses.push(clause);
        meter::ensure_within(self.last)
    }

    fn term(&self, position: u32) -> Result<&'a Term> {
        position
            .checked_sub(1)
            .and_then(|index| self.terms.get(index as usize))
            .ok_or(Error::DanglingReference)
    }

    fn literal(&self, signed: i32) -> Result<Literal> {
        Ok(Literal::new(self.term(signed.unsigned_abs())?, signed > 0))
    }

    fn justify(&self, step: &mut Inference<'_>, lemma: &Lemma) -> Result<Vec<Clause>> {
        let clause = match lemma {
            Lemma::Meaning(term) => return step.theory.meaning(self.term(*term)?),
            Lemma::Product(term) => return product_laws(self.term(*term)?),
            Lemma::Instance(formula, value) => instance(self.term(*formula)?, self.term(*value)?),
            Lemma::Witness(formula, variable) => {
                self.witness(step, self.term(*formula)?, self.term(*variable)?)
            }
            Lemma::Congruence(left, right) => congruence(self.term(*left)?, self.term(*right)?),
            Lemma::Euclid(a, b, c) => euclid(self.term(*a)?, self.term(*b)?, self.term(*c)?),
            Lemma::Sum(summands) => self.sum(summands),
            Lemma::Resolve(literals, hints) => self.resolve(literals, hints),
        }?;
        Ok(vec![clause])
    }

    fn witness(&self, step: &mut Inference<'_>, formula: &Term, variable: &Term) -> Result<Clause> {
        let (is_universal, binder) = quantifier(formula)?;
        let body = binder.at_variable(variable)?;
        let is_new = variable.newest_variable() > self.newest.max(formula.newest_variable());
        ensure(is_new, Error::NotFresh(format!("{variable:?}")))?;
        step.fresh(variable);
        Ok(vec![Literal::new(formula, is_universal), Literal::new(&body, !is_universal)])
    }

    fn sum(&self, summands: &[(i32, Integer)]) -> Result<Clause> {
        let literals =
            summands.iter().map(|(signed, _)| self.literal(*signed)).collect::<Result<Clause>>()?;
        linear::refute(literals.iter().zip(summands.iter().map(|(_, weight)| &weight.0)))?;
        Ok(literals
            .into_iter()
            .map(|Literal { atom, holds }| Literal { atom, holds: !holds })
            .collect())
    }

    fn resolve(&self, literals: &[i32], hints: &[u32]) -> Result<Clause> {
        let clause =
            literals.iter().map(|signed| self.literal(*signed)).collect::<Result<Clause>>()?;
        let mut values: FxHashMap<&Term, bool> =
            clause.iter().map(|literal| (&literal.atom, !literal.holds)).collect();
        for hint in hints {
            let hinted = self.clauses.get(*hint as usize).ok_or(Error::DanglingReference)?;
            meter::count(hinted.len());
            meter::ensure_within(self.last)?;
            let mut open =
                hinted.iter().filter(|literal| values.get(&literal.atom) != Some(&!literal.holds));
            let Some(forced) = open.next() else {
                return Ok(clause.clone());
            };
            ensure(open.all(|literal| literal == forced), Error::NoConflict)?;
            values.insert(&forced.atom, forced.holds);
        }
        Err(Error::NoConflict)
    }
}

/// Whether `formula` is universal rather than existential, and its binder.
fn quantifier(formula: &Term) -> Result<(bool, &Term)> {
    match formula.shape() {
        (op @ (Op::Forall | Op::Exists), [binder]) => Ok((*op == Op::Forall, binder)),
        _ => Err(Error::Shape("a quantified formula")),
    }
}

fn instance(formula: &Term, value: &Term) -> Result<Clause> {
    let (is_universal, binder) = quantifier(formula)?;
    Ok(vec![Literal::new(formula, !is_universal), Literal::new(&binder.at(value)?, is_universal)])
}

fn congruence(left: &Term, right: &Term) -> Result<Clause> {
    let is_alike = left.op() == right.op() && left.args().len() == right.args().len();
    ensure(
        is_alike && (left == right || !matches!(left.op(), Op::Bind(_))),
        Error::Shape("two terms with one head"),
    )?;
    let differences = left.args().iter().zip(right.args()).filter(|(a, b)| a != b);
    let mut clause = differences.map(|(a, b)| Ok(no(&a.equals(b)?))).collect::<Result<Clause>>()?;
    clause.push(yes(&left.equals(right)?));
    Ok(clause)
}

fn euclid(a: &Term, b: &Term, c: &Term) -> Result<Clause> {
    Ok(vec![no(&a.equals(b)?), no(&a.equals(c)?), yes(&b.equals(c)?)])
}
