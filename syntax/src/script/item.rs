//! What a script asks the kernel to accept: declarations and theorems.

use std::rc::Rc;

use palisade_kernel::{Declaration, Name, Term};
use palisade_program::kernel::Source;
use palisade_program::tree::Function;
use palisade_source::{Diagnostic, Span};

use crate::ast::Block;
use crate::threads::Annotated;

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
    pub source: Option<Rc<Source>>,
    /// That program's tree, if it is one of GPS+ and depends on no parameter.
    pub program: Option<Rc<Function>>,
    /// The program with its outline, if the claim is about fixed threads.
    pub threads: Option<Rc<Annotated>>,
    /// The proof.
    pub proof: Block,
}
