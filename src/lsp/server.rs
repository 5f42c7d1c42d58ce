//! The open documents, and the questions about them that are not yet answered.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use lsp_types::TextDocumentContentChangeEvent as Change;
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument,
    DidOpenTextDocument, Notification,
};
use serde::Deserialize;
use serde_json::Value;

use super::analysis::Progress;
use super::client::Client;
use super::document::{self, Document};
use super::navigation::Project;
use super::progress::Meter;
use super::question::{Question, Wait};
use super::request::{self, Reply};
use super::text::Text;
use super::transport::{self, Code, Refusal, Request};
use super::uri;
use super::worker::{News, Workers};
use super::workspace::{Buffer, Snapshot};

/// How often the files that scripts use are looked at, if the editor does not watch them.
const POLL: Duration = Duration::from_secs(1);

pub(super) struct Server {
    pub(super) client: Client,
    documents: BTreeMap<String, Document>,
    waiting: Vec<Question>,
    workers: Workers,
    meters: Vec<Meter>,
    next_poll: Instant,
}

impl Server {
    pub(super) fn new(workers: Workers) -> Server {
        let (client, documents, waiting, meters) = Default::default();
        Server { client, documents, waiting, workers, meters, next_poll: Instant::now() }
    }

    fn buffers(&self) -> Vec<Buffer> {
        self.documents.values().map(|it| it.buffer.clone()).collect()
    }

    pub(super) fn ask(&mut self, request: Request) {
        let open = self.buffers();
        let project = Project { open: &open, client: &self.client };
        match request::reply(&request, &project, |uri| Some(self.documents.get(uri)?.index(&open)))
        {
            Ok(Reply::Now(result)) => transport::respond(request.id, Ok(result)),
            Ok(Reply::Later(question)) => self.waiting.push(question),
            Err(refusal) => transport::respond(request.id, Err(refusal)),
        }
        self.answer();
    }

    pub(super) fn notice(&mut self, method: &str, params: &Value) -> serde_json::Result<()> {
        let document = &params["textDocument"];
        let (uri, version) =
            (String::deserialize(&document["uri"]), i32::deserialize(&document["version"]));
        match method {
            DidOpenTextDocument::METHOD => {
                let (uri, text) = (uri?, Text::new(String::deserialize(&document["text"])?).into());
                let buffer = Buffer { uri: uri.clone(), version: version?, text };
                self.close_questions(&uri);
                self.documents.insert(uri.clone(), Document::new(buffer));
                self.touch(&uri);
            }
            DidChangeTextDocument::METHOD => {
                self.change(&uri?, version?, Vec::deserialize(&params["contentChanges"])?)
            }
            DidCloseTextDocument::METHOD => {
                let uri = uri?;
                self.close_questions(&uri);
                self.documents.remove(&uri);
                self.touch(&uri);
                document::publish(&uri, None, Vec::new());
            }
            DidChangeWatchedFiles::METHOD => {
                for change in params["changes"].as_array().into_iter().flatten() {
                    let uri = String::deserialize(&change["uri"])?;
                    if !self.documents.contains_key(&uri) {
                        self.touch(&uri);
                    }
                }
            }
            Cancel::METHOD => self.cancel(|question| question.id == params["id"]),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, uri: &str, version: i32, changes: Vec<Change>) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        for Change { range, text, .. } in changes {
            let old = &document.buffer.text;
            let (replaced, new) = match range {
                Some(range) => (old.bytes(range), text.as_str()),
                None => old.difference(&text),
            };
            let questions = self.waiting.iter_mut().filter(|question| question.uri == uri);
            questions.for_each(|question| question.follow(&replaced, new.len()));
            document.buffer.text = old.replacing(replaced, new).into();
        }
        document.buffer.version = version;
        document.invalidate();
        self.touch(uri);
    }

    /// Answers that there is nothing to say about a text that has gone.
    fn close_questions(&mut self, uri: &str) {
        for question in self.waiting.extract_if(.., |question| question.uri == uri) {
            transport::respond(question.id, Ok(Value::Null));
        }
    }

    /// Drops all that rests on the old text of the file `uri`.
    fn touch(&mut self, uri: &str) {
        let file = uri::identity(&uri::path(uri));
        self.documents.values_mut().for_each(|document| document.notice_change(&file));
    }

    fn cancel(&mut self, is_moot: impl Fn(&Question) -> bool) {
        for question in self.waiting.extract_if(.., |question| is_moot(question)) {
            let refusal = Refusal(Code::RequestCancelled, "no longer needed".to_owned());
            transport::respond(question.id, Err(refusal));
        }
    }

    /// Ends all work, and leaves no request without a response.
    pub(super) fn shut_down(&mut self) {
        self.cancel(|_| true);
        self.documents.clear();
        self.meters.drain(..).for_each(|mut meter| meter.end());
    }

    /// Takes the editor's response to a request of ours.
    pub(super) fn receive(&mut self, id: &Value, is_success: bool) {
        self.meters.retain(|meter| is_success || !meter.awaits(id));
        self.meters.iter_mut().filter(|meter| meter.awaits(id)).for_each(Meter::begin);
        self.meters.retain(|meter| !meter.is_spent());
    }

    pub(super) fn hear(&mut self, uri: &str, worker: u64, news: News) {
        match (self.meters.iter_mut().find(|meter| meter.is_of(worker)), &news) {
            (Some(meter), News::Progress(Progress::Checking { name, percentage })) => {
                meter.report(name, *percentage)
            }
            (Some(meter), News::Finished | News::Failed) => meter.end(),
            _ => {}
        }
        self.meters.retain(|meter| !meter.is_spent());
        if let Some(document) = self.documents.get_mut(uri) {
            document.hear(worker, news, &self.client);
        }
        self.answer();
    }

    fn answer(&mut self) {
        self.waiting.retain(|question| {
            let document = self.documents.get(&question.uri);
            let result = document.map_or(Ok(Value::Null), |it| question.answer(it, &self.client));
            result.map(|result| transport::respond(question.id.clone(), Ok(result))).is_err()
        });
    }

    /// Notices the files that have changed on disk, and tells when to look again.
    fn poll(&mut self) -> Option<Instant> {
        if self.client.watches_files || self.documents.is_empty() {
            return None;
        }
        if self.next_poll <= Instant::now() {
            let stale =
                Vec::from_iter(self.documents.values().flat_map(Document::stale_files).cloned());
            for document in self.documents.values_mut() {
                stale.iter().for_each(|file| document.notice_change(file));
            }
            self.next_poll = Instant::now() + POLL;
        }
        Some(self.next_poll)
    }

    /// Starts and publishes what is due, and tells when to be called again if nothing else happens.
    pub(super) fn catch_up(&mut self) -> Option<Instant> {
        let (buffers, next_poll) = (self.buffers(), self.poll());
        for (uri, document) in &mut self.documents {
            if document.awaits_analysis() {
                let worker = document.analyse(Snapshot::of(buffers.iter()), &mut self.workers);
                let title = format!(
                    "Checking {}",
                    uri::path(uri).file_name().unwrap_or_default().display()
                );
                self.meters.extend(self.client.shows_progress.then(|| Meter::new(worker, title)));
            } else if document.due().is_some_and(|due| due <= Instant::now()) {
                document.publish(&self.client);
            }
        }
        for question in &self.waiting {
            if let Some(document) = self.documents.get_mut(&question.uri)
                && let Err(Wait::Errand(errand)) = question.answer(document, &self.client)
            {
                document.start(errand, Snapshot::of(buffers.iter()), &mut self.workers);
            }
        }
        self.documents.values().filter_map(Document::due).chain(next_poll).min()
    }
}
