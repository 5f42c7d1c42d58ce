//! `palisade lsp`, tried as an editor would: over the protocol, on the binary's input and output.

mod capabilities;
mod client;
mod completion;
mod diagnostics;
mod edits;
mod fixes;
mod imports;
mod life_cycle;
mod names;
mod neovim;
mod questions;
mod structure;
