//! Users' lemmas as rewrites.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Result, Term};

use super::link::Link;
use super::shape::Layer;
use super::{Rewrites, backward, forward};
use crate::{Fact, Prover};

/// A lemma with its quantifiers opened.
pub(super) struct Lemma {
    pub(super) variables: Vec<Term>,
    pub(super) link: Link,
}

/// The usable ones of `facts`, each as it stands and also with its sides in normal form, so that it
/// applies whether or not what it mentions has been unfolded.
pub(super) fn prepare(prover: &Prover, facts: &[Fact]) -> Result<Vec<Lemma>> {
    let mut lemmas = Vec::new();
    for fact in facts {
        if let Some(lemma) = Lemma::open(prover, fact)? {
            let normalised = lemma.normalised(prover)?;
            lemmas.push(lemma);
            lemmas.extend(normalised);
        }
    }
    Ok(lemmas)
}

impl Lemma {
    fn open(prover: &Prover, fact: &Fact) -> Result<Option<Lemma>> {
        let (mut variables, mut body) = (Vec::new(), fact.claim());
        while let (Op::Forall, [binder]) = body.shape()
            && let (Op::Bind(bound), [inner]) = binder.shape()
        {
            variables.push(prover.fresh(&bound.hint, bound.sort.clone())?);
            body = inner;
        }
        let link = Link::of(prover, &prover.specialise(fact, &variables)?)?;
        Ok(link.map(|link| Lemma { variables, link }))
    }

    /// The equivalence of the normal forms of the two sides, if that says something new.
    fn normalised(&self, prover: &Prover) -> Result<Option<Lemma>> {
        let Link::Entailments(there, back) = &self.link else {
            return Ok(None);
        };
        let [left, right] = self.link.sides();
        let between_normal_forms = |entailment: &Fact, from, to| -> Result<Fact> {
            let before = backward(prover, from, &Rewrites::default())?;
            let after = forward(prover, to, &Rewrites::default())?;
            let fact = before.map_or(Ok(entailment.clone()), |it| prover.cut(&it, entailment))?;
            after.map_or(Ok(fact.clone()), |after| prover.cut(&fact, &after))
        };
        let link = Link::Entailments(
            between_normal_forms(there, left, right)?,
            between_normal_forms(back, right, left)?,
        );
        let is_new = link.sides() != [left, right] && link.sides()[0] != link.sides()[1];
        Ok(is_new.then(|| Lemma { variables: self.variables.clone(), link }))
    }

    /// The lemma as it looks once `modality` has been pushed into it, if that takes a side apart.
    pub(super) fn under(&self, prover: &Prover, modality: Modality) -> Result<Option<Lemma>> {
        if self.link.layer() == Layer::Data {
            return Ok(None);
        }
        let link = self.link.map(|fact| prover.by(GpsRule::Monotone(modality), [], [fact]))?;
        Lemma { variables: self.variables.clone(), link }.normalised(prover)
    }

    /// The conjuncts of a side, with bare variables last, if matching them finds every variable.
    pub(super) fn pattern(&self, side: &Term) -> Option<Vec<Term>> {
        let mut conjuncts: Vec<Term> = side.conjuncts().cloned().collect();
        conjuncts.sort_by_key(|conjunct| self.variables.contains(conjunct));
        let is_usable = !self.variables.contains(conjuncts.first()?)
            && self.variables.iter().all(|variable| side.mentions(variable));
        is_usable.then_some(conjuncts)
    }

    /// Whether a term with the head `op` could be the start of a match.
    pub(super) fn is_triggered_by(&self, op: &Op) -> bool {
        self.link.sides().into_iter().flat_map(Term::conjuncts).any(|mut conjunct| {
            while let (Op::Gps(GpsOp::Modal(_)), [inner]) = conjunct.shape()
                && !self.variables.contains(inner)
            {
                conjunct = inner;
            }
            conjunct.op() == op
        })
    }
}
