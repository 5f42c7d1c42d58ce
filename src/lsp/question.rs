//! The requests that have to wait for a proof.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, Command, Range, TextDocumentPositionParams,
    TextEdit, Uri, WorkspaceEdit,
};
use palisade_tactics::Status;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::analysis::Finding;
use super::client::Client;
use super::document::Document;
use super::errand::{Errand, Fix, Found};
use super::hover::Sections;
use super::outcome::Around;
use super::text::Bytes;
use super::uri;
use crate::condition::qualified;

/// The command that applies a quick fix, for an editor that takes no edit in a code action.
pub(super) const APPLY: &str = "palisade.applyFix";

/// `palisade/goal`: the goals at a position, for a panel that follows the cursor.
pub(super) enum GoalRequest {}

impl lsp_types::request::Request for GoalRequest {
    type Params = TextDocumentPositionParams;
    type Result = Option<Goal>;
    const METHOD: &'static str = "palisade/goal";
}

#[derive(Serialize, Deserialize)]
pub(super) struct Goal {
    theorem: String,
    status: String,
    /// The tactic or the statement that the goals are around.
    range: Range,
    before: String,
    /// None around a statement, and for a tactic that fails.
    after: Option<String>,
}

/// A request, which waits until enough is known of its document. It moves with the text meanwhile.
pub(super) struct Question {
    pub(super) id: Value,
    pub(super) uri: String,
    pub(super) place: Bytes,
    pub(super) about: About,
}

pub(super) enum About {
    /// With what there is to say of the name at the place.
    Hover(Sections),
    Goal,
    Fixes,
}

/// Why a question has no answer yet.
pub(super) enum Wait {
    Analysis,
    Errand(Errand),
}

impl Question {
    /// Follows an edit that puts `length` bytes in the place of `replaced`.
    pub(super) fn follow(&mut self, replaced: &Bytes, length: usize) {
        let moved = |offset: usize| {
            if offset >= replaced.end {
                offset - replaced.len() + length
            } else {
                offset.min(replaced.start)
            }
        };
        self.place = moved(self.place.start)..moved(self.place.end);
    }

    pub(super) fn answer(&self, document: &Document, client: &Client) -> Result<Value, Wait> {
        let offset = self.place.start;
        Ok(match &self.about {
            About::Goal => json!(goals(document, offset)?.into_iter().next()),
            About::Hover(name) => {
                json!(hover(document, offset, name.clone())?.and_then(|(sections, range)| {
                    sections.hover(
                        range.unwrap_or(document.buffer.text.range(self.place.clone())),
                        client,
                    )
                }))
            }
            About::Fixes => {
                let fixes = fixes(document, &self.place)?.into_iter();
                json!(Vec::from_iter(fixes.filter_map(|fix| action(fix, client))))
            }
        })
    }
}

/// What to show at `offset` after `sections`, and the range that the goals in it are about.
fn hover(
    document: &Document,
    offset: usize,
    mut sections: Sections,
) -> Result<Option<(Sections, Option<Range>)>, Wait> {
    let goals = goals(document, offset)?;
    let theorem = document.findings().iter().find(|it| it.extent.contains(&offset));
    let is_in_proof = theorem.is_some_and(|it| it.proof.contains(&offset));
    for Goal { theorem, before, after, .. } in &goals {
        sections.0.push(match after {
            _ if !is_in_proof => {
                format!("Before this statement, the proof of `{theorem}` has\n{before}")
            }
            Some(after) => format!("Before: {before}\n\nAfter: {after}"),
            None => format!("Before: {before}\n\nAfter: the tactic fails"),
        });
    }
    if let Some(theorem) = theorem.filter(|_| goals.is_empty()) {
        let status = qualified(word(theorem.status), theorem.condition);
        sections.0.push(format!("// {status}\n{}", theorem.statement));
    }
    Ok(Some((sections, goals.first().map(|goal| goal.range))))
}

/// The goals around the tactic at `offset`, or those that each proof has before the statement there.
fn goals(document: &Document, offset: usize) -> Result<Vec<Goal>, Wait> {
    let goal = |finding: &Finding, Around { place, before, after }| Goal {
        theorem: finding.name.clone(),
        status: word(finding.status).to_owned(),
        range: document.buffer.text.range(place),
        before,
        after,
    };
    let findings = document.findings();
    if let Some(finding) = findings.iter().find(|it| it.proof.contains(&offset)) {
        // The innermost tactic there, or else the last before it, or else the first.
        let steps = || finding.steps.iter();
        let step = (steps().rfind(|it| it.place.contains(&offset)))
            .or_else(|| steps().filter(|it| it.place.end <= offset).max_by_key(|it| it.place.end))
            .or_else(|| steps().next());
        return Ok(Vec::from_iter(step.map(|step| goal(finding, step.clone()))));
    }
    if !document.is_checked() {
        return Err(Wait::Analysis);
    }
    let mut goals = Vec::new();
    for finding in findings.iter().filter(|it| it.status != Status::Refused && it.runs(offset)) {
        let Found::Outline(statements) = document.found(Errand::Outline(finding.name.clone()))?
        else {
            continue;
        };
        if let Some((place, paths)) = statements.iter().rfind(|(place, _)| place.contains(&offset))
        {
            goals.push(goal(
                finding,
                Around { place: place.clone(), before: paths.join("\n\nor\n"), after: None },
            ));
        }
    }
    Ok(goals)
}

fn word(status: Status) -> &'static str {
    crate::status::Status::from(status).into()
}

/// The fixes for failed theorems that have their name or a diagnostic at `place`, or change its lines.
fn fixes<'d>(document: &'d Document, place: &Bytes) -> Result<Vec<&'d Fix>, Wait> {
    if !document.is_checked() {
        return Err(Wait::Analysis);
    }
    let (range, mut fixes) = (document.buffer.text.range(place.clone()), Vec::new());
    let touches = |other: Range| range.start <= other.end && other.start <= range.end;
    let own = uri::typed(&document.buffer.uri);
    let is_on_line = |(file, edit): &(Uri, TextEdit)| {
        // A statement that is added at the end of a line stands on the next.
        let below = u32::from(edit.new_text.trim_start_matches([';', ' ', '\r']).starts_with('\n'));
        *file == own
            && range.start.line <= edit.range.end.line + below
            && edit.range.start.line <= range.end.line
    };
    for finding in document
        .findings()
        .iter()
        .filter(|it| matches!(it.status, Status::Refused | Status::Unknown))
    {
        let is_marked =
            touches(finding.name_range) || finding.marks.iter().any(|mark| touches(mark.range));
        let is_near = finding.programs.iter().any(|it| {
            let lines = document.buffer.text.range(it.clone());
            range.start.line <= lines.end.line && lines.start.line <= range.end.line
        });
        if (is_marked || is_near)
            && let Found::Fix(fix) = document.found(Errand::Fix(finding.name.clone()))?
            && (is_marked || fix.edits.iter().any(is_on_line))
        {
            fixes.push(fix);
        }
    }
    Ok(fixes)
}

/// `fix` in a form that the editor takes, if it takes any.
fn action(Fix { title, edits }: &Fix, client: &Client) -> Option<CodeActionOrCommand> {
    let mut edit = WorkspaceEdit::default();
    for (file, change) in edits.iter().cloned() {
        edit.changes.get_or_insert_default().entry(file).or_default().push(change);
    }
    if !client.takes_action_literals {
        let command = Command::new(title.clone(), APPLY.to_owned(), Some(vec![json!(edit)]));
        return client.applies_edits.then_some(command.into());
    }
    let (title, kind) = (title.clone(), Some(CodeActionKind::QUICKFIX));
    Some(CodeAction { title, kind, edit: Some(edit), ..CodeAction::default() }.into())
}
