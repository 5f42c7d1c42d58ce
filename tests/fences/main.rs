//! `palisade fences`, run as a user runs it.

mod client;
mod files;
mod headers;
mod repair;
#[path = "../cli/sandbox.rs"]
#[expect(dead_code, reason = "the tests of the other commands use the rest")]
mod sandbox;
mod spellings;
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

/// The text of a file of the project.
fn shipped(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The names of the files in a folder of the project that end in `end`, without that.
fn stems(folder: &str, end: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let stems = Vec::from_iter(names.filter_map(|name| Some(name.strip_suffix(end)?.to_owned())));
    assert!(!stems.is_empty());
    stems
}

/// The text of some C, cut before the name of each order, as that name and what follows it.
fn pieces(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_other = |it: char| !it.is_ascii_lowercase() && it != '_';
    let mut pieces = text.split("memory_order_");
    let start = pieces.next().map(|start| ("", start));
    start.into_iter().chain(pieces.map(move |piece| piece.split_at(piece.find(is_other).unwrap())))
}

/// `text` with `seq_cst` for every order that it names.
fn sequential(text: &str) -> String {
    Vec::from_iter(pieces(text).map(|(_, rest)| rest)).join("memory_order_seq_cst")
}
