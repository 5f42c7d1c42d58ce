//! Integer expressions as sums of atoms, in a form that can be sent between threads.
//!
//! Arithmetic saturates. A wrong value can only mislead the search: the kernel checks each proof,
//! and the interpreter each trace.

use std::sync::Arc;

use num_integer::Integer;
use palisade_models::threads::Value;

use super::formula::Formula;

/// What a sum cannot take apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Atom {
    /// A variable of the state, by position.
    Variable(usize),
    /// A number for each location, looked up at this counter. It plays an auxiliary variable.
    Weight(usize, Arc<[Value]>),
    Binary(Operation, Arc<[Linear; 2]>),
    Choice(Arc<(Formula, Linear, Linear)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operation {
    Product,
    Quotient,
    Remainder,
}

/// A constant plus multiples of atoms, which are sorted and distinct.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Linear {
    pub(super) parts: Vec<(Atom, Value)>,
    pub(super) constant: Value,
}

/// Gives the expression to put for a variable, if any.
pub(super) type Replace<'a> = &'a dyn Fn(usize) -> Option<Linear>;

/// `location`, brought within the `count` that a process has.
pub(super) fn clamped(location: Value, count: usize) -> usize {
    location.clamp(0, count as Value - 1) as usize
}

impl Operation {
    pub(super) fn apply(self, left: Value, right: Value) -> Value {
        match self {
            Operation::Product => left.saturating_mul(right),
            Operation::Quotient => left.checked_div_euclid(right).unwrap_or(0),
            Operation::Remainder => left.checked_rem_euclid(right).unwrap_or(left),
        }
    }
}

impl Atom {
    pub(super) fn value(&self, point: &[Value]) -> Value {
        match self {
            Atom::Variable(variable) => point.get(*variable).copied().unwrap_or(0),
            Atom::Weight(counter, weights) => weights[clamped(point[*counter], weights.len())],
            Atom::Binary(operation, sides) => {
                operation.apply(sides[0].value(point), sides[1].value(point))
            }
            Atom::Choice(choice) if choice.0.holds(point) => choice.1.value(point),
            Atom::Choice(choice) => choice.2.value(point),
        }
    }

    fn replaced(&self, replace: Replace<'_>) -> Linear {
        match self {
            Atom::Variable(variable) => replace(*variable).unwrap_or_else(|| self.clone().into()),
            Atom::Weight(counter, weights) => {
                match replace(*counter).and_then(|at| at.as_constant()) {
                    Some(location) => weights[clamped(location, weights.len())].into(),
                    None => self.clone().into(),
                }
            }
            Atom::Binary(operation, sides) => {
                Linear::binary(*operation, sides[0].replaced(replace), sides[1].replaced(replace))
            }
            Atom::Choice(choice) => Linear::choice(
                choice.0.replaced(replace),
                choice.1.replaced(replace),
                choice.2.replaced(replace),
            ),
        }
    }
}

impl From<Value> for Linear {
    fn from(constant: Value) -> Linear {
        Linear { parts: Vec::new(), constant }
    }
}

impl From<Atom> for Linear {
    fn from(atom: Atom) -> Linear {
        Linear { parts: vec![(atom, 1)], constant: 0 }
    }
}

impl Linear {
    pub(super) fn variable(variable: usize) -> Linear {
        Atom::Variable(variable).into()
    }

    /// The sum of each expression times its factor.
    pub(super) fn sum<L: std::borrow::Borrow<Linear>>(
        summands: impl IntoIterator<Item = (L, Value)>,
    ) -> Linear {
        let mut sum = Linear::default();
        for (summand, factor) in summands {
            let Linear { parts, constant } = summand.borrow();
            sum.constant = sum.constant.saturating_add(constant.saturating_mul(factor));
            sum.parts
                .extend(parts.iter().map(|(atom, n)| (atom.clone(), n.saturating_mul(factor))));
        }
        sum.parts.sort_by(|a, b| a.0.cmp(&b.0));
        sum.parts.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = kept.1.saturating_add(next.1);
            }
            is_same
        });
        sum.parts.retain(|(_, factor)| *factor != 0);
        sum
    }

    pub(super) fn binary(operation: Operation, left: Linear, right: Linear) -> Linear {
        match (operation, left.as_constant(), right.as_constant()) {
            (_, Some(left), Some(right)) => operation.apply(left, right).into(),
            (Operation::Product, Some(factor), _) => right.times(factor),
            (Operation::Product, _, Some(factor)) => left.times(factor),
            _ => Atom::Binary(operation, Arc::new([left, right])).into(),
        }
    }

    pub(super) fn choice(test: Formula, then: Linear, otherwise: Linear) -> Linear {
        match test.as_constant() {
            Some(true) => then,
            Some(false) => otherwise,
            None => Atom::Choice(Arc::new((test, then, otherwise))).into(),
        }
    }

    pub(super) fn times(&self, factor: Value) -> Linear {
        Linear::sum([(self, factor)])
    }

    pub(super) fn minus(&self, other: &Linear) -> Linear {
        Linear::sum([(self, 1), (other, -1)])
    }

    pub(super) fn plus(mut self, constant: Value) -> Linear {
        self.constant = self.constant.saturating_add(constant);
        self
    }

    /// The same without its constant.
    pub(super) fn form(&self) -> Linear {
        Linear { parts: self.parts.clone(), constant: 0 }
    }

    /// What is at most 0 exactly when this is not.
    pub(super) fn opposite(&self) -> Linear {
        self.times(-1).plus(1)
    }

    /// What is at most 0 exactly when this is, with no common factor.
    pub(super) fn tightened(mut self) -> Linear {
        let factors = self.parts.iter().map(|(_, factor)| factor.saturating_abs());
        let divisor = factors.fold(0, |gcd: Value, factor| gcd.gcd(&factor));
        if divisor > 1 {
            self.parts.iter_mut().for_each(|(_, factor)| *factor /= divisor);
            self.constant = Integer::div_ceil(&self.constant, &divisor);
        }
        self
    }

    pub(super) fn as_constant(&self) -> Option<Value> {
        self.parts.is_empty().then_some(self.constant)
    }

    pub(super) fn value(&self, point: &[Value]) -> Value {
        self.parts.iter().fold(self.constant, |sum, (atom, factor)| match factor {
            1 => sum.saturating_add(atom.value(point)),
            -1 => sum.saturating_sub(atom.value(point)),
            _ => sum.saturating_add(atom.value(point).saturating_mul(*factor)),
        })
    }

    pub(super) fn replaced(&self, replace: Replace<'_>) -> Linear {
        let parts = self.parts.iter().map(|(atom, factor)| (atom.replaced(replace), *factor));
        Linear::sum(parts).plus(self.constant)
    }

    /// Shows `see` each atom, however deep it lies.
    pub(super) fn each_atom(&self, see: &mut dyn FnMut(&Atom)) {
        for (atom, _) in &self.parts {
            see(atom);
            match atom {
                Atom::Variable(_) | Atom::Weight(..) => {}
                Atom::Binary(_, sides) => sides.iter().for_each(|side| side.each_atom(see)),
                Atom::Choice(choice) => {
                    choice.0.each_literal(&mut |literal| literal.each_atom(see));
                    choice.1.each_atom(see);
                    choice.2.each_atom(see);
                }
            }
        }
    }

    /// The variables that it mentions, perhaps more than once.
    pub(super) fn variables(&self) -> Vec<usize> {
        let mut found = Vec::new();
        self.each_atom(&mut |atom| {
            if let Atom::Variable(variable) | Atom::Weight(variable, _) = atom {
                found.push(*variable);
            }
        });
        found
    }
}
