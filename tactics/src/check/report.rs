//! A failure in the script's own terms: where, what was needed, and what was at hand.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Error, Term};
use palisade_syntax::{Diagnostic, Span};

use super::Status;
use crate::Prover;
use crate::goal::{Advice, Purpose, Reason, Stuck, Whiteboard};

const SINGLE_WRITER: &str = "any thread that knows the protocol may write to the location. If only \
    one does, put `single writer;` in the protocol. Otherwise let the later state carry a token that \
    this thread holds, or write by an update";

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
pub(super) fn diagnostic(prover: &Prover, stuck: &Stuck, item: Span) -> Diagnostic {
    if let Reason::Unreadable(diagnostic) | Reason::Unsettled(diagnostic) = &stuck.reason {
        return diagnostic.clone();
    }
    let at_hand = stuck.at_hand.as_deref().unwrap_or_default();
    let board = Whiteboard::new(prover, stuck.names.as_ref(), at_hand, &topics(stuck));
    let quote = |term: &Term| board.quote(term);
    let is_costly = stuck.advice.iter().any(|advice| matches!(advice, Advice::CostlyStatement));
    let overtaken = match (&stuck.reason, &stuck.purpose) {
        (Reason::False(..), Some((Purpose::ComingLast { new, met }, _))) => {
            Some([new, met].map(quote))
        }
        _ => None,
    };
    // It is no doubt about other threads if this one knows of the later state.
    let is_known = |met: &Term| {
        let mut parts = at_hand.iter().flat_map(|it| it.subterms(|part| !part.sort().is_data()));
        parts.any(|part| *part.op() == GpsOp::At.into() && part.args().last() == Some(met))
    };
    let is_going_back =
        matches!(&stuck.purpose, Some((Purpose::ComingLast { met, .. }, _)) if is_known(met));
    let message = match &overtaken {
        Some([new, met]) if is_going_back => format!(
            "`{met}` has already been written, and a store in state `{new}` cannot come after it"
        ),
        Some([new, met]) => format!(
            "`{met}` might already have been written, and this store in state `{new}` could not come after it"
        ),
        None if is_costly => "the search reached its limit in this one statement".to_owned(),
        None => stuck.reason.describe(&quote),
    };
    let place = stuck.statement.or(stuck.tactic).unwrap_or(item);
    let mut diagnostic = Diagnostic::new(place, message);
    for (span, label) in stuck.labels.iter().cloned().chain(board.legend()) {
        if diagnostic.labels.iter().all(|other| other.span != span) {
            diagnostic = diagnostic.with_label(span, label);
        }
    }
    if let Some(tactic) = stuck.tactic.filter(|_| stuck.statement.is_some()) {
        diagnostic = diagnostic.with_label(tactic, "in this part of the proof");
    }
    if let Some((purpose, assertion)) = stuck.purpose.as_ref().filter(|_| overtaken.is_none()) {
        let purpose = match purpose {
            Purpose::Write(new) => format!("a write in state `{}`, which carries", quote(new)),
            Purpose::ComingLast { new, met } => format!(
                "a store in state `{}` to follow any write in state `{}`:",
                quote(new),
                quote(met)
            ),
            Purpose::Other(words) => words.clone(),
        };
        diagnostic.notes.push(format!("needed for {purpose} `{}`", quote(assertion)));
    }
    if let Reason::False(_, model) = &stuck.reason {
        let values = model.values().iter().filter(|(atom, _)| board.shows(atom));
        let values: Vec<String> =
            values.map(|(atom, value)| format!("{} = {}", quote(atom), quote(value))).collect();
        diagnostic
            .notes
            .extend((!values.is_empty()).then(|| format!("it is false for {}", values.join(", "))));
    }
    diagnostic.notes.extend(stuck.at_hand.is_some().then(|| board.note()));
    diagnostic.help = stuck
        .advice
        .describe(&quote)
        .or(overtaken.filter(|_| !is_going_back).map(|_| SINGLE_WRITER.to_owned()));
    diagnostic
}

/// The terms that the description of `stuck` quotes.
fn topics(stuck: &Stuck) -> Vec<&Term> {
    let mut topics = Vec::from_iter(stuck.reason.topic());
    match &stuck.purpose {
        Some((Purpose::Write(new), assertion)) => topics.extend([new, assertion]),
        Some((Purpose::ComingLast { new, met }, _)) => topics.extend([new, met]),
        Some((Purpose::Other(_), assertion)) => topics.push(assertion),
        None => {}
    }
    topics
}
