//! Why an archive is not accepted.

use crate::{Error, Name};

/// What is wrong with an archive, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The text is not an archive of this version.
    #[error("line {line}: {message}")]
    Syntax {
        /// Where reading stopped, counted from 1.
        line: usize,
        /// Why, and in which term or step.
        message: String,
    },
    /// The entry at this position in the table is not a term.
    #[error("term {0}: {1}")]
    Term(usize, Fault),
    /// The step at this position cannot be taken.
    #[error("step {0}: {1}")]
    Step(usize, Fault),
}

/// What is wrong with one term or step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the message of each variant says what it means")]
pub enum Fault {
    #[error("there is no earlier term {0}")]
    NoTerm(usize),
    #[error("there is no earlier step {0} that applies a rule")]
    NoPremise(usize),
    #[error("there is already a theorem named `{0}`")]
    NamedTwice(Name),
    #[error("theorem `{0}` rests on an assumption")]
    Assumption(Name),
    #[error("theorem `{0}` has a free variable")]
    FreeVariable(Name),
    #[error(transparent)]
    Kernel(#[from] Error),
}

impl Failure {
    /// Whether the archive is well formed and a step does not follow, as against being unusable.
    pub fn is_refusal(&self) -> bool {
        match self {
            Failure::Syntax { .. } | Failure::Term(..) => false,
            Failure::Step(_, fault) => !matches!(
                fault,
                Fault::NoTerm(_) | Fault::NoPremise(_) | Fault::Kernel(Error::Limit(_))
            ),
        }
    }
}
