//! A claim about a program together with what the script says of its proof.

use palisade_kernel::threads::Specification;
use palisade_kernel::{Name, Term};
use palisade_source::Span;

/// `program ensures post under model`, as it is written: with auxiliary variables and assertions.
#[derive(Clone, Debug)]
pub struct Annotated {
    /// The name of the program.
    pub name: Name,
    /// Where that name is declared.
    pub span: Span,
    /// The program, the postcondition and the model.
    pub specification: Specification,
    /// Where the postcondition is written.
    pub ensures: Span,
    /// The `invariant`s.
    pub invariants: Vec<Annotation>,
    /// What is written in each `thread`.
    pub groups: Vec<AnnotatedGroup>,
}

/// What is written in one `thread`, besides its code.
#[derive(Clone, Debug)]
pub struct AnnotatedGroup {
    /// Its `rely`s.
    pub relies: Vec<Annotation>,
    /// Its `guarantee`s.
    pub guarantees: Vec<Annotation>,
    /// The assertion before each point, and the one at the end.
    pub assertions: Vec<Option<Annotation>>,
    /// Where each point is written. An assertion with no statement after it has one with no text.
    pub points: Vec<Place>,
    /// Where each statement but a block is written, those inside `atomic` too, in order.
    pub statements: Vec<Place>,
}

/// A formula of an outline, over the state of the claim's system and the locals of its own group.
#[derive(Clone, Debug)]
pub struct Annotation {
    /// The formula.
    pub formula: Term,
    /// Where it is written.
    pub span: Span,
}

/// Where a statement is written, and how a trace shows it.
#[derive(Clone, Debug)]
pub struct Place {
    /// The whole statement, or of an `if` or a `while` its head.
    pub span: Span,
    /// The line on which it starts, counted from 1.
    pub line: u32,
    /// The same text on one line, cut short if it is long.
    pub text: Name,
}
