//! The scripts that the project ships: its proofs, its test scripts and the examples in its docs.

mod archives;
mod docs;
mod failures;
mod frozen;
mod layers;
mod layout;
mod log;
mod paper;
mod parallel;
mod paths;
mod repository;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the commands use the rest")]
mod sandbox;
mod soundness;
mod trust;
mod verdicts;
mod weakened;
#[path = "../../c/tests/c/weakening.rs"]
mod weakening;
