//! `logic threads` under sequential consistency, from scripts to verdicts.

mod command;
mod crowds;
mod generator;
mod inference;
mod messages;
mod referee;
mod tasks;
mod twins;

use palisade_syntax::{Disk, Script, Sources};

fn load(text: &str) -> (Script, Sources) {
    let mut sources = Sources::default();
    match palisade_syntax::load("test.pal", text, &mut sources, &Disk) {
        Ok(script) => (script, sources),
        Err(errors) => panic!("{errors:?}\nin\n{text}"),
    }
}
