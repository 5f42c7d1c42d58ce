//! Linear forms, and the other walks over sums and products that the logics share.
//!
//! Nothing is proved here. A tactic guesses by these that two terms are equal, and then proves it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Euclid, One, Signed, Zero};
use palisade_kernel::{Op, Result, Term};

/// How many operators of one term are looked into. What lies deeper is an atom.
const BUDGET: usize = 256;

/// `constant + Σ coefficient × atom`, with no coefficient 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub(crate) constant: BigInt,
    pub(crate) atoms: BTreeMap<Term, BigInt>,
}

impl Linear {
    /// The form of `term`, in which an atom with a `definition` stands for that.
    pub(super) fn of<'d>(term: &Term, definition: impl Fn(&Term) -> Option<&'d Linear>) -> Linear {
        Linear::within(term, &definition, &mut { BUDGET })
    }

    fn within<'d>(
        term: &Term,
        definition: &dyn Fn(&Term) -> Option<&'d Linear>,
        budget: &mut usize,
    ) -> Linear {
        let mut form = Linear::default();
        let mut waiting = vec![(term, BigInt::from(1))];
        while let Some((term, weight)) = waiting.pop() {
            *budget = budget.saturating_sub(1);
            match (term.shape(), definition(term)) {
                (_, Some(known)) => form.add(known, &weight),
                ((Op::Int(value), _), _) => form.constant += weight * &value.0,
                _ if *budget == 0 => form.add_atom(term, weight),
                ((Op::Add, parts), _) => {
                    waiting.extend(parts.iter().map(|part| (part, weight.clone())))
                }
                ((Op::Sub, [a, b]), _) => waiting.extend([(b, -&weight), (a, weight)]),
                ((Op::Rem, [a, b]), _)
                    if let Some(modulus) = b.as_int().filter(|it| it.is_positive())
                        && let dividend = Linear::within(a, definition, budget)
                        && dividend.atoms.is_empty() =>
                {
                    form.constant += weight * dividend.constant.rem_euclid(modulus);
                }
                ((Op::Mul, [a, b]), _) => match (a.as_int(), b.as_int()) {
                    (Some(factor), _) => waiting.push((b, weight * factor)),
                    (_, Some(factor)) => waiting.push((a, weight * factor)),
                    _ => form.add_atom(term, weight),
                },
                _ => form.add_atom(term, weight),
            }
        }
        form
    }

    /// The form as a term: its oldest positive atom first, and its constant last.
    pub(crate) fn term(&self) -> Result<Term> {
        let mut summands: Vec<(Option<&Term>, &BigInt)> =
            self.atoms.iter().map(|(atom, weight)| (Some(atom), weight)).collect();
        summands.sort_by_key(|(atom, _)| atom.map(Term::newest_variable));
        summands.extend((!self.constant.is_zero()).then_some((None, &self.constant)));
        let first = summands.iter().position(|(_, weight)| weight.is_positive());
        let mut sum = match first.map(|position| summands.remove(position)) {
            Some((atom, weight)) => multiple(atom, weight.clone())?,
            None if self.atoms.is_empty() => return Term::int(self.constant.clone()),
            None => Term::int(0)?,
        };
        for (atom, weight) in summands {
            let op = if weight.is_positive() { Op::Add } else { Op::Sub };
            sum = Term::of(op, [&sum, &multiple(atom, weight.abs())?])?;
        }
        Ok(sum)
    }

    fn add(&mut self, other: &Linear, weight: &BigInt) {
        self.constant += &other.constant * weight;
        other
            .atoms
            .iter()
            .for_each(|(atom, coefficient)| self.add_atom(atom, coefficient * weight));
    }

    fn add_atom(&mut self, atom: &Term, weight: BigInt) {
        let sum = self.atoms.remove(atom).unwrap_or_default() + weight;
        if !sum.is_zero() {
            self.atoms.insert(atom.clone(), sum);
        }
    }
}

fn multiple(atom: Option<&Term>, weight: BigInt) -> Result<Term> {
    match atom {
        None => Term::int(weight),
        Some(atom) if weight.is_one() => Ok(atom.clone()),
        Some(atom) => Term::of(Op::Mul, [&Term::int(weight)?, atom]),
    }
}

/// An integer `term` with like terms gathered, if that makes it shorter.
pub(crate) fn simplified(term: &Term) -> Result<Term> {
    let gathered = Linear::of(term, |_| None).term()?;
    Ok(if gathered.depth() < term.depth() { gathered } else { term.clone() })
}

/// `term` with each sum, difference, product and remainder of literals worked out.
pub(crate) fn fold_constants(term: &Term) -> Result<Term> {
    let fold = |term: &Term, args: Vec<Term>| {
        let numbers: Option<Vec<&BigInt>> = args.iter().map(Term::as_int).collect();
        match (term.op(), numbers.as_deref()) {
            (Op::Add, Some(numbers)) => Term::int(numbers.iter().copied().sum::<BigInt>()),
            (Op::Sub, Some([a, b])) => Term::int(*a - *b),
            (Op::Mul, Some([a, b])) => Term::int(*a * *b),
            (Op::Rem, Some([a, b])) if b.is_positive() => Term::int(a.rem_euclid(b)),
            _ => term.with_args(args),
        }
    };
    term.fold(|_, _| Ok(None), fold)
}

/// Whether the parts of `equation` that `is_open` accepts are only added and subtracted.
pub(crate) fn is_linear(equation: &Term, is_open: impl Fn(&Term) -> bool) -> bool {
    let mut open_parts = equation.subterms(is_open);
    open_parts.all(|part| matches!(part.op(), Op::Eq | Op::Add | Op::Sub | Op::Variable(_)))
}

/// The literals that `term` adds or subtracts, if it is a sum or a difference.
pub(crate) fn offsets(term: &Term) -> impl Iterator<Item = &Term> {
    let is_sum = matches!(term.op(), Op::Add | Op::Sub);
    term.args().iter().filter(move |operand| is_sum && operand.as_int().is_some())
}
