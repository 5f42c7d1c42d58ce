//! Resource triples: what a thread has, by how far its fences have brought it.

use super::PartialMonoid;
use crate::gps::Modality;

/// Three resources whose sum is defined.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Triple<R> {
    /// What the thread can use.
    pub local: R,
    /// What a relaxed store can send.
    pub shareable: R,
    /// What waits for an acquire fence.
    pub pending: R,
}

/// The PCM of triples over a PCM of resources.
#[derive(Clone, Debug)]
pub struct Triples<M>(pub M);

impl<M: PartialMonoid> Triples<M> {
    /// The sum of the three parts, which is defined just when they make a triple.
    pub fn total(&self, triple: &Triple<M::Element>) -> Option<M::Element> {
        self.0.compose(&self.0.compose(&triple.local, &triple.shareable)?, &triple.pending)
    }

    /// The triple that has `local` and nothing else.
    pub fn only(&self, local: M::Element) -> Triple<M::Element> {
        Triple { local, shareable: self.0.unit(), pending: self.0.unit() }
    }

    /// The triple of which `P` must hold, for `P` under `modality` to hold of `triple`.
    pub fn under(&self, modality: Modality, triple: &Triple<M::Element>) -> Triple<M::Element> {
        self.only(match modality {
            Modality::Known => self.0.strip(&triple.local),
            Modality::Shareable => triple.shareable.clone(),
            Modality::Pending => self.0.strip(&triple.pending),
        })
    }
}

impl<M: PartialMonoid> PartialMonoid for Triples<M> {
    type Element = Triple<M::Element>;

    fn unit(&self) -> Self::Element {
        self.only(self.0.unit())
    }

    fn compose(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        let sum = Triple {
            local: self.0.compose(&a.local, &b.local)?,
            shareable: self.0.compose(&a.shareable, &b.shareable)?,
            pending: self.0.compose(&a.pending, &b.pending)?,
        };
        self.total(&sum).map(|_| sum)
    }

    fn strip(&self, a: &Self::Element) -> Self::Element {
        Triple {
            local: self.0.strip(&a.local),
            shareable: self.0.strip(&a.shareable),
            pending: self.0.strip(&a.pending),
        }
    }
}
