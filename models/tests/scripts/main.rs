//! Explores programs given as trees.

mod build;
mod drawing;
mod language;
mod paper;
mod stopping;
mod structures;
mod waiting;
