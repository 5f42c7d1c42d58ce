//! The claims that are about no command: entailment, implication between actions, precision, fences
//! and stability.
//!
//! Each is first tried plainly. [`refine`] then splits and unfolds a heap that does not match,
//! [`views`] chooses between the sides of a meet, and [`hypotheses`] uses what is assumed.

mod action;
mod assumed_stability;
mod counterexample;
mod deferred;
mod effect;
mod entail;
mod fence;
mod hypotheses;
mod induction;
mod precision;
mod refine;
mod septraction;
mod stability;
mod views;

pub(crate) use self::action::imply;
pub(crate) use self::entail::{entail, entail_within};
pub(crate) use self::fence::fenced;
pub(crate) use self::hypotheses::with_hypotheses;
pub(crate) use self::induction::{by_induction, with_induction};
pub(crate) use self::precision::precise;
pub(crate) use self::refine::Depth;
pub(crate) use self::stability::{interferences, stable};
pub(crate) use self::views::with_views;
