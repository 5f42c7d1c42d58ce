//! Why a litmus test is refused.

use std::ops::Range;

use crate::{Execution, Limit};

/// A test that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ParseError {
    /// The bytes of the source that are at fault.
    pub span: Range<usize>,
    /// What is wrong with them.
    pub cause: Cause,
}

/// What is wrong with a part of a test.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The grammar wants something else here.
    #[error("expected {expected}, found {found}")]
    Unexpected {
        /// What could have stood here.
        expected: String,
        /// What does.
        found: String,
    },
    /// A comment or a quotation has no end.
    #[error("this is never closed")]
    Unclosed,
    /// herd or C has this feature, and Palisade does not.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// A thread uses a name that is neither its parameter nor its variable.
    #[error("`{0}` is not a parameter or a variable of this thread")]
    UnknownName(String),
    /// A register belongs to a thread that does not exist.
    #[error("there is no thread P{0}")]
    UnknownThread(u32),
    /// Two threads have one number.
    #[error("there is already a thread P{0}")]
    DuplicateThread(u32),
    /// A number is malformed, or too large for the test's integers.
    #[error("this is not a number that fits the test's integers")]
    BadNumber,
    /// An index or an initialiser is past the end of its array.
    #[error("this is outside the array `{0}`")]
    OutsideArray(String),
    /// Something is assigned that is neither a variable nor a cell.
    #[error("only a variable or a cell of memory can be assigned")]
    NotAssignable,
    /// A condition gives a place more or fewer values than it has cells.
    #[error("`{0}` needs one value for each of its cells")]
    Cells(String),
    /// A warning: a thread reads a name that it never declares.
    #[error("`{0}` is not declared in this thread, so it is a register that starts at 0")]
    Undeclared(String),
    /// A warning: two operands that access memory cannot be run in every order.
    #[error("the left operand assigns a register, so it is run before the right one")]
    Ordered,
    /// A warning: an access has the order `consume`.
    #[error("`consume` is taken for `relaxed`")]
    Consume,
    /// The test is too large.
    #[error(transparent)]
    Limit(Limit),
}

/// A test that was read, and has no final states to print.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExploreError {
    /// A thread uses a bad address, divides by zero or overflows.
    #[error("line {line}: {}", execution.title())]
    Fault {
        /// Where it does.
        line: u32,
        /// An execution in which it does.
        execution: Box<Execution>,
    },
    /// An execution is too large.
    #[error(transparent)]
    Limit(#[from] Limit),
}
