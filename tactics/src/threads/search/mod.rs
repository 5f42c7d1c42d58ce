//! Finds an outline for a system of guarded commands, or a run that breaks a goal.
//!
//! It knows nothing of memory models. It samples some states (`sample`), tries the thread-modular
//! method (`modular`), and then learns an invariant (`learn`), in rounds that each have more samples
//! and more work. Values that grow are bounded for each state of control (`partition`), and a small
//! system has its states listed (`enumerate`). `crowd` sets the learner on any number of threads.

mod crowd;
mod enumerate;
mod formula;
mod learn;
mod linear;
mod machine;
mod modular;
mod partition;
mod reader;
mod sample;
mod solver;
mod writer;

use palisade_kernel::Term;
use palisade_kernel::threads::{Outline, System};
use palisade_models::threads::Value;

pub(super) use self::crowd::lemmas;
use self::learn::Learner;
use self::machine::Machine;
use self::sample::Samples;
use self::solver::Solver;
use crate::Prover;

/// The samples and the work of the first round. A unit of work takes about 20 nanoseconds.
const FIRST_SAMPLES: usize = 1_000;
const FIRST_WORK: usize = 15_000_000;

/// The work that the thread-modular method may do.
const MODULAR_WORK: usize = 3_000_000;

/// For the rounds in turn, how many unfamiliar lemmas in a row come before all hints are tried.
const PATIENCE: [usize; 3] = [2, 0, 4];

/// A formula that must hold whenever some processes are at given locations.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// Processes in order, each with its location.
    pub(crate) places: Vec<(usize, usize)>,
    pub(crate) formula: Term,
}

/// One step of a run.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) process: usize,
    /// The position of the command among those of its process.
    pub(crate) command: usize,
    /// The value of each `*` in it, by position. Any that is left out is 0.
    pub(crate) choices: Box<[Value]>,
}

/// Some moves, and how many times over they are made.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub(crate) moves: Vec<Move>,
    pub(crate) times: u128,
}

/// A run that seems to break a goal. An interpreter has yet to confirm it.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// The first value of each variable of the system.
    pub(crate) start: Vec<Value>,
    pub(crate) legs: Vec<Leg>,
    /// The last value of each.
    pub(crate) end: Vec<Value>,
    /// The position of the goal.
    pub(crate) goal: usize,
    /// The value of each `*` in that.
    pub(crate) choices: Box<[Value]>,
}

impl Run {
    pub(crate) fn moves(&self) -> impl Iterator<Item = &Move> {
        self.legs.iter().flat_map(|leg| (0..leg.times).flat_map(|_| &leg.moves))
    }

    /// How many moves it has.
    pub(crate) fn length(&self) -> u128 {
        let lengths = self.legs.iter().map(|leg| leg.times.saturating_mul(leg.moves.len() as u128));
        lengths.fold(0, u128::saturating_add)
    }
}

/// Why a search has no outline.
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    Refuted(Run),
    /// It has done all the work that it may.
    Limit,
    /// The solver could not answer a question.
    Undecided,
    /// The system has this in it, which the search cannot handle.
    Unsupported(&'static str),
    Kernel(palisade_kernel::Error),
}

impl From<palisade_kernel::Error> for Stop {
    fn from(error: palisade_kernel::Error) -> Stop {
        Stop::Kernel(error)
    }
}

type Result<T, E = Stop> = std::result::Result<T, E>;

/// What an outline is arranged for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// A short proof: most of it is in the invariant.
    Compact,
    /// A reader: as much as possible stands between the statements.
    Readable,
}

/// How to search.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// How many rounds there may be. Each may do four times the work of the one before.
    pub(crate) rounds: u32,
    pub(crate) layout: Layout,
    /// Is told each round, counted from 1, and how many states have been sampled.
    pub(crate) progress: &'a dyn Fn(u32, usize),
}

/// The work that is left. It is counted, so that the answer is the same on every machine.
struct Budget(usize);

impl Budget {
    /// The work that the learner may do in `round`, counted from 0.
    fn of_round(round: u32) -> Budget {
        Budget(FIRST_WORK.saturating_mul(4usize.saturating_pow(round)))
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        let left = self.0.checked_sub(work).filter(|_| !crate::cancellation::is_requested());
        self.0 = left.ok_or(Stop::Limit)?;
        Ok(())
    }

    fn left(&self) -> usize {
        self.0
    }
}

/// Whether `value` is far enough from the ends of its type that arithmetic has not saturated.
fn is_moderate(value: Value) -> bool {
    value.unsigned_abs() < 1 << 120
}

/// Whoever has asked for a search.
pub(crate) trait Client {
    type Proof;

    /// The proof that `outline` makes, if arithmetic can prove its premises.
    fn accept(&self, outline: Outline) -> Result<Option<Self::Proof>>;

    /// A proof by other means, with about the work of `round`.
    fn otherwise(&self, round: u32) -> Result<Option<Self::Proof>>;
}

/// Looks only for a run of `system` that breaks one of `goals`, among the samples of `round`.
pub(crate) fn refute(prover: &Prover, system: &System, goals: &[Goal], round: u32) -> Result<()> {
    let variables = machine::variables(system)?;
    let machine = Machine::new(prover.theory(), system, &variables, goals)?;
    let solver = Solver::new(prover, &variables);
    Samples::new(&machine, &solver)?
        .grow(&solver, FIRST_SAMPLES.saturating_mul(4usize.saturating_pow(round)))
}

/// A proof of `system` under which all of `goals` hold. Each round looks for a counterexample first.
pub(crate) fn prove<C: Client>(
    prover: &Prover,
    system: &System,
    goals: &[Goal],
    settings: Settings<'_>,
    client: &C,
) -> Result<C::Proof> {
    let variables = machine::variables(system)?;
    let machine = Machine::new(prover.theory(), system, &variables, goals)?;
    let solver = Solver::new(prover, &variables);
    let (mut samples, mut last) = (Samples::new(&machine, &solver)?, Stop::Limit);
    let mut judge = |method: &str, found: Result<Option<Outline>>| match found {
        Ok(Some(outline)) => client.accept(outline).inspect(|proof| {
            tracing::debug!(method, is_checked = proof.is_some(), "found an outline");
        }),
        Ok(None) => Ok(None),
        Err(stop @ (Stop::Limit | Stop::Undecided)) => {
            last = stop;
            Ok(None)
        }
        Err(stop) => Err(stop),
    };
    let mut is_listed = false;
    for (round, patience) in (0..settings.rounds).zip(PATIENCE.into_iter().cycle()) {
        samples.grow(&solver, FIRST_SAMPLES.saturating_mul(12usize.saturating_pow(round)))?;
        (settings.progress)(round + 1, samples.len());
        if round == 0
            && let Some(proof) =
                judge("modular", modular::outline(&machine, &solver, &mut Budget(MODULAR_WORK)))?
        {
            return Ok(proof);
        }
        let partition = partition::Partition::new(&machine, &samples)
            .filter(|_| !samples.are_all() || round == 0);
        partition.iter().try_for_each(|it| it.refute(&solver, round))?;
        if let Some(proof) = client.otherwise(round)? {
            return Ok(proof);
        }
        let budget = &mut Budget::of_round(round);
        let learnt = Learner::new(&machine, &solver, &mut samples, budget, patience)
            .outline(settings.layout);
        if let Some(proof) = judge("learning", learnt.map(Some))? {
            return Ok(proof);
        }
        if let Some(partition) = partition
            && let Some(proof) = judge("partition", partition.outline(solver.writer, round))?
        {
            return Ok(proof);
        }
        if !is_listed && enumerate::is_due(&samples, round + 1 == settings.rounds) {
            is_listed = true;
            if let Some(proof) =
                judge("listing", enumerate::outline(&machine, solver.writer, &samples))?
            {
                return Ok(proof);
            }
        }
    }
    Err(last)
}
