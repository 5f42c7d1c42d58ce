//! Large input: what is ordinary passes at a cost in proportion, and the rest is refused.

mod archives;
mod growth;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the commands use the rest")]
mod sandbox;
mod scale;
mod scripts;
