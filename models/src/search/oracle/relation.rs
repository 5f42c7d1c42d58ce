//! Relations on a few events, with the operators of herd's `cat` language. `*` composes.

use std::ops::{BitAnd, BitOr, Mul, Sub};

const SIZE: usize = 24;

/// Row `a` has bit `b` when `a` is related to `b`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Relation([u32; SIZE]);

impl Relation {
    pub(super) fn on<T>(items: &[T], related: impl Fn(&T, &T) -> bool) -> Self {
        let mut relation = Self::default();
        for (a, first) in items.iter().enumerate() {
            for (b, second) in items.iter().enumerate() {
                relation.0[a] |= u32::from(related(first, second)) << b;
            }
        }
        relation
    }

    /// The identity on the items that are `members`.
    pub(super) fn set<T>(items: &[T], members: impl Fn(&T) -> bool) -> Self {
        Self(std::array::from_fn(|a| u32::from(items.get(a).is_some_and(&members)) << a))
    }

    pub(super) fn identity() -> Self {
        Self(std::array::from_fn(|a| 1 << a))
    }

    pub(super) fn contains(self, a: usize, b: usize) -> bool {
        self.0[a] >> b & 1 == 1
    }

    pub(super) fn inverse(self) -> Self {
        Self(std::array::from_fn(|b| (0..SIZE).map(|a| (self.0[a] >> b & 1) << a).sum()))
    }

    pub(super) fn optional(self) -> Self {
        self | Self::identity()
    }

    pub(super) fn plus(self) -> Self {
        let longer = self | (self * self);
        if longer == self { self } else { longer.plus() }
    }

    pub(super) fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub(super) fn is_irreflexive(self) -> bool {
        (self & Self::identity()).is_empty()
    }

    pub(super) fn is_acyclic(self) -> bool {
        self.plus().is_irreflexive()
    }

    fn image(&self, mut set: u32) -> u32 {
        let mut image = 0;
        while set != 0 {
            image |= self.0[set.trailing_zeros() as usize];
            set &= set - 1;
        }
        image
    }
}

impl BitOr for Relation {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|a| self.0[a] | other.0[a]))
    }
}

impl BitAnd for Relation {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|a| self.0[a] & other.0[a]))
    }
}

impl Sub for Relation {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|a| self.0[a] & !other.0[a]))
    }
}

impl Mul for Relation {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0.map(|row| other.image(row)))
    }
}
