//! Loading and checking the text of a script.

use palisade_syntax::{Disk, Script, Sources, load};
use palisade_tactics::{Status, Verdict, check};

#[track_caller]
pub(crate) fn loaded(text: &str) -> Script {
    load("test.pal", text, &mut Sources::default(), &Disk)
        .unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
}

pub(crate) fn verdicts(text: &str) -> Vec<Verdict> {
    check(&loaded(text)).verdicts().to_vec()
}

/// The message, labels, notes and help of `verdict`, one to a line.
pub(crate) fn explanation(verdict: &Verdict) -> String {
    let Some(diagnostic) = verdict.diagnostic.clone() else { return String::new() };
    let labels = diagnostic.labels.into_iter().map(|label| label.message);
    let lines = [diagnostic.message].into_iter().chain(labels).chain(diagnostic.notes);
    Vec::from_iter(lines.chain(diagnostic.help)).join("\n")
}

/// Checks that each theorem named `bad_…` is refused and each other is proved, and gives the verdicts.
#[track_caller]
pub(crate) fn as_named(text: &str) -> Vec<Verdict> {
    let verdicts = verdicts(text);
    assert!(!verdicts.is_empty());
    for verdict in &verdicts {
        let expected =
            if verdict.name.starts_with("bad_") { Status::Refused } else { Status::Proved };
        assert_eq!(verdict.status, expected, "{}: {}", verdict.name, explanation(verdict));
    }
    verdicts
}
