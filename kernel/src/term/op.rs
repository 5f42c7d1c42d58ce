//! The operators from which terms are built.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::gps::GpsOp;
use crate::lrg::LrgOp;
use crate::threads::ThreadsOp;
use crate::{Integer, Sort};

/// The name of a symbol or a variable.
pub type Name = Rc<str>;

/// A free variable. In a theorem it stands for any value of its sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Variable {
    /// Freshness is quickest to check when newer variables have higher numbers.
    pub number: u32,
    /// What to call it.
    pub name: Name,
    /// Data or `Pred`.
    pub sort: Sort,
}

/// A name with a signature. It means nothing until a theory declares it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Symbol {
    /// What to call it.
    pub name: Name,
    /// The sorts of its arguments: data or `Pred`.
    pub params: Rc<[Sort]>,
    /// The sort of its applications.
    pub sort: Sort,
}

/// What a binder binds. The hint is for printing only: binders that differ in it are equal.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
pub struct Binder {
    /// A name to print the variable under.
    pub hint: Name,
    /// Data or `Pred`.
    pub sort: Sort,
}

impl PartialEq for Binder {
    fn eq(&self, other: &Binder) -> bool {
        self.sort == other.sort
    }
}

impl Hash for Binder {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sort.hash(state);
    }
}

/// The head of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Op {
    /// A free variable.
    Variable(Variable),
    /// A bound variable, by the number of binders between it and its own.
    Bound(u32, Sort),
    /// The only binder. Over an integer, with data inside, it is a map.
    Bind(Binder),
    /// A symbol applied to its arguments.
    Named(Symbol),

    /// `true` or `false`.
    Bool(bool),
    /// The negation of a pure formula.
    Not,
    /// The conjunction of two or more formulas, assertions or claims.
    And,
    /// The disjunction of two or more formulas, assertions or claims.
    Or,
    /// Implication. Before an assertion, the premise must be pure.
    Implies,
    /// `if c { a } else { b }`, on data or assertions.
    If,
    /// Universal quantification of a `Bind`. Only a claim may quantify over `Pred`.
    Forall,
    /// Existential quantification of a `Bind` over data.
    Exists,
    /// Equality of data.
    Eq,

    /// An integer literal.
    Int(Integer),
    /// `a < b`.
    Lt,
    /// `a <= b`.
    Le,
    /// The sum of two or more integers.
    Add,
    /// `a - b`.
    Sub,
    /// `a * b`.
    Mul,
    /// The Euclidean quotient of integers, or the exact one of rationals.
    Div,
    /// The Euclidean remainder, which is never negative, except that `a % 0` is `a`.
    Rem,
    /// The lesser of two integers.
    Min,
    /// The greater of two integers.
    Max,

    /// A tuple of data.
    Tuple,
    /// A field of a tuple, counted from 0.
    Field(u32),
    /// The value of a map at a key.
    Apply,

    /// The unit of `**`.
    Emp,
    /// `**`. It is a multiset: read it with [`Term::conjuncts`](crate::Term::conjuncts).
    Star,
    /// `Each(low, high, Bind)`: the `**` of the body at each integer from `low` to `high - 1`.
    Each,
    /// `address |-> value`.
    PointsTo,
    /// The claim `P |- Q`.
    Entails,

    /// An operator of GPS+.
    Gps(GpsOp),
    /// An operator of the logic of fixed threads.
    Threads(ThreadsOp),
    /// An operator of local rely-guarantee.
    Lrg(LrgOp),

    /// `a & b`, in two's complement.
    BitAnd,
    /// `a | b`.
    BitOr,
    /// `a ^ b`.
    BitXor,
    /// `a << b`, which is `a * 2^b`. Nothing is said of a negative `b`.
    ShiftLeft,
    /// `a >> b`, which is `a / 2^b`. Nothing is said of a negative `b`.
    ShiftRight,

    /// An integer as a rational. Comparisons, `+`, `-`, `*`, `min` and `max` take two of one sort.
    Rational,
}
