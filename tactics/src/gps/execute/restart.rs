//! Running again after a failure, with a lesson drawn from it.

use palisade_kernel::Term;
use tracing::debug;

use super::Executor;
use crate::goal::{Access, Key, Outcome, Reason, Stuck, variables};
use crate::gps::state::atom::{is_at, is_cell, is_own};
use crate::gps::state::{Event, Lesson, Zone};
use crate::gps::task::Task;
use crate::quote::quote;

/// How many lessons one `auto` may learn.
const RESTARTS: usize = 12;

impl Executor<'_> {
    /// Proves all that is left of `task`.
    pub(in crate::gps) fn auto(&self, mut task: Task) -> Outcome<()> {
        let mut report: Option<Stuck> = None;
        loop {
            let (outcome, events) = task.state.trail.during(|| self.prove(task.clone()));
            let Err(stuck) = outcome else { return Ok(()) };
            let mut lessons = self.lessons(&stuck, &events).into_iter();
            let lesson = lessons.find(|lesson| !task.state.lessons.contains(lesson));
            // The first failure is the one to report, unless it only asks for a protocol that has
            // been found since.
            let is_answered = |earlier: &Stuck| {
                let has_protocol = |it: &Lesson| matches!(it, Lesson::Protocol { .. });
                matches!(earlier.reason, Reason::NoProtocol)
                    && task.state.lessons.iter().any(has_protocol)
                    && !lesson.as_ref().is_some_and(has_protocol)
                    && !matches!(stuck.reason, Reason::Location(_, Access::Atomic))
            };
            let has_room = task.state.lessons.len() < RESTARTS && self.solver.proof.has_room();
            let may_restart = has_room && !stuck.is_fatal();
            let earlier = report.take().filter(|earlier| !is_answered(earlier));
            let first = earlier.unwrap_or(stuck);
            let Some(lesson) = lesson.filter(|_| may_restart) else {
                return Err(self.try_advice(&task, first));
            };
            debug!("starting again, to {}", describe(&lesson));
            task.state.lessons.push_back(lesson);
            report = Some(first);
        }
    }

    /// What might be done otherwise in a run that had `events` and ended `stuck`, the likeliest first.
    fn lessons(&self, stuck: &Stuck, events: &[Event]) -> Vec<Lesson> {
        let missing: Vec<&Term> = match &stuck.reason {
            Reason::Missing(wanted) => wanted.conjuncts().map(|it| Zone::of(it).1).collect(),
            _ => Vec::new(),
        };
        let is_missing = |spent: &Term| match &stuck.reason {
            Reason::Location(address, _) => is_cell(spent) && Key::subject(spent) == Some(address),
            _ => missing
                .iter()
                .any(|it| it.op() == spent.op() && Key::subject(it) == Key::subject(spent)),
        };
        // A part may be missed as a whole cell, as a fraction of a life, or in what a stake would tell.
        let is_lacking = |given: &Term| match (Key::subject(given), &stuck.reason) {
            (Some(address), Reason::Location(wanted, _)) => {
                variables(address).any(|variable| wanted.mentions(variable)) || !is_cell(given)
            }
            (_, Reason::Missing(_)) if is_cell(given) => {
                missing.iter().any(|it| Key::subject(it) == Key::subject(given))
            }
            _ => !is_cell(given),
        };
        let (mut sure, mut doubtful) = (Vec::new(), Vec::new());
        if matches!(stuck.reason, Reason::NoProtocol) && self.solver.consumer.hints.has_triples() {
            sure.push(Lesson::PostponeProtocols);
        }
        for event in events.iter().rev() {
            match event {
                // Other ghost state of the same name is seldom what is missing.
                Event::Spent(spent) if is_own(spent) && !missing.contains(&spent) => {}
                Event::Spent(spent) if is_missing(spent) => sure.push(Lesson::Keep(spent.clone())),
                Event::Gave(given) if is_lacking(given) => sure.push(Lesson::Lend),
                Event::Wrote(protocol) => {
                    let unreached =
                        missing.iter().filter(|it| is_at(it) && it.args()[1] == *protocol);
                    sure.extend(unreached.map(|at| Lesson::Reach((*at).clone())));
                }
                Event::Doubted(lesson @ Lesson::Protocol { .. }) => sure.insert(0, lesson.clone()),
                Event::Doubted(lesson) => doubtful.push(lesson.clone()),
                _ => {}
            }
        }
        if missing.iter().any(|it| is_at(it)) && events.contains(&Event::StoredPlainly) {
            doubtful.insert(0, Lesson::StartPlainly);
        }
        [sure, doubtful].concat()
    }
}

fn describe(lesson: &Lesson) -> String {
    match lesson {
        Lesson::Keep(conjunct) => format!("keep `{}`, which is needed later", quote(conjunct)),
        Lesson::Unfold(predicate) => format!("have loads unfold `{}`", predicate.name),
        Lesson::Reach(at) => format!("have a write give `{}`", quote(at)),
        Lesson::DivideGhosts => "give forked threads less ghost state".to_owned(),
        Lesson::StartPlainly => "let plain stores start protocols".to_owned(),
        Lesson::Lend => "give forked threads halves of what they only read".to_owned(),
        Lesson::EndLives => "end a life before a load, where that is possible".to_owned(),
        Lesson::Forgo => "have updates without acquire take no ownership".to_owned(),
        Lesson::AllocateAhead => "allocate the postcondition's ghost state early".to_owned(),
        Lesson::PostponeProtocols => "see which protocols the theorems ask for".to_owned(),
        Lesson::Protocol { at, .. } => format!("have a first store give `{}`", quote(at)),
    }
}
