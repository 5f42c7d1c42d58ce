//! Working on many files at once, with their output in order.
//!
//! Terms stay on the thread that made them, so each file has a new thread to itself. That also
//! frees all its terms at the end, and keeps its result from depending on the other files.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use crate::console::Console;
use crate::style::printable;
use crate::transcript::Transcript;

/// The stack to ask for, and then what to make do with. Only the part that is used takes memory.
pub(crate) const STACK_BYTES: [usize; 2] = [512 << 20, 64 << 20];

/// For each core, how many files may be started before the output of the oldest is printed.
const BACKLOG: usize = 16;

/// How long a run stays silent, and how often it then shows its progress.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

/// One file to work on.
pub(crate) struct Job<'a> {
    pub(crate) path: &'a Path,
    pub(crate) activity: Arc<Activity>,
}

/// What a job is doing, for the line of progress.
#[derive(Default)]
pub(crate) struct Activity {
    /// How many executions have been explored.
    pub(crate) executions: AtomicU64,
    search: Mutex<String>,
}

impl Activity {
    /// Records what a search for a proof says of itself.
    pub(crate) fn searching(&self, text: &str) {
        self.search.lock().into_iter().for_each(|mut search| *search = printable(text));
    }

    fn describe(&self) -> String {
        match (self.executions.load(Ordering::Relaxed), self.search.lock()) {
            (0, Ok(search)) if !search.is_empty() => format!("{search}, "),
            (0, _) => String::new(),
            (executions, _) => format!("{executions} executions, "),
        }
    }
}

/// A job whose output has not been printed.
struct Unprinted {
    activity: Arc<Activity>,
    transcript: Option<Transcript>,
}

/// Does `work` on each of `files`, on all cores, and prints the transcripts in their order.
pub(crate) fn run(
    files: &[PathBuf],
    console: &mut Console,
    work: impl Fn(&Job, &mut Transcript) + Sync,
) {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let (sender, receiver) = mpsc::channel();
    let (mut backlog, mut printed, mut running) = (VecDeque::<Unprinted>::new(), 0, 0);
    let (start, mut next_progress) = (Instant::now(), PATIENCE);
    thread::scope(|scope| {
        while let Some(oldest) = files.get(printed) {
            while running < cores
                && backlog.len() < BACKLOG * cores
                && let Some(path) = files.get(printed + backlog.len())
            {
                let activity = Arc::default();
                spawn(scope, (printed + backlog.len(), path), &activity, &work, &sender);
                backlog.push_back(Unprinted { activity, transcript: None });
                running += 1;
            }
            if start.elapsed() >= next_progress {
                next_progress = start.elapsed() + TICK;
                let activity = backlog[0].activity.describe();
                console.progress(&progress(oldest, (printed, files.len()), &activity, start));
            }
            if let Ok((position, transcript)) = receiver.recv_timeout(TICK) {
                backlog[position - printed].transcript = Some(transcript);
                running -= 1;
            }
            while let Some(transcript) = backlog.front_mut().and_then(|it| it.transcript.take()) {
                console.print(transcript);
                backlog.pop_front();
                printed += 1;
            }
        }
    });
}

/// Starts a job. Whatever becomes of it, one transcript is sent under its position.
fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    (position, path): (usize, &'scope Path),
    activity: &Arc<Activity>,
    work: &'scope (impl Fn(&Job, &mut Transcript) + Sync),
    sender: &'scope Sender<(usize, Transcript)>,
) {
    let is_started = STACK_BYTES.into_iter().any(|bytes| {
        let job = Job { path, activity: Arc::clone(activity) };
        let body = move || {
            let mut transcript = Transcript::about(path);
            if panic::catch_unwind(AssertUnwindSafe(|| work(&job, &mut transcript))).is_err() {
                transcript
                    .unusable(format!("a bug in Palisade stopped work on `{}`", path.display()));
            }
            _ = sender.send((position, transcript));
        };
        thread::Builder::new().stack_size(bytes).spawn_scoped(scope, body).is_ok()
    });
    if !is_started {
        let mut transcript = Transcript::about(path);
        transcript.unusable(format!("cannot start a thread for `{}`", path.display()));
        _ = sender.send((position, transcript));
    }
}

fn progress(path: &Path, (done, all): (usize, usize), activity: &str, start: Instant) -> String {
    let name = path.file_name().unwrap_or_default().display();
    format!("[{} s, {activity}file {} of {all}] {name}", start.elapsed().as_secs(), done + 1)
}
