//! The script language, through the crate's public interface.

mod c;
mod drafts;
mod encoding;
mod errors;
mod examples;
mod formulas;
mod imperative;
mod imports;
mod items;
mod layout;
mod limits;
mod misleading;
mod passes;
mod printing;
mod programs;
mod proofs;
mod round_trip;
mod script;
