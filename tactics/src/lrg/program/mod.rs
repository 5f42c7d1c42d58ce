//! Symbolic execution: a triple is reduced, one statement at a time, to entailments.
//!
//! [`Executor`] decides what runs next and where to stop. Each kind of statement has a file.

mod annotation;
mod atomic;
mod branch;
mod execute;
mod footprint;
mod frame;
mod join;
mod linked;
mod local;
mod looping;
mod parallel;
mod primitive;
mod specification;
mod stability;
mod triple;

pub(crate) use self::annotation::Annotation;
pub(crate) use self::atomic::atomic;
pub(crate) use self::execute::{Executor, execute, finish};
pub(crate) use self::frame::reuse;
pub(crate) use self::looping::enter_loop;
pub(crate) use self::parallel::{Extra, hide, parallel};
pub(crate) use self::specification::is_about;
