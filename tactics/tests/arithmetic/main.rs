//! Tests of the search for pure proofs. Every proof in them has passed the kernel.

mod cases;
mod evaluation;
mod generator;
mod notation;
mod pcms;
mod scale;
