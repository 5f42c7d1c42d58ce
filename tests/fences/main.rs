//! `palisade fences`, run as a user runs it.

mod files;
mod repair;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the other commands use the rest")]
mod sandbox;
mod weaken;

use sandbox::{Run, Sandbox};

/// Message passing, with `send` and `receive` as the bodies of its two functions.
fn passing(send: &str, receive: &str) -> String {
    include_str!("passing.pal.in").replace("SEND", send).replace("RECEIVE", receive)
}

const SEND: &str = "store(data, 42, na);\n    store(flag, 1, rel)";
const RECEIVE: &str = "repeat { load(flag, acq) };\n    load(data, na)";

/// Runs `fences --write` on `script`, and gives the text that it leaves.
fn rewrite(script: &str) -> (Run, String) {
    let sandbox = Sandbox::with(&[("a.pal", script)]);
    (sandbox.run("fences a.pal --write"), sandbox.read("a.pal"))
}
