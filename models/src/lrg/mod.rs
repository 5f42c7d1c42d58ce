//! The semantics of local rely-guarantee (Feng), as programs that run.
//!
//! [`Process::steps`] is the paper's Fig. 5. `explore` runs every interleaving of a whole program.
//! A [`Universe`] is a small set of states, on which assertions, actions and Definition 6.5 can be
//! computed outright.
//!
//! ```
//! use palisade_models::lrg::{Command, Expr, Kind, State, explore};
//!
//! // dispose(7), with nothing allocated
//! let program = Command { line: 1, kind: Kind::Dispose(Expr::Int(7)) };
//! let report = explore(&program, &State::default())?;
//! assert!(report.to_string().contains("there is no cell at address 7"));
//! # Ok::<(), palisade_models::lrg::TooLarge>(())
//! ```

mod command;
mod explore;
mod process;
mod safety;
mod state;
mod universe;

pub use self::command::{Command, Expr, Kind};
pub use self::explore::{Failure, Report, explore};
pub use self::process::{Allocator, Process, Step, TooLarge};
pub use self::state::{Fault, State};
pub use self::universe::{Action, Assertion, Universe};
pub use crate::Operator;
