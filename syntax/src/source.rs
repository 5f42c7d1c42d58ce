//! Where the parts of a program's term are written.

use std::rc::Rc;

use palisade_kernel::Name;
use palisade_source::Span;

/// Where a piece of code is written. It is a tree of the same shape as the code's term.
#[derive(Debug)]
pub struct Source {
    /// The place. For a `Let` or a `Seq`, that of its first statement alone.
    pub span: Span,
    /// At a `Let`, the user's name for the variable; none for a temporary.
    pub binds: Option<Name>,
    /// One for each argument of a `Let`, `Seq`, `If`, `Repeat` or `Fork`.
    pub children: Vec<Rc<Source>>,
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
