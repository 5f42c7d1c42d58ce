//! Upper bounds on a few variables, on their negations, and on their sums and differences.

use std::collections::BTreeSet;

use palisade_models::threads::Value;

use super::super::formula::Formula;
use super::super::is_moderate;
use super::super::linear::{Linear, Replace};

pub(super) const UNBOUNDED: Value = Value::MAX;

/// `±x`, and then `±x ± y`, for all of `variables`.
pub(super) fn directions(variables: &BTreeSet<usize>) -> Vec<Linear> {
    let signed = |variable: &usize| [1, -1].map(|sign| Linear::variable(*variable).times(sign));
    let mut all = Vec::from_iter(variables.iter().flat_map(signed));
    for first in variables {
        for second in variables.range(first + 1..).flat_map(signed) {
            all.extend(signed(first).map(|first| Linear::sum([(&first, 1), (&second, 1)])));
        }
    }
    all
}

/// A bound in each of some directions.
#[derive(Clone)]
pub(super) struct Octagon<'d> {
    directions: &'d [Linear],
    bounds: Vec<Value>,
}

impl<'d> Octagon<'d> {
    /// The one that just has `point`.
    pub(super) fn at(directions: &'d [Linear], point: &[Value]) -> Self {
        Octagon { directions, bounds: directions.iter().map(|it| it.value(point)).collect() }
    }

    pub(super) fn formula(&self) -> Formula {
        let finite =
            self.directions.iter().zip(&self.bounds).filter(|(_, bound)| is_moderate(**bound));
        Formula::all(
            finite.map(|(direction, bound)| Formula::literal(direction.clone().plus(-bound))),
        )
    }

    /// Raises each bound that `other` passes to what `raised` makes of that, and says if there was one.
    pub(super) fn include(&mut self, other: &Octagon<'_>, raised: impl Fn(Value) -> Value) -> bool {
        let passed =
            self.bounds.iter_mut().zip(&other.bounds).filter(|(own, theirs)| **own < **theirs);
        passed.map(|(own, theirs)| *own = raised(*theirs)).count() > 0
    }

    /// The bounds once each variable has taken its `new` value.
    pub(super) fn after(&self, new: Replace<'_>) -> Self {
        let bounds = self.directions.iter().map(|direction| self.most(&direction.replaced(new)));
        Octagon { directions: self.directions, bounds: bounds.collect() }
    }

    /// Bounds on the part of it that satisfies `formula`, unless there is plainly none.
    pub(super) fn satisfying(&self, formula: &Formula) -> Option<Self> {
        match formula {
            Formula::Literal(literal) if self.most(&literal.times(-1)) < 0 => None,
            Formula::Literal(literal) => {
                let mut part = self.clone();
                if let Some(at) = self.directions.iter().position(|it| it.parts == literal.parts) {
                    part.bounds[at] = part.bounds[at].min(-literal.constant);
                }
                Some(part)
            }
            Formula::All(parts) => {
                parts.iter().try_fold(self.clone(), |rest, part| rest.satisfying(part))
            }
            Formula::Any(parts) => {
                parts.iter().filter_map(|part| self.satisfying(part)).reduce(|mut all, one| {
                    all.include(&one, |bound| bound);
                    all
                })
            }
        }
    }

    /// An upper bound on `expression`, which is taken apart into directions, pairs before single ones.
    fn most(&self, expression: &Linear) -> Value {
        let (mut rest, mut total) = (expression.form(), expression.constant);
        for (direction, bound) in
            self.directions.iter().zip(&self.bounds).rev().filter(|it| is_moderate(*it.1))
        {
            let share = |(atom, sign): &(_, Value)| {
                rest.parts.iter().find(|it| it.0 == *atom).map_or(0, |it| it.1 * sign)
            };
            if let Some(times @ 1..) = direction.parts.iter().map(share).min() {
                rest = Linear::sum([(&rest, 1), (direction, -times)]);
                total = total.saturating_add(bound.saturating_mul(times));
            }
        }
        if rest.parts.is_empty() && is_moderate(total) { total } else { UNBOUNDED }
    }
}
