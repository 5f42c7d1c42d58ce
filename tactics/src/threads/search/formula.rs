//! Formulas in negation normal form, whose literals are all inequalities.

use palisade_models::threads::Value;

use super::linear::{Atom, Linear, Replace};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Formula {
    /// The expression is at most 0.
    Literal(Linear),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Formula {
        if truth { Formula::All(Vec::new()) } else { Formula::Any(Vec::new()) }
    }
}

impl Formula {
    /// `expression <= 0`
    pub(super) fn literal(expression: Linear) -> Formula {
        match expression.as_constant() {
            Some(constant) => (constant <= 0).into(),
            None => Formula::Literal(expression.tightened()),
        }
    }

    /// `expression == 0`
    pub(super) fn zero(expression: Linear) -> Formula {
        Formula::all([Formula::literal(expression.times(-1)), Formula::literal(expression)])
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Formula::All(inner) => flat.extend(inner),
                _ if part.as_constant().is_some() => return part,
                _ => flat.push(part),
            }
        }
        <[Formula; 1]>::try_from(flat).map_or_else(Formula::All, |[only]| only)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Formula::Any(inner) => flat.extend(inner),
                _ if part.as_constant().is_some() => return part,
                _ => flat.push(part),
            }
        }
        <[Formula; 1]>::try_from(flat).map_or_else(Formula::Any, |[only]| only)
    }

    pub(super) fn negated(&self) -> Formula {
        match self {
            Formula::Literal(literal) => Formula::Literal(literal.opposite()),
            Formula::All(parts) => Formula::Any(parts.iter().map(Formula::negated).collect()),
            Formula::Any(parts) => Formula::All(parts.iter().map(Formula::negated).collect()),
        }
    }

    pub(super) fn as_constant(&self) -> Option<bool> {
        match self {
            Formula::All(parts) if parts.is_empty() => Some(true),
            Formula::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    pub(super) fn holds(&self, point: &[Value]) -> bool {
        match self {
            Formula::Literal(literal) => literal.value(point) <= 0,
            Formula::All(parts) => parts.iter().all(|part| part.holds(point)),
            Formula::Any(parts) => parts.iter().any(|part| part.holds(point)),
        }
    }

    pub(super) fn replaced(&self, replace: Replace<'_>) -> Formula {
        match self {
            Formula::Literal(literal) => Formula::literal(literal.replaced(replace)),
            Formula::All(parts) => Formula::all(parts.iter().map(|part| part.replaced(replace))),
            Formula::Any(parts) => Formula::any(parts.iter().map(|part| part.replaced(replace))),
        }
    }

    pub(super) fn each_literal(&self, see: &mut dyn FnMut(&Linear)) {
        match self {
            Formula::Literal(literal) => see(literal),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().for_each(|part| part.each_literal(see))
            }
        }
    }

    /// The formulas of which it is the conjunction.
    pub(super) fn parts(&self) -> &[Formula] {
        if let Formula::All(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The literals that it implies on its face.
    pub(super) fn conjuncts(&self) -> impl Iterator<Item = &Linear> {
        self.parts().iter().filter_map(|part| match part {
            Formula::Literal(literal) => Some(literal),
            _ => None,
        })
    }

    /// Adds literals without choices that hold at `point` and together imply the formula.
    pub(super) fn implicant(&self, point: &[Value], found: &mut Vec<Linear>) {
        match self {
            Formula::Literal(literal) => {
                let literal = decided(literal, point, found).tightened();
                if !literal.parts.is_empty() && !found.contains(&literal) {
                    found.push(literal);
                }
            }
            Formula::All(parts) => parts.iter().for_each(|part| part.implicant(point, found)),
            Formula::Any(parts) => {
                let reason = parts.iter().find(|part| part.holds(point));
                reason.into_iter().for_each(|part| part.implicant(point, found));
            }
        }
    }
}

/// `expression` with each choice made as at `point`. The reasons are added to `found`.
fn decided(expression: &Linear, point: &[Value], found: &mut Vec<Linear>) -> Linear {
    let parts = expression.parts.iter().map(|(atom, factor)| {
        let part = match atom {
            Atom::Choice(choice) if choice.0.holds(point) => {
                choice.0.implicant(point, found);
                decided(&choice.1, point, found)
            }
            Atom::Choice(choice) => {
                choice.0.negated().implicant(point, found);
                decided(&choice.2, point, found)
            }
            _ => atom.clone().into(),
        };
        (part, *factor)
    });
    Linear::sum(parts).plus(expression.constant)
}
