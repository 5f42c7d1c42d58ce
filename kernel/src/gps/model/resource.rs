//! The resources of GPS: locations, ghost variables and known escrows.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;

use super::PartialMonoid;
use crate::Term;

/// What a resource has of one location. Protocols and states are held by name, as terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// All of a location that has not been written.
    Uninit,
    /// All of a non-atomic location, with its value.
    Plain(BigInt),
    /// The protocol of an atomic location, and some of the states that it has been in.
    Atomic(Term, BTreeSet<Term>),
}

/// A resource whose ghost variables have values in `G`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Resource<G> {
    /// The locations, by address.
    pub cells: BTreeMap<BigInt, Cell>,
    /// The ghost variables whose value is not the unit.
    pub ghosts: BTreeMap<u32, G>,
    /// The escrows that are known to have been packed.
    pub escrows: BTreeSet<Term>,
}

/// The PCM of resources.
#[derive(Clone, Debug)]
pub struct Resources<P, O> {
    /// The PCM of ghost values. A product serves for several.
    pub ghosts: P,
    /// Whether, in a protocol, one state is at or before another.
    pub order: O,
}

impl<P: PartialMonoid, O: Fn(&Term, &Term, &Term) -> bool> PartialMonoid for Resources<P, O> {
    type Element = Resource<P::Element>;

    fn unit(&self) -> Self::Element {
        Resource { cells: BTreeMap::new(), ghosts: BTreeMap::new(), escrows: BTreeSet::new() }
    }

    fn compose(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        let cells = merge(&a.cells, &b.cells, |x, y| match (x, y) {
            (Cell::Atomic(protocol, xs), Cell::Atomic(other, ys)) if protocol == other => {
                let comparable =
                    |s, t| (self.order)(protocol, s, t) || (self.order)(protocol, t, s);
                let is_chain = xs.iter().all(|s| ys.iter().all(|t| comparable(s, t)));
                is_chain.then(|| Cell::Atomic(protocol.clone(), xs | ys))
            }
            _ => None,
        })?;
        let mut ghosts = merge(&a.ghosts, &b.ghosts, |x, y| self.ghosts.compose(x, y))?;
        ghosts.retain(|_, value| *value != self.ghosts.unit());
        Some(Resource { cells, ghosts, escrows: &a.escrows | &b.escrows })
    }

    fn strip(&self, a: &Self::Element) -> Self::Element {
        let mut core = a.clone();
        core.cells.retain(|_, cell| matches!(cell, Cell::Atomic(..)));
        core.ghosts.values_mut().for_each(|value| *value = self.ghosts.strip(value));
        core.ghosts.retain(|_, value| *value != self.ghosts.unit());
        core
    }
}

/// The union of two maps, if `combine` is defined wherever both have a value.
fn merge<K: Ord + Clone, V: Clone>(
    a: &BTreeMap<K, V>,
    b: &BTreeMap<K, V>,
    combine: impl Fn(&V, &V) -> Option<V>,
) -> Option<BTreeMap<K, V>> {
    let mut union = a.clone();
    for (key, y) in b {
        union.insert(key.clone(), a.get(key).map_or_else(|| Some(y.clone()), |x| combine(x, y))?);
    }
    Some(union)
}
