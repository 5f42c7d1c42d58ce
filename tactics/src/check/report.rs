//! A failure in the script's own terms: where, what was needed, and what was at hand.

use palisade_kernel::{Error, Op};
use palisade_syntax::{Diagnostic, Span};

use super::Status;
use crate::goal::{Reason, Stuck};
use crate::quote::quote;
use crate::script::at_hand;

pub(super) fn status(stuck: &Stuck) -> Status {
    match stuck.reason {
        Reason::Limit | Reason::Paths | Reason::Undecided(_) | Reason::Kernel(Error::Limit(_)) => {
            Status::Unknown
        }
        Reason::Unsettled(_) => Status::Unknown,
        _ => Status::Refused,
    }
}

/// Describes `stuck`, at `item` unless it has a place of its own.
pub(super) fn diagnostic(stuck: &Stuck, item: Span) -> Diagnostic {
    let message = match &stuck.reason {
        Reason::Unreadable(diagnostic) | Reason::Unsettled(diagnostic) => {
            return diagnostic.clone();
        }
        Reason::Missing(needed) => format!("`{}` is needed, and is not at hand", quote(needed)),
        Reason::Location(address, needed) => {
            format!("this access to `{}` needs {needed}, and none is at hand", quote(address))
        }
        Reason::False(formula, _) if *formula.op() == Op::Bool(false) => {
            "`false` is needed, and what is at hand is not absurd".to_owned()
        }
        Reason::False(formula, _) => format!("`{}` is needed, and may be false", quote(formula)),
        Reason::Undecided(formula) => format!(
            "`{}` is needed, and arithmetic can neither prove nor refute it",
            quote(formula)
        ),
        Reason::Limit => {
            "the search reached its limit; prove parts of this as theorems of their own".to_owned()
        }
        Reason::Paths => {
            "this has too many paths; prove parts of it as functions with theorems of their own"
                .to_owned()
        }
        Reason::Logic(detail) => detail.to_string(),
        Reason::Misuse(message) => message.clone(),
        Reason::Kernel(error @ Error::Limit(_)) => format!("this goes {error}"),
        Reason::Kernel(error) => format!("the kernel refuses this: {error}"),
    };
    let mut diagnostic = Diagnostic::new(stuck.statement.or(stuck.tactic).unwrap_or(item), message);
    for (span, label) in &stuck.labels {
        diagnostic = diagnostic.with_label(*span, label);
    }
    if let Some(tactic) = stuck.tactic.filter(|_| stuck.statement.is_some()) {
        diagnostic = diagnostic.with_label(tactic, "in this part of the proof");
    }
    if let Some((purpose, assertion)) = &stuck.purpose {
        diagnostic = diagnostic.with_note(format!("needed for {purpose} `{}`", quote(assertion)));
    }
    if let Reason::False(_, model) = &stuck.reason
        && !model.values().is_empty()
    {
        let values: Vec<String> = model
            .values()
            .iter()
            .map(|(atom, value)| format!("{} = {}", quote(atom), quote(value)))
            .collect();
        diagnostic = diagnostic.with_note(format!("it is false for {}", values.join(", ")));
    }
    diagnostic.notes.extend(stuck.at_hand.as_deref().map(at_hand));
    let advice: Vec<String> = stuck.advice.iter().map(ToString::to_string).collect();
    diagnostic.help = (!advice.is_empty()).then(|| advice.join("\n"));
    diagnostic
}
