//! GPS+ (He, Vafeiadis, Qin and Ferreira), with the rules that it inherits from GPS (Turon,
//! Vafeiadis and Dreyer).
//!
//! An assertion is a set of resource triples (local, shareable, pending) that is closed under
//! adding resources, so the logic is affine. [`GpsRule`] lists the rules.

mod atomic;
mod cell;
mod code;
mod control;
mod escrow;
mod fence;
mod ghost;
mod modality;
pub mod model;
mod moves;
mod op;
mod pcm;
mod protocol;
mod rule;
mod triple;
mod update;

pub use self::code::{Action, Code, Function, Operator, Order, program, scope, truth};
pub use self::escrow::Escrow;
pub use self::op::{GpsOp, Modality};
pub use self::pcm::{Law, Pcm};
pub use self::protocol::{Edge, Protocol, State};
pub use self::rule::GpsRule;
