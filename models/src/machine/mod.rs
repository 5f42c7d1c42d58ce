//! The stack machine that runs each thread, and the way to give it code.
//!
//! A front end emits [`Instruction`]s into a [`Builder`], and has the result [explored](explore).
//!
//! ```
//! use palisade_models::machine::Instruction::{Assert, Load, Push, Return};
//! use palisade_models::machine::{self, Builder, Dialect, Scalar, Settings, Site, Storage};
//! use palisade_models::Order;
//! use palisade_source::{Sources, Span};
//!
//! let mut sources = Sources::default();
//! let file = sources.add("main.c", "int x; int main() { assert(x); }");
//! let site = Site::from(Span::new(file, 20..29)).typed(Scalar::I32).named("x");
//!
//! let mut builder = Builder::new(Dialect::C);
//! let (x, main) = (builder.global("x", 4, Storage::Static), builder.function("main", 0));
//! builder.define(main);
//! for instruction in [Push(builder.address(x)), Load(Order::NonAtomic), Assert, Return] {
//!     builder.emit(instruction, site);
//! }
//!
//! let report = machine::explore(&builder.finish(main, &sources)?, &Settings::default())?;
//! assert_eq!(report.bugs[0].to_string(), "failed assertion `x` (line 1)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A thread knows nothing of memory. It runs until it wants an action done, and is told what came
//! of it. So it is a function of those replies, which is all that the search assumes of it.

mod action;
pub(crate) mod address;
mod arithmetic;
mod builder;
mod code;
mod flow;
mod image;
mod instruction;
mod thread;

pub(crate) use action::{
    Action, Fault, Intent, Lifetime, Reading, Reply, Stop, UNDEFINED, Writing,
};
pub use action::{CutReason, Modify, Strength};
pub(crate) use arithmetic::Integers;
pub use arithmetic::Scalar;
pub use builder::{Builder, Dialect, Executable, Malformed, Site, Storage};
pub(crate) use code::{Annotation, Code, Entry, Global, Refinements, SiteId};
pub(crate) use image::assemble;
pub use instruction::{FunctionId, Instruction, Label, ObjectId};
pub(crate) use thread::Thread;

pub(crate) use crate::Operator;
pub use crate::verdict::{Settings, explore};
