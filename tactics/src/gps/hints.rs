//! The theorems that one run of a tactic may use.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Term};

use super::operation::callee;
use crate::Fact;
use crate::goal::Lemma;
use crate::normalise::Rewrites;

/// The theorems after `using`, and the hypotheses of an induction. Pure ones are not here: they
/// join the goal's facts.
#[derive(Default)]
pub(super) struct Hints {
    /// Specifications, entailments and ghost moves.
    lemmas: Vec<Lemma>,
    /// Equivalences, for the normaliser.
    equivalences: Vec<Fact>,
}

impl Hints {
    pub(super) fn new(theorems: &[Lemma]) -> Hints {
        let lemmas: Vec<Lemma> = theorems.iter().filter(|it| !it.is_pure()).cloned().collect();
        let equivalences = lemmas.iter().filter(|lemma| *lemma.core().op() == Op::And);
        Hints { equivalences: equivalences.map(|lemma| lemma.fact.clone()).collect(), lemmas }
    }

    pub(super) fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    pub(super) fn has_equivalences(&self) -> bool {
        !self.equivalences.is_empty()
    }

    pub(super) fn has_triples(&self) -> bool {
        self.lemmas.iter().any(|lemma| *lemma.core().op() == Op::Gps(GpsOp::Triple))
    }

    /// What the normaliser may rewrite by: the equivalences, and `equalities` between data.
    pub(super) fn rewrites<'r>(&'r self, equalities: &'r [Fact]) -> Rewrites<'r> {
        Rewrites { equalities, lemmas: &self.equivalences }
    }

    /// The triples about the function that `program` calls, unless a literal argument rules them out.
    pub(super) fn specifications(&self, program: &Term) -> Vec<&Lemma> {
        let is_about = |lemma: &&Lemma| match lemma.core().shape() {
            (Op::Gps(GpsOp::Triple), [_, subject, _]) => {
                let mut arguments = subject.args().iter().zip(program.args());
                subject.op() == program.op()
                    && callee(program).is_some()
                    && arguments.all(|(a, b)| a == b || a.as_int().and(b.as_int()).is_none())
            }
            _ => false,
        };
        self.lemmas.iter().filter(is_about).collect()
    }

    /// Whether there is a ghost move on the PCM of `element`. If so, the search invents no update
    /// of its own in that PCM.
    pub(super) fn has_update(&self, element: &Term) -> bool {
        let claims = self.lemmas.iter().map(Lemma::core);
        let moves = claims.filter(|claim| *claim.op() == Op::Gps(GpsOp::Moves));
        moves.flat_map(|claim| claim.subterms(|_| true)).any(|part| part.op() == element.op())
    }
}
