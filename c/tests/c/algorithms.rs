//! The algorithms in `proofs/c`, their weakenings, programs in many styles, and bugs from the field.

use std::fs;
use std::path::Path;

use palisade_c::Options;

use crate::weakening::Weakening;
use crate::{Files, programs};

/// `safe` or `bug`, for a client with its header as `edit` leaves it.
fn verdict(client: &Path, edit: impl Fn(String) -> String) -> &'static str {
    let header = client.with_extension("h");
    let header_name = header.file_name().unwrap().to_str().unwrap();
    let header = edit(fs::read_to_string(&header).unwrap_or_default());
    let text = fs::read_to_string(client).unwrap();
    let explored =
        Files(&[("client.c", &text), (header_name, &header)]).explore(&Options::default());
    match explored.unwrap_or_else(|error| panic!("{}: {error}", client.display())).0 {
        report if !report.bugs.is_empty() => "bug",
        report if report.is_safe() && report.complete > 0 => "safe",
        _ => "cut",
    }
}

#[test]
fn every_client_is_safe_with_no_cut() {
    let mut clients = [programs("../proofs/c"), programs("tests/programs")].concat();
    clients.retain(|client| verdict(client, |header| header) != "safe");
    assert!(clients.is_empty(), "{clients:#?}");
}

#[test]
fn bugs_from_the_field_are_found_and_their_fixes_are_safe() {
    let mut files = programs("tests/field");
    files.retain(|file| {
        let expected = if file.to_str().unwrap().ends_with("-wrong.c") { "bug" } else { "safe" };
        verdict(file, |header| header) != expected
    });
    assert!(files.is_empty(), "{files:#?}");
}

#[test]
fn every_weakening_gets_its_verdict() {
    let mut rows: Vec<_> = include_str!("../mutants.tsv").lines().map(Weakening::of).collect();
    assert!(!rows.is_empty());
    rows.retain(|row| {
        let client =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../proofs/c/{}.c", row.name));
        verdict(&client, |header| row.applied(&header).0) != row.verdict
    });
    assert!(rows.is_empty(), "{rows:#?}");
}
