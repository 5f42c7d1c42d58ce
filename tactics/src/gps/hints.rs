//! The theorems that one run of a tactic may use.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Term};

use super::operation::callee;
use crate::Fact;
use crate::goal::Lemma;
use crate::normalise::Rewrites;

/// The theorems after `using`, and the hypotheses of an induction. Pure ones are not here: they
/// join the goal's facts.
#[derive(Clone, Default)]
pub(super) struct Hints {
    /// Specifications, entailments and ghost moves.
    lemmas: Vec<Lemma>,
    /// Equivalences, for the normaliser.
    equivalences: Vec<Fact>,
    /// Laws `R[p + q] -||- R[p] ** R[q]`, each with its `R`.
    families: Vec<(Term, Lemma)>,
}

impl Hints {
    pub(super) fn new(theorems: &[Lemma]) -> Hints {
        let mut hints = Hints::default();
        for theorem in theorems.iter().filter(|it| !it.is_pure()) {
            if let Some([family, _]) = split_family(theorem.core()).map(Term::args) {
                hints.families.push((family.clone(), theorem.clone()));
                continue;
            }
            if *theorem.core().op() == Op::And {
                hints.equivalences.push(theorem.fact.clone());
            }
            hints.lemmas.push(theorem.clone());
        }
        hints
    }

    /// The same hints, with `lemma` before the others.
    pub(super) fn preferring(&self, lemma: Lemma) -> Hints {
        let mut hints = self.clone();
        hints.lemmas.insert(0, lemma);
        hints
    }

    /// The law by which `family` splits into fractions.
    pub(super) fn family(&self, family: &Term) -> Option<&Lemma> {
        self.families.iter().find(|(other, _)| other == family).map(|(_, law)| law)
    }

    /// The hint that says exactly `claim`.
    pub(super) fn stating(&self, claim: &Term) -> Option<&Lemma> {
        let laws = self.families.iter().map(|(_, law)| law);
        self.lemmas.iter().chain(laws).find(|lemma| lemma.fact.claim() == claim)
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

/// `R[p + q]`, if `claim` says that this is `R[p] ** R[q]`, and `R` is a variable.
pub(super) fn split_family(claim: &Term) -> Option<&Term> {
    let (Op::And, [forward, _]) = claim.shape() else { return None };
    forward.args().iter().find(|side| match side.shape() {
        (Op::Apply, [family, sum]) => {
            family.as_variable().is_some() && *sum.sort() == Sort::Rat && *sum.op() == Op::Add
        }
        _ => false,
    })
}
