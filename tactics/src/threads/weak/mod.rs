//! What the weak models add to the tactics. The search itself serves them unchanged.
//!
//! `execution` has an interpreter confirm a counterexample, and `locations` relates a thread's text
//! to its graphs. `observation` and `derivation` check the two papers' proofs, and make outlines of them.

mod derivation;
mod execution;
mod locations;
mod messages;
mod observation;

pub(crate) use self::derivation::RULES;
pub(super) use self::derivation::{derive, is_derivation};
pub use self::execution::runner;
