//! The sorts of terms, and the order between them.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::limits;

/// What kind of thing a term denotes.
///
/// A `Bool` may stand wherever an assertion or a claim may, and a `Pred` wherever an `Assertion`
/// may. Claims never occur inside assertions, so no assertion can speak of its own proof.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sort {
    /// A pure formula.
    Bool,
    /// An unbounded integer. Addresses are integers.
    Int,
    /// The name of a ghost variable.
    Ghost,
    /// A tuple of data.
    Tuple(Rc<[Sort]>),
    /// A term under a binder. From `Int` to data, it is a map and is itself data. From numbers to
    /// `Pred`, it is a family of assertions, and may be a parameter as a `Pred` may.
    Function(Rc<Sort>, Rc<Sort>),
    /// A normal assertion: one with no `shareable`, `pending`, `arriving` or `latest` inside.
    Pred,
    /// Any assertion.
    Assertion,
    /// A judgement about assertions or programs, or a formula that has one inside.
    Claim,
    /// A protocol with its arguments.
    Protocol,
    /// A protocol state with its arguments.
    State,
    /// An escrow with its arguments.
    Escrow,
    /// An element of a ghost PCM, tagged with that PCM.
    Element,
    /// Code that has no effects.
    Operand,
    /// The text of a GPS+ program.
    Code,
    /// The values of the program variables in scope.
    Scope,
    /// Code together with the values that it runs on.
    Program,
    /// A statement of a program with fixed threads.
    Statement,
    /// Such a program, with its precondition and postcondition.
    Threads,
    /// A set of pairs of states, in local rely-guarantee. A pure formula is all of them or none.
    Action,
    /// An integer that may depend on program variables.
    Expression,
    /// A formula that may depend on program variables.
    Guard,
    /// The text of a program of local rely-guarantee.
    Command,
    /// A rational number.
    Rat,
    /// The name of one life of an atomic location.
    Life,
    /// The `*` of a program with fixed threads. It is no datum, so nothing can be said to equal it.
    Choice,
}

impl Sort {
    /// The maps from integers to `values`.
    pub fn map(values: Sort) -> Sort {
        Sort::Function(Rc::new(Sort::Int), Rc::new(values))
    }

    /// The families of normal assertions, with one for each of `keys`.
    pub fn family(keys: Sort) -> Sort {
        Sort::Function(Rc::new(keys), Rc::new(Sort::Pred))
    }

    /// Whether a term of this sort may stand where `wanted` is expected.
    pub fn fits(&self, wanted: &Sort) -> bool {
        use Sort::{Action, Assertion, Bool, Claim, Code, Operand, Pred};
        self == wanted
            || matches!((self, wanted), (Sort::Function(key, value), Sort::Function(same, _))
                if key == same && **value == Bool && wanted.is_family())
            || matches!(
                (self, wanted),
                (Bool, Pred | Assertion | Claim | Action) | (Pred, Assertion) | (Operand, Code)
            )
    }

    /// Whether values of this sort can be compared by `==`.
    pub fn is_data(&self) -> bool {
        match self {
            Sort::Bool | Sort::Int | Sort::Ghost | Sort::Rat | Sort::Life => true,
            Sort::Tuple(fields) => fields.iter().all(Sort::is_data),
            Sort::Function(key, value) => **key == Sort::Int && value.is_data(),
            _ => false,
        }
    }

    /// Whether this is `Int` or `Rat`.
    pub fn is_number(&self) -> bool {
        matches!(self, Sort::Int | Sort::Rat)
    }

    /// Whether a variable or a parameter may have this sort.
    pub(crate) fn is_parameter(&self) -> bool {
        self.is_small() && (self.is_data() || *self == Sort::Pred || self.is_family())
    }

    /// Whether this is the sort of maps to normal assertions.
    fn is_family(&self) -> bool {
        matches!(self, Sort::Function(key, value) if key.is_number() && **value == Sort::Pred)
    }

    /// Whether the sort is within [`limits::SORT_SIZE`], so that walking it is cheap.
    pub(crate) fn is_small(&self) -> bool {
        self.leaves_of(limits::SORT_SIZE).is_some()
    }

    /// What is left of `budget` after one unit for each constructor.
    fn leaves_of(&self, budget: usize) -> Option<usize> {
        let budget = budget.checked_sub(1)?;
        match self {
            Sort::Tuple(fields) => {
                fields.iter().try_fold(budget, |left, sort| sort.leaves_of(left))
            }
            Sort::Function(key, value) => value.leaves_of(key.leaves_of(budget)?),
            _ => Some(budget),
        }
    }

    /// The least sort that both fit.
    pub(crate) fn join(&self, other: &Sort) -> Option<Sort> {
        if self.fits(other) { Some(other.clone()) } else { other.fits(self).then(|| self.clone()) }
    }
}
