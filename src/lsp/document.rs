//! An open script, and what is known of it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::analysis::{self, Finding, Progress};
use super::memory::Memory;
use super::navigation::Symbol;
use super::outcome::Mark;
use super::worker::{News, Worker, Workers};
use super::workspace::{Buffer, Snapshot};
use super::{fix, transport};

/// How long diagnostics are held back for more, so that they do not flicker during a short check.
const PATIENCE: Duration = Duration::from_millis(200);

pub(super) struct Document {
    pub(super) buffer: Buffer,
    /// What the imports of the last version without errors declare.
    pub(super) imported: Vec<Symbol>,
    memory: Memory,
    /// There is one at a time. A stale one is cancelled, and the next starts when it has ended.
    worker: Option<Worker>,
    /// None if the text or an import has changed since the last analysis began.
    run: Option<Run>,
}

/// What the analysis of the present version has told so far.
struct Run {
    started: Instant,
    asked: Option<HashSet<PathBuf>>,
    faults: Vec<Mark>,
    findings: Vec<Finding>,
    /// The theorems for which no earlier verdict would do.
    checked: Vec<String>,
    /// When to send the diagnostics that the editor has not seen.
    due: Option<Instant>,
    /// For each theorem whose search for a quick fix has ended, the code action that it found.
    fixes: HashMap<String, Option<Value>>,
    /// The one such search that is under way.
    search: Option<Search>,
}

struct Search {
    theorem: String,
    worker: Worker,
}

impl Document {
    pub(super) fn new(buffer: Buffer) -> Document {
        Document { buffer, imported: Vec::new(), memory: Memory::new(), worker: None, run: None }
    }

    /// Forgets what is known of the present version, but for the verdicts that may serve again.
    pub(super) fn invalidate(&mut self) {
        self.worker.iter().for_each(Worker::cancel);
        self.run = None;
    }

    /// Whether a change to the file with this identity could matter.
    pub(super) fn may_use(&self, file: &Path) -> bool {
        self.run.as_ref().is_some_and(|run| run.asked.as_ref().is_none_or(|it| it.contains(file)))
    }

    pub(super) fn awaits_analysis(&self) -> bool {
        self.run.is_none() && self.worker.is_none()
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.asked.is_some()) || self.is_checked()
    }

    pub(super) fn is_checked(&self) -> bool {
        self.run.is_some() && self.worker.is_none()
    }

    pub(super) fn findings(&self) -> &[Finding] {
        self.run.as_ref().map_or(&[], |run| &run.findings)
    }

    pub(super) fn analyse(&mut self, snapshot: Snapshot, workers: &mut Workers) {
        let (asked, faults, findings, checked, due, fixes, search) = Default::default();
        self.run = Some(Run {
            started: Instant::now(),
            asked,
            faults,
            findings,
            checked,
            due,
            fixes,
            search,
        });
        let (buffer, memory) = (self.buffer.clone(), self.memory.clone());
        self.worker = Some(workers.start(&self.buffer.uri, move |reporter| {
            analysis::run(&buffer, &snapshot, &memory, reporter);
        }));
    }

    /// The quick fix for `theorem` or the lack of one, once the search for it has ended.
    pub(super) fn fix(&self, theorem: &str) -> Option<&Option<Value>> {
        self.run.as_ref()?.fixes.get(theorem)
    }

    /// Starts the search for a quick fix for `theorem`, unless one is under way.
    pub(super) fn seek_fix(&mut self, theorem: String, snapshot: Snapshot, workers: &mut Workers) {
        let Some(run) = self.run.as_mut().filter(|run| run.search.is_none()) else { return };
        let statuses = run.findings.iter().map(|it| (it.name.clone(), it.status)).collect();
        let (buffer, failed) = (self.buffer.clone(), theorem.clone());
        let worker = workers.start(&self.buffer.uri, move |reporter| {
            if let Some(action) = fix::find(&buffer, &snapshot, &statuses, &failed) {
                reporter.offer(action);
            }
        });
        run.search = Some(Search { theorem, worker });
    }

    pub(super) fn hear(&mut self, worker: u64, news: News) {
        if let Some(run) = &mut self.run
            && let Some(search) = run.search.take_if(|search| search.worker.id() == worker)
        {
            let action = if let News::Fix(action) = news { Some(action) } else { None };
            run.fixes.insert(search.theorem, action);
            return;
        }
        if self.worker.as_ref().is_none_or(|own| own.id() != worker) {
            return;
        }
        match news {
            News::Progress(progress) => return self.learn(progress),
            News::Finished | News::Fix(_) => {}
            News::Failed => {
                let message = format!("a bug in Palisade stopped work on {}", self.buffer.uri);
                transport::notify("window/showMessage", json!({"type": 1, "message": message}));
            }
        }
        self.worker = None;
        self.publish();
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
        run.due.get_or_insert(Instant::now() + PATIENCE);
        match progress {
            Progress::Loaded { asked, imported } => {
                run.asked = Some(asked);
                self.imported = imported.unwrap_or_else(|| std::mem::take(&mut self.imported));
            }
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

    pub(super) fn publish(&mut self) {
        let Some(run) = &mut self.run else { return };
        run.due = None;
        let mut marks: Vec<_> =
            run.findings.iter().flat_map(|it| &it.marks).chain(&run.faults).collect();
        marks.sort_by_key(|mark| mark.range.start);
        let diagnostics: Vec<&Value> = marks.into_iter().map(|mark| &mark.json).collect();
        let Buffer { uri, version, .. } = &self.buffer;
        let params = json!({"uri": uri, "version": version, "diagnostics": diagnostics});
        transport::notify("textDocument/publishDiagnostics", params);
    }
}
