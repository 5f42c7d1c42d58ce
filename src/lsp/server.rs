//! The open documents, and the questions about them that are not yet answered.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::Deserialize;
use serde_json::{Value, json};

use super::document::Document;
use super::question::Question;
use super::text::{Range, Text};
use super::transport::{self, Code, Refusal, Request};
use super::uri;
use super::worker::{News, Workers};
use super::workspace::{Buffer, Snapshot};

pub(super) struct Server {
    documents: BTreeMap<String, Document>,
    waiting: Vec<Question>,
    workers: Workers,
}

/// New text for a range, or for the whole document.
#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server {
    pub(super) fn new(workers: Workers) -> Server {
        Server { documents: BTreeMap::new(), waiting: Vec::new(), workers }
    }

    pub(super) fn ask(&mut self, request: Request) {
        match Question::new(&request) {
            Ok(question) => self.waiting.push(question),
            Err(refusal) => transport::respond(request.id, Err(refusal)),
        }
        self.answer();
    }

    pub(super) fn notice(&mut self, method: &str, params: &Value) -> serde_json::Result<()> {
        let document = &params["textDocument"];
        let (uri, version) =
            (String::deserialize(&document["uri"]), i64::deserialize(&document["version"]));
        match method {
            "textDocument/didOpen" => {
                let (uri, text) = (uri?, Text::new(String::deserialize(&document["text"])?).into());
                let buffer = Buffer { uri: uri.clone(), version: version?, text };
                self.documents.insert(uri.clone(), Document::new(buffer));
                self.touch(&uri);
            }
            "textDocument/didChange" => {
                self.change(&uri?, version?, Vec::deserialize(&params["contentChanges"])?);
            }
            "textDocument/didClose" => self.close(&uri?),
            "workspace/didChangeWatchedFiles" => {
                for change in params["changes"].as_array().into_iter().flatten() {
                    let uri = String::deserialize(&change["uri"])?;
                    if !self.documents.contains_key(&uri) {
                        self.touch(&uri);
                    }
                }
            }
            "$/cancelRequest" => self.withdraw(Code::RequestCancelled, |it| it.id == params["id"]),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, uri: &str, version: i64, changes: Vec<Change>) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        for Change { range, text } in changes {
            document.buffer.text = match range {
                Some(range) => document.buffer.text.replacing(range, &text).into(),
                None => Text::new(text).into(),
            };
        }
        document.buffer.version = version;
        document.invalidate();
        self.touch(uri);
    }

    fn close(&mut self, uri: &str) {
        self.documents.remove(uri);
        self.touch(uri);
        transport::notify(
            "textDocument/publishDiagnostics",
            json!({"uri": uri, "diagnostics": []}),
        );
    }

    /// Drops all that rests on the old text of the file `uri`.
    fn touch(&mut self, uri: &str) {
        let file = uri::identity(&uri::path(uri));
        self.documents.values_mut().filter(|it| it.may_use(&file)).for_each(Document::invalidate);
        self.withdraw(Code::ContentModified, |question| question.uri == uri);
    }

    fn withdraw(&mut self, code: Code, is_moot: impl Fn(&Question) -> bool) {
        for question in self.waiting.extract_if(.., |question| is_moot(question)) {
            transport::respond(question.id, Err(Refusal(code, "no longer needed".to_owned())));
        }
    }

    /// Ends all work, and leaves no request without a response.
    pub(super) fn shut_down(&mut self) {
        self.withdraw(Code::RequestCancelled, |_| true);
        self.documents.clear();
    }

    pub(super) fn hear(&mut self, uri: &str, worker: u64, news: News) {
        if let Some(document) = self.documents.get_mut(uri) {
            document.hear(worker, news);
        }
        self.answer();
    }

    fn answer(&mut self) {
        self.waiting.retain(|question| {
            let document = self.documents.get(&question.uri);
            let result = document.map_or(Some(Value::Null), |document| question.answer(document));
            result.map(|result| transport::respond(question.id.clone(), Ok(result))).is_none()
        });
    }

    /// Starts and publishes what is due, and tells when to be called again if nothing else happens.
    pub(super) fn catch_up(&mut self) -> Option<Instant> {
        let buffers: Vec<_> = self.documents.values().map(|it| it.buffer.clone()).collect();
        for document in self.documents.values_mut() {
            if document.awaits_analysis() {
                document.analyse(Snapshot::of(buffers.iter()), &mut self.workers);
            } else if document.due().is_some_and(|due| due <= Instant::now()) {
                document.publish();
            }
        }
        for question in &self.waiting {
            if let Some(document) = self.documents.get_mut(&question.uri)
                && let Some(theorem) = question.unsought_fix(document)
            {
                document.seek_fix(theorem, Snapshot::of(buffers.iter()), &mut self.workers);
            }
        }
        self.documents.values().filter_map(Document::due).min()
    }
}
