//! A file, and the items that every logic has.

use std::rc::Rc;

use palisade_kernel::Logic;
use palisade_program::erase::Overflow;
use palisade_source::Span;

use super::expression::{Expr, Ident, Param, Type};
use super::tactic::{Block, TacticDefinition};

/// One file, whose logic adds items of type `I`.
pub(crate) struct File<I> {
    pub(crate) logic: Logic,
    pub(crate) uses: Vec<Use>,
    pub(crate) items: Vec<Item<I>>,
    /// Where the keyword of each of `items` is written.
    pub(crate) starts: Vec<Span>,
}

pub(crate) enum Use {
    Library(Ident),
    Path(Ident),
    /// A file of C, and which of its executions theorems cover.
    C(Ident, Overflow),
}

pub(crate) enum Item<I> {
    Predicate(Predicate),
    Definition(Definition),
    Theorem(Theorem),
    Tactic(Rc<TacticDefinition>),
    /// An item that only the script's logic has.
    Own(I),
}

/// `pred name(params) = body;`
pub(crate) struct Predicate {
    pub(crate) name: Ident,
    pub(crate) params: Vec<Param>,
    /// Whether proofs leave it folded until a step needs what is inside.
    pub(crate) is_opaque: bool,
    pub(crate) body: Expr,
}

/// `def name(params): result measure m = body by { proof }`
pub(crate) struct Definition {
    pub(crate) name: Ident,
    pub(crate) params: Vec<Param>,
    pub(crate) result: Type,
    pub(crate) measure: Option<Expr>,
    pub(crate) body: Expr,
    pub(crate) proof: Option<Block>,
}

/// `theorem name(params) where condition: claim by { proof }`
pub(crate) struct Theorem {
    pub(crate) name: Ident,
    pub(crate) span: Span,
    pub(crate) params: Vec<Param>,
    pub(crate) condition: Option<Expr>,
    pub(crate) claim: Expr,
    pub(crate) proof: Block,
}
