//! The shared part of a precondition.
//!
//! Between the steps of a thread, the left side of its goal is a private heap beside one stable
//! assertion about the shared state. [`partition`](mod@partition) brings it to that form. Where the
//! shared part is not stable, [`widen`](mod@widen) weakens it until it is.

mod bounds;
mod mark;
mod partition;
mod widen;

pub(crate) use self::mark::{Mark, locals};
pub(crate) use self::partition::{open_private, partition, private_part, shared_part};
pub(crate) use self::widen::widen;
