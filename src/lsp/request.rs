//! From a request to its response, or to a question that waits for one.

use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest, Completion, DocumentSymbolRequest, ExecuteCommand,
    Formatting, GotoDefinition, HoverRequest, PrepareRenameRequest, References, Rename,
    Request as Method, SemanticTokensFullRequest,
};
use lsp_types::{
    ApplyWorkspaceEditParams, ExecuteCommandParams, Position, Range, ReferenceContext,
    WorkspaceEdit,
};
use palisade_syntax::Area;
use serde::Deserialize;
use serde_json::{Value, json};

use super::hover::{self, Sections};
use super::index::Index;
use super::navigation::{self, Project};
use super::question::{APPLY, About, GoalRequest, Question};
use super::text::Bytes;
use super::transport::{self, Code, Refusal, Request};
use super::{completion, structure};

/// What to do about a request.
pub(super) enum Reply {
    Now(Value),
    Later(Question),
}

/// The requests that are about an open script.
const ABOUT_A_SCRIPT: [&str; 11] = [
    CodeActionRequest::METHOD,
    Completion::METHOD,
    DocumentSymbolRequest::METHOD,
    Formatting::METHOD,
    GoalRequest::METHOD,
    GotoDefinition::METHOD,
    HoverRequest::METHOD,
    PrepareRenameRequest::METHOD,
    References::METHOD,
    Rename::METHOD,
    SemanticTokensFullRequest::METHOD,
];

/// Replies to `request`. `index_of` gives the index of an open script, by its URI.
pub(super) fn reply<'i>(
    request: &Request,
    project: &Project<'_>,
    index_of: impl FnOnce(&str) -> Option<&'i Index>,
) -> Result<Reply, Refusal> {
    let Request { id, method, params } = request;
    if method == ExecuteCommand::METHOD {
        return execute(id, &ExecuteCommandParams::deserialize(params)?);
    } else if !ABOUT_A_SCRIPT.contains(&method.as_str()) {
        return Err(Refusal(Code::MethodNotFound, format!("there is no method `{method}`")));
    }
    let uri = String::deserialize(&params["textDocument"]["uri"])?;
    let Some(index) = index_of(&uri) else { return Ok(Reply::Now(Value::Null)) };
    let text = &index.buffer.text;
    let offset =
        || Position::deserialize(&params["position"]).map(|position| text.offset(position));
    let later = |place: Bytes, about| {
        Ok(Reply::Later(Question { id: id.clone(), uri: uri.clone(), place, about }))
    };
    Ok(Reply::Now(match method.as_str() {
        Completion::METHOD => json!(completion::completions(index, offset()?)),
        GotoDefinition::METHOD => json!(navigation::definition(index, offset()?)),
        References::METHOD => {
            let context = ReferenceContext::deserialize(&params["context"])?;
            json!(project.references(index, offset()?, context.include_declaration))
        }
        PrepareRenameRequest::METHOD => json!(navigation::prepare_rename(index, offset()?)?),
        Rename::METHOD => {
            json!(project.rename(index, offset()?, &String::deserialize(&params["newName"])?)?)
        }
        DocumentSymbolRequest::METHOD => json!(structure::symbols(index, project.client)),
        SemanticTokensFullRequest::METHOD => json!(structure::tokens(index)),
        Formatting::METHOD => json!(structure::layout(&index.buffer)),
        CodeActionRequest::METHOD => {
            return later(text.bytes(Range::deserialize(&params["range"])?), About::Fixes);
        }
        HoverRequest::METHOD => match described(index, offset()?) {
            Some((place, sections, Needs::Proof)) => return later(place, About::Hover(sections)),
            Some((place, sections, Needs::Nothing)) => {
                json!(sections.hover(text.range(place), project.client))
            }
            None => Value::Null,
        },
        _ => return later(offset()?..offset()?, About::Goal),
    }))
}

/// What else a hover needs.
enum Needs {
    Nothing,
    Proof,
}

/// The word at `offset` and what is known of it without a proof, unless it is outside every item.
fn described(index: &Index, offset: usize) -> Option<(Bytes, Sections, Needs)> {
    let (leaf, entry) = (hover::leaf_at(index, offset)?, index.tree().entry_at(offset)?);
    let is_theorem = index.sources.snippet(index.tree().leaves_of(entry)[0].span) == "theorem";
    Some(match hover::declaration(index, offset) {
        Some((span, _)) if is_theorem && entry.name == Some(span) && !entry.is_broken => {
            (span.range(), Sections::default(), Needs::Proof)
        }
        Some((span, text)) if is_theorem && leaf.area == Area::Proof => {
            (span.range(), Sections(vec![text]), Needs::Proof)
        }
        Some((span, text)) => (span.range(), Sections(vec![text]), Needs::Nothing),
        None => {
            let usage = hover::usage(index, leaf)
                .or_else(|| hover::in_c(index, navigation::foreign(index, offset)?));
            let usage = usage.filter(|_| leaf.span.range().contains(&offset));
            let needs = if is_theorem || leaf.area == Area::Program {
                Needs::Proof
            } else {
                Needs::Nothing
            };
            (offset..leaf.span.range().end.max(offset), Sections(Vec::from_iter(usage)), needs)
        }
    })
}

fn execute(
    id: &Value,
    ExecuteCommandParams { command, arguments, .. }: &ExecuteCommandParams,
) -> Result<Reply, Refusal> {
    let (APPLY, [edit]) = (command.as_str(), &arguments[..]) else {
        return Err(Refusal(
            Code::InvalidParams,
            format!("the only command is `{APPLY}`, with one edit"),
        ));
    };
    let params = ApplyWorkspaceEditParams { label: None, edit: WorkspaceEdit::deserialize(edit)? };
    transport::ask::<ApplyWorkspaceEdit>(&format!("fix-{id}"), params);
    Ok(Reply::Now(Value::Null))
}
