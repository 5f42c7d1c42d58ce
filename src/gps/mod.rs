//! Running the programs of `logic gps` in the explorer.

mod lower;
mod program;

pub(crate) use self::program::Program;
