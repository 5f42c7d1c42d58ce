//! One claim about fixed threads, translated for its model, and the way from an outline to a proof.

use palisade_kernel::threads::{Census, History, Outline, Premise, System, Thread, ThreadsRule};
use palisade_kernel::{Error, Term};
use palisade_syntax::{Annotated, Basis, Diagnostic, Names, Place, Span};
use rustc_hash::FxHashMap;

use crate::arithmetic::{self, Unproved};
use crate::{Fact, Prover};

/// Why a claim has no proof.
#[derive(Clone, Debug)]
pub(super) enum Failure {
    /// The claim or its outline is wrong.
    Refused(Diagnostic),
    /// A search could not tell.
    Unknown(Diagnostic),
    /// The kernel refused a term or a step.
    Kernel(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Kernel(error)
    }
}

pub(super) type Result<T, E = Failure> = std::result::Result<T, E>;

/// What a claim is proved from, and a proof of each premise of its rule.
pub(super) struct Proved(pub(super) Plan, pub(super) Vec<Fact>);

pub(super) enum Plan {
    Outline(Outline),
    /// Lemmas about the census.
    Lemmas(Vec<Term>),
}

/// Where a claim is being proved.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) prover: &'a Prover,
    pub(super) names: &'a Names,
    /// Where the tactic is written.
    pub(super) span: Span,
    /// Theorems that the arithmetic may use.
    pub(super) lemmas: &'a [Fact],
}

pub(super) struct Task<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) annotated: &'a Annotated,
    pub(super) system: System,
    /// The first processes of the system.
    pub(super) threads: Vec<Thread>,
    /// The history in the system, if it has one.
    pub(super) history: Option<History>,
    /// The census that the system is of, if it is.
    pub(super) census: Option<Census>,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        setting: Setting<'a>,
        annotated: &'a Annotated,
        basis: Basis,
    ) -> Result<Task<'a>> {
        let specification = &annotated.specification;
        let (system, history, census) = match basis {
            Basis::System => (specification.system()?, None, None),
            Basis::History => {
                specification.recorded().map(|(system, it)| (system, Some(it), None))?
            }
            Basis::Census => {
                specification.census().map(|it| (it.system.clone(), None, Some(it)))?
            }
        };
        let threads = match &census {
            Some(census) => census.threads.clone(),
            None => specification.program()?.threads,
        };
        Ok(Task { setting, annotated, system, threads, history, census })
    }

    /// The variable that is 1 during an atomic block with a loop, if there is such a block.
    pub(super) fn busy(&self) -> Option<&Term> {
        let mut points = self.threads.iter().flat_map(|thread| &thread.points);
        let is_busy = |term: &&Term| term.as_variable().is_some_and(|it| &*it.name == "busy");
        self.system
            .variables
            .iter()
            .rfind(is_busy)
            .filter(|_| points.any(|point| point.inner() > 0))
    }

    /// Where the statement is written that a command comes from.
    pub(super) fn place(&self, process: usize, command: usize) -> Option<&'a Place> {
        let point = self.system.processes[process].commands[command].point;
        self.annotated.groups[self.threads.get(process)?.group].points.get(point)
    }

    /// A proof of each of `premises`, or the first that has none.
    pub(super) fn prove_all<'p>(
        &self,
        premises: &'p [Premise],
    ) -> Result<Vec<Fact>, (&'p Premise, Unproved)> {
        // Copies of a thread often need the very same thing.
        let mut known: FxHashMap<&Term, Fact> = FxHashMap::default();
        let mut prove = |premise: &'p Premise| {
            if let Some(fact) = known.get(&premise.formula) {
                return Ok(fact.clone());
            }
            let fact =
                arithmetic::prove(self.setting.prover, self.setting.lemmas, &premise.formula);
            let fact = fact.map_err(|why| (premise, why))?;
            known.insert(&premise.formula, fact.clone());
            Ok(fact)
        };
        premises.iter().map(&mut prove).collect()
    }

    /// The same with no reason, unless the kernel has one.
    pub(super) fn try_all(&self, premises: &[Premise]) -> Result<Option<Vec<Fact>>, Error> {
        match self.prove_all(premises) {
            Ok(proofs) => Ok(Some(proofs)),
            Err((_, Unproved::Kernel(error))) => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// Has the kernel prove `claim`.
    pub(super) fn conclude(&self, claim: &Term, Proved(plan, proofs): &Proved) -> Result<Fact> {
        let (prover, written) = (self.setting.prover, self.annotated.specification.claim()?);
        let (rule, terms) = match (plan, &self.history) {
            (Plan::Outline(outline), None) => {
                (ThreadsRule::RelyGuarantee, Vec::from_iter(outline.terms()))
            }
            (Plan::Outline(outline), Some(_)) => {
                (ThreadsRule::History, Vec::from_iter(outline.terms()))
            }
            (Plan::Lemmas(lemmas), _) => (ThreadsRule::Symmetry, Vec::from_iter(lemmas)),
        };
        let fact = prover.by(
            rule,
            Vec::from_iter([&written].into_iter().chain(terms).cloned()),
            proofs,
        )?;
        Ok(if written == *claim { fact } else { prover.by(ThreadsRule::Erase, [], [&fact])? })
    }
}
