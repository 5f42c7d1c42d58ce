//! The laws of assertions that the program logics share.

mod connective;
mod precondition;
mod recursion;
