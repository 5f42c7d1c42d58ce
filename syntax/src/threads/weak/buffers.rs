//! The buffered variables of program graphs: `x_0` is `x` as thread 0 sees it, and `df(x_0)` says
//! that its buffer holds a value.

use palisade_kernel::threads::graph::{self, Graph};
use palisade_kernel::threads::{Model, Process, Specification};
use palisade_kernel::{Name, Op, Result, Term};

use crate::ast::Expr;
use crate::resolve::Scope;

/// Each such name, for the variables that each thread uses, with what it says of the state.
pub(crate) fn buffered_names(specification: &Specification) -> Result<Vec<(Name, Term)>> {
    let Model::Graph(table) = &specification.model else { return Ok(Vec::new()) };
    let (system, graphs) = graph::translate(&specification.program()?, table)?;
    let mut names = Vec::new();
    for (thread, (graph, process)) in graphs.iter().zip(&system.processes).enumerate() {
        let used = graph.nodes.iter().filter_map(|node| node.variable.as_ref());
        for x in used.collect::<std::collections::BTreeSet<_>>() {
            let name = format!("{}_{thread}", x.as_variable().map_or("", |x| &x.name));
            let defined = defined(x, graph, process)?;
            let seen = graph.slots.get(x).map(|slot| Term::of(Op::If, [&defined, slot, x]));
            names.push((format!("df({name})").into(), defined));
            names.push((name.into(), seen.unwrap_or_else(|| Ok(x.clone()))?));
        }
    }
    Ok(names)
}

/// Says that `process` is at a location where `x` is in its buffer.
fn defined(x: &Term, graph: &Graph, process: &Process) -> Result<Term> {
    let all = graph.configurations.iter().enumerate();
    let places = all.filter(|(_, now)| now.buffered.contains(x)).map(|(at, _)| process.at(at));
    Term::or(places.collect::<Result<Vec<_>>>()?)
}

/// What `df(arguments)` says, if its argument is a buffered variable.
pub(crate) fn is_defined(scope: &Scope<'_>, arguments: &[Expr]) -> Option<Term> {
    let [argument] = arguments else { return None };
    let name = argument.as_name()?;
    let (variable, prime) = name.split_at(name.trim_end_matches('\'').len());
    scope.local(&format!("df({variable}){prime}"))
}
