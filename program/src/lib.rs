//! The one tree that every front end makes of a program. Start reading at [`tree`].

pub mod tree;
