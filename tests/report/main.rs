//! `palisade report`, run as a user runs it.

mod browser;
mod content;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the other commands use the rest")]
mod sandbox;

use sandbox::Sandbox;

/// A script with every part of a page, and with markup wherever a script can have text.
const MARKUP: &str = include_str!("markup.pal");

/// The page for `script`, whose command must end with `status`.
fn page(script: &str, status: i32) -> String {
    let sandbox = Sandbox::with(&[("a.pal", script)]);
    sandbox.run("report a.pal -o a.html").says(status, &["wrote `a.html`"]);
    sandbox.read("a.html")
}
