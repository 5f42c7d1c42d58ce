//! `palisade fences`.
//!
//! A program has a `slot` for each order and for each fence that it could have, and a `setting`
//! fills them. Every answer comes from a trial: `writing` turns a setting into edits, and the `draft`
//! that they give is read again. Then the script's `proofs` judge it, or the executions of its
//! `client` do. What they come to is the `offer`.

mod client;
mod diff;
mod draft;
mod layout;
mod offer;
mod proofs;
mod setting;
mod slot;
mod writing;

use palisade_kernel::Logic;
use palisade_syntax::Disk;

use self::client::Client;
use self::proofs::Bench;
pub(crate) use self::proofs::repair;
use self::slot::Slots;
use crate::arguments::Fences;
use crate::batch::{self, Job};
use crate::console::Console;
use crate::finding::Class;
use crate::inputs::{self, Kind};
use crate::loaded::Loaded;
use crate::transcript::Transcript;
use crate::unit::Translated;

pub(crate) fn run(arguments: &Fences, console: &mut Console) {
    batch::run(std::slice::from_ref(&arguments.file), console, |job, transcript| {
        match Kind::of(job.path) {
            Some(Kind::C) => advise_on_c(job, arguments, transcript),
            _ => advise_on_script(job, arguments, transcript),
        }
    });
}

fn advise_on_c(job: &Job, arguments: &Fences, transcript: &mut Transcript) {
    let (path, options) = (job.path, arguments.preprocessing.options());
    let Some(text) = inputs::read(path, transcript) else { return };
    let Some(file) = Translated::new(path, &text, &options, transcript) else { return };
    let Translated { unit, sources } = &file;
    match unit.executable(sources) {
        Some(Ok(_)) => {}
        Some(Err(error)) => return transcript.diagnose(Class::Unusable, &error, sources),
        None => {
            return transcript.unusable(format!("`{}` has no `main` to explore", path.display()));
        }
    }
    let slots = Slots::of_c(&unit.survey, sources);
    let client = Client::of_c(&slots, &file, &options, job, arguments);
    let all = slots.those(|_| true);
    let offer = client.advise(slots.written(), &all, &all, transcript);
    for span in unit.survey.fixed() {
        let place = sources.place(span);
        transcript.note(format!("{place}: this has no order that can be edited: it is left alone"));
    }
    offer.make(&slots, arguments, transcript);
}

fn advise_on_script(job: &Job, arguments: &Fences, transcript: &mut Transcript) {
    let Some(loaded) = &Loaded::read(job.path, transcript) else { return };
    if !matches!(loaded.script.logic, Logic::Gps | Logic::Threads) {
        return transcript.unusable(format!(
            "`{}` has no fences to choose: only `logic gps` and `logic threads` have them",
            job.path.display()
        ));
    }
    let verdicts = palisade_tactics::check(&loaded.script).verdicts().to_vec();
    let slots = Slots::of_script(loaded);
    let bench = Bench::new(loaded, &slots, &Disk, &verdicts);
    let Some(mut offer) = bench.advise(&verdicts, transcript) else { return };
    if let Some(reach) = bench.unproved_main().filter(|_| offer.objection.is_none()) {
        let reached = slots.those(|slot| slot.routines.iter().any(|it| reach.contains(&it.name)));
        let free = Vec::from_iter(reached.iter().copied().filter(|it| bench.is_uncovered(*it)));
        let client = Client::of_script(&bench, job, arguments);
        let explored = client.advise(offer.setting.clone(), &free, &reached, transcript);
        if explored.setting != offer.setting {
            offer.objection = bench.loss(&explored.setting).map(|lost| {
                format!("`{lost}` is not proved after this change, so it is not written")
            });
            (offer.setting, offer.basis) = (explored.setting, explored.basis);
        }
        offer.summary.extend(explored.summary);
    }
    offer.make(&slots, arguments, transcript);
}
