//! Palisade's script language: from text to kernel terms and declarations, and back.
//!
//! ```
//! use palisade_syntax::{Disk, Item, Sources, load, print_statement};
//!
//! let text = "logic gps; theorem keep(x: Loc): x |-> 1 |- x |-> _ by { auto }";
//! let mut sources = Sources::default();
//! let script = load("keep.pal", text, &mut sources, &Disk).expect("the script is well formed");
//! let [Item::Theorem(keep)] = &script.items[..] else { unreachable!() };
//! assert_eq!(print_statement(&keep.name, &keep.statement), "theorem keep(x: Int): x |-> 1 |- x |-> _");
//!
//! let errors = load("typo.pal", "logic gps; pred p = emq;", &mut sources, &Disk).err().unwrap();
//! assert_eq!(sources.place(errors[0].span), "typo.pal:1:21");
//! assert_eq!(errors[0].message, "unknown name `emq`");
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read a script and all that it uses | [`load`], which gives a [`Script`] of [`Item`]s |
//! | Run its proofs | A [`Block`] stays as syntax, and [`Names`] resolves each [`Expr`] in it once a goal gives it a scope |
//! | Work on text that has errors, as an editor does | [`parse()`], which gives a [`Tree`], and [`load_draft`] |
//! | Lay out a script | [`format()`] |
//! | Show a term | [`print()`], [`print_statement`] and [`print_declaration`] |
//! | Find a program's statements and orderings in the text | [`Source`] and [`Routine`] |
//! | See how a PCM, a protocol or a proof outline was written | [`PcmKind`], [`Diagram`] and [`Annotated`] |
//!
//! Nothing here can make a theorem, but it decides what a script's theorems say. Replay prints each
//! statement from the kernel's term, so that a reader can compare the two.
//!
//! # Layers
//!
//! No module imports one of a later layer.
//!
//! 1. `ast`, `lexer`, `tree`, `format`, `parse`, `print` and `resolve` are the language that every logic shares. Each of
//!    the last three has a trait by which a logic extends it: `Grammar`, `Notation` and `Semantics`.
//! 2. `gps`, `lrg` and `threads` each add one logic, and know nothing of each other.
//! 3. `script` joins them, and reads whole scripts. Start reading there.

mod ast;
mod diagnostic;
mod format;
mod gps;
mod lexer;
pub mod limits;
mod lrg;
mod parse;
mod print;
mod resolve;
mod script;
mod spelling;
mod threads;
mod tree;

pub use palisade_program::kernel::Source;
pub use palisade_program::routine::{Access, Routine, Site};
pub use palisade_source::{
    DecodeError, Diagnostic, Disk, Edit, FileId, Label, Loader, Position, Sources, Span, closest,
    decode, edit_bytes, edit_text, read,
};

pub use self::ast::{Block, Call, Clause, Expr, Keyword, Tactic, TacticDefinition, TacticKind};
pub use self::gps::foreign::WITHOUT_OVERFLOW;
pub use self::gps::{
    Arrow, Combination, Combinator, Component, Constructor, Diagram, Part, PcmKind, actions,
    orders_at, spell_order,
};
pub use self::parse::logic_name;
pub use self::resolve::Locals;
pub use self::script::{
    Draft, DraftFile, Item, LIBRARY, Names, Script, Skipped, Theorem, builtins, format, load,
    load_draft, parse, parse_expression, print, print_declaration, print_name, print_statement,
    print_within,
};
pub use self::threads::{
    Annotated, AnnotatedGroup, Annotation, Basis, Instance, Place, print_model,
};
pub use self::tree::{Area, Binding, Entry, Leaf, Role, Tree};
