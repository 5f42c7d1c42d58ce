//! Where each piece of program is written, with its orderings and fences, for tools that edit them.

use palisade_kernel::gps::Order;

use crate::{Span, ast, gps, threads};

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
    /// The program in `item`, if it has one in a logic with orderings or fences.
    pub(crate) fn of(table: &crate::resolve::Table, item: &ast::Item) -> Option<Routine> {
        let empty = |name, extent| Routine { name, extent, sites: Vec::new(), blocks: Vec::new() };
        let mut routine = match item {
            ast::Item::Gps(item) => {
                let (name, extent, body) = item.program()?;
                gps::survey(table, body, empty(name, extent))
            }
            ast::Item::Theorem(theorem) => {
                let program = gps::program_of(&theorem.claim)?;
                gps::survey(table, program, empty(theorem.name.span, program.span))
            }
            ast::Item::Threads(item) => {
                threads::survey(&item.program, empty(item.name.span, item.extent))
            }
            _ => return None,
        };
        routine.sites.sort_by_key(|site| site.word);
        routine.blocks.retain(|block| !block.is_empty());
        Some(routine)
    }
}
