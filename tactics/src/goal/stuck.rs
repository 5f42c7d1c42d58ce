//! Why a proof cannot go on, and what the user needs to see.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use palisade_kernel::{Error, Term};
use palisade_syntax::{Diagnostic, Span};

use super::Help;
use crate::arithmetic::Model;

/// The result of a tactic or of a search.
pub(crate) type Outcome<T> = Result<T, Stuck>;

/// A logic's own kind of failure, which is put into words only when it is shown.
pub(crate) trait Detail: std::fmt::Display + std::fmt::Debug {}

/// The cause of a failure.
#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// This conjunct is needed and is not at hand.
    Missing(Term),
    /// An access needs something at this address, as described, and nothing fits.
    Location(Term, &'static str),
    /// This formula is needed, and these values falsify it.
    False(Term, Model),
    /// This formula is needed, and arithmetic could neither prove nor refute it.
    Undecided(Term),
    /// The work allowed for one theorem is used up.
    Limit,
    /// A block has more paths than are worth following one by one.
    Paths,
    /// A failure that only one logic has.
    Logic(Rc<dyn Detail>),
    /// A tactic does not apply, for the reason given.
    Misuse(String),
    /// A tactic's argument cannot be read.
    Unreadable(Diagnostic),
    /// A search could not tell, for the reason given.
    Unsettled(Diagnostic),
    /// The kernel refused a step.
    Kernel(Error),
}

impl Reason {
    /// The assertion, address or formula that is wanting.
    pub(crate) fn topic(&self) -> Option<&Term> {
        match self {
            Reason::Missing(topic)
            | Reason::Location(topic, _)
            | Reason::False(topic, _)
            | Reason::Undecided(topic) => Some(topic),
            _ => None,
        }
    }
}

/// A failure with its circumstances.
#[derive(Clone, Debug)]
pub(crate) struct Stuck(Box<Report>);

/// The parts of a [`Stuck`].
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) reason: Reason,
    /// The statement that could not be executed.
    pub(crate) statement: Option<Span>,
    /// The tactic that failed.
    pub(crate) tactic: Option<Span>,
    /// What it was all for, such as "the postcondition", and that assertion.
    pub(crate) purpose: Option<(String, Term)>,
    /// The resources and facts at hand.
    pub(crate) at_hand: Option<Vec<Term>>,
    /// Other places that bear on it.
    pub(crate) labels: Vec<(Span, String)>,
    /// What would mend it.
    pub(crate) advice: Help,
    /// Conditions on which a split into cases might help.
    pub(crate) splits: Vec<Term>,
}

impl Stuck {
    pub(crate) fn misuse(message: impl Into<String>) -> Stuck {
        Reason::Misuse(message.into()).into()
    }

    /// Whether trying another way is pointless.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self.reason, Reason::Limit | Reason::Paths | Reason::Kernel(Error::Limit(_)))
    }

    /// Records what the failure was in aid of, unless something more exact is known.
    pub(crate) fn needed_for(mut self, purpose: impl Into<String>, assertion: &Term) -> Stuck {
        self.purpose.get_or_insert_with(|| (purpose.into(), assertion.clone()));
        self
    }
}

impl Deref for Stuck {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0
    }
}

impl DerefMut for Stuck {
    fn deref_mut(&mut self) -> &mut Report {
        &mut self.0
    }
}

impl From<Reason> for Stuck {
    fn from(reason: Reason) -> Stuck {
        let (statement, tactic, purpose, at_hand, labels, advice, splits) = Default::default();
        Stuck(Box::new(Report {
            reason,
            statement,
            tactic,
            purpose,
            at_hand,
            labels,
            advice,
            splits,
        }))
    }
}

impl From<Error> for Stuck {
    fn from(error: Error) -> Stuck {
        Reason::Kernel(error).into()
    }
}

impl From<Diagnostic> for Stuck {
    fn from(diagnostic: Diagnostic) -> Stuck {
        Reason::Unreadable(diagnostic).into()
    }
}
