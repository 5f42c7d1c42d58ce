//! A claim about a program together with what the script says of its proof.

use std::rc::Rc;

use palisade_kernel::threads::Specification;
use palisade_kernel::{Name, Term};
use palisade_source::Span;

use super::ast::Program;
use super::naming::Vocabulary;
use crate::ast::Expr;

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
    /// What its formulas are about.
    pub basis: Basis,
    /// The names that every part of the outline can use, and their primed copies.
    pub(super) vocabulary: Rc<Vocabulary>,
    pub(super) text: Text,
}

/// What it takes to read a claim again.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) program: Rc<Program>,
    pub(super) ensures: Option<Expr>,
    pub(super) sizes: Vec<Term>,
}

/// The state that an outline speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// That of [`Specification::system`].
    System,
    /// That of [`Specification::recorded`].
    History,
    /// That of [`Specification::census`]. A thread's own formulas are about its first member.
    Census,
}

impl Annotated {
    /// What each name means in a formula of the outline. A primed one is a value after a step.
    pub fn vocabulary(&self) -> Rc<Vocabulary> {
        self.vocabulary.clone()
    }

    /// Whether the number of copies of some thread is left open.
    pub fn has_open_count(&self) -> bool {
        has_open_count(&self.specification)
    }
}

pub(super) fn has_open_count(specification: &Specification) -> bool {
    specification.groups.iter().any(|group| group.parts().0.is_some())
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
    /// Where each statement but a block or a scope is written, those inside `atomic` too, in order.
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
    /// Whether it is the `assert` that the indices in what is written there lie within bounds.
    pub checks_bounds: bool,
}

impl Place {
    /// The place of a step that the script does not show, and that a trace leaves out.
    pub(super) fn hidden(span: Span) -> Place {
        Place { span, line: 0, text: "".into(), checks_bounds: false }
    }
}
