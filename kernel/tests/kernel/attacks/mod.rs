//! Attempts to prove something false, or to make the kernel panic. `docs/audit.md` lists them.

mod archives;
mod binding;
mod definitions;
mod logics;
mod panics;
mod sorts;
mod threads;
