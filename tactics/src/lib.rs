//! Palisade's proof search. None of it is trusted: all that it finds goes through the kernel.
//!
//! Start with [`Prover`], which turns kernel steps into [`Fact`]s.

pub mod archive;
pub mod arithmetic;
mod fact;
#[cfg_attr(not(test), expect(dead_code, reason = "the symbolic executor is its only caller"))]
pub(crate) mod normalise;
mod prover;

pub use fact::Fact;
pub use prover::Prover;
