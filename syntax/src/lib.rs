//! Palisade's script language: from text to kernel terms and declarations, and back.
//!
//! [`load`] reads a script and all that it uses into a [`Script`]. Proofs stay as syntax
//! ([`Block`]), and [`Names`] resolves their expressions once a goal gives them a scope. [`print()`]
//! writes any term in the script's own syntax.
//!
//! Nothing here can make a theorem, but it decides what a script's theorems say. Replay prints each
//! statement from the kernel's term, so that a reader can compare the two.
//!
//! `lexer`, `parse`, `resolve` and `print` hold what every logic shares, in the order in which text
//! passes through them. Each logic has a folder with its own items and operators, such as `gps`.

mod ast;
mod decode;
mod diagnostic;
mod edit;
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
mod span;
mod tactic;
mod threads;

pub use self::ast::Expr;
pub use self::decode::{DecodeError, decode, read};
pub use self::diagnostic::{Diagnostic, Label, closest};
pub use self::edit::{Edit, edit_bytes, edit_text};
pub use self::gps::{
    Arrow, Combination, Combinator, Component, Constructor, Diagram, Part, PcmKind, spell_order,
};
pub use self::import::{Disk, Loader};
pub use self::library::LIBRARY;
pub use self::names::{Locals, Names};
pub use self::parse::parse_expression;
pub use self::print::{print, print_declaration, print_sort, print_statement, print_within};
pub use self::routine::{Access, Routine, Site};
pub use self::script::{Item, Script, Source, Theorem, load};
pub use self::span::{FileId, Position, Sources, Span};
pub use self::tactic::{Block, Call, Clause, Keyword, Tactic, TacticDefinition, TacticKind};
pub use self::threads::{Annotated, AnnotatedGroup, Annotation, Place, print_model};
