//! Where each piece of program is written, with its orderings and fences, for tools that edit them.

use palisade_kernel::gps::Order;
use palisade_source::Span;

/// A function, a program with fixed threads, or the program that a theorem's claim writes out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routine {
    /// Where the name of its item is written.
    pub name: Span,
    /// From that name to its end. In a claim, the program alone.
    pub extent: Span,
    /// Its orderings and fences, in the order of the text.
    pub sites: Vec<Site>,
    /// The statements of each block, without their `;`.
    pub blocks: Vec<Vec<Span>>,
}

/// An ordering of an atomic access, or a fence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// What is ordered.
    pub access: Access,
    /// How strongly. The `fence` of `logic threads` is sequential.
    pub order: Order,
    /// The word for the order. It is empty, at the start of the action, where there is none.
    pub word: Span,
    /// The whole access or fence.
    pub action: Span,
}

/// What takes an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// A `load`, or an assignment marked `acquire`.
    Load,
    /// A `store`, or an assignment marked `release`.
    Store,
    /// A `cas` that succeeds, a `fetch_add`, a `fai` or a `swap`.
    Update,
    /// A `cas` that fails.
    FailedCas,
    /// A fence.
    Fence,
}

impl Routine {
    /// A routine in which nothing has been found yet.
    pub(crate) fn empty(name: Span, extent: Span) -> Routine {
        Routine { name, extent, sites: Vec::new(), blocks: Vec::new() }
    }
}
