//! Finite PCMs.

use std::collections::BTreeMap;

use super::PartialMonoid;
use crate::declaration::variables;
use crate::gps::Pcm;
use crate::{Op, Result, Sort, Symbol, Term};

/// A PCM on the numbers below `size`, of which 0 is the unit.
///
/// Nothing here checks the laws: a theory does so when it is given [`Table::declaration`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// How many elements there are.
    pub size: u32,
    /// The defined sums. Those with the unit, and mirror images, are implied.
    pub sums: BTreeMap<(u32, u32), u32>,
    /// The cores that are not the unit.
    pub cores: BTreeMap<u32, u32>,
}

impl PartialMonoid for Table {
    type Element = u32;

    fn unit(&self) -> u32 {
        0
    }

    fn compose(&self, &a: &u32, &b: &u32) -> Option<u32> {
        let listed = || self.sums.get(&(a, b)).or(self.sums.get(&(b, a))).copied();
        if a == 0 || b == 0 { Some(a.max(b)) } else { listed() }.filter(|sum| *sum < self.size)
    }

    fn strip(&self, a: &u32) -> u32 {
        self.cores.get(a).copied().unwrap_or(0)
    }
}

impl Table {
    /// The same PCM by formulas over the integers, in which an undefined sum is -1.
    pub fn declaration(&self, name: &str) -> Result<Pcm> {
        let both = variables(0, &[Sort::Int, Sort::Int])?;
        let (a, b, zero) = (&both[0], &both[1], Term::int(0)?);
        let is = |variable: &Term, element: u32| variable.equals(&Term::int(element)?);
        let mut compose = Term::int(-1)?;
        let mirrored = self.sums.iter().map(|(&(x, y), sum)| ((y, x), sum));
        let listed = self.sums.iter().map(|(pair, sum)| (*pair, sum));
        for ((x, y), sum) in mirrored.chain(listed).collect::<BTreeMap<_, _>>() {
            let is_entry = Term::and([is(a, x)?, is(b, y)?])?;
            compose = Term::new(Op::If, [is_entry, Term::int(*sum)?, compose])?;
        }
        for (unit, other) in [(b, a), (a, b)] {
            compose = Term::new(Op::If, [is(unit, 0)?, other.clone(), compose])?;
        }
        let core = self.cores.iter().try_fold(zero.clone(), |otherwise, (x, core)| {
            Term::new(Op::If, [is(a, *x)?, Term::int(*core)?, otherwise])
        })?;
        let bounds =
            [Term::of(Op::Le, [&zero, a])?, Term::of(Op::Lt, [a, &Term::int(self.size)?])?];
        Ok(Pcm {
            symbol: Symbol { name: name.into(), params: [Sort::Int].into(), sort: Sort::Element },
            carrier: Term::and(bounds)?.abstracted(&both[..1])?,
            valid: Term::bool(true)?,
            unit: zero,
            compose: compose.abstracted(&both)?,
            core: core.abstracted(&both[..1])?,
        })
    }
}
