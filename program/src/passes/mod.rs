//! Passes: each rewrites a function into a simpler one with the same executions.
//!
//! They decide what a theorem says, so they are trusted.

mod cells;
mod exits;
mod jumps;
mod locals;
mod loops;
mod orders;
mod statements;
mod threads;

pub use self::cells::cells;
pub use self::exits::exits;
pub use self::jumps::jumps;
pub use self::locals::locals;
pub use self::loops::loops;
pub use self::orders::orders;
pub use self::statements::statements;
pub use self::threads::{Threads, threads};
use crate::tree::Function;

/// A pass.
pub type Pass = fn(&mut Function);

/// The passes that leave only what the kernel has, with their names. Each relies on those before it.
pub const FOR_KERNEL: [(&str, Pass); 4] =
    [("loops", loops), ("statements", statements), ("exits", exits), ("cells", cells)];
