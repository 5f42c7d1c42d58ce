//! Explores a script's program, given as a tree.
//!
//! ```
//! use palisade_models::script::{self, Expr, Function, Kind, Program, Statement};
//! use palisade_models::{Options, Order};
//!
//! // fn main() { let x = alloc(1); load(x, na) }
//! let at = |line, kind| Box::new(Expr { line, kind });
//! let body = *at(1, Kind::Block(vec![
//!     Statement::Let("x".into(), *at(2, Kind::Alloc(at(2, Kind::Int(1))))),
//!     Statement::Do(*at(3, Kind::Load(at(3, Kind::Var("x".into())), Order::NonAtomic))),
//! ]));
//! let main = Function { name: "main".into(), parameters: vec![], body };
//! let program = Program { functions: vec![main], word_size: None };
//!
//! let report = script::explore(&program, "main", &Options::default())?;
//! assert_eq!(report.bugs[0].execution.title(), "read of uninitialised `x`");
//! # Ok::<(), script::Error>(())
//! ```

mod compile;
mod tree;

pub use tree::{Expr, Function, Kind, Program, Statement};

pub use crate::Operator as BinaryOperator;
pub use crate::line::line_in;
use crate::machine::{self, Executable, Settings};
pub use crate::verdict::{Bug, BugKind, Cut, Leak, Report};
use crate::{Limit, Options};

/// Visits every execution of the function `entry`, which takes no arguments.
pub fn explore(program: &Program, entry: &str, options: &Options<'_>) -> Result<Report, Error> {
    Ok(machine::explore(&compile(program, entry)?, &Settings::from(*options))?)
}

/// The code of the function `entry`, to [explore](machine::explore) with other settings.
pub fn compile(program: &Program, entry: &str) -> Result<Executable, Error> {
    compile::compile(program, entry).map(Executable)
}

/// The default [bound](crate::Options::loop_bound) on loops with effects, and on recursion.
pub const LOOP_BOUND: u32 = 8;

/// Why a program cannot be explored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The function to start from is missing, or has parameters.
    #[error("there is no function `{0}` without parameters to run")]
    NoEntry(String),
    /// A variable is not in scope.
    #[error("line {line}: unknown variable `{name}`")]
    UnknownVariable {
        /// The variable.
        name: String,
        /// Where it is used.
        line: u32,
    },
    /// No function has the name and the number of parameters that a call needs.
    #[error("line {line}: there is no function `{name}` that takes {arguments} arguments")]
    UnknownFunction {
        /// The name that is called.
        name: String,
        /// How many arguments it is given.
        arguments: usize,
        /// Where it is called.
        line: u32,
    },
    /// The program, or one of its executions, is too large.
    #[error(transparent)]
    Limit(#[from] Limit),
}
