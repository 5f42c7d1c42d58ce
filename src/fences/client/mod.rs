//! Orderings without a proof: those that one `main` needs, found by exploring it.
//!
//! A `judge` explores each setting, and `search` chooses which to try.

mod judge;
mod search;

use std::sync::atomic::Ordering;

use palisade_c::Reach;
use palisade_models::machine::{Executable, Settings};
use palisade_models::{Execution, Options};
use palisade_syntax::{Disk, Sources};

use self::judge::{Judge, Outcome};
use self::search::Search;
use super::offer::{Basis, Offer, must_stay};
use super::proofs::Bench;
use super::setting::{Choice, Setting, is_weaker};
use super::slot::Slots;
use crate::arguments::Fences;
use crate::batch::Job;
use crate::finding::Class;
use crate::gps::Program;
use crate::transcript::Transcript;
use crate::unit::Translated;

const SCOPE: &str = "this is no proof, and holds for this client alone: another, or this one with \
                     more threads, may need more";

/// A program that is ready to explore.
struct Compiled {
    code: Executable,
    /// Writes one of its executions.
    show: Box<dyn Fn(&Execution) -> String>,
}

/// Makes the program under a setting, if it can be read.
type Compiler<'a> = Box<dyn Fn(&Setting) -> Option<Compiled> + 'a>;

impl Fences {
    fn options(&self) -> Options<'static> {
        Options { loop_bound: self.loop_bound, ..Options::default() }
    }
}

/// A `main` whose orderings are to be chosen.
pub(super) struct Client<'a> {
    slots: &'a Slots<'a>,
    compile: Compiler<'a>,
    job: &'a Job<'a>,
    options: Options<'a>,
}

impl<'a> Client<'a> {
    pub(super) fn of_c(
        slots: &'a Slots<'a>,
        file: &'a Translated,
        options: &'a palisade_c::Options,
        job: &'a Job<'a>,
        arguments: &Fences,
    ) -> Client<'a> {
        let compile = move |setting: &Setting| {
            let draft = slots.files.draft(&slots.edits(setting), &Disk);
            let (text, mut sources) = (draft.text(file.unit.quoted[0]), Sources::default());
            let unit = palisade_c::read(job.path, text, options, Reach::Main, &draft, &mut sources);
            let code = unit.ok()?.executable(&sources)?.ok()?;
            Some(Compiled { code, show: Box::new(move |execution| execution.text_in(&sources)) })
        };
        Client { slots, compile: Box::new(compile), job, options: arguments.options() }
    }

    pub(super) fn of_script(bench: &'a Bench, job: &'a Job<'a>, arguments: &Fences) -> Client<'a> {
        let compile = |setting: &Setting| {
            let program = Program::main(&bench.edited(setting)?)?.ok()?;
            let code = program.code.clone();
            Some(Compiled { code, show: Box::new(move |execution| program.show(execution)) })
        };
        let options = Options { budget: bench.budget(), ..arguments.options() };
        Client { slots: bench.slots, compile: Box::new(compile), job, options }
    }

    /// If `main` is safe under `setting`, weakens the slots that are `free`. If it has a bug,
    /// strengthens those that it has `reached`.
    pub(super) fn advise(
        &self,
        setting: Setting,
        free: &[usize],
        reached: &[usize],
        transcript: &mut Transcript,
    ) -> Offer {
        let progress = |count| self.job.activity.executions.store(count, Ordering::Relaxed);
        let options = Options { progress: Some(&progress), ..self.options };
        let judge = Judge::new(&self.compile, Settings { options, ..Settings::default() });
        let changeable =
            |slots: &[usize]| self.slots.changeable(slots, &|it| (self.compile)(it).is_some());
        let mut offer =
            Offer { setting, basis: Basis::Client, summary: Vec::new(), objection: None };
        match judge.outcome(&offer.setting) {
            Outcome::Safe(behaviour) => {
                let mut free = free.to_vec();
                free.retain(|slot| !self.slots.all[*slot].is_gap());
                let search = Search::new(self.slots, judge.keeping(behaviour));
                self.weaken(search, &changeable(&free), &mut offer, transcript);
            }
            Outcome::Bug(execution) => {
                transcript.note(format!("under rc11, `main` has a bug\n{execution}"));
                let search = Search::new(self.slots, judge);
                repair(search, &changeable(reached), &mut offer, transcript);
            }
            Outcome::Cut(why) => {
                let message = format!(
                    "{why}, so `main` is not known to be safe, and nothing is weakened for it; \
                     `--loop-bound` sets the bound on loops"
                );
                transcript.say(Class::Cut, message);
            }
            Outcome::Unusable(why) => {
                transcript.unusable(format!("{}: {why}", self.job.path.display()))
            }
        }
        offer
    }

    fn weaken(
        &self,
        mut search: Search,
        free: &[usize],
        offer: &mut Offer,
        transcript: &mut Transcript,
    ) {
        let (slots, weakest) = (self.slots, search.weaken(&offer.setting, free));
        for &slot in free {
            let mut reason = must_stay(slots, Choice { slot, order: weakest[slot] });
            let below = || slots.all[slot].below(weakest[slot]);
            for order in below().filter(|order| !below().any(|other| is_weaker(*order, other))) {
                let choice = Choice { slot, order };
                let weaker = slots.after(&weakest, &[choice]);
                let evidence = match weaker[slot] == order {
                    true => search.judge.objection(&weaker),
                    false => {
                        Some("it would be weaker than its failure, which C11 forbids".to_owned())
                    }
                };
                reason.notes.extend(evidence.map(|it| format!("{}, {it}", slots.describe(choice))));
            }
            if !reason.notes.is_empty() {
                transcript.diagnose(Class::Information, &reason, slots.sources);
            }
        }
        offer.summary = match (weakest.since(&offer.setting).count(), free.len()) {
            (_, 0) => {
                vec!["`main` is safe, and reaches no ordering that is free to change".to_owned()]
            }
            (0, _) => vec!["`main` is safe, and no ordering or fence can be weakened".to_owned()],
            (weaker, all) => {
                let count = format!(
                    "{weaker} of {all} orderings and fences that `main` reaches can be weakened, with \
                     no bug in any of its executions"
                );
                vec![count, SCOPE.to_owned()]
            }
        };
        offer.setting = weakest;
    }
}

fn repair(mut search: Search, reached: &[usize], offer: &mut Offer, transcript: &mut Transcript) {
    let Some(mended) = search.repair(&offer.setting, reached) else {
        return transcript.say(Class::Bug, "no ordering or fence mends the bug of `main`");
    };
    let result = match search.judge.outcome(&mended) {
        Outcome::Cut(why) => format!("no bug is found in `main`, but {why}"),
        _ => "no execution of `main` has a bug".to_owned(),
    };
    offer.summary = vec![format!("after this change, {result}"), SCOPE.to_owned()];
    offer.setting = mended;
}
