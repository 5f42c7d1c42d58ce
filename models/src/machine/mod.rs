//! The stack machine that runs one thread of a litmus test or a script.
//!
//! A [`Thread`] knows nothing of memory. It runs until it wants an [`Action`] done, and is told
//! what a read returned. So it is a function of the values that it has read, which is all that the
//! search assumes of it.

mod action;
pub(crate) mod address;
mod arithmetic;
mod code;
mod loops;
mod thread;

pub use action::CutReason;
pub(crate) use action::{Action, Fault, Intent, Modify, Reading, Stop, Strength, Writing};
pub(crate) use arithmetic::{Integers, Operator};
pub(crate) use code::{Code, Entry, Global, Instruction, Label};
pub(crate) use thread::Thread;
