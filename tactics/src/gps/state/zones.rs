//! The conjuncts at hand, sorted by modality.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use palisade_kernel::{Result, Term};

use super::Zone;
use crate::goal::{Bag, Held, Key};

/// The conjuncts at hand, zone by zone, each without its modality.
#[derive(Clone, Default)]
pub(in crate::gps) struct Zones([Bag; Zone::ALL.len()]);

/// A conjunct at hand, with its zone.
pub(in crate::gps) type Placed = (Zone, Rc<Held>);

impl Zones {
    /// What these zones have that `other` lacks.
    pub(in crate::gps) fn beyond(&self, other: &Zones) -> Vec<Placed> {
        let news =
            |zone: Zone| self[zone].beyond(&other[zone]).into_iter().map(move |held| (zone, held));
        Zone::ALL.into_iter().flat_map(news).collect()
    }

    /// Everything.
    pub(in crate::gps) fn all(&self) -> Vec<Placed> {
        Zone::ALL
            .into_iter()
            .flat_map(|zone| self[zone].all().into_iter().map(move |held| (zone, held)))
            .collect()
    }

    /// The local and then the shareable conjuncts under `key`.
    pub(in crate::gps) fn usable(&self, key: Key) -> impl Iterator<Item = Placed> {
        let under = move |zone: Zone| self[zone].under(key).map(move |held| (zone, held.clone()));
        [Zone::Local, Zone::Shareable].into_iter().flat_map(under)
    }

    /// The local and shareable conjuncts, all in `zone`, and nothing else.
    pub(in crate::gps) fn pooled(&self, zone: Zone) -> Zones {
        let mut pooled = Zones::default();
        pooled[zone] = self[Zone::Local].joined(&self[Zone::Shareable]);
        pooled
    }
}

impl Index<Zone> for Zones {
    type Output = Bag;

    fn index(&self, zone: Zone) -> &Bag {
        &self.0[zone as usize]
    }
}

impl IndexMut<Zone> for Zones {
    fn index_mut(&mut self, zone: Zone) -> &mut Bag {
        &mut self.0[zone as usize]
    }
}

/// The `**` of conjuncts, each under the modality of its zone.
pub(in crate::gps) fn assertion_of<'a>(
    conjuncts: impl IntoIterator<Item = &'a Placed>,
) -> Result<Term> {
    Term::star(
        conjuncts
            .into_iter()
            .map(|(zone, held)| zone.wrap(&held.term))
            .collect::<Result<Vec<_>>>()?,
    )
}

/// The `**` of those of `conjuncts` that are in `zone`, without its modality.
pub(in crate::gps) fn in_zone(conjuncts: &[Placed], zone: Zone) -> Result<Term> {
    Term::star(conjuncts.iter().filter(|(it, _)| *it == zone).map(|(_, held)| held.term.clone()))
}
