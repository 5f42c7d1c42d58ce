//! Under `graph(…)`, a thread has a location for each graph that can be left of it, not for each point.

use palisade_kernel::threads::graph::{self, Class, Graph};
use palisade_kernel::threads::{Model, Outline, ProcessOutline, Thread};
use palisade_kernel::{Op, Result, Term};

use super::super::task::Task;

impl Task<'_> {
    /// The graphs of each thread, or none under another model.
    pub(super) fn graphs(&self) -> Result<Vec<Graph>> {
        let specification = &self.annotated.specification;
        let Model::Graph(table) = &specification.model else { return Ok(Vec::new()) };
        Ok(graph::translate(&specification.program()?, table)?.1)
    }

    /// For each thread and each of its locations, the point whose assertion must hold there.
    ///
    /// That is the oldest statement that has yet to run, whatever reflects are left behind it.
    pub(in super::super) fn points(&self) -> Result<Vec<Vec<usize>>> {
        let graphs = self.graphs()?;
        let of = |(index, thread): (usize, &Thread)| {
            let end = thread.points.len();
            let Some(Graph { nodes, configurations, .. }) = graphs.get(index) else {
                return (0..=end).collect();
            };
            let oldest = |left: &graph::Configuration| {
                let mut left = left.outstanding.iter().map(|(node, _)| &nodes[*node]);
                left.find(|node| !node.is(Class::Reflect)).map_or(end, |node| node.point)
            };
            configurations.iter().map(oldest).collect()
        };
        Ok(self.threads.iter().enumerate().map(of).collect())
    }

    /// `outline` in a form that can be written into the text. Under `graph(…)` it is all invariant.
    pub(in super::super) fn writable(&self, outline: Outline) -> Result<Outline> {
        if !matches!(self.annotated.specification.model, Model::Graph(_)) {
            return Ok(outline);
        }
        let mut clauses = match outline.invariant.shape() {
            (Op::And, parts) => parts.to_vec(),
            _ => vec![outline.invariant],
        };
        for (process, own) in self.system.processes.iter().zip(&outline.processes) {
            let said = own.assertions.iter().enumerate().filter(|(_, a)| *a.op() != Op::Bool(true));
            for (location, assertion) in said {
                clauses.push(process.at(location)?.implies(assertion)?);
            }
        }
        only_invariant(Term::and(clauses)?, self.threads.iter().map(|thread| thread.points.len()))
    }
}

/// The outline that says nothing but `invariant`, for processes with these last locations.
pub(super) fn only_invariant(
    invariant: Term,
    lasts: impl Iterator<Item = usize>,
) -> Result<Outline> {
    let nothing = Term::bool(true)?;
    let silent = |last| ProcessOutline {
        rely: nothing.clone(),
        guarantee: nothing.clone(),
        assertions: vec![nothing.clone(); last + 1],
    };
    Ok(Outline { invariant, processes: lasts.map(silent).collect() })
}
