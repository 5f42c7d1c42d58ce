//! Explores programs given as trees.

mod build;
mod drawing;
mod language;
mod paper;
mod structures;
mod waiting;
