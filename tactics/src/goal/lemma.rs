//! Earlier theorems, put to use at values that a search finds.

use palisade_kernel::{Op, Result, Sort, Term};

use super::{Facts, Outcome, Proof, Unifier};
use crate::{Fact, Prover};

/// A theorem or a hypothesis: a claim behind quantifiers and premises.
#[derive(Clone)]
pub(crate) struct Lemma {
    pub(crate) name: String,
    pub(crate) fact: Fact,
}

#[derive(Clone)]
enum Layer {
    Quantifiers(Vec<Term>),
    Premise(Term),
    Conjunct(u32),
}

/// A lemma at unknowns.
pub(crate) struct Instance {
    fact: Fact,
    layers: Vec<Layer>,
    /// What the lemma says once its premises are met.
    pub(crate) claim: Term,
}

impl Lemma {
    /// The claim at the heart of the lemma, with its bound variables loose.
    pub(crate) fn core(&self) -> &Term {
        let mut claim = self.fact.claim();
        while let (Op::Forall | Op::Bind(_) | Op::Implies, [.., inner]) = claim.shape() {
            claim = inner;
        }
        claim
    }

    /// Whether the lemma is a formula, which arithmetic can use by itself.
    pub(crate) fn is_pure(&self) -> bool {
        *self.core().sort() == Sort::Bool
    }

    /// Opens the lemma with new unknowns of `unifier`.
    pub(crate) fn instance(&self, prover: &Prover, unifier: &mut Unifier) -> Result<Instance> {
        let (mut layers, mut claim) = (Vec::new(), self.fact.claim().clone());
        loop {
            claim = match claim.shape() {
                (Op::Forall, _) => {
                    let (unknowns, body) = unifier.open(prover, &Op::Forall, &claim)?;
                    layers.push(Layer::Quantifiers(unknowns));
                    body
                }
                (Op::Implies, [premise, rest]) if premise.sort().fits(&Sort::Claim) => {
                    layers.push(Layer::Premise(premise.clone()));
                    rest.clone()
                }
                _ => return Ok(Instance { fact: self.fact.clone(), layers, claim }),
            };
        }
    }
}

impl Instance {
    /// The formulas that must hold for the claim to follow.
    pub(crate) fn premises(&self) -> Vec<Term> {
        let premises = self.layers.iter().filter_map(|layer| match layer {
            Layer::Premise(premise) if *premise.sort() == Sort::Bool => Some(premise.clone()),
            Layer::Premise(_) | Layer::Quantifiers(_) | Layer::Conjunct(_) => None,
        });
        premises.collect()
    }

    /// An instance for each conjunct of the claim, such as each direction of an equivalence.
    pub(crate) fn conjuncts(&self) -> Vec<Instance> {
        let conjunct = |(index, claim): (u32, &Term)| {
            let layers = [self.layers.as_slice(), &[Layer::Conjunct(index)]].concat();
            Instance { fact: self.fact.clone(), layers, claim: claim.clone() }
        };
        (0..).zip(self.claim.args()).map(conjunct).collect()
    }

    pub(crate) fn is_conjunct(&self) -> bool {
        matches!(self.layers.last(), Some(Layer::Conjunct(_)))
    }

    /// The claim at the values in `unifier`, with its premises proved from `facts`.
    pub(crate) fn conclude(
        &self,
        proof: &Proof<'_>,
        facts: &Facts,
        unifier: &Unifier,
    ) -> Outcome<Fact> {
        self.conclude_by(proof, unifier, &|premise| proof.prove(facts, premise))
    }

    /// The same, where `prove` gives each premise, which may be an entailment or a ghost move.
    pub(crate) fn conclude_by(
        &self,
        proof: &Proof<'_>,
        unifier: &Unifier,
        prove: &dyn Fn(&Term) -> Outcome<Fact>,
    ) -> Outcome<Fact> {
        self.layers.iter().try_fold(self.fact.clone(), |fact, layer| {
            Ok(match layer {
                Layer::Quantifiers(unknowns) => {
                    let values = unknowns
                        .iter()
                        .map(|unknown| unifier.apply(unknown))
                        .collect::<Result<Vec<_>>>()?;
                    proof.prover.specialise(&fact, &values)?
                }
                Layer::Conjunct(index) => proof.prover.conjunct(&fact, *index)?,
                Layer::Premise(premise) => {
                    proof.prover.modus_ponens(&fact, &prove(&unifier.apply(premise)?)?)?
                }
            })
        })
    }
}
