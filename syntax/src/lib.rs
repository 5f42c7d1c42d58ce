//! Palisade's script language: from text to kernel terms and declarations, and back.
//!
//! [`load`] reads a script and all that it uses into a [`Script`]. Proofs stay as syntax
//! (`Block`), and `Names` resolves their expressions once a goal gives them a scope. [`print()`]
//! writes any term in the script's own syntax.
//!
//! Nothing here can make a theorem, but it decides what a script's theorems say. Replay prints each
//! statement from the kernel's term, so that a reader can compare the two.
//!
//! `lexer`, `parse`, `resolve` and `print` hold what every logic shares, in the order in which text
//! passes through them. Each logic has a folder with its own items and operators, such as `gps`.

mod ast;
mod diagnostic;
mod gps;
mod import;
mod lexer;
mod library;
pub mod limits;
mod lrg;
mod names;
mod parse;
mod print;
mod resolve;
mod routine;
mod script;
mod tactic;
mod threads;

pub use palisade_source::{
    DecodeError, Diagnostic, Disk, Edit, FileId, Label, Loader, Position, Sources, Span, closest,
    decode, edit_bytes, edit_text, read,
};

pub use self::print::{print, print_declaration, print_statement};
pub use self::script::{Item, Script, Theorem, load};
// What Palisade's other crates need. None of it is promised to anyone else.
#[doc(hidden)]
pub use self::{
    ast::Expr,
    gps::{
        Arrow, Combination, Combinator, Component, Constructor, Diagram, Part, PcmKind, spell_order,
    },
    library::LIBRARY,
    names::{Locals, Names},
    parse::parse_expression,
    print::print_within,
    routine::{Access, Routine, Site},
    script::Source,
    tactic::{Block, Call, Clause, Keyword, Tactic, TacticDefinition, TacticKind},
    threads::{Annotated, AnnotatedGroup, Annotation, Place, print_model},
};
