//! The `palisade` command, run as a user runs it.

mod bugs;
mod c;
mod check;
mod docs;
mod emit;
mod explore;
mod files;
mod fmt;
mod formats;
mod outputs;
mod replay;
mod sandbox;
mod statements;
mod terminal;
