//! Palisade's proof search. None of it is trusted: all that it finds goes through the kernel.
//!
//! [`check()`] proves a whole script. Below it, `script` runs tactics, `goal` holds what the goals of
//! the separation logics share, and each logic has a module of its own, such as `gps`. They all
//! lean on [`arithmetic`] and on the `normalise` e-graph, and reach the kernel through a [`Prover`],
//! which turns steps into [`Fact`]s that [`archive`] can write down.

mod account;
mod additivity;
pub mod archive;
pub mod arithmetic;
mod cancellation;
mod check;
mod fact;
mod goal;
mod gps;
mod journal;
mod lrg;
mod normalise;
mod pcm;
mod prover;
mod quote;
mod script;
mod threads;
mod usage;

pub use self::check::{Checked, Status, Subject, Verdict, check};
pub use self::fact::Fact;
pub use self::prover::Prover;
// What Palisade's commands need. None of it is promised to anyone else.
#[doc(hidden)]
pub use self::{
    account::Account,
    cancellation::Cancellation,
    check::{Review, check_only, check_with_points, check_with_progress},
    journal::Point,
    script::{Goals, Step},
    threads::{runnable, runner},
    usage::built_in_tactics,
};
