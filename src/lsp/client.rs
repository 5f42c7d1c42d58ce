//! What the editor has said that it can do. Nothing else is sent to it.

use std::path::PathBuf;

use lsp_types::{ClientCapabilities, MarkupKind, WorkspaceFolder};
use serde::Deserialize;
use serde_json::Value;

use super::uri;

#[derive(Clone, Debug, Default)]
pub(super) struct Client {
    pub(super) reads_markdown: bool,
    pub(super) takes_action_literals: bool,
    pub(super) shows_related_information: bool,
    pub(super) nests_symbols: bool,
    pub(super) prepares_renames: bool,
    pub(super) shows_progress: bool,
    pub(super) applies_edits: bool,
    pub(super) watches_files: bool,
    /// The folders that it has open.
    pub(super) folders: Vec<PathBuf>,
}

impl Client {
    /// The client that sent these `params` with `initialize`. What cannot be read counts as absent.
    pub(super) fn new(params: &Value) -> Client {
        let ClientCapabilities { text_document, workspace, window, .. } =
            ClientCapabilities::deserialize(&params["capabilities"]).unwrap_or_default();
        let (text, workspace) = (text_document.unwrap_or_default(), workspace.unwrap_or_default());
        let formats = text.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let folders =
            Vec::<WorkspaceFolder>::deserialize(&params["workspaceFolders"]).unwrap_or_default();
        let root = params["rootUri"].as_str().filter(|_| folders.is_empty());
        let is_set = |flag: Option<bool>| flag == Some(true);
        Client {
            reads_markdown: formats.first() == Some(&MarkupKind::Markdown),
            takes_action_literals: text
                .code_action
                .is_some_and(|it| it.code_action_literal_support.is_some()),
            shows_related_information: is_set(
                text.publish_diagnostics.and_then(|it| it.related_information),
            ),
            nests_symbols: is_set(
                text.document_symbol.and_then(|it| it.hierarchical_document_symbol_support),
            ),
            prepares_renames: is_set(text.rename.and_then(|it| it.prepare_support)),
            shows_progress: is_set(window.and_then(|it| it.work_done_progress)),
            applies_edits: is_set(workspace.apply_edit),
            watches_files: is_set(
                workspace.did_change_watched_files.and_then(|it| it.dynamic_registration),
            ),
            folders: folders.iter().map(|it| it.uri.as_str()).chain(root).map(uri::path).collect(),
        }
    }
}
