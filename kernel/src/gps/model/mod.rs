//! The resource model of GPS+ (§6 of the paper): what its assertions are sets of.
//!
//! It is three PCMs, each built on the last: a ghost PCM such as a [`Table`], then [`Resources`],
//! then [`Triples`]. No rule calls this module. The tests evaluate the rules in it.

mod resource;
mod table;
mod triple;

pub use self::resource::{Cell, Resource, Resources};
pub use self::table::Table;
pub use self::triple::{Triple, Triples};

/// A partial commutative monoid with a duplicable core. It should obey each [`Law`](super::Law).
pub trait PartialMonoid {
    /// Its elements.
    type Element: Clone + Eq;

    /// The element that adds nothing.
    fn unit(&self) -> Self::Element;

    /// `a · b`, where that is defined.
    fn compose(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;

    /// `|a|`: the part of `a` that can be copied freely.
    fn strip(&self, a: &Self::Element) -> Self::Element;
}
