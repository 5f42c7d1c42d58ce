//! A script, resolved: what the kernel is asked to accept, in order.

use std::rc::Rc;

use palisade_kernel::{Declaration, Logic, Name, Term};

use crate::{Block, Diagnostic, FileId, Loader, Names, Sources, Span, import, limits, resolve};

/// Reads the script `text`, whose path is `name`, and all that it uses. They join `sources`.
pub fn load(
    name: &str,
    text: &str,
    sources: &mut Sources,
    loader: &dyn Loader,
) -> Result<Script, Vec<Diagnostic>> {
    let script = import::modules(name, text, sources, loader).and_then(|all| resolve::script(&all));
    script.map_err(|mut errors| {
        errors.sort_by_key(|error| error.span);
        errors.dedup();
        errors.truncate(limits::ERRORS);
        errors
    })
}

/// A script together with all that it uses.
#[derive(Clone)]
#[non_exhaustive]
pub struct Script {
    /// Its logic.
    pub logic: Logic,
    /// Its own file.
    pub file: FileId,
    /// The declarations, each after those it needs; then the theorems as written, imports first.
    pub items: Vec<Item>,
    /// What its names mean.
    #[doc(hidden)]
    pub names: Names,
    /// Where its own orderings and fences are written.
    #[doc(hidden)]
    pub routines: Rc<[crate::Routine]>,
    /// Its protocols and those that it uses, as they are written.
    #[doc(hidden)]
    pub diagrams: Rc<[crate::Diagram]>,
}

/// One thing to check. Its name has its module in front if the script cannot see it otherwise.
#[derive(Clone, Debug)]
pub enum Item {
    /// A declaration for the kernel. One item of a script may give several.
    Declaration {
        /// The name of its symbol.
        name: Name,
        /// Where the item's name is written.
        span: Span,
        /// The declaration.
        declaration: Declaration,
        /// The user's proof of its obligations.
        #[doc(hidden)]
        proof: Option<Block>,
    },
    /// A theorem to prove.
    Theorem(Theorem),
    /// An item that is well formed, but that the logic does not allow.
    Refused {
        /// Its name.
        name: Name,
        /// Whether it is a theorem, rather than a declaration.
        is_theorem: bool,
        /// Whether it comes from a script that this one uses.
        imported: bool,
        /// Why.
        diagnostic: Diagnostic,
    },
}

/// A statement and its proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theorem {
    /// Its name.
    pub name: Name,
    /// Where the name is written.
    pub span: Span,
    /// From `theorem` to the end of the proof.
    pub extent: Span,
    /// Whether it comes from a script that this one uses.
    pub imported: bool,
    /// Free variables, numbered from 0.
    pub params: Vec<Term>,
    /// `0 <= n` for each `Nat`, and the `where` clause; `true` if there are none.
    pub condition: Term,
    /// What is claimed of the parameters.
    pub claim: Term,
    /// `forall params. condition ==> claim`, without the implication if the condition is `true`.
    pub statement: Term,
    /// Where the program is written, if the claim has a triple.
    #[doc(hidden)]
    pub source: Option<Rc<Source>>,
    /// The program with its outline, if the claim is about fixed threads.
    #[doc(hidden)]
    pub threads: Option<Rc<crate::Annotated>>,
    /// The proof.
    #[doc(hidden)]
    pub proof: Block,
}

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
