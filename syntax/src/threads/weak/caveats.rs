//! Where a weak model may not mean what the reader of a program expects.

use palisade_kernel::Result;
use palisade_kernel::threads::graph::{self, Class, Graph, Table};
use palisade_kernel::threads::{Model, Process, Statement};
use palisade_source::Diagnostic;

use crate::threads::Annotated;
use crate::threads::print::print_formula;

impl Annotated {
    /// What to warn of, whatever becomes of the claim.
    pub fn caveats(&self) -> Vec<Diagnostic> {
        let found = match &self.specification.model {
            Model::Graph(table) => self.overwrites(table),
            Model::Timestamps => self.idle_fences(),
            _ => Ok(Vec::new()),
        };
        let mut found = found.unwrap_or_default();
        found.dedup_by_key(|caveat| caveat.span);
        found
    }

    /// For each thread, the first store that can find an earlier one still in its slot.
    fn overwrites(&self, table: &Table) -> Result<Vec<Diagnostic>> {
        let program = self.specification.program()?;
        let (system, graphs) = graph::translate(&program, table)?;
        let mut found = Vec::new();
        for ((graph, process), thread) in graphs.iter().zip(&system.processes).zip(&program.threads)
        {
            let Some((x, [first, second])) = overwrite(graph, process) else { continue };
            let [first, second] =
                [first, second].map(|at| self.groups[thread.group].points[at].span);
            let message = format!("a thread can store to `{x}` twice with no fence between");
            let label = if first == second {
                "in one turn and again in the next"
            } else {
                "the earlier store"
            };
            found.push(Diagnostic::new(second, message).with_label(first, label).with_note(
                "`graph(…)` has one buffer slot for each variable, so the later value can replace \
                 the earlier. On x86 it cannot, and a verdict here may not hold there",
            ));
        }
        Ok(found)
    }

    fn idle_fences(&self) -> Result<Vec<Diagnostic>> {
        let threads = self.specification.program()?.threads;
        let mut fences = threads.iter().filter_map(|thread| {
            let mut heads = thread.points.iter().map(|point| Statement::of(&point.statement));
            self.groups[thread.group]
                .points
                .get(heads.position(|head| head == Some(Statement::Fence))?)
        });
        let message = "`timestamps` has no fences, so each does nothing";
        Ok(Vec::from_iter(fences.next().map(|place| Diagnostic::new(place.span, message))))
    }
}

/// A variable whose slot can be overwritten, and the points of the two stores.
fn overwrite(graph: &Graph, process: &Process) -> Option<(String, [usize; 2])> {
    process.commands.iter().zip(&graph.runs).find_map(|(command, node)| {
        let (store, now) = (&graph.nodes[*node], &graph.configurations[command.from]);
        let x = store
            .variable
            .as_ref()
            .filter(|x| store.is(Class::Store) && now.buffered.contains(x))?;
        let mut left = now.outstanding.iter().map(|(node, _)| &graph.nodes[*node]);
        Some((
            print_formula(x),
            [
                left.find(|node| node.is(Class::Reflect) && node.variable == store.variable)?.point,
                store.point,
            ],
        ))
    })
}
