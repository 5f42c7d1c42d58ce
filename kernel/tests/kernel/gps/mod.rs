//! The rules of GPS+, and its resource model.

mod arriving;
mod atomic;
mod block;
mod cell;
mod control;
mod devices;
mod escrow;
mod fence;
mod fraction;
mod ghost;
mod life;
mod modality;
mod model;
mod moves;
mod protocol;
mod rmw;
mod stake;
mod stamp;
mod triple;
mod update;
