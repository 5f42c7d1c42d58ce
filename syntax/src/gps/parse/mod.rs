//! The grammar that GPS+ adds.

mod expression;
mod item;

pub(crate) use self::expression::{block, primary};
pub(crate) use self::item::{ITEMS, item};
