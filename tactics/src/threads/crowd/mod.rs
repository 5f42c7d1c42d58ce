//! `infer` and `outline` for any number of threads. Both end in the kernel's rule for a census.
//!
//! A counterexample is always one of an instance, which has a fixed number and can be run.

mod outline;

use palisade_kernel::threads::Census;
use palisade_syntax::Diagnostic;

use super::infer::Origin;
use super::search::{self, Goal, Run, Settings, Stop};
use super::task::{Failure, Plan, Proved, Result, Task};

impl Task<'_> {
    /// Each process, but of a crowd only the first member.
    pub(super) fn representatives(&self) -> impl Iterator<Item = usize> {
        let crowds = self.census.iter().flat_map(|census| &census.crowds);
        let others =
            Vec::from_iter(crowds.flat_map(|crowd| &crowd.members[1..]).map(|it| it.process));
        (0..self.system.processes.len()).filter(move |process| !others.contains(process))
    }

    fn census(&self) -> Result<&Census, palisade_kernel::Error> {
        self.census.as_ref().ok_or(palisade_kernel::Error::Shape("a census"))
    }

    /// One round of the search for lemmas.
    pub(super) fn learn(&self, goals: &[(Goal, Origin)], round: u32) -> Result<Proved, Stop> {
        let (census, goals) =
            (self.census()?, Vec::from_iter(goals.iter().map(|(goal, _)| goal.clone())));
        let lemmas = search::lemmas(self.setting.prover, census, &goals, round)?;
        let proofs = self.try_all(&census.invariant(&lemmas)?.premises()?)?;
        tracing::debug!(method = "crowd", is_checked = proofs.is_some(), "found an outline");
        proofs.map(|proofs| Proved(Plan::Lemmas(lemmas), proofs)).ok_or(Stop::Undecided)
    }

    /// As [`Task::search`], for a census.
    pub(super) fn search_crowds(
        &self,
        goals: &[(Goal, Origin)],
        settings: Settings<'_>,
    ) -> Result<Proved> {
        let mut last = Stop::Limit;
        for round in 0..settings.rounds {
            (settings.progress)(round + 1, 0);
            self.try_instances(round)?;
            if round == 1 && !self.annotated.sizes().is_empty() {
                self.try_written_sizes()?;
            }
            match self.learn(goals, round) {
                Ok(proved) => return Ok(proved),
                Err(Stop::Refuted(run)) => {
                    let origin = goals.get(run.goal).map_or(Origin::Claim, |(_, origin)| *origin);
                    self.suspect(&run, origin, settings)?;
                }
                Err(stop @ (Stop::Limit | Stop::Undecided)) => last = stop,
                Err(stop) => return Err(self.gave_up(stop, settings)),
            }
        }
        // A search for a proof also finds faults that no sample comes near.
        for instance in self.instances() {
            self.refute_by(&instance, |task| task.infer(Settings { rounds: 1, ..settings }).err())?;
        }
        Err(self.gave_up(last, settings))
    }

    /// Fails if the last state of `run`, which breaks a goal from `origin`, shows a real fault.
    fn suspect(&self, run: &Run, origin: Origin, settings: Settings<'_>) -> Result<()> {
        if let Origin::Outline(span, what) = origin {
            return Err(Failure::Refused(Diagnostic::new(
                span,
                format!("this {what} can be false"),
            )));
        }
        let position = |size| self.system.variables.iter().position(|variable| variable == size);
        let sizes = Vec::from_iter(
            self.annotated.sizes().iter().filter_map(|it| Some(run.end[position(it)?])),
        );
        let instance = self.setting.names.instance(self.annotated, &sizes);
        instance
            .iter()
            .try_for_each(|instance| self.refute_by(instance, |task| task.infer(settings).err()))
    }
}
