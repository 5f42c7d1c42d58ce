//! The requests about a place in a script.

use palisade_tactics::Status;
use serde::Deserialize;
use serde_json::{Value, json};

use super::analysis::Finding;
use super::document::Document;
use super::navigation;
use super::text::{Position, Range};
use super::transport::{Code, Refusal, Request};

/// A request, which waits until enough is known of its document.
pub(super) struct Question {
    pub(super) id: Value,
    pub(super) uri: String,
    about: About,
}

enum About {
    Goal(Position),
    Definition(Position),
    Completion(Position),
    Fixes(Range),
}

impl Question {
    pub(super) fn new(Request { id, method, params }: &Request) -> Result<Question, Refusal> {
        let position = || Position::deserialize(&params["position"]);
        let about = match method.as_str() {
            "textDocument/hover" => About::Goal(position()?),
            "textDocument/definition" => About::Definition(position()?),
            "textDocument/completion" => About::Completion(position()?),
            "textDocument/codeAction" => About::Fixes(Range::deserialize(&params["range"])?),
            _ => {
                return Err(Refusal(
                    Code::MethodNotFound,
                    format!("there is no method `{method}`"),
                ));
            }
        };
        let uri = String::deserialize(&params["textDocument"]["uri"])?;
        Ok(Question { id: id.clone(), uri, about })
    }

    /// A theorem whose quick fix the answer is waiting for.
    pub(super) fn unsought_fix(&self, document: &Document) -> Option<String> {
        let About::Fixes(range) = self.about else { return None };
        let unsought = failures(document, range).find(|theorem| document.fix(theorem).is_none());
        unsought.filter(|_| document.is_checked()).map(str::to_owned)
    }

    /// The result, unless it is too early to tell.
    pub(super) fn answer(&self, document: &Document) -> Option<Value> {
        let (buffer, imported) = (&document.buffer, &document.imported);
        let offset = |position| buffer.text.offset(position);
        match self.about {
            _ if !document.is_loaded() => None,
            About::Definition(at) => Some(navigation::definition(buffer, imported, offset(at))),
            About::Completion(at) => Some(navigation::completions(buffer, imported, offset(at))),
            About::Fixes(_) if !document.is_checked() => None,
            About::Fixes(range) => {
                let fixes = failures(document, range).map(|theorem| document.fix(theorem));
                Some(fixes.collect::<Option<Vec<_>>>()?.into_iter().flatten().cloned().collect())
            }
            About::Goal(at) => {
                let offset = offset(at);
                match document.findings().iter().find(|it| it.extent.contains(&offset)) {
                    Some(finding) => Some(goal(finding, offset, document)),
                    None => document.is_checked().then_some(Value::Null),
                }
            }
        }
    }
}

/// The theorems whose proofs fail, and that have their name or a diagnostic in `range`.
fn failures(document: &Document, range: Range) -> impl Iterator<Item = &str> {
    let failed = document
        .findings()
        .iter()
        .filter(|it| matches!(it.status, Status::Refused | Status::Unknown));
    failed
        .filter(move |it| {
            it.name_range.touches(range) || it.marks.iter().any(|mark| mark.range.touches(range))
        })
        .map(|finding| finding.name.as_str())
}

/// The goals around the innermost tactic at `offset`, or else the last before it, or else the first.
fn goal(finding: &Finding, offset: usize, document: &Document) -> Value {
    let steps = || finding.hovers.iter();
    let step = steps()
        .rfind(|(bytes, _)| bytes.contains(&offset))
        .or_else(|| steps().filter(|(it, _)| it.end <= offset).max_by_key(|(it, _)| it.end))
        .or_else(|| steps().next());
    let Some((bytes, text)) = step.filter(|_| finding.proof.contains(&offset)) else {
        return Value::Null;
    };
    // No name in backticks can close a fence that is longer than any run of them.
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let contents =
        json!({"kind": "markdown", "value": format!("{fence}palisade\n{text}\n{fence}")});
    json!({"contents": contents, "range": document.buffer.text.range(bytes.clone())})
}
