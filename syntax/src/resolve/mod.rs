//! From syntax to the kernel's terms and declarations, as far as every logic agrees.
//!
//! A [`Table`] has the names that scripts declare, and a [`Scope`] adds the variables of one item.
//! [`Scope::term`] resolves an expression, and asks the logic's [`Semantics`] about its own forms.

pub(crate) mod definition;
mod expression;
mod number;
mod operator;
mod scope;
mod semantics;
mod sorts;
mod table;

pub use self::scope::Locals;
pub(crate) use self::scope::{Parameters, Resolved, Scope, bind, guards};
pub(crate) use self::semantics::Semantics;
pub(crate) use self::sorts::{ensure_count, mismatch};
pub(crate) use self::table::{Exports, Space, Table};
