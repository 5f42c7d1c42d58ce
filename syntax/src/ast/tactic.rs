//! Proofs as they are written. The grammar knows no tactic by name, so each logic can have its own.

use palisade_kernel::Name;
use palisade_source::Span;

use super::expression::Expr;

/// Tactics in sequence.
#[derive(Clone, Debug)]
pub struct Block {
    /// From brace to brace.
    pub span: Span,
    /// The tactics, in order.
    pub tactics: Vec<Tactic>,
}

/// One step of a proof.
#[derive(Clone, Debug)]
pub struct Tactic {
    /// Where it is written, without its `;`.
    pub span: Span,
    /// What it is.
    pub kind: TacticKind,
}

/// The forms of tactic.
#[derive(Clone, Debug)]
pub enum TacticKind {
    /// `try { … }`.
    Try(Block),
    /// `repeat { … }`.
    Repeat(Block),
    /// `all { … }`.
    All(Block),
    /// `{ … }`.
    Focus(Block),
    /// Any other tactic.
    Call(Call),
}

/// `name a, b keyword c, d by { … }`.
#[derive(Clone, Debug)]
pub struct Call {
    /// The tactic's name, which may contain hyphens.
    pub name: Name,
    /// Where the name is written.
    pub name_span: Span,
    /// What follows the name, with or without brackets.
    pub arguments: Vec<Expr>,
    /// The clauses, in order.
    pub clauses: Vec<Clause>,
    /// What follows `by`.
    pub proof: Option<Block>,
}

/// A keyword and its values.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The keyword.
    pub keyword: Keyword,
    /// From the keyword to the last value.
    pub span: Span,
    /// One or more values.
    pub values: Vec<Expr>,
}

/// What starts a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is named for its spelling")]
pub enum Keyword {
    Using,
    At,
    To,
    As,
    With,
    Equals,
}

impl Keyword {
    /// Every keyword.
    pub const ALL: [Keyword; 6] =
        [Keyword::Using, Keyword::At, Keyword::To, Keyword::As, Keyword::With, Keyword::Equals];

    /// How it is written.
    pub fn spelling(self) -> &'static str {
        match self {
            Keyword::Using => "using",
            Keyword::At => "at",
            Keyword::To => "to",
            Keyword::As => "as",
            Keyword::With => "with",
            Keyword::Equals => "=",
        }
    }
}

/// `tactic name(params) { … }`.
#[derive(Clone, Debug)]
pub struct TacticDefinition {
    /// Its name.
    pub name: Name,
    /// Where the name is written.
    pub span: Span,
    /// The names of its parameters.
    pub params: Vec<Name>,
    /// What it does.
    pub body: Block,
}
