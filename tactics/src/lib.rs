//! Palisade's proof search. None of it is trusted: all that it finds goes through the kernel.
//!
//! # Checking a script
//!
//! [`palisade_syntax::load`] reads a script, and [`check()`] gives each of its theorems a [`Verdict`].
//!
//! ```
//! use palisade_syntax::{Disk, Sources, load};
//! use palisade_tactics::{Status, check};
//!
//! let text = "logic gps;
//!     fn bump(x) { store(x, load(x, na) + 1, na) }
//!     theorem bumps(x: Loc): { x |-> 1 } bump(x) { x |-> 2 } by { auto }
//!     theorem jumps(x: Loc): { x |-> 1 } bump(x) { x |-> 3 } by { auto }";
//! let script = load("bump.pal", text, &mut Sources::default(), &Disk).expect("it is well formed");
//! let checked = check(&script);
//!
//! let [bumps, jumps] = checked.verdicts() else { unreachable!() };
//! assert_eq!((bumps.status, jumps.status), (Status::Proved, Status::Refused));
//! println!("{}", jumps.diagnostic.as_ref().expect("a failure says why").message);
//!
//! // The archive has the kernel's steps for what is proved, and replays without any tactic.
//! assert!(checked.archive().contains("bumps"));
//! ```
//!
//! # What is here
//!
//! | To | Use |
//! |---|---|
//! | Check a script, or some of its theorems | [`check()`], [`check_only`], [`check_with_progress`] |
//! | See how a theorem was proved | [`check_with_points`], then [`Checked::account`] |
//! | Serve an editor, one theorem at a time | [`Review`], [`Step`], [`Cancellation`], [`built_in_tactics`] |
//! | Run the program of a theorem about fixed threads | [`runnable()`], [`runner`] |
//! | Declare a PCM, and prove its lemmas | [`ghost`] |
//! | Prove without a script | A [`Prover`], which turns steps into [`Fact`]s; [`arithmetic`]; [`archive`] |
//!
//! The searches report what they try as [`tracing`] events, at the levels `debug` and `trace`.
//!
//! # Where to start reading
//!
//! The modules are layers, and each uses only those before it:
//!
//! 1. `prover` reaches the kernel, [`arithmetic`] proves formulas, and `normalise` is an e-graph.
//! 2. `goal` has what the goals of all logics share: the proof tree, facts, unknowns and failures.
//! 3. `script` runs the tactic language, and `pcm` proves the laws of ghost PCMs.
//! 4. `gps`, `lrg` and `threads` each have the tactics of one logic.
//! 5. `check` takes a script item by item, and [`ghost`] gives it scripts that it writes for Rust.

mod account;
mod additivity;
pub mod archive;
pub mod arithmetic;
mod cancellation;
mod check;
mod fact;
pub mod ghost;
mod goal;
mod gps;
mod journal;
mod lrg;
mod model;
mod normalise;
mod pcm;
mod prover;
mod quote;
mod script;
mod threads;
mod usage;

pub use self::account::{Account, Accounts};
pub use self::cancellation::Cancellation;
pub use self::check::{
    Checked, Review, Status, Subject, Verdict, check, check_only, check_with_points,
    check_with_progress,
};
pub use self::fact::Fact;
pub use self::journal::Point;
pub use self::prover::Prover;
pub use self::script::{Goals, Step};
pub use self::threads::{runnable, runner};
pub use self::usage::built_in_tactics;
