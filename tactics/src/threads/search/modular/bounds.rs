//! Boxes of intervals: the predicates from which assertions and transitions are made.

use std::iter::zip;

use num_integer::Integer;
use palisade_models::threads::Value;

use super::super::formula::Formula;
use super::super::is_moderate;
use super::super::linear::{Atom, Linear, Operation};
use super::super::machine::Machine;

/// The integers from `low` to `high`. An end that is not moderate stands for infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Interval {
    low: Value,
    high: Value,
}

impl Interval {
    pub(super) const ALL: Interval = Interval { low: -Value::MAX, high: Value::MAX };

    fn new(low: Value, high: Value) -> Interval {
        let or = |end, infinity| if is_moderate(end) { end } else { infinity };
        Interval { low: or(low, Interval::ALL.low), high: or(high, Interval::ALL.high) }
    }

    fn plus(self, other: Interval) -> Interval {
        Interval::new(self.low.saturating_add(other.low), self.high.saturating_add(other.high))
    }

    fn times(self, other: Interval) -> Interval {
        let ends =
            [self.low, self.high].map(|a| [other.low, other.high].map(|b| a.saturating_mul(b)));
        let [[a, b], [c, d]] = ends;
        Interval::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn touches(self, other: Interval) -> bool {
        self.low.max(other.low).saturating_sub(1) <= self.high.min(other.high)
    }

    /// Says that `variable` lies in the interval.
    pub(super) fn formula(self, variable: usize) -> Formula {
        let variable = Linear::variable(variable);
        let above = is_moderate(self.low).then(|| variable.times(-1).plus(self.low));
        let below = is_moderate(self.high).then(|| variable.plus(-self.high));
        Formula::all(above.into_iter().chain(below).map(Formula::literal))
    }
}

/// An interval for each variable. None is empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bounds(pub(super) Vec<Interval>);

impl Bounds {
    pub(super) fn includes(&self, other: &Bounds) -> bool {
        zip(&self.0, &other.0).all(|(a, b)| a.low <= b.low && b.high <= a.high)
    }

    pub(super) fn meet(&self, other: &Bounds) -> Option<Bounds> {
        let both = |(a, b): (&Interval, &Interval)| {
            let (low, high) = (a.low.max(b.low), a.high.min(b.high));
            (low <= high).then_some(Interval { low, high })
        };
        zip(&self.0, &other.0).map(both).collect::<Option<_>>().map(Bounds)
    }

    pub(super) fn hull(&self, other: &Bounds) -> Bounds {
        Bounds(zip(&self.0, &other.0).map(|(a, b)| a.hull(*b)).collect())
    }

    /// Whether the two together make a box.
    pub(super) fn adjoins(&self, other: &Bounds) -> bool {
        let mut differences = zip(&self.0, &other.0).filter(|(a, b)| a != b);
        differences.next().is_none_or(|(a, b)| a.touches(*b)) && differences.next().is_none()
    }

    /// The hull, with each end that `other` moves pushed on to a threshold or to infinity.
    pub(super) fn widened(&self, other: &Bounds, machine: &Machine) -> Bounds {
        let end = |old: Value, new: Value| match new > old {
            true => machine.threshold_from(new).unwrap_or(Value::MAX),
            false => old,
        };
        let widen = |(a, b): (&Interval, &Interval)| Interval {
            low: -end(-a.low, -b.low),
            high: end(a.high, b.high),
        };
        Bounds(zip(&self.0, &other.0).map(widen).collect())
    }

    pub(super) fn range(&self, expression: &Linear) -> Interval {
        let exactly = |value| Interval::new(value, value);
        expression.parts.iter().fold(exactly(expression.constant), |sum, (atom, factor)| {
            sum.plus(self.range_of(atom).times(exactly(*factor)))
        })
    }

    fn range_of(&self, atom: &Atom) -> Interval {
        match atom {
            Atom::Variable(variable) => self.0[*variable],
            Atom::Weight(..) => Interval::ALL,
            Atom::Choice(choice) => self.range(&choice.1).hull(self.range(&choice.2)),
            Atom::Binary(operation, sides) => match (operation, self.range(&sides[1])) {
                (Operation::Remainder, divisor) if divisor.low > 0 && sides[1].parts.is_empty() => {
                    Interval::new(0, divisor.high - 1)
                }
                _ => Interval::ALL,
            },
        }
    }

    /// Boxes that hold all of this one that satisfies `formula`. Past `most` they become one.
    pub(super) fn satisfying(self, formula: &Formula, most: usize) -> Vec<Bounds> {
        let merged = |all: Vec<Bounds>| match all.len() > most {
            true => Vec::from_iter(all.into_iter().reduce(|a, b| a.hull(&b))),
            false => all,
        };
        match formula {
            Formula::Literal(literal) => Vec::from_iter(self.at_most_zero(literal)),
            Formula::Any(parts) => {
                merged(parts.iter().flat_map(|part| self.clone().satisfying(part, most)).collect())
            }
            Formula::All(parts) => parts.iter().fold(vec![self], |all, part| {
                merged(all.into_iter().flat_map(|bounds| bounds.satisfying(part, most)).collect())
            }),
        }
    }

    fn at_most_zero(mut self, literal: &Linear) -> Option<Bounds> {
        for (index, (atom, factor)) in literal.parts.iter().enumerate() {
            let mut rest = literal.clone();
            rest.parts.remove(index);
            let least = self.range(&rest).low;
            if let (Atom::Variable(variable), true) = (atom, is_moderate(least)) {
                let own = &mut self.0[*variable];
                match *factor > 0 {
                    true => own.high = own.high.min(Integer::div_floor(&-least, factor)),
                    false => own.low = own.low.max(Integer::div_ceil(&-least, factor)),
                }
                (own.low <= own.high).then_some(())?;
            }
        }
        (self.range(literal).low <= 0).then_some(self)
    }
}
