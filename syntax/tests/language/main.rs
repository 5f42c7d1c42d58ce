//! The script language, through the crate's public interface.

mod encoding;
mod errors;
mod examples;
mod formulas;
mod imports;
mod items;
mod limits;
mod printing;
mod programs;
mod proofs;
mod round_trip;
mod script;
