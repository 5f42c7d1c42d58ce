//! Local rely-guarantee (Feng).
//!
//! A state is a store of program variables and a heap, and both are resources. An assertion is any
//! set of states, so nothing can be dropped. An action is any set of pairs of states. Pairs compose
//! side by side, so the rules of [`separation`](crate::separation) hold of actions as they stand.
//! [`LrgRule`] lists the other rules.

mod action;
mod atomic;
mod cell;
mod code;
mod control;
mod fence;
mod focus;
mod local;
mod op;
mod precision;
mod primitive;
mod rule;
mod septraction;
mod sharing;
mod structural;
mod triple;

pub use self::action::{any, id, nothing, same, transition};
pub use self::cell::{is_cell, same_place};
pub use self::code::{Command, evaluate, guard_is, is_defined};
pub use self::op::LrgOp;
pub use self::rule::LrgRule;
pub use self::triple::{Sharing, Triple};
