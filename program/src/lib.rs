//! Programs, between the front ends that read them and the two tools that use them.
//!
//! ```text
//! script ──────────┬─ tree ─ passes ─ kernel code
//! C file ─ erase ──┘
//! script, C file ──── tree ─ machine code
//! ```
//!
//! Start at [`tree`]. [`erase`], the [`passes`] and the lowering to the [`kernel`] decide what a theorem says,
//! so they are trusted. The explorer's [`machine`] runs the tree as it is, and so referees them.

pub mod erase;
pub mod kernel;
pub mod machine;
pub mod passes;
pub mod routine;
pub mod tree;
