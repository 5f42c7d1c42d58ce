//! The `palisade` command, run as a user runs it.

mod check;
mod docs;
mod explore;
mod files;
mod replay;
mod sandbox;
mod terminal;
