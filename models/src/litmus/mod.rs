//! Reads herd's C litmus tests, and answers as herd7 does.

mod atomics;
mod condition;
mod error;
mod expression;
mod header;
mod lexer;
mod loops;
mod memory;
mod operands;
mod outcome;
mod parser;
mod proposition;
mod statement;
mod states;
mod tally;
mod value;

pub use error::{Cause, ExploreError, ParseError};
pub use outcome::Outcome;

use crate::machine::Code;
use proposition::Question;

/// The [bound](crate::Options::loop_bound) on how often a loop's body runs, unless the options or
/// the test's header give another.
pub const LOOP_BOUND: u32 = 2;

/// A litmus test, ready to be [explored](Self::explore).
#[derive(Clone, Debug)]
pub struct Test {
    name: String,
    code: Code,
    question: Question,
    warnings: Vec<ParseError>,
}

impl Test {
    /// Reads the text of a `.litmus` file.
    pub fn parse(source: &str) -> Result<Self, ParseError> {
        parser::parse(source)
    }

    /// The name on the test's first line.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The parts of the test that are read, but perhaps not as they are meant.
    pub fn warnings(&self) -> &[ParseError] {
        &self.warnings
    }
}
