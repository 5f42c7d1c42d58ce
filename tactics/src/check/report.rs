//! A failure in the script's own terms: where, what was needed, and what was at hand.

use palisade_kernel::{Error, Term};
use palisade_syntax::{Diagnostic, Span};

use super::Status;
use crate::goal::{Purpose, Reason, Stuck, substitute};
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
    if let Reason::Unreadable(diagnostic) | Reason::Unsettled(diagnostic) = &stuck.reason {
        return diagnostic.clone();
    }
    let shown = |term: &Term| substitute(term, &stuck.shown_as).unwrap_or_else(|_| term.clone());
    let quote = |term: &Term| quote(&shown(term));
    let message = stuck.reason.with_topic(shown).to_string();
    let mut diagnostic = Diagnostic::new(stuck.statement.or(stuck.tactic).unwrap_or(item), message);
    for (span, label) in &stuck.labels {
        diagnostic = diagnostic.with_label(*span, label);
    }
    if let Some(tactic) = stuck.tactic.filter(|_| stuck.statement.is_some()) {
        diagnostic = diagnostic.with_label(tactic, "in this part of the proof");
    }
    if let Some((purpose, assertion)) = &stuck.purpose {
        let purpose = match purpose {
            Purpose::Write(new) => format!("a write in state `{}`, which carries", quote(new)),
            Purpose::ComingLast { new, met } => format!(
                "a store in state `{}` to follow any write in state `{}`:",
                quote(new),
                quote(met)
            ),
            Purpose::Other(words) => words.clone(),
        };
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
