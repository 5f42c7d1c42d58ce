//! The tactics of `logic threads`: `outline` and `infer`.
//!
//! Both end in the kernel's one rely-guarantee rule, whose premises go to the arithmetic (`task`).
//! `outline` takes the outline from the script (`written`) and explains its faults (`blame`).
//! `infer` takes it from `search`, and has an interpreter confirm each `counterexample`. For any
//! number of threads, both end in the rule for a census instead (`crowd`).

mod blame;
mod counterexample;
mod crowd;
mod given;
mod infer;
mod outline;
mod runnable;
mod search;
mod tactic;
mod task;
mod weak;
mod written;

pub use self::runnable::runnable;
pub(crate) use self::tactic::{TACTICS, prove};
pub(crate) use self::weak::RULES;
pub use self::weak::runner;
