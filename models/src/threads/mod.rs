//! Runs programs with a fixed set of threads, one statement at a time.
//!
//! An [`Interpreter`] gives a [`Program`] its meaning under sequential consistency. `explore`
//! tries every interleaving, and [`confirm`] runs one that a search has reported.

mod agenda;
mod choice;
mod explore;
mod expression;
mod interpreter;
mod trace;
mod tree;
pub mod weak;

pub use choice::Turn;
pub use explore::{Gap, Report, explore};
pub use expression::{Expr, Value};
pub use interpreter::{Interpreter, Progress, State};
pub use trace::{Ending, Row, Trace, confirm, replay};
pub use tree::{Access, Group, Kind, Program, Statement, Variable};

/// A value did not fit in a [`Value`], or an atomic block did not end, so the run could not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a value needs more than 128 bits, or an atomic block too many turns")]
pub struct Overflow;

pub use crate::Operator;
