//! What the user wrote for each piece of the kernel's code. Only tactics and messages read this.

use std::rc::Rc;

use palisade_kernel::{Name, Term};
use palisade_source::Span;

/// Where a piece of code is written. It is a tree of the same shape as the code's term.
#[derive(Debug)]
pub struct Source {
    /// The place. For a `Let` or a `Seq`, that of its first statement alone.
    pub span: Span,
    /// At a `Let`, the user's name for the variable; none for a temporary.
    pub binds: Option<Name>,
    /// What the code stands for.
    pub role: Role,
    /// One for each argument of a `Let`, `Seq`, `If`, `Repeat` or `Fork`.
    pub children: Vec<Rc<Source>>,
}

/// What a piece of code stands for, where its shape does not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Itself.
    #[default]
    Plain,
    /// A `Let` of the address of the cell that keeps a variable.
    Cell,
    /// A `Let` of a value that is then put in such a cell.
    Value,
    /// A `Let` that a pass has made, such as that of the number that tells how a loop ended.
    Generated,
    /// The action that makes, reads or writes a variable's cell.
    Variable,
    /// An assertion that an operator needs, with what it needs in words.
    Check(&'static str),
    /// A `Repeat` that assigns to variables.
    Loop(Rc<Assignments>),
}

/// What a loop does with the variables around it. The terms are operands in the loop's scope.
#[derive(Debug, PartialEq, Eq)]
pub struct Assignments {
    /// The addresses of the cells that it assigns.
    pub cells: Vec<Term>,
    /// Its tests that compare one of those with a number or a variable that it leaves alone.
    pub bounds: Vec<[Term; 2]>,
    /// Whether it is a `for`, whose index and upper bound are then the first of `bounds`.
    pub is_range: bool,
}

impl Source {
    /// The source of code that stands for itself.
    pub fn new(span: Span, binds: Option<Name>, children: Vec<Rc<Source>>) -> Source {
        Source { span, binds, role: Role::Plain, children }
    }
}

/// A long block is a deep tree, which must not be freed by recursion.
impl Drop for Source {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.children);
        while let Some(child) = waiting.pop() {
            if let Some(mut child) = Rc::into_inner(child) {
                waiting.append(&mut child.children);
            }
        }
    }
}
