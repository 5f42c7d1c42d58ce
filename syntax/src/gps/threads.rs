//! The library module whose functions `spawn` and `join` stand for in a proof.

use palisade_program::passes::Threads;
use palisade_source::{FileId, Span};

use crate::lexer::{self, Token};
use crate::resolve::{Space, Table};

/// Its name.
pub(crate) const MODULE: &str = "threads";

/// Whether one of these files has `spawn {`, or has `join(` and none declares such a function.
pub(crate) fn are_used<'a>(files: impl Iterator<Item = (FileId, &'a str)>) -> bool {
    let (mut spawns, mut joins, mut declares) = (false, false, false);
    for (file, text) in files.filter(|(_, text)| text.contains("spawn") || text.contains("join")) {
        for pair in lexer::tokens(file, text).unwrap_or_default().windows(2) {
            match (&text[pair[0].1.range()], pair[1].0, &text[pair[1].1.range()]) {
                ("spawn", Token::OpenBrace, _) => spawns = true,
                ("join", Token::OpenParen, _) => joins = true,
                ("fn" | "def" | "pred" | "theorem" | "tactic", _, "join") => declares = true,
                _ => {}
            }
        }
    }
    spawns || joins && !declares
}

/// Lets `spawn` and `join` call the functions of the module, which is in `file`.
pub(crate) fn link(table: &mut Table, file: FileId) {
    table.gps_mut().threads = functions(table, Span::new(file, 0..0));
    table.gps_mut().threads_file = Some(file);
}

fn functions(table: &Table, inside: Span) -> Option<Threads> {
    let name = |name| Some(table.find(Space::Function, name, inside).ok()??.full_name.clone());
    Some(Threads { start: name("start")?, finish: name("finish")?, join: name("join")? })
}
