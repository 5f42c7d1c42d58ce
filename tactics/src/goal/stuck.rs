//! Why a proof cannot go on, and what the user needs to see.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use palisade_kernel::{Error, Op, Term};
use palisade_syntax::{Diagnostic, Span};

use super::{Help, Names};
use crate::arithmetic::Model;
use crate::quote::quote;

/// The result of a tactic or of a search.
pub(crate) type Outcome<T> = Result<T, Stuck>;

/// A logic's own kind of failure, which is put into words only when it is shown.
pub(crate) trait Detail: fmt::Display + fmt::Debug {}

/// What a statement does at an address, and so what it needs there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// A plain read, which needs a cell with a value.
    Read,
    /// A plain write, which needs a cell.
    Write,
    /// An atomic access, which needs a state of the location's protocol.
    Atomic,
    /// An access outside any atomic block, which needs a cell that is not shared.
    Private,
}

/// The cause of a failure.
#[derive(Clone, Debug)]
pub(crate) enum Reason {
    /// This conjunct is needed and is not at hand.
    Missing(Term),
    /// Nothing at hand allows this access to this address.
    Location(Term, Access),
    /// This formula is needed, and these values falsify it.
    False(Term, Model),
    /// This formula is needed, and arithmetic could neither prove nor refute it.
    Undecided(Term),
    /// A first atomic store needs a protocol, and nothing says which.
    NoProtocol,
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

impl Reason {
    /// The cause in words, with each term as `quote` writes it.
    pub(crate) fn describe(&self, quote: &dyn Fn(&Term) -> String) -> String {
        match self {
            Reason::Unreadable(diagnostic) | Reason::Unsettled(diagnostic) => {
                diagnostic.message.clone()
            }
            Reason::Missing(needed) => format!("`{}` is needed, and is not at hand", quote(needed)),
            Reason::Location(address, access) => {
                let needed = match access {
                    Access::Read => "a cell with a value",
                    Access::Write => "a cell",
                    Access::Private => "a cell that the thread owns",
                    Access::Atomic => "a state of its protocol, `at(…)`",
                };
                format!("this access to `{}` needs {needed}, and none is at hand", quote(address))
            }
            Reason::False(formula, _) if *formula.op() == Op::Bool(false) => {
                "`false` is needed, and what is at hand is not absurd".to_owned()
            }
            Reason::False(formula, _) => {
                format!("`{}` is needed, and may be false", quote(formula))
            }
            Reason::Undecided(formula) => format!(
                "`{}` is needed, and arithmetic can neither prove nor refute it",
                quote(formula)
            ),
Reason::NoProtocol => "this is the first atomic store to its cell: give the protocol with `init Protocol(…) at State`".to_owned(),
            Reason::Limit => {
                "the search reached its limit; prove parts of this as theorems of their own"
                    .to_owned()
            }
            Reason::Paths => {
                "this has too many paths; prove parts of it as functions with theorems of their own"
                    .to_owned()
            }
            Reason::Logic(detail) => detail.to_string(),
            Reason::Misuse(message) => message.clone(),
            Reason::Kernel(error @ Error::Limit(_)) => format!("this goes {error}"),
            Reason::Kernel(error) => format!("the kernel refuses this: {error}"),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.describe(&quote))
    }
}

/// What an assertion was needed for.
#[derive(Clone, Debug)]
pub(crate) enum Purpose {
    /// To pay for a write in this state.
    Write(Term),
    /// To show that a store in state `new` comes after any write in state `met`.
    ComingLast { new: Term, met: Term },
    /// Words that only the user reads.
    Other(String),
}

impl<T: Into<String>> From<T> for Purpose {
    fn from(words: T) -> Purpose {
        Purpose::Other(words.into())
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
    pub(crate) purpose: Option<(Purpose, Term)>,
    /// The resources and facts at hand.
    pub(crate) at_hand: Option<Vec<Term>>,
    /// What their variables are called.
    pub(crate) names: Option<Names>,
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
    pub(crate) fn needed_for(mut self, purpose: impl Into<Purpose>, assertion: &Term) -> Stuck {
        self.purpose.get_or_insert_with(|| (purpose.into(), assertion.clone()));
        self
    }
}

/// The first success among `attempts`. Failing that, the most telling of their failures, or `none`
/// if there was nothing to attempt.
pub(crate) fn first_success<T>(
    attempts: impl IntoIterator<Item = Outcome<T>>,
    none: impl FnOnce() -> Stuck,
) -> Outcome<T> {
    let mut failure = None;
    for attempt in attempts {
        match attempt {
            Err(stuck) if !stuck.is_fatal() => failure = Some(more_telling(failure, stuck)),
            outcome => return outcome,
        }
    }
    Err(failure.unwrap_or_else(none))
}

/// Of the failures of two alternatives, the one to report. A missing resource says more than a
/// false formula, which mostly just rules its alternative out. Each such formula is kept as a
/// condition to split on.
fn more_telling(earlier: Option<Stuck>, mut later: Stuck) -> Stuck {
    let is_pure = |stuck: &Stuck| matches!(stuck.reason, Reason::False(..) | Reason::Undecided(_));
    if let Reason::False(formula, _) = later.reason.clone() {
        later.splits.push(formula);
    }
    let Some(earlier) = earlier else { return later };
    let splits = [earlier.splits.as_slice(), &later.splits].concat();
    let mut chosen = if is_pure(&earlier) && !is_pure(&later) { later } else { earlier };
    chosen.splits = splits;
    chosen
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
            names: None,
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
