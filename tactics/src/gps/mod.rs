//! Proofs in GPS+, by symbolic execution.
//!
//! The modules are layers. Each uses only those listed before it:
//!
//! | Module | Main type | Job |
//! |---|---|---|
//! | `operation` | `Operation` | Says what kind of action a program is |
//! | `devices` | `Devices` | Says whether a proof needs blocks and stamps |
//! | `hints` | `Hints` | The theorems that a tactic was given |
//! | `law` | | Derived laws about knowledge, ranges, fractions and ghost state |
//! | `state` | `State` | What a thread has at hand, in one zone for each modality |
//! | `remainder` | `Converter` | Finds what is left when ghost state is split or updated |
//! | `assume` | `Assumer` | Adds an assertion to a state |
//! | `consume` | `Consumer` | Takes an assertion out of a state |
//! | `lemma` | `Application` | Uses one earlier theorem |
//! | `remedy` | `Solver` | Retries a stuck step after unpacking, unfolding or a case split |
//! | `access` | `Instruction` | Finds the triple of one action |
//! | `task` | `Task` | A goal: a state, and what is left of its program |
//! | `execute` | `Executor` | Runs blocks, branches, loops and forks |
//! | `tactic` | | The tactics that a script calls |
//! | `claim` | | From a theorem to its first goals, and back |
//!
//! Only goals change during a search. The `Assumer`, `Consumer`, `Solver` and `Executor` are
//! immutable, so to backtrack it is enough to keep a copy of the goal.

mod access;
mod assume;
mod claim;
mod consume;
mod devices;
mod execute;
mod hints;
mod law;
mod lemma;
mod operation;
mod remainder;
mod remedy;
mod state;
mod tactic;
mod task;

pub(crate) use self::claim::{Start, is_recursive, prove, prove_automatically, subject};
pub(crate) use self::tactic::TACTICS;
