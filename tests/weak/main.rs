//! `logic threads` under `timestamps` and `graph(…)`.

mod commands;
mod generator;
mod guide;
mod machine;
mod messages;
mod referee;
#[expect(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/sandbox.rs"]
mod sandbox;
mod script;
mod verdicts;

const EXAMPLE: &str = include_str!("../scripts/examples/threads/weak_models.pal");
