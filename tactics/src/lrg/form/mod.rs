//! Questions about the form of assertions, actions and commands. Nothing here proves anything.

mod command;
mod definitions;
mod heap;
mod meet;
mod segment;

pub(crate) use self::command::{is, split_first, tested};
pub(crate) use self::definitions::Definitions;
pub(crate) use self::heap::{
    address, common, has, is_emp, is_pure, is_true, select, variable_name, with_argument,
    with_facts, with_value,
};
pub(crate) use self::meet::{first_meet, inner_heaps, is_meet, is_opaque_meet, places, reaches};
pub(crate) use self::segment::Chain;
