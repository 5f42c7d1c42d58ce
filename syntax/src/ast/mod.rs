//! Scripts as they are written, before any name is resolved.

mod expression;
mod item;
mod tactic;

pub use self::expression::Expr;
pub(crate) use self::expression::{BUILTINS, ExprKind, Ident, Infix, Level, Param, Type};
pub(crate) use self::item::{Definition, File, Item, Predicate, Theorem, Use};
pub use self::tactic::{Block, Call, Clause, Keyword, Tactic, TacticDefinition, TacticKind};
