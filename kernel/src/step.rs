//! Steps and sequents: the plain data that proofs are made of.

use serde::{Deserialize, Serialize};

use crate::Term;
use crate::gps::GpsRule;
use crate::lrg::LrgRule;
use crate::pure::PureRule;
use crate::separation::SeparationRule;
use crate::threads::ThreadsRule;

/// A rule of inference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rule {
    /// A rule of every logic.
    Pure(PureRule),
    /// A rule of every separation logic.
    Separation(SeparationRule),
    /// A rule of GPS+.
    Gps(GpsRule),
    /// A rule for fixed threads.
    Threads(ThreadsRule),
    /// A rule of local rely-guarantee.
    Lrg(LrgRule),
}

/// A rule, with the terms that its premises do not determine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The rule to apply.
    pub rule: Rule,
    /// Its terms, as the rule's documentation lists them.
    pub terms: Vec<Term>,
}

impl Step {
    /// A step of `rule` on `terms`.
    pub fn new(rule: impl Into<Rule>, terms: impl Into<Vec<Term>>) -> Step {
        Step { rule: rule.into(), terms: terms.into() }
    }
}

/// Says that, for all values of the free variables, the assumptions imply the conclusion.
///
/// Anyone can write one down. Only a [`Theorem`](crate::Theorem) vouches for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequent {
    /// Formulas or claims. The kernel keeps them sorted and distinct.
    pub assumptions: Vec<Term>,
    /// A formula or a claim.
    pub conclusion: Term,
}

impl From<PureRule> for Rule {
    fn from(rule: PureRule) -> Rule {
        Rule::Pure(rule)
    }
}

impl From<SeparationRule> for Rule {
    fn from(rule: SeparationRule) -> Rule {
        Rule::Separation(rule)
    }
}

impl From<GpsRule> for Rule {
    fn from(rule: GpsRule) -> Rule {
        Rule::Gps(rule)
    }
}

impl From<LrgRule> for Rule {
    fn from(rule: LrgRule) -> Rule {
        Rule::Lrg(rule)
    }
}
