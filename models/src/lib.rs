//! Runs a concurrent program in every way that a memory model allows.
//!
//! There are three ways in. [`litmus`] reads a C litmus test and prints what herd7 prints.
//! [`script`] takes a program as a tree and reports its bugs and its possible results, and
//! [`machine`] does so for the code that a front end emits. All take
//! [`Options`], and all can show an [`Execution`] as text, DOT or SVG.
//! `lrg` and `threads` run the programs of those logics, for Palisade's own commands and tests.
//!
//! ```
//! use palisade_models::{Options, litmus::Test};
//!
//! let test = Test::parse(
//!     "C stale
//!      {}
//!      P0(atomic_int* x) { atomic_store(x, 1); }
//!      P1(atomic_int* x) { int r = atomic_load(x); }
//!      exists (1:r=0)",
//! )?;
//! let outcome = test.explore(&Options::default())?;
//! assert!(outcome.to_string().contains("Observation stale Sometimes 1 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here is trusted by a proof, and nothing here uses the kernel, so each can test the
//! other.
//!
//! To read the code, start with `search`, which builds the `graph`s of executions by asking the
//! threads of the `machine` what they do next.

mod execution;
mod graph;
mod limit;
mod line;
pub mod litmus;
#[doc(hidden)]
pub mod lrg;
pub mod machine;
mod model;
mod operator;
mod options;
mod order;
pub mod script;
mod search;
#[doc(hidden)]
pub mod threads;
mod verdict;

pub use execution::Execution;
pub use limit::Limit;
pub use machine::CutReason;
pub use model::{Model, UnknownModel};
pub use operator::Operator;
pub use options::{Coverage, Options};
pub use order::Order;
