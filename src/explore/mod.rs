//! `palisade explore`.

mod c;
mod litmus;
mod lrg;
mod script;
mod threads;
mod verdict;

use std::sync::atomic::Ordering;

use palisade_models::machine::Settings;
use palisade_models::{Execution, Model, Options};

use crate::arguments::Explore;
use crate::batch::{self, Job};
use crate::console::Console;
use crate::inputs::{self, Kind};
use crate::model::Choice;
use crate::save::{Output, may_write, save};
use crate::transcript::Transcript;

pub(crate) fn run(arguments: &Explore, console: &mut Console) {
    let mut transcript = Transcript::default();
    let mut files =
        inputs::find(&arguments.paths, &[Kind::Litmus, Kind::Script, Kind::C], &mut transcript);
    if arguments.draws() && files.len() > 1 {
        transcript.unusable(format!("a picture is of one file, but there are {}", files.len()));
        files.clear();
    }
    let outputs =
        [(Output::Svg, arguments.svg.as_deref()), (Output::Dot, arguments.dot.as_deref())];
    if !may_write(&outputs, &files, &mut transcript) {
        files.clear();
    }
    console.print(transcript);
    batch::run(&files, console, |job, transcript| explore(job, arguments, transcript));
}

impl Explore {
    fn draws(&self) -> bool {
        self.svg.is_some() || self.dot.is_some()
    }

    /// Whether the model serves more than `logic threads`. If not, that is an error.
    fn has_model_of_accesses(&self, transcript: &mut Transcript) -> bool {
        let is_general = matches!(self.model, Choice::Accesses(_));
        if !is_general {
            transcript.unusable("`timestamps` and `graph(…)` are models for `logic threads` alone");
        }
        is_general
    }

    /// Writes the pictures that were asked for.
    fn draw(&self, execution: Option<&Execution>, transcript: &mut Transcript) {
        let Some(execution) = execution else {
            if self.draws() {
                transcript.note("there is no execution to draw, so no picture was written");
            }
            return;
        };
        self.svg.iter().for_each(|path| save(path, execution.svg(), transcript));
        self.dot.iter().for_each(|path| save(path, execution.dot(), transcript));
    }
}

/// One file to explore.
struct Subject<'a> {
    path: &'a std::path::Path,
    text: String,
    arguments: &'a Explore,
    options: Options<'a>,
}

impl Subject<'_> {
    /// How to search a script or C for bugs.
    fn settings(&self) -> Settings<'_> {
        let symmetry = !self.arguments.no_symmetry;
        Settings { options: self.options, symmetry, ..Settings::default() }
    }
}

fn explore(job: &Job, arguments: &Explore, transcript: &mut Transcript) {
    let Some(text) = inputs::read(job.path, transcript) else { return };
    let progress = |executions| job.activity.executions.store(executions, Ordering::Relaxed);
    let model = match arguments.model {
        Choice::Accesses(model) => model,
        _ => Model::default(),
    };
    let options = Options {
        loop_bound: arguments.loop_bound,
        progress: Some(&progress),
        ..Options::under(model)
    };
    let subject = Subject { path: job.path, text, arguments, options };
    match Kind::of(job.path) {
        Some(Kind::Script) => script::explore(&subject, transcript),
        _ if !arguments.has_model_of_accesses(transcript) => {}
        Some(Kind::C) => c::explore(&subject, transcript),
        _ => litmus::explore(&subject, transcript),
    }
}
