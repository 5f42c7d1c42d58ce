//! Runs programs with a fixed set of threads under timestamps and under program graphs.
//!
//! Each model is written as its paper has it, with lists of messages and of nodes that can grow
//! without bound. [`Runner::explore`] tries every execution, and [`Runner::follow`] looks for one
//! that a search has reported.

mod code;
mod dependency;
mod graph;
mod picture;
mod search;
mod step;
mod timestamps;

use self::code::Code;
pub use self::dependency::{Class, Extent, Table};
use self::graph::Graphs;
pub use self::picture::{Picture, Unfolding};
pub use self::step::Cue;
use self::timestamps::Timestamps;
use super::{Program, Report, Trace, Value};

/// A weak memory model for fixed threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    /// Abe's timestamp semantics.
    Timestamps,
    /// Abe and Maeda's program graphs.
    Graph(Table),
}

/// A statement that is no single instruction, and so has no meaning under a weak model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` on line {line} is more than one instruction")]
pub struct Compound {
    /// Its line.
    pub line: u32,
    /// The statement.
    pub text: String,
}

/// An execution that a search has reported.
#[derive(Clone, Debug)]
pub struct Lead {
    /// The values of the cells that have no first value.
    pub chosen: Vec<Value>,
    /// Its steps, less the reflects that find nothing in the buffer.
    pub cues: Vec<Cue>,
    /// The value in each cell after them, if it is enough to get there and nothing need go wrong.
    pub end: Option<Vec<Value>>,
}

/// A program, made ready to run under a weak model.
pub struct Runner<'p> {
    code: Code<'p>,
    model: Model,
}

impl<'p> Runner<'p> {
    /// Prepares `program`, whose variables at the positions `auxiliary` serve only a proof.
    pub fn new(program: &'p Program, auxiliary: &[usize], model: Model) -> Result<Self, Compound> {
        Ok(Runner { code: Code::new(program, auxiliary)?, model })
    }

    /// Also tries `values` for each `x = *`.
    pub fn offer(&mut self, values: impl IntoIterator<Item = Value>) {
        self.code.menu.0.extend(values);
    }

    /// Visits up to `limit` states.
    pub fn explore(&self, limit: usize) -> Report {
        match &self.model {
            Model::Timestamps => search::explore(&self.code, &Timestamps(&self.code), limit),
            Model::Graph(table) => search::explore(&self.code, &Graphs(&self.code, table), limit),
        }
    }

    /// An execution that bears out `lead`, if there is one among `limit` states.
    pub fn follow(&self, lead: &Lead, limit: usize) -> Option<Trace> {
        let code = &self.code;
        match &self.model {
            Model::Timestamps => search::follow(code, &Timestamps(code), lead, limit),
            Model::Graph(table) => search::follow(code, &Graphs(code, table), lead, limit),
        }
    }

    /// One of the graphs of the program, or why there is none to draw.
    pub fn picture(&self, unfolding: &Unfolding) -> Result<Picture, &'static str> {
        match &self.model {
            Model::Timestamps => Err("only `graph(…)` models have a graph to draw"),
            Model::Graph(table) => Picture::new(&self.code, table, unfolding),
        }
    }
}
