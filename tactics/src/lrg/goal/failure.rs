//! The failures that only this logic has, and all the words in which the user hears of them.

use std::fmt;
use std::rc::Rc;

use palisade_kernel::{Name, Term};

use super::Goal;
use crate::goal::{Advice, Detail, Help, Outcome, Reason, Stuck};
use crate::quote::quote;

/// Why a step does not apply.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// The claim may be true, but the search has lost some of its left side.
    Inconclusive(Term),
    /// The right side is found, and this much of the left side is not used.
    LeftOver(Term),
    /// Two cases of an assertion that should be precise.
    Imprecise(Term, Term),
    /// There is a step of the action that breaks the assertion.
    Unstable {
        assertion: Term,
        action: Term,
    },
    /// There may be one.
    NotProvedStable {
        assertion: Term,
        action: Term,
    },
    /// A statement uses this variable, which is not private.
    Unowned(Name),
    /// The shared state may have a variable with the name of this local one.
    LocalIsShared(Name),
    NoLoopInvariant,
    /// The theorem of this name does not fit this command.
    NotAbout(String, Term),
    /// An assertion of a thread has no part that entails the invariant.
    NoSharedPart {
        assertion: Term,
        invariant: Term,
    },
    /// Only one of two threads has this invariant.
    NotSharedByBoth(Term),
    /// Two threads share this, and their parent does not.
    NeedsHiding(Term),
    /// The claim is not `&&`, `==>` or `forall`.
    NotCompound,
    /// A search has run out of things to try. Its caller has a more telling failure to report.
    Exhausted,
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Inconclusive(claim) => write!(out, "could not prove `{}`", quote(claim)),
            Failure::LeftOver(rest) => {
                write!(out, "`{}` is left over, and nothing may be dropped", quote(rest))
            }
            Failure::Imprecise(first, second) => {
                let (first, second) = (quote(first), quote(second));
                write!(out, "`{first}` and `{second}` may be different parts of one state")
            }
            Failure::Unstable { assertion, action } => {
                write!(out, "`{}` is not stable under `{}`", quote(assertion), quote(action))
            }
            Failure::NotProvedStable { assertion, action } => {
                let (assertion, action) = (quote(assertion), quote(action));
                write!(out, "could not prove that `{assertion}` is stable under `{action}`")
            }
            Failure::Unowned(name) => write!(
                out,
                "this uses the variable `{name}`, and the thread does not own `var({name}, _)`"
            ),
            Failure::LocalIsShared(name) => write!(
                out,
                "`{name}` is a local variable, and the shared state may have one of that name"
            ),
            Failure::NoLoopInvariant => out.write_str("no invariant was found for this loop"),
            Failure::NotAbout(theorem, command) => {
                write!(out, "`{theorem}` is not a triple about `{}`", quote(command))
            }
            Failure::NoSharedPart { assertion, invariant } => write!(
                out,
                "`{}` must be a `**` of a private part and a part that entails `{}`",
                quote(assertion),
                quote(invariant)
            ),
            Failure::NotSharedByBoth(invariant) => {
                write!(out, "both threads must share `{}`", quote(invariant))
            }
            Failure::NeedsHiding(hidden) => write!(
                out,
                "the threads share `{}` and their parent does not: use `par_hide`",
                quote(hidden)
            ),
            Failure::NotCompound => out.write_str("the goal is not `&&`, `==>` or `forall`"),
            Failure::Exhausted => out.write_str("the search found no proof"),
        }
    }
}

impl Detail for Failure {}

impl From<Failure> for Reason {
    fn from(failure: Failure) -> Reason {
        Reason::Logic(Rc::new(failure))
    }
}

impl From<Failure> for Stuck {
    fn from(failure: Failure) -> Stuck {
        Reason::from(failure).into()
    }
}

/// What may help the user past a failure.
pub(crate) enum Hint<'t> {
    /// The search could not use all of this assertion or action.
    Lost(&'t Term),
    /// The stable weakening of an assertion does not give this.
    TooWeak(&'t Term),
    /// A list's cell at this pointer overlaps its empty case.
    NullCell(&'t Term),
    /// To be fenced, the action must allow stuttering, as this claim says.
    MustStutter {
        action: &'t Term,
        claim: &'t Term,
    },
    /// To be fenced, the action must stay in the invariant, as this claim says.
    MustStayInside {
        action: &'t Term,
        claim: &'t Term,
    },
    Guarantee,
    SharedOutsideAtomic,
    GiveInvariant,
    NoStateExists,
    /// The step that is shown may not really break the assertion.
    UnfollowedStep,
    Before(&'t Term),
    After(&'t Term),
}

impl From<Hint<'_>> for Advice {
    fn from(hint: Hint<'_>) -> Advice {
        Advice::Note(match hint {
            Hint::Lost(lost) => format!(
                "the search could not use all of `{}`, so the claim may still be true",
                quote(lost)
            ),
            Hint::TooWeak(needed) => format!("what is stable does not give `{}`", quote(needed)),
            Hint::NullCell(pointer) => {
                let pointer = quote(pointer);
                format!(
                    "address 0 can be a cell, so the case with a cell at `{pointer}` overlaps the \
                     one where `{pointer} == 0`: add `{pointer} != 0` to it"
                )
            }
            Hint::MustStutter { action, claim } => format!(
                "`{}` must allow a step that changes nothing: `{}`",
                quote(action),
                quote(claim)
            ),
            Hint::MustStayInside { action, claim } => format!(
                "`{}` must start and end in the invariant: `{}`",
                quote(action),
                quote(claim)
            ),
            Hint::Guarantee => {
                "the guarantee must allow what this block does to the shared state".into()
            }
            Hint::SharedOutsideAtomic => "what is shared can be used only inside `atomic`".into(),
            Hint::GiveInvariant => "give one with the tactic `invariant`".into(),
            Hint::NoStateExists => "no rule says that a state exists, so `septract(p, q)` can be \
                proved only from another septraction, beside `p`, or where `p` holds of `emp`"
                .into(),
            Hint::UnfollowedStep => "it could not follow this step".into(),
            Hint::Before(state) => format!("before: {}", quote(state)),
            Hint::After(state) => format!("after:  {}", quote(state)),
        })
    }
}

/// Earlier choices on a path through a program that are the likely cause of a later failure.
#[derive(Clone, Default)]
pub(crate) struct Doubts {
    /// Why an assertion of the user's, which had to be weakened, is not stable.
    pub(crate) instability: Option<Rc<Stuck>>,
    /// Whether the shared state after some atomic block was inferred.
    pub(crate) is_inferred: bool,
}

impl Doubts {
    /// `outcome`, with a failure for want of some fact or resource put down to these doubts.
    pub(crate) fn explain<T>(&self, outcome: Outcome<T>) -> Outcome<T> {
        outcome.map_err(|mut stuck| {
            let needed = match &stuck.reason {
                Reason::False(needed, _) | Reason::Missing(needed) => Some(needed),
                Reason::Location(..) => None,
                _ => return stuck,
            };
            if let Some(cause) = &self.instability {
                let mut cause = Stuck::clone(cause);
                cause.statement = stuck.statement;
                cause.advice.extend(needed.map(Hint::TooWeak));
                return cause;
            }
            let is_said = stuck.advice.iter().any(|advice| matches!(advice, Advice::StateAfter));
            if self.is_inferred && needed.is_some() && !is_said {
                stuck.advice.push(Advice::StateAfter);
            }
            stuck
        })
    }
}

impl Goal<'_> {
    /// Why the goal is not proved, given that a case of it is `stuck`, and what that case has `lost`.
    ///
    /// Values that break a weakened goal need not break the goal, so they are not shown.
    pub(crate) fn inconclusive(&self, lost: Option<&Term>, mut stuck: Stuck) -> Stuck {
        let is_verdict = !stuck.is_fatal() && !matches!(stuck.reason, Reason::Undecided(_));
        if let Some(lost) = lost.filter(|_| is_verdict) {
            stuck.reason = Failure::Inconclusive(self.claim.clone()).into();
            stuck.at_hand = Some(self.at_hand());
            stuck.advice = Help::default();
            stuck.advice.push(Hint::Lost(lost));
        }
        stuck
    }
}
