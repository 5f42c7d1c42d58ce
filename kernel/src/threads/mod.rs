//! Rely-guarantee (Jones) over a set of threads that is fixed at the start, under any memory model.
//!
//! A claim is read as a [`Specification`]. Its [`Model`] translates the threads of its [`Program`]
//! into a [`System`] of guarded commands, and that translation *is* the model's semantics. One rule
//! proves a system correct from an [`Outline`], perhaps with a [`History`], and another erases
//! auxiliary variables. For any number of copies of a thread, a [`Census`] takes the place of the
//! system, and an [`Invariant`] that of the outline.

mod auxiliary;
mod crowd;
pub mod graph;
mod history;
mod instruction;
mod op;
mod program;
mod rely_guarantee;
mod sc;
mod specification;
mod symmetry;
mod system;
pub mod timestamps;

use serde::{Deserialize, Serialize};

pub use self::crowd::{Census, Crowd, MEMBERS, Member, Tally};
pub use self::history::History;
pub use self::op::{Access, Kind, Model, Role, Statement, ThreadsOp};
pub use self::program::{Point, Program, Thread};
pub use self::rely_guarantee::{Condition, Outline, Premise, ProcessOutline};
pub use self::specification::{Declared, Group, Specification};
pub use self::symmetry::{Invariant, View};
pub use self::system::{Command, Process, Substitution, System, choice, primed, substituted};
use crate::inference::Inference;
use crate::{Result, Rule, Term};

/// The rules for fixed threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ThreadsRule {
    /// Terms: a claim, then [`Outline::terms`]. From [`System::premises`], gives the claim.
    RelyGuarantee,
    /// From a claim, gives the same of the program without its auxiliary variables.
    Erase,
    /// As `RelyGuarantee`, for the system of [`Specification::recorded`].
    History,
    /// Terms: a claim, then lemmas. From [`Invariant::premises`], gives the claim.
    Symmetry,
}

impl ThreadsRule {
    pub(crate) fn apply(self, step: &Inference<'_>) -> Result<Term> {
        match self {
            ThreadsRule::RelyGuarantee => rely_guarantee::rely_guarantee(step),
            ThreadsRule::Erase => auxiliary::erase(step),
            ThreadsRule::History => history::with_history(step),
            ThreadsRule::Symmetry => symmetry::symmetry(step),
        }
    }
}

impl From<ThreadsRule> for Rule {
    fn from(rule: ThreadsRule) -> Rule {
        Rule::Threads(rule)
    }
}
