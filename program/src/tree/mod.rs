//! Programs, with every name resolved, every conversion written out, and a span on every node.
//!
//! - Every value is a number: an integer, an address or a thread's handle. 0 is false and null.
//!   Arrays and records exist only in memory.
//! - Types stand on variables and on operations. A value always lies in the range of its type, so
//!   an unsigned number is never negative.
//! - Whatever has nothing else to give, gives 0.

mod expression;
mod function;
mod operation;
mod types;

pub use palisade_kernel::Name;
pub use palisade_kernel::gps::Order;

pub(crate) use self::expression::deeper;
pub use self::expression::{Connective, Expr, Kind, Loop, Sequencing, Statement, Turns};
pub use self::function::{
    Function, Global, Initial, LabelId, Program, Storage, Variable, VariableId,
};
pub use self::operation::{
    Binary, Gives, Modify, Operation, Ordering, Strength, Synchronisation, Unary,
};
pub use self::types::{Field, Record, Scalar, Type};
