//! Linear arithmetic on terms of sort `Rat`, so that a fraction that is split and joined stays short.
//!
//! Nothing is proved here. A tactic guesses a fraction by these, and then proves what it needs.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use palisade_kernel::{Op, Result, Term};

/// How many operators of one term are looked into. What lies deeper is an atom.
const BUDGET: usize = 256;

/// A sum of atoms with their weights. The constant is the weight of `None`.
#[derive(Default)]
struct Form(BTreeMap<Option<Term>, BigRational>);

impl Form {
    fn add(&mut self, term: &Term, weight: BigRational) {
        let number = |term: &Term| term.as_whole_number().cloned().map(BigRational::from);
        let (mut waiting, mut budget) = (vec![(term, weight)], BUDGET);
        while let Some((term, weight)) = waiting.pop() {
            budget = budget.saturating_sub(1);
            match term.shape() {
                _ if let Some(value) = number(term) => {
                    *self.0.entry(None).or_default() += weight * value;
                }
                (Op::Add, parts) if budget > 0 => {
                    waiting.extend(parts.iter().map(|part| (part, weight.clone())));
                }
                (Op::Sub, [a, b]) if budget > 0 => waiting.extend([(b, -&weight), (a, weight)]),
                (Op::Mul, [a, b]) if let Some(factor) = number(a) => {
                    waiting.push((b, weight * factor));
                }
                (Op::Mul, [a, b]) if let Some(factor) = number(b) => {
                    waiting.push((a, weight * factor));
                }
                (Op::Div, [a, b]) if let Some(divisor) = number(b).filter(|it| !it.is_zero()) => {
                    waiting.push((a, weight / divisor));
                }
                _ => *self.0.entry(Some(term.clone())).or_default() += weight,
            }
        }
    }

    /// The form as a term, with its positive summands first.
    fn term(self) -> Result<Term> {
        let mut summands: Vec<_> = self.0.into_iter().filter(|(_, it)| !it.is_zero()).collect();
        summands.sort_by_key(|(_, weight)| weight.is_negative());
        let mut sum = None;
        for (atom, weight) in summands {
            let summand = multiple(atom, &weight.abs())?;
            sum = Some(match sum {
                Some(sum) if weight.is_positive() => Term::new(Op::Add, [sum, summand])?,
                None if weight.is_positive() => summand,
                sum => Term::new(Op::Sub, [sum.map_or_else(|| Term::rational(0), Ok)?, summand])?,
            });
        }
        sum.map_or_else(|| Term::rational(0), Ok)
    }
}

fn multiple(atom: Option<Term>, weight: &BigRational) -> Result<Term> {
    let factor = Term::rational(weight.numer().clone())?;
    let above = match atom {
        None => factor,
        Some(atom) if weight.numer().is_one() => atom,
        Some(atom) => Term::new(Op::Mul, [factor, atom])?,
    };
    match weight.is_integer() {
        true => Ok(above),
        false => Term::new(Op::Div, [above, Term::rational(weight.denom().clone())?]),
    }
}

/// The sum of `added` less the sum of `taken`.
pub(crate) fn difference(added: &[Term], taken: &[Term]) -> Result<Term> {
    let mut form = Form::default();
    added.iter().for_each(|term| form.add(term, BigRational::one()));
    taken.iter().for_each(|term| form.add(term, -BigRational::one()));
    form.term()
}

/// One of so many equal `parts` of `whole`.
pub(crate) fn divided(whole: &Term, parts: usize) -> Result<Term> {
    let mut form = Form::default();
    form.add(whole, BigRational::new(BigInt::one(), parts.max(1).into()));
    form.term()
}

/// The formula `0 < fraction`.
pub(crate) fn is_positive(fraction: &Term) -> Result<Term> {
    Term::of(Op::Lt, [&Term::rational(0)?, fraction])
}
