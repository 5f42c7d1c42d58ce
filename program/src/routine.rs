//! Where each piece of program is written, with its orderings and fences, for tools that edit them.

use palisade_source::Span;

use crate::tree::{Operation, Order, Ordering};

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
    /// The word for the order. Where there is none, it is empty in a script, and in C it is what
    /// implies the order. Sites in C share a word if one macro or one argument serves them all.
    pub word: Span,
    /// The whole access or fence.
    pub action: Span,
}

/// What takes an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    pub fn empty(name: Span, extent: Span) -> Routine {
        Routine { name, extent, sites: Vec::new(), blocks: Vec::new() }
    }
}

impl Site {
    /// The ordering that `word` gives to `action`.
    pub fn new(access: Access, order: Order, word: Span, action: Span) -> Site {
        Site { access, order, word, action }
    }
}

impl Access {
    /// The orders that it may have, none before a weaker one.
    pub fn orders(self) -> &'static [Order] {
        use Order::{Acquire, AcquireRelease, NonAtomic, Relaxed, Release, Sequential};
        match self {
            Access::Load => &[NonAtomic, Relaxed, Acquire, Sequential],
            Access::Store => &[NonAtomic, Relaxed, Release, Sequential],
            Access::Update => &[Relaxed, Acquire, Release, AcquireRelease, Sequential],
            Access::FailedCas => &[Relaxed, Acquire, Sequential],
            Access::Fence => &[Acquire, Release, AcquireRelease, Sequential],
        }
    }

    /// The orderings that `operation` has, each with what it orders. A failure follows its success.
    pub fn of(operation: &Operation) -> Vec<(Access, Ordering)> {
        let mut all = match *operation {
            Operation::Load(_, ordering) => vec![(Access::Load, ordering)],
            Operation::Store(_, ordering) => vec![(Access::Store, ordering)],
            Operation::Fence(ordering) => vec![(Access::Fence, ordering)],
            Operation::Update { ordering, .. } => vec![(Access::Update, ordering)],
            Operation::CompareExchange { success, failure, .. } => {
                vec![(Access::Update, success), (Access::FailedCas, failure)]
            }
            _ => Vec::new(),
        };
        all.retain(|(_, ordering)| ordering.order != Order::NonAtomic);
        all
    }
}
