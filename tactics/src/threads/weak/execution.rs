//! From a run that the search has found to an execution that a weak model's interpreter has made.

use palisade_kernel::threads::graph::{self, Class, Graph};
use palisade_kernel::threads::{Kind, Model, Specification};
use palisade_models::threads::weak::{self, Compound, Cue, Lead, Runner};
use palisade_models::threads::{Program, Trace, Value};

use super::super::infer::Origin;
use super::super::runnable::runnable;
use super::super::search::{Move, Run};
use super::super::task::Task;

/// How many states an interpreter may visit along a run, and then in looking for another.
const ALONG: usize = 1_000_000;
const AROUND: usize = 200_000;

/// The interpreter for `program` under the model of its `specification`, if that is a weak one.
pub fn runner<'p>(
    program: &'p Program,
    specification: &Specification,
) -> Option<Result<Runner<'p>, Compound>> {
    let model = match &specification.model {
        Model::Timestamps => weak::Model::Timestamps,
        Model::Graph(own) => weak::Model::Graph(table(own)),
        _ => return None,
    };
    let kinds =
        specification.variables.iter().map(|v| v.role.kind).filter(|kind| *kind != Kind::Tid);
    let auxiliary = kinds.enumerate().filter(|(_, kind)| *kind == Kind::Auxiliary);
    Some(Runner::new(program, &Vec::from_iter(auxiliary.map(|(position, _)| position)), model))
}

fn table(table: &graph::Table) -> weak::Table {
    let class = |class| match class {
        Class::Move => weak::Class::Move,
        Class::Load => weak::Class::Load,
        Class::Acquire => weak::Class::Acquire,
        Class::Store => weak::Class::Store,
        Class::Release => weak::Class::Release,
        Class::Reflect => weak::Class::Reflect,
        Class::Fence => weak::Class::Fence,
        Class::Guard => weak::Class::Guard,
    };
    let cell = |&(earlier, later, extent): &graph::Dependency| match extent {
        graph::Extent::Always => (class(earlier), class(later), weak::Extent::Always),
        graph::Extent::SameVariable => (class(earlier), class(later), weak::Extent::SameVariable),
    };
    match table {
        graph::Table::Tso => weak::Table::Tso,
        graph::Table::Pso => weak::Table::Pso,
        graph::Table::Rmo => weak::Table::Rmo,
        graph::Table::Ar => weak::Table::Ar,
        graph::Table::Own(cells) => weak::Table::Own(cells.iter().map(cell).collect()),
    }
}

impl Task<'_> {
    /// An execution that breaks the same goal as `run`.
    ///
    /// A loop's reflects are known to the kernel only roughly, so `run` itself may be impossible.
    pub(in super::super) fn execution(&self, run: &Run, origin: Origin) -> Option<Trace> {
        let program = runnable(self.setting.prover.theory(), self.annotated).ok()?;
        let mut runner = runner(&program, &self.annotated.specification)?.ok()?;
        runner
            .offer(run.legs.iter().flat_map(|leg| &leg.moves).flat_map(|it| &it.choices).copied());
        let graphs = self.graphs().ok()?;
        let cues =
            run.moves().filter_map(|step| self.cue(step, graphs.get(step.process))).collect();
        let end = matches!(origin, Origin::Outline(..)).then(|| self.cells(&run.end));
        let followed = runner.follow(&Lead { chosen: self.chosen(run), cues, end }, ALONG);
        followed.or_else(|| runner.explore(AROUND).failure)
    }

    fn cue(&self, step: &Move, graph: Option<&Graph>) -> Option<Cue> {
        let command = &self.system.processes[step.process].commands[step.command];
        match graph.map(|graph| &graph.nodes[graph.runs[step.command]]) {
            Some(node) if node.is(Class::Reflect) => {
                (!command.updates.is_empty()).then_some(Cue::Reflect(step.process, node.point))
            }
            _ => Some(Cue::Run(step.process, command.point)),
        }
    }

    /// The values that `state` gives the program's own variables, in the interpreter's order.
    fn cells(&self, state: &[Value]) -> Vec<Value> {
        let declared = self.annotated.specification.variables.iter();
        let copies = declared.flat_map(|declared| match declared.role.owner {
            None => vec![&declared.variable],
            Some(_) => {
                self.threads.iter().filter_map(|t| t.locals.get(&declared.variable)).collect()
            }
        });
        let position = |variable| self.system.variables.iter().position(|known| known == variable);
        copies.filter_map(position).map(|at| state[at]).collect()
    }
}
