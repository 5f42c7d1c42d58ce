//! The items and expressions of GPS+ as they are written.

use palisade_kernel::Sort;
use palisade_source::Span;

use super::foreign::{Foreign, Structure};
use super::globals::Globals;
use crate::ast::{Block, Expr, Ident, Infix, Param, Type};
use crate::resolve::Space;

/// `#(term)`: a term of the logic, where a program is being read.
pub(crate) struct Value(pub(super) Expr);

/// An expression that only GPS+ has.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Triple {
        pre: Expr,
        program: Expr,
        post: Expr,
    },
    /// Statements, and the expression that gives the value, if the last has no `;`.
    Block(Vec<Statement>, Option<Expr>),
    Repeat(Expr),
    While(Expr, Expr),
    /// The index, its two bounds and the body.
    For(Ident, [Expr; 3]),
    Fork(Expr),
    Spawn(Expr),
    /// `name = value`, or with an operator before the `=`.
    Assign(Ident, Option<Infix>, Expr),
    /// `return value`. Until names are resolved, a bare `return`, `break` or `continue` is a name,
    /// and `return(value)` is a call.
    Return(Expr),
    /// `address.field`
    Field(Expr, Ident),
    /// `[fraction] value`, after `|->`.
    Share(Expr, Expr),
}

/// `let name = value`, `let mut name = value` or `value`.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(super) span: Span,
    pub(super) binds: Option<Ident>,
    pub(super) is_mutable: bool,
    pub(super) value: Expr,
}

pub(crate) enum Item {
    Pcm(Pcm),
    Escrow(Escrow),
    Protocol(Protocol),
    Function(Function),
    Struct(Struct),
    Foreign(Foreign),
    Structure(Structure),
    Globals(Globals),
    /// `word bits;`
    Word(u8, Span),
}

impl Item {
    /// The name that it declares.
    pub(crate) fn name(&self) -> Option<(Space, &Ident)> {
        match self {
            Item::Pcm(Pcm { name, .. })
            | Item::Struct(Struct { name, .. })
            | Item::Globals(Globals { name, .. })
            | Item::Escrow(Escrow { name, .. })
            | Item::Protocol(Protocol { name, .. }) => Some((Space::Symbol, name)),
            Item::Function(Function { name, .. }) => Some((Space::Function, name)),
            Item::Foreign(Foreign { name, .. }) => Some((Space::Function, name)),
            Item::Structure(Structure { name, .. }) => Some((Space::Symbol, name.as_ref()?)),
            Item::Word(..) => None,
        }
    }
}

pub(crate) struct Pcm {
    pub(super) name: Ident,
    pub(super) body: PcmBody,
    pub(super) elements: Vec<ElementDefinition>,
    pub(super) proof: Option<Block>,
}

pub(super) enum PcmBody {
    Equations(Equations),
    Recipe(Recipe),
}

/// A table, or formulas.
pub(super) struct Equations {
    pub(super) carrier: Carrier,
    pub(super) unit: Expr,
    pub(super) equations: Vec<Equation>,
}

pub(super) enum Carrier {
    Elements(Vec<Ident>),
    Type(Type),
}

impl Carrier {
    pub(super) fn sort(&self) -> Sort {
        match self {
            Carrier::Elements(_) => Sort::Int,
            Carrier::Type(ty) => ty.sort(),
        }
    }
}

/// The name of a PCM, or a combinator with what it is applied to.
pub(super) struct Recipe {
    pub(super) name: Ident,
    pub(super) components: Vec<Recipe>,
    /// The type in `Excl(Int)` or `Agree(Unit)`.
    pub(super) payload: Option<Payload>,
}

pub(super) enum Payload {
    Unit,
    Data(Type),
}

impl Recipe {
    pub(super) fn bare(name: Ident) -> Recipe {
        Recipe { name, components: Vec::new(), payload: None }
    }
}

/// `def name(params) = value`, inside a PCM.
pub(super) struct ElementDefinition {
    pub(super) name: Ident,
    pub(super) params: Vec<Param>,
    pub(super) value: Expr,
}

/// `operation(arguments) = value`: a formula, or one row of a table.
pub(super) struct Equation {
    pub(super) operation: Operation,
    pub(super) span: Span,
    pub(super) arguments: Vec<Expr>,
    pub(super) value: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Valid,
    Compose,
    Core,
}

impl Operation {
    pub(super) const ALL: [Operation; 3] = [Operation::Valid, Operation::Compose, Operation::Core];

    pub(super) fn name(self) -> &'static str {
        match self {
            Operation::Valid => "valid",
            Operation::Compose => "compose",
            Operation::Core => "core",
        }
    }

    pub(super) fn arity(self) -> usize {
        if self == Operation::Compose { 2 } else { 1 }
    }
}

pub(crate) struct Escrow {
    pub(super) name: Ident,
    pub(super) params: Vec<Param>,
    pub(super) key: Expr,
    pub(super) content: Expr,
    pub(super) proof: Option<Block>,
}

pub(crate) struct Protocol {
    pub(super) name: Ident,
    pub(super) params: Vec<Param>,
    /// Where `single writer` is written, if it is.
    pub(super) single_writer: Option<Span>,
    pub(super) states: Vec<State>,
    pub(super) orders: Vec<Chain>,
    pub(super) proof: Option<Block>,
}

pub(super) struct State {
    pub(super) name: Ident,
    pub(super) params: Vec<Param>,
    pub(super) total: Option<Expr>,
    pub(super) interpretation: Expr,
}

/// `order A <= B(n) <= C if condition`.
pub(super) struct Chain {
    pub(super) states: Vec<Expr>,
    pub(super) condition: Option<Expr>,
}

/// `struct name { fields }`
pub(crate) struct Struct {
    pub(super) name: Ident,
    pub(super) fields: Vec<Ident>,
}

pub(crate) struct Function {
    pub(super) name: Ident,
    pub(super) params: Vec<Ident>,
    pub(super) body: Expr,
    /// From the name to the closing brace.
    pub(super) extent: Span,
}
