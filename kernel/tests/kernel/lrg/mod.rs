//! The rules of local rely-guarantee: what each accepts and refuses, and that each is true.

pub(crate) mod cases;
pub(crate) mod notation;
mod programs;
mod refusals;
mod soundness;
mod world;
