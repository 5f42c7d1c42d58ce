//! Running the programs of `logic gps` in the explorer.

mod program;
mod refute;

pub(crate) use self::program::Program;
pub(crate) use self::refute::refute;
