//! The kernel's tests.
//!
//! Each file of rules has a module here, with a case that is accepted, a case for each side
//! condition, and a property test in which [`semantics`] judges random instances.

mod archive;
mod attacks;
mod declarations;
mod gps;
mod lrg;
mod papers;
mod pure;
mod semantics;
mod separation;
mod signatures;
mod support;
mod terms;
mod theories;
mod threads;
mod traps;
