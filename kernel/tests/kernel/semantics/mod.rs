//! What terms mean, computed without any rule of the kernel.
//!
//! Pure formulas are decided exactly, with quantifiers over a small range. Assertions are decided
//! exactly on a given resource triple. Claims speak of all triples, so they are only sampled.

mod assertions;
pub(crate) mod devices;
mod moves;
mod programs;
pub(crate) mod referee;
mod samples;
pub(crate) mod values;

use palisade_kernel::gps::model::{self, Resources, Table, Triples};
use palisade_kernel::{Term, Theory};

use crate::support::fixture;
use crate::support::random::Random;

pub(crate) type Resource = model::Resource<u32>;
pub(crate) type Triple = model::Triple<Resource>;
type StateOrder = fn(&Term, &Term, &Term) -> bool;

/// The fixture's theory beside its model.
pub(crate) struct World {
    pub(crate) theory: Theory,
    pub(crate) triples: Triples<Resources<Table, StateOrder>>,
    pub(crate) random: Random,
}

impl World {
    pub(crate) fn new(ghosts: Table) -> World {
        let theory = fixture::theory(&ghosts);
        let triples = Triples(Resources { ghosts, order: is_before as StateOrder });
        World { theory, triples, random: Random::default() }
    }

    pub(crate) fn resources(&self) -> &Resources<Table, StateOrder> {
        &self.triples.0
    }
}

/// The orders of the fixture's protocols: `A` is before `B` and `C`, and `N` counts up.
fn is_before(_protocol: &Term, earlier: &Term, later: &Term) -> bool {
    match (earlier.args(), later.args()) {
        ([m], [n]) => m.as_int() <= n.as_int(),
        _ => earlier == later || earlier.as_symbol().is_some_and(|state| &*state.name == "A"),
    }
}
