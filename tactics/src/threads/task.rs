//! One claim about fixed threads, translated for its model, and the way from an outline to a proof.

use palisade_kernel::threads::{Outline, Premise, System, Thread, ThreadsRule};
use palisade_kernel::{Error, Term};
use palisade_syntax::{Annotated, Diagnostic, Place, Span};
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

pub(super) struct Task<'a> {
    pub(super) prover: &'a Prover,
    pub(super) annotated: &'a Annotated,
    /// Where the tactic is written.
    pub(super) span: Span,
    /// Theorems that the arithmetic may use.
    pub(super) lemmas: &'a [Fact],
    pub(super) system: System,
    /// The first processes of the system.
    pub(super) threads: Vec<Thread>,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        prover: &'a Prover,
        annotated: &'a Annotated,
        span: Span,
        lemmas: &'a [Fact],
    ) -> Result<Task<'a>> {
        let specification = &annotated.specification;
        let (system, threads) = (specification.system()?, specification.program()?.threads);
        Ok(Task { prover, annotated, span, lemmas, system, threads })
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
            let fact = arithmetic::prove(self.prover, self.lemmas, &premise.formula);
            let fact = fact.map_err(|why| (premise, why))?;
            known.insert(&premise.formula, fact.clone());
            Ok(fact)
        };
        premises.iter().map(&mut prove).collect()
    }

    /// Has the kernel prove `claim` from `outline` and the `proofs` of its premises.
    pub(super) fn conclude(
        &self,
        claim: &Term,
        outline: &Outline,
        proofs: &[Fact],
    ) -> Result<Fact> {
        let written = self.annotated.specification.claim()?;
        let terms: Vec<Term> = [&written].into_iter().chain(outline.terms()).cloned().collect();
        let fact = self.prover.by(ThreadsRule::RelyGuarantee, terms, proofs)?;
        Ok(if written == *claim {
            fact
        } else {
            self.prover.by(ThreadsRule::Erase, [], [&fact])?
        })
    }
}
