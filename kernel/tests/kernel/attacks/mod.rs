//! Attempts to prove something false, or to make the kernel panic. `docs/audit.md` lists them.

mod archives;
mod binding;
#[cfg(all(target_pointer_width = "64", target_endian = "little"))]
mod collisions;
mod definitions;
mod logics;
mod lookalikes;
mod panics;
mod sorts;
mod threads;
