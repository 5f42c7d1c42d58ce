//! Visits each consistent execution of a program once.
//!
//! The method is that of Kokologiannakis, Marmanis, Gladstein and Vafeiadis, "Truly Stateless,
//! Optimal Dynamic Partial Order Reduction". A graph grows by one event at a time. A read tries
//! each write that is already there, and a write tries each place in modification order
//! ([`choice`]). A write may also [`revisit`] an older read, so that it reads the write. Nothing
//! is remembered of finished executions, so a subtree can be [walked](walk) by any core
//! ([`pool`]), and an execution can be found again from its path ([`witness`]).

mod choice;
mod memo;
#[cfg(test)]
mod oracle;
mod pool;
mod revisit;
mod roster;
mod schedule;
mod state;
mod validity;
mod walk;
mod witness;

pub(crate) use pool::{Explored, Interest, Observer, explore};
pub(crate) use state::State;
pub(crate) use walk::Leaf;
pub(crate) use witness::Witnesses;
