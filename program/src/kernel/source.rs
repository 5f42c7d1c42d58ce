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
    /// The action that makes, reads or writes such a cell.
    Variable,
    /// An assertion that an operator needs, with what it needs in words.
    Check(&'static str),
    /// A `Repeat` that assigns to variables. The terms are operands in its scope.
    Loop {
        /// The addresses of their cells.
        assigned: Vec<Term>,
        /// In a `for`, the cell of the index, and the upper bound.
        range: Option<[Term; 2]>,
    },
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
