//! Linear forms, by which the tactics guess that two addresses are equal before proving it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;
use palisade_kernel::{Op, Term};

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
        let mut form = Linear::default();
        let mut waiting = vec![(term, BigInt::from(1))];
        let mut budget = BUDGET;
        while let Some((term, weight)) = waiting.pop() {
            budget = budget.saturating_sub(1);
            match (term.shape(), definition(term)) {
                (_, Some(known)) => form.add(known, &weight),
                ((Op::Int(value), _), _) => form.constant += weight * &value.0,
                _ if budget == 0 => form.add_atom(term, weight),
                ((Op::Add, parts), _) => {
                    waiting.extend(parts.iter().map(|part| (part, weight.clone())))
                }
                ((Op::Sub, [a, b]), _) => waiting.extend([(b, -&weight), (a, weight)]),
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
