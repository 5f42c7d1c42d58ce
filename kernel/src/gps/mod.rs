//! GPS+ (He, Vafeiadis, Qin and Ferreira), with the rules that it inherits from GPS (Turon,
//! Vafeiadis and Dreyer), and five devices more: fractions, release sequences, stakes, lives and stamps.
//!
//! An assertion is a set of resource triples (local, shareable, pending) that is closed under
//! adding resources, so the logic is affine. [`GpsRule`] lists the rules.

mod arriving;
mod atomic;
mod block;
mod cell;
mod code;
mod control;
mod escrow;
mod fence;
mod first_store;
mod fraction;
mod ghost;
mod life;
mod location;
mod modality;
pub mod model;
mod moves;
mod occupant;
mod op;
mod outcome;
mod pcm;
mod protocol;
mod rmw;
mod rule;
mod stake;
mod stamp;
mod triple;
mod update;
mod view;

pub use self::arriving::arriving;
pub use self::code::{Action, Code, Function, Operator, Order, program, scope, truth};
pub use self::escrow::Escrow;
pub use self::life::life_of;
pub use self::op::{GpsOp, Modality, Stamped};
pub use self::outcome::written;
pub use self::pcm::{Law, Pcm};
pub use self::protocol::{Edge, Protocol, State};
pub use self::rule::GpsRule;
pub use self::stake::{StakeRole, Stakes};
pub use self::view::ActionView;
