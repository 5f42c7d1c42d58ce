//! The rules of GPS+, and its resource model.

mod atomic;
mod cell;
mod control;
mod escrow;
mod fence;
mod ghost;
mod modality;
mod model;
mod moves;
mod protocol;
mod triple;
mod update;
