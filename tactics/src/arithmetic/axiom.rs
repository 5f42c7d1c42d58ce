//! The kernel's lemmas that need no earlier clause, with terms in place of their positions.

use num_bigint::BigInt;
use palisade_kernel::pure::{Clause, Literal, product_laws};
use palisade_kernel::{Op, Result, Term, Theory};

/// See [`Lemma`](palisade_kernel::pure::Lemma) for what each one says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Axiom {
    Meaning(Term),
    Product(Term),
    Instance(Term, Term),
    Witness(Term, Term),
    Congruence(Term, Term),
    Euclid(Term, Term, Term),
    Sum(Vec<(Literal, BigInt)>),
}

pub(super) fn yes(formula: &Term) -> Literal {
    Literal::new(formula, true)
}

pub(super) fn no(formula: &Term) -> Literal {
    Literal::new(formula, false)
}

impl Axiom {
    /// `a == a`.
    pub(super) fn reflexivity(a: &Term) -> Axiom {
        Axiom::Congruence(a.clone(), a.clone())
    }

    /// These take `a == b` to `b == a`.
    pub(super) fn symmetry(a: &Term, b: &Term) -> [Axiom; 2] {
        [Axiom::reflexivity(a), Axiom::Euclid(a.clone(), b.clone(), a.clone())]
    }

    /// These take `a == b` and `b == c` to `a == c`.
    pub(super) fn transitivity(a: &Term, b: &Term, c: &Term) -> [Axiom; 3] {
        let [reflexive, symmetric] = Axiom::symmetry(a, b);
        [reflexive, symmetric, Axiom::Euclid(b.clone(), a.clone(), c.clone())]
    }

    /// The clauses that the kernel will add for it.
    pub(super) fn clauses(&self, theory: &Theory) -> Result<Vec<Clause>> {
        let opened = |formula: &Term, value: &Term, holds: bool| {
            let body = formula.instance(formula.op(), std::slice::from_ref(value))?;
            Result::Ok(vec![Literal::new(formula, !holds), Literal::new(&body, holds)])
        };
        let clause = match self {
            Axiom::Meaning(term) => return theory.meaning(term),
            Axiom::Product(term) => return product_laws(term),
            Axiom::Instance(formula, value) => opened(formula, value, *formula.op() == Op::Forall)?,
            Axiom::Witness(formula, value) => opened(formula, value, *formula.op() == Op::Exists)?,
            Axiom::Congruence(left, right) => {
                let differences = left.args().iter().zip(right.args()).filter(|(a, b)| a != b);
                let premises = differences.map(|(a, b)| Ok(no(&a.equals(b)?)));
                premises.chain([Ok(yes(&left.equals(right)?))]).collect::<Result<_>>()?
            }
            Axiom::Euclid(a, b, c) => {
                vec![no(&a.equals(b)?), no(&a.equals(c)?), yes(&b.equals(c)?)]
            }
            Axiom::Sum(summands) => {
                summands.iter().map(|(it, _)| Literal::new(&it.atom, !it.holds)).collect()
            }
        };
        Ok(vec![clause])
    }
}
