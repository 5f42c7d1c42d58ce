//! Archives: proofs as plain data, which the kernel checks again with no help from the tactics.
//!
//! [`Archive::parse`] reads one, [`Archive::replay`] makes its theorems, and [`Expected::confirm`]
//! shows that they are the ones that were wanted.

mod expected;
mod failure;
mod format;
mod mentions;
mod migration;
mod replay;

pub use self::expected::{Difference, Expected};
pub use self::failure::{Failure, Fault};
pub use self::format::{Archive, Entry, VERSION};
pub use self::mentions::Mentions;
pub use self::migration::LawSearch;
pub use self::replay::Replayed;
