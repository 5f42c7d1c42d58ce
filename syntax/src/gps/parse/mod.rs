//! The grammar that GPS+ adds.

mod expression;
mod item;
mod pcm;

pub(crate) use self::expression::{block, primary};
pub(crate) use self::item::{ITEMS, item};
