//! Assertions about one ghost variable, and the claims that relate them.

use std::ops::Mul;

use super::value::Text;
use super::{Bool, Fits};

/// What [`Declared::own`](super::Declared::own) gives, or a formula. `*` is the separating conjunction.
#[derive(Clone, Debug)]
pub struct Assertion(pub(super) String);

impl<T: Fits<Bool>> From<T> for Assertion {
    fn from(formula: T) -> Assertion {
        Assertion(formula.text())
    }
}

impl<Right: Into<Assertion>> Mul<Right> for Assertion {
    type Output = Assertion;

    fn mul(self, right: Right) -> Assertion {
        Assertion(format!("{} ** {}", self.0, right.into().0))
    }
}

impl Assertion {
    /// That this holds of what can be copied.
    pub fn known(self) -> Assertion {
        Assertion(format!("known({})", self.0))
    }

    /// `self |- conclusion`.
    pub fn entails(self, conclusion: impl Into<Assertion>) -> Claim {
        self.claim("|-", conclusion.into())
    }

    /// `self |=> conclusion`, for which every frame must stay valid.
    pub fn moves_to(self, conclusion: impl Into<Assertion>) -> Claim {
        self.claim("|=>", conclusion.into())
    }

    fn claim(self, arrow: &str, conclusion: Assertion) -> Claim {
        Claim { condition: true.text(), text: format!("{} {arrow} {}", self.0, conclusion.0) }
    }
}

/// An entailment or a ghost move, for [`Declared::prove`](super::Declared::prove).
#[derive(Clone, Debug)]
pub struct Claim {
    pub(super) condition: String,
    pub(super) text: String,
}

impl Claim {
    /// The same claim, only of the values of which `condition` holds.
    pub fn given(self, condition: Bool) -> Claim {
        let condition = match self.condition == true.text() {
            true => condition.text(),
            false => format!("{} && {}", self.condition, condition.text()),
        };
        Claim { condition, ..self }
    }
}
