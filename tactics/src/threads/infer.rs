//! The tactic `infer`: what to search for, and what to say when the search finds no proof.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use palisade_kernel::Op;
use palisade_kernel::threads::{Model, Outline};
use palisade_syntax::{Basis, Diagnostic, Instance, Span};

use super::search::{self, Client, Goal, Settings, Stop};
use super::task::{Failure, Plan, Proved, Result, Task};

/// How many instances are sampled of a program that leaves its sizes open.
const INSTANCES: usize = 5;

/// The numbers in a claim that are tried as its sizes.
const WRITTEN: RangeInclusive<i128> = 5..=200;

/// From how many copies of a thread on, a proof for any number is looked for first.
const CROWD: u32 = 4;

/// Where a goal of the search comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// An `assert` or the postcondition.
    Claim,
    /// A part of the user's outline, and what to call it.
    Outline(Span, &'static str),
}

/// A search for a fixed number of threads.
struct Fixed<'t, 'a> {
    task: &'t Task<'a>,
    /// The same claim over its census, if some thread has many copies.
    crowds: Option<Task<'a>>,
}

impl Fixed<'_, '_> {
    /// A counterexample is left to the search of the whole system, which can show the way to it.
    fn by_census(&self, round: u32) -> Option<Proved> {
        self.crowds.as_ref().and_then(|crowds| crowds.learn(&crowds.claimed(), round).ok())
    }
}

impl Client for Fixed<'_, '_> {
    type Proof = Proved;

    fn accept(&self, outline: Outline) -> Result<Option<Proved>, Stop> {
        let proofs = self.task.try_all(&self.task.system.premises(&outline)?)?;
        Ok(proofs.map(|proofs| Proved(Plan::Outline(outline), proofs)))
    }

    fn otherwise(&self, round: u32) -> Result<Option<Proved>, Stop> {
        Ok((round > 0).then(|| self.by_census(round)).flatten())
    }
}

impl Task<'_> {
    /// That no `assert` fails, and that the postcondition holds at the end. Of a census, the search
    /// makes that last goal itself.
    pub(super) fn claimed(&self) -> Vec<(Goal, Origin)> {
        let mut goals = Vec::new();
        for index in self.representatives() {
            goals.extend(self.system.processes[index].commands.iter().map(|command| Goal {
                places: vec![(index, command.from)],
                formula: command.safe.clone(),
            }));
        }
        let places = self.system.processes.iter().map(|process| process.last).enumerate().collect();
        goals.extend(
            self.census.is_none().then(|| Goal { places, formula: self.system.ensures.clone() }),
        );
        goals.retain(|goal| *goal.formula.op() != Op::Bool(true));
        goals.into_iter().map(|goal| (goal, Origin::Claim)).collect()
    }

    /// Proves the claim with no help.
    pub(super) fn infer(&self, settings: Settings<'_>) -> Result<Proved> {
        self.search(self.claimed(), settings)
    }

    /// A proof of the claim under which all of `goals` hold.
    pub(super) fn search(
        &self,
        goals: Vec<(Goal, Origin)>,
        settings: Settings<'_>,
    ) -> Result<Proved> {
        if self.census.is_some() {
            return self.search_crowds(&goals, settings);
        }
        self.try_instances(0)?;
        let (goals, origins): (Vec<Goal>, Vec<Origin>) = goals.into_iter().unzip();
        let specification = &self.annotated.specification;
        let is_crowded = specification.model == Model::Sc
            && specification.groups.iter().any(|group| group.copies >= CROWD)
            && origins.iter().all(|origin| matches!(origin, Origin::Claim));
        let crowds =
            is_crowded.then(|| Task::new(self.setting, self.annotated, Basis::Census).ok());
        let client = Fixed { task: self, crowds: crowds.flatten() };
        // This has samples of its own, and its cost does not grow with the number of copies.
        if let Some(proved) = client.by_census(0) {
            return Ok(proved);
        }
        search::prove(self.setting.prover, &self.system, &goals, settings, &client).map_err(
            |stop| match stop {
                Stop::Refuted(run) => self.refutation(&run, origins[run.goal]),
                _ => self.gave_up(stop, settings),
            },
        )
    }

    /// Fails if the samples of `round` refute a small instance of a claim with open sizes.
    pub(super) fn try_instances(&self, round: u32) -> Result<()> {
        self.instances().iter().try_for_each(|instance| self.try_instance(instance, round))
    }

    /// The same for sizes that are large, but that the claim or its program writes.
    pub(super) fn try_written_sizes(&self) -> Result<()> {
        let specification = &self.annotated.specification;
        let bodies = specification.groups.iter().map(|group| &group.body);
        let parts = bodies.chain([&specification.ensures]).flat_map(|it| it.subterms(|_| true));
        let numbers = parts.filter_map(|it| i128::try_from(it.as_int()?).ok());
        let sizes = numbers.filter(|n| WRITTEN.contains(n)).flat_map(|n| [n, n + 1]);
        BTreeSet::from_iter(sizes).into_iter().take(INSTANCES).try_for_each(|size| {
            let sizes = vec![size; self.annotated.sizes().len()];
            let instance = self.setting.names.instance(self.annotated, &sizes);
            instance.iter().try_for_each(|instance| self.try_instance(instance, 0))
        })
    }

    fn try_instance(&self, instance: &Instance, round: u32) -> Result<()> {
        self.refute_by(instance, |task| {
            let goals = Vec::from_iter(task.claimed().into_iter().map(|(goal, _)| goal));
            match search::refute(self.setting.prover, &task.system, &goals, round) {
                Err(Stop::Refuted(run)) => Some(task.refutation(&run, Origin::Claim)),
                _ => None,
            }
        })
    }

    pub(super) fn instances(&self) -> Vec<Instance> {
        self.setting.names.instances(self.annotated, INSTANCES)
    }

    /// Fails if `search` refutes `instance`.
    pub(super) fn refute_by(
        &self,
        instance: &Instance,
        search: impl Fn(&Task<'_>) -> Option<Failure>,
    ) -> Result<()> {
        match Task::new(self.setting, &instance.annotated, Basis::System)
            .ok()
            .and_then(|task| search(&task))
        {
            Some(Failure::Refused(mut refutation)) => {
                refutation.notes.insert(0, format!("with {}", instance.label));
                Err(Failure::Refused(refutation))
            }
            _ => Ok(()),
        }
    }

    /// What to say of a search that has come to `stop` with no counterexample.
    pub(super) fn gave_up(&self, stop: Stop, settings: Settings<'_>) -> Failure {
        let by_hand = "write an assertion before each statement, and prove the claim by `outline`";
        let (message, help) = match stop {
            Stop::Limit | Stop::Refuted(_) => (
                format!(
                    "the search reached its limit of {} round{}, with no proof and no counterexample",
                    settings.rounds,
                    if settings.rounds == 1 { "" } else { "s" }
                ),
                format!(
                    "raise the limit by writing `with {}` after the tactic; each further round \
                     takes about four times as long. Or give an `invariant`, and use `outline`",
                    settings.rounds + 1
                ),
            ),
            Stop::Undecided => (
                "the search met arithmetic that it can neither prove nor refute".to_owned(),
                by_hand.to_owned(),
            ),
            Stop::Unsupported(what) => {
                (format!("the search cannot handle {what}"), by_hand.to_owned())
            }
            Stop::Kernel(error) => return Failure::Kernel(error),
        };
        Failure::Unknown(Diagnostic::new(self.setting.span, message).with_help(help))
    }
}
