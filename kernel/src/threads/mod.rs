//! Rely-guarantee (Jones) over a fixed set of threads, under any memory model.
//!
//! A claim is read as a [`Specification`]. Its [`Model`] translates the threads of its [`Program`]
//! into a [`System`] of guarded commands, and that translation *is* the model's semantics. One rule
//! proves a system correct from an [`Outline`], and another erases auxiliary variables.

mod auxiliary;
pub mod graph;
mod instruction;
mod op;
mod program;
mod rely_guarantee;
mod sc;
mod specification;
mod system;
pub mod timestamps;

use serde::{Deserialize, Serialize};

pub use self::op::{Access, Kind, Model, Role, Statement, ThreadsOp};
pub use self::program::{Point, Program, Thread};
pub use self::rely_guarantee::{Condition, Outline, Premise, ProcessOutline};
pub use self::specification::{Declared, Group, Specification};
pub use self::system::{Command, Process, Substitution, System, primed, substituted};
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
}

impl ThreadsRule {
    pub(crate) fn apply(self, step: &Inference<'_>) -> Result<Term> {
        match self {
            ThreadsRule::RelyGuarantee => rely_guarantee::rely_guarantee(step),
            ThreadsRule::Erase => auxiliary::erase(step),
        }
    }
}

impl From<ThreadsRule> for Rule {
    fn from(rule: ThreadsRule) -> Rule {
        Rule::Threads(rule)
    }
}
