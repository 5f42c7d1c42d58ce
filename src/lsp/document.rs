//! An open script, and what is known of it.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lsp_types::notification::{Notification, PublishDiagnostics, ShowMessage};
use lsp_types::{Diagnostic, MessageType, PublishDiagnosticsParams, ShowMessageParams};
use serde_json::json;

use super::analysis::{self, Finding, Progress};
use super::client::Client;
use super::errand::{Errand, Found};
use super::index::Index;
use super::memory::Memory;
use super::outcome::plain;
use super::question::Wait;
use super::worker::{News, Worker, Workers};
use super::workspace::{Asked, Buffer, Snapshot};
use super::{transport, uri};
use crate::stamp::stamp;

/// How long diagnostics are held back for more, so that they do not flicker during a short check.
const HOLDING_TIME: Duration = Duration::from_millis(200);

pub(super) struct Document {
    pub(super) buffer: Buffer,
    index: OnceCell<Index>,
    memory: Memory,
    /// There is one at a time. A stale one is cancelled, and the next starts when it has ended.
    worker: Option<Worker>,
    /// None if the text or an import has changed since the last analysis began.
    run: Option<Run>,
}

/// What the analysis of the present version has told so far.
struct Run {
    started: Instant,
    asked: Option<Asked>,
    faults: Vec<Diagnostic>,
    findings: Vec<Finding>,
    /// The theorems for which no earlier verdict would do.
    checked: Vec<String>,
    /// When to send the diagnostics that the editor has not seen.
    due: Option<Instant>,
    /// What each errand that has ended found.
    found: HashMap<Errand, Found>,
    /// The one errand that is under way.
    errand: Option<(Errand, Worker)>,
}

impl Document {
    pub(super) fn new(buffer: Buffer) -> Document {
        Document { buffer, index: OnceCell::new(), memory: Memory::new(), worker: None, run: None }
    }

    /// Forgets what is known of the present version, but for the verdicts that may serve again.
    pub(super) fn invalidate(&mut self) {
        self.worker.iter().for_each(Worker::cancel);
        self.run = None;
    }

    /// Forgets what rests on the file with this identity, which has changed.
    pub(super) fn notice_change(&mut self, file: &Path) {
        self.index.take();
        if self
            .run
            .as_ref()
            .is_some_and(|run| run.asked.as_ref().is_none_or(|it| it.contains_key(file)))
        {
            self.invalidate();
        }
    }

    /// The files that it has read, and that have since changed on disk.
    pub(super) fn stale_files(&self) -> impl Iterator<Item = &PathBuf> {
        let asked = self.run.iter().flat_map(|run| run.asked.iter().flatten());
        asked
            .filter(|(file, then)| then.is_some_and(|then| then != stamp(file)))
            .map(|(file, _)| file)
    }

    /// The index of the present version, among the `open` files.
    pub(super) fn index(&self, open: &[Buffer]) -> &Index {
        self.index.get_or_init(|| Index::new(&self.buffer, &Snapshot::of(open.iter())))
    }

    pub(super) fn awaits_analysis(&self) -> bool {
        self.run.is_none() && self.worker.is_none()
    }

    pub(super) fn is_checked(&self) -> bool {
        self.run.is_some() && self.worker.is_none()
    }

    pub(super) fn findings(&self) -> &[Finding] {
        self.run.as_ref().map_or(&[], |run| &run.findings)
    }

    /// Starts to check the present version, and gives the id of the worker.
    pub(super) fn analyse(&mut self, snapshot: Snapshot, workers: &mut Workers) -> u64 {
        let (asked, faults, findings, checked, due, found, errand) = Default::default();
        self.run = Some(Run {
            started: Instant::now(),
            asked,
            faults,
            findings,
            checked,
            due,
            found,
            errand,
        });
        let (buffer, memory) = (self.buffer.clone(), self.memory.clone());
        let worker = workers.start(&self.buffer.uri, move |reporter| {
            analysis::run(&buffer, &snapshot, &memory, reporter);
        });
        self.worker.insert(worker).id()
    }

    /// What `errand` has found, once it has ended.
    pub(super) fn found(&self, errand: Errand) -> Result<&Found, Wait> {
        self.run.as_ref().and_then(|run| run.found.get(&errand)).ok_or(Wait::Errand(errand))
    }

    /// Starts `errand`, unless one is under way.
    pub(super) fn start(&mut self, errand: Errand, snapshot: Snapshot, workers: &mut Workers) {
        let Some(run) = self.run.as_mut().filter(|run| run.errand.is_none()) else { return };
        let statuses = run.findings.iter().map(|it| (it.name.clone(), it.status)).collect();
        let (buffer, wanted) = (self.buffer.clone(), errand.clone());
        let worker = workers.start(&self.buffer.uri, move |reporter| {
            reporter.deliver(wanted.run(&buffer, &snapshot, &statuses).unwrap_or(Found::Nothing));
        });
        run.errand = Some((errand, worker));
    }

    pub(super) fn hear(&mut self, worker: u64, news: News, client: &Client) {
        if let Some(run) = &mut self.run
            && let Some((errand, _)) = run.errand.take_if(|(_, own)| own.id() == worker)
        {
            run.found
                .insert(errand, if let News::Found(found) = news { found } else { Found::Nothing });
            return;
        }
        if self.worker.as_ref().is_none_or(|own| own.id() != worker) {
            return;
        }
        match news {
            News::Progress(progress) => return self.learn(progress),
            News::Finished | News::Found(_) => {}
            News::Failed => {
                let message = format!("a bug in Palisade stopped work on {}", self.buffer.uri);
                transport::notify::<ShowMessage>(ShowMessageParams {
                    typ: MessageType::ERROR,
                    message,
                });
            }
        }
        self.worker = None;
        self.publish(client);
        if let Some(Run { started, checked, .. }) = &self.run {
            let (Buffer { uri, version, .. }, time) = (&self.buffer, started.elapsed().as_millis());
            let checked = checked.join(", ");
            transport::log(&format!("{uri}, version {version}: checked [{checked}] in {time} ms"));
        }
    }

    fn learn(&mut self, progress: Progress) {
        if let Progress::Checked { record, .. } = &progress {
            self.memory.insert(record.basis.key, record.clone());
        }
        let Some(run) = &mut self.run else { return };
        run.due.get_or_insert(Instant::now() + HOLDING_TIME);
        match progress {
            Progress::Loaded(asked) => run.asked = Some(asked),
            Progress::Checking { .. } => {}
            Progress::Faults(marks) => run.faults.extend(marks),
            Progress::Needs(keys) => self.memory.retain(|key, _| keys.contains(key)),
            Progress::Checked { name, .. } => run.checked.push(name),
            Progress::Settled(finding) => run.findings.push(finding),
        }
    }

    /// When [`Document::publish`] is to be called, if the analysis goes on for that long.
    pub(super) fn due(&self) -> Option<Instant> {
        self.run.as_ref()?.due
    }

    pub(super) fn publish(&mut self, client: &Client) {
        let Some(run) = &mut self.run else { return };
        run.due = None;
        let mut marks: Vec<_> =
            run.findings.iter().flat_map(|it| &it.marks).chain(&run.faults).cloned().collect();
        marks.sort_by_key(|mark| mark.range.start);
        if !client.shows_related_information {
            marks = marks.into_iter().map(plain).collect();
        }
        publish(&self.buffer.uri, Some(self.buffer.version), marks);
    }
}

/// Replaces the diagnostics of the document `uri`.
pub(super) fn publish(uri: &str, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    let mut params = json!(PublishDiagnosticsParams::new(uri::typed(uri), diagnostics, version));
    // The editor knows the document by its own spelling, even one that lacks some escapes.
    params["uri"] = uri.into();
    transport::send(json!({"method": PublishDiagnostics::METHOD, "params": params}));
}
