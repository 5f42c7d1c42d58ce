//! What the goal-directed proofs of every separation logic share.
//!
//! A proof grows as a tree of [`Hole`]s, from the theorem towards the leaves, and becomes kernel
//! steps only when it is built. The kernel's rules find their own frames, so a step names just the
//! conjuncts that it touches, however large the context. Contexts are persistent values: to
//! backtrack, keep the old one and fill its hole again.

mod advice;
mod bag;
mod cases;
mod facts;
mod left;
mod lemma;
mod linear;
mod names;
mod proof;
pub(crate) mod rational;
mod sample;
mod stuck;
mod transport;
mod unify;
mod whiteboard;

pub(crate) use self::advice::{Advice, Help};
pub(crate) use self::bag::{Bag, Held, Key};
pub(crate) use self::cases::{Branch, Case};
pub(crate) use self::facts::{Facts, is_about_maps, variables, variables_since};
pub(crate) use self::left::{any_of, excess, sides};
pub(crate) use self::lemma::{Instance, Lemma};
pub(crate) use self::linear::{fold_constants, is_linear, offsets, simplified};
pub(crate) use self::names::{Meaning, Names};
pub(crate) use self::proof::{Hole, Late, Proof};
pub(crate) use self::stuck::{Access, Detail, Outcome, Purpose, Reason, Stuck, first_success};
pub(crate) use self::unify::{Unifier, substitute};
pub(crate) use self::whiteboard::Whiteboard;
