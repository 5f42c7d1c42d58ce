//! From the search's formulas back to terms, in the form that a person would write them.

use fixedbitset::FixedBitSet;
use palisade_kernel::{Op, Result, Term};
use palisade_models::threads::Value;

use super::formula::Formula;
use super::linear::{Atom, Linear, Operation};

/// Writes formulas over these variables.
#[derive(Clone, Copy)]
pub(super) struct Writer<'a>(pub(super) &'a [Term]);

impl Writer<'_> {
    pub(super) fn formula(self, formula: &Formula) -> Result<Term> {
        match formula {
            Formula::Literal(literal) => self.comparison(Op::Le, literal),
            Formula::All(parts) => Term::and(self.paired(parts, |literal| literal.clone(), Ok)?),
            Formula::Any(parts) => {
                Term::or(self.paired(parts, Linear::opposite, |equation| equation.negated())?)
            }
        }
    }

    /// The terms for `parts`. Two neighbours whose `sides` make an equation are `merged` into one.
    fn paired(
        self,
        mut parts: &[Formula],
        side: impl Fn(&Linear) -> Linear,
        merged: impl Fn(Term) -> Result<Term>,
    ) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        loop {
            parts = match parts {
                [] => return Ok(terms),
                [Formula::Literal(a), Formula::Literal(b), rest @ ..]
                    if side(a) == side(b).times(-1) =>
                {
                    let zero = side(a);
                    let sign = zero.parts.first().map_or(1, |(_, factor)| factor.signum());
                    terms.push(merged(self.comparison(Op::Eq, &zero.times(sign))?)?);
                    rest
                }
                [first, rest @ ..] => {
                    terms.push(self.formula(first)?);
                    rest
                }
            }
        }
    }

    /// `expression op 0`, with no minus signs before atoms.
    fn comparison(self, op: Op, expression: &Linear) -> Result<Term> {
        let [mut left, mut right] = [1, -1].map(|sign| {
            let mut side = expression.times(sign).form();
            side.parts.retain(|(_, factor)| *factor > 0);
            side
        });
        match expression.constant {
            1 if op == Op::Le && !left.parts.is_empty() && !right.parts.is_empty() => {
                return Term::of(Op::Lt, [&self.linear(&left)?, &self.linear(&right)?]);
            }
            constant if left.parts.is_empty() || (constant > 0 && !right.parts.is_empty()) => {
                left.constant = constant
            }
            constant => right.constant = constant.saturating_neg(),
        }
        Term::of(op, [&self.linear(&left)?, &self.linear(&right)?])
    }

    fn linear(self, expression: &Linear) -> Result<Term> {
        let mut summands = Vec::new();
        for (atom, factor) in &expression.parts {
            summands.push(match factor {
                1 => self.atom(atom)?,
                _ => Term::of(Op::Mul, [&Term::int(*factor)?, &self.atom(atom)?])?,
            });
        }
        if expression.constant != 0 || summands.is_empty() {
            summands.push(Term::int(expression.constant)?);
        }
        <[Term; 1]>::try_from(summands).map_or_else(|all| Term::new(Op::Add, all), |[one]| Ok(one))
    }

    /// Says that `atom` lies between the least and the greatest of `values`.
    pub(super) fn range(self, atom: &Atom, values: &[Value]) -> Result<[Term; 2]> {
        let atom = self.atom(atom)?;
        let low = Term::int(values.iter().min().copied().unwrap_or(0))?;
        let high = Term::int(values.iter().max().copied().unwrap_or(0))?;
        Ok([Term::of(Op::Le, [&low, &atom])?, Term::of(Op::Le, [&atom, &high])?])
    }

    fn atom(self, atom: &Atom) -> Result<Term> {
        match atom {
            Atom::Variable(variable) => Ok(self.0[*variable].clone()),
            Atom::Weight(counter, weights) => self.weight(&self.0[*counter], weights),
            Atom::Binary(operation, sides) => {
                let op = match operation {
                    Operation::Product => Op::Mul,
                    Operation::Quotient => Op::Div,
                    Operation::Remainder => Op::Rem,
                };
                Term::of(op, [&self.linear(&sides[0])?, &self.linear(&sides[1])?])
            }
            Atom::Choice(choice) => Term::of(
                Op::If,
                [&self.formula(&choice.0)?, &self.linear(&choice.1)?, &self.linear(&choice.2)?],
            ),
        }
    }

    fn weight(self, counter: &Term, weights: &[Value]) -> Result<Term> {
        let mut term = Term::int(weights.last().copied().unwrap_or(0))?;
        for (location, pair) in weights.windows(2).enumerate().rev().filter(|(_, w)| w[0] != w[1]) {
            let test = Term::of(Op::Le, [counter, &Term::int(location)?])?;
            term = Term::of(Op::If, [&test, &Term::int(pair[0])?, &term])?;
        }
        Ok(term)
    }
}

/// Says that `counter` is among `locations`. A value past either end counts as that end.
pub(super) fn among(counter: usize, locations: &FixedBitSet) -> Formula {
    let (counter, last) = (Linear::variable(counter), locations.len() - 1);
    let starts = locations.ones().filter(|at| *at == 0 || !locations[at - 1]);
    let ends = locations.ones().filter(|at| !locations[at + 1]);
    Formula::any(starts.zip(ends).map(|(low, high)| {
        let above = (low > 0).then(|| counter.times(-1).plus(low as Value));
        let below = (high < last).then(|| counter.clone().plus(-(high as Value)));
        Formula::all(above.into_iter().chain(below).map(Formula::literal))
    }))
}
