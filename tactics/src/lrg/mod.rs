//! Proofs in local rely-guarantee.
//!
//! Every goal is a judgement with a left side: a precondition, an assertion or an action. The search
//! brings that side to *symbolic heaps*, which are `**`s of cells and recursive predicates, and
//! looks for what it needs in them. Each folder uses only those listed before it.
//!
//! | Folder | Job |
//! |---|---|
//! | [`form`] | Answers questions about terms, and proves nothing |
//! | [`rules`] | Derives one fact from others, with no search |
//! | [`goal`] | Holds all that a branch of the search knows, and takes single steps on it |
//! | [`matching`] | Finds an assertion in a symbolic heap |
//! | [`simplify`] | Brings a left side to symbolic heaps |
//! | [`claims`] | Proves entailments, precision, fences and stability |
//! | [`shared`] | Tells the shared state from the private, and keeps it stable |
//! | [`program`] | Runs commands symbolically |
//! | [`tactic`] | Offers all of that to scripts |
//!
//! A lower folder that needs a side condition asks [`goal::Goal::lemma`] for it. That calls one of the
//! solvers which [`tactic`] supplied, and is the only way up.

mod claims;
mod form;
mod goal;
mod matching;
mod program;
mod rules;
mod shared;
mod simplify;
mod tactic;

pub(crate) use self::tactic::{TACTICS, prove};
