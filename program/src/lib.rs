//! Programs, between the front ends that read them and the two tools that use them.
//!
//! ```text
//! script ──────────┬─ tree ─ passes ─ kernel code
//! C file ─ erase ──┘
//! script, C file ──── tree ─ machine code
//! ```
//!
//! Start at [`tree`]. [`erase`], the [`passes`] and the lowering to the [`kernel`] decide what a theorem says,
//! so they are trusted. The explorer's [`machine`] runs the tree as it is, and so referees them.
//!
//! ```
//! use palisade_program::kernel::lower;
//! use palisade_program::tree::{Expr, Function};
//! use palisade_source::{Sources, Span};
//!
//! // `fn answer() { repeat { 42 } }`, as a front end would build it.
//! let span = Span::new(Sources::default().add("answer", ""), 0..0);
//! let mut answer = Function::new("answer".into(), span);
//! answer.body = Expr::repeat(Expr::number(42, span), span);
//!
//! let code = lower(&answer, None)?.code;
//! assert_eq!(*code.op(), palisade_kernel::gps::Code::Repeat.into());
//! # Ok::<(), palisade_source::Diagnostic>(())
//! ```

pub mod erase;
pub mod kernel;
pub mod machine;
pub mod passes;
pub mod routine;
pub mod tree;
