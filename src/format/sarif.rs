//! Findings in the Static Analysis Results Interchange Format, version 2.1.0.

use std::collections::BTreeSet;
use std::path::{self, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value, json};

use crate::finding::{Class, Finding, Place, Related};
use crate::status::Exit;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// What cannot stand for itself in the path of a URI.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The log of a run that had these `findings`.
pub(crate) fn log(findings: &[Finding]) -> Value {
    let exit = findings.iter().map(Finding::exit).max().unwrap_or_default();
    // A viewer can show a result only in a file, so what has none is a notification of the run.
    let (results, others): (Vec<_>, Vec<_>) = findings.iter().partition(|it| it.place.is_some());
    let classes: BTreeSet<Class> = results.iter().map(|finding| finding.class).collect();
    let notification = |it: &Finding| json!({ "level": it.severity, "message": message(it) });
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "Palisade",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(classes.into_iter().map(rule)),
            } },
            "invocations": [{
                "executionSuccessful": exit != Exit::Unusable,
                "exitCode": exit as u8,
                "toolExecutionNotifications": Value::from_iter(others.into_iter().map(notification)),
            }],
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(results.into_iter().map(result)),
        }],
    })
}

fn rule(class: Class) -> Value {
    json!({
        "id": class,
        "shortDescription": { "text": class.description() },
        "defaultConfiguration": { "level": class.severity() },
    })
}

fn result(finding: &Finding) -> Value {
    // The standard allows a level only to a result that is a failure.
    let (kind, level) = match finding.class {
        Class::Proved | Class::Safe => ("pass", json!("none")),
        Class::Information => ("informational", json!("none")),
        _ => ("fail", json!(finding.severity)),
    };
    let mut location = json!({ "physicalLocation": finding.place.as_ref().map(physical_location) });
    if let Some(name) = &finding.theorem {
        location["logicalLocations"] = json!([{ "name": name }]);
    }
    let related = finding.related.iter().enumerate().map(|(id, Related { place, message })| {
        json!({ "id": id, "physicalLocation": physical_location(place), "message": plain(message) })
    });
    json!({
        "ruleId": finding.class,
        "kind": kind,
        "level": level,
        "message": message(finding),
        "locations": [location],
        "relatedLocations": Value::from_iter(related),
    })
}

fn message(finding: &Finding) -> Value {
    let mut text = finding.message.clone();
    if let Some(name) = finding.theorem.as_ref().filter(|_| finding.exit() != Exit::Success) {
        text = format!("`{name}` is not proved: {text}");
    }
    finding.notes.iter().for_each(|note| text += &format!("\nnote: {}", note.trim_end()));
    finding.help.iter().for_each(|help| text += &format!("\nhelp: {help}"));
    plain(&text)
}

/// A message of `text`. The standard doubles each brace, since `{0}` is a placeholder.
fn plain(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn physical_location(place: &Place) -> Value {
    let bounds = [
        ("startLine", place.line),
        ("startColumn", place.column),
        ("endLine", place.end_line),
        ("endColumn", place.end_column),
    ];
    let given = |(name, bound): (&str, Option<usize>)| Some((name.to_owned(), bound?.into()));
    let region: Map<String, Value> = bounds.into_iter().filter_map(given).collect();
    let mut location = json!({ "artifactLocation": { "uri": uri(&place.file) } });
    if !region.is_empty() {
        location["region"] = region.into();
    }
    location
}

/// A relative path stays relative, which is how a service matches it with a repository's file.
fn uri(file: &str) -> String {
    let path = file.replace(path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED).to_string();
    match Path::new(file).is_absolute() {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}
