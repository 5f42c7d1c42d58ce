//! The explorer as a referee of GPS+: no program that is proved may have a bad execution.
//!
//! The two sides share only the text of a program and its parser, so a rule of the kernel that is
//! unsound, in a way that `auto` can use, shows as a disagreement.

mod adequacy;
mod derivation;
mod generator;
mod mutation;
#[path = "../proofs/parallel.rs"]
mod parallel;
#[path = "../proofs/repository.rs"]
#[expect(dead_code, reason = "the tests of the proofs use the rest")]
mod repository;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the commands use the rest")]
mod sandbox;
mod trial;
mod weakening;
