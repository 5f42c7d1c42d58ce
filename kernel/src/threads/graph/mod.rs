//! Program graphs (Abe and Maeda, "Concurrent program logic for relaxed memory consistency models
//! with dependencies across loop iterations", §2 and §3).
//!
//! A location of a thread is a [`Configuration`], and a command runs one of its roots. A thread has
//! one slot for each variable that it stores to: a store fills it, and a reflect empties it.

mod configuration;
mod node;
mod table;

use rustc_hash::FxHashMap;

use self::configuration::Control;
pub use self::configuration::{Configuration, Count};
pub use self::node::Node;
pub use self::table::{Class, Dependency, Extent, Table};
use super::instruction::{Roles, name};
use super::{Command, Program, Statement, Substitution, System, sc};
use crate::error::ensure;
use crate::{Error, Result, Term, limits};

/// All the graphs of one thread.
#[derive(Clone, Debug)]
pub struct Graph {
    /// The commands in its text.
    pub nodes: Vec<Node>,
    /// The slot of each variable that it stores to.
    pub slots: Substitution,
    /// What each location of its process stands for.
    pub configurations: Vec<Configuration>,
    /// For each command of its process, the node that it runs.
    pub runs: Vec<usize>,
}

/// The meaning of `program` under `table`, and what the locations of each thread stand for.
pub fn translate(program: &Program, table: &Table) -> Result<(System, Vec<Graph>)> {
    let (roles, table) = (Roles::of(program), table.dependencies());
    let (mut system, mut graphs, mut work) = (System::over(program), Vec::new(), 0);
    for thread in &program.threads {
        let (nodes, mut slots) =
            (node::nodes(thread, &roles, &mut system)?, Substitution::default());
        for x in nodes.iter().filter(|node| node.is(Class::Store)).flat_map(|node| &node.variable) {
            if !slots.contains_key(x) {
                let slot = system.add_zero(&format!("{}_slot{}", name(x), graphs.len()))?;
                slots.insert(x.clone(), slot);
            }
        }
        let control = Control { thread, nodes: &nodes, table: &table };
        let (configurations, steps) = unfold(&control, &slots, &mut work)?;
        let (runs, commands) = steps.into_iter().unzip();
        system.spawn(configurations.len() - 1, commands)?;
        graphs.push(Graph { nodes, slots, configurations, runs });
    }
    Ok((system, graphs))
}

/// A node, and a command that runs it.
type Step = (usize, Command);

/// Every configuration that a thread can reach, the empty one last, and the steps between them.
fn unfold(
    control: &Control<'_>,
    slots: &Substitution,
    work: &mut usize,
) -> Result<(Vec<Configuration>, Vec<Step>)> {
    const END: usize = usize::MAX;
    let (mut found, mut locations, mut steps) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut locate = |configuration: Configuration, found: &mut Vec<Configuration>| {
        if configuration.outstanding.iter().all(|(_, count)| *count == Count::Any) {
            return END;
        }
        *locations.entry(configuration).or_insert_with_key(|new| {
            found.push(new.clone());
            found.len() - 1
        })
    };
    locate(control.fetch(Configuration::default(), 0), &mut found);
    let mut from = 0;
    while let Some(now) = found.get(from).cloned() {
        for (index, &(node, _)) in now.outstanding.iter().enumerate() {
            let Some(next) = control.after(&now, index, work) else { continue };
            for command in effects(control, &control.nodes[node], &now, slots)? {
                let next = entered(control, &control.nodes[node], next.clone(), command.to);
                *work += limits::GRAPH_STEP + next.outstanding.len();
                steps.push((node, Command { from, to: locate(next, &mut found), ..command }));
            }
            ensure(*work <= limits::GRAPH_WORK, Error::Limit("the reorderings of a program"))?;
        }
        from += 1;
    }
    steps.iter_mut().for_each(|(_, command)| command.to = command.to.min(found.len()));
    found.push(Configuration::default());
    Ok((found, steps))
}

/// What `node` does to the state (Fig. 4). A branch has two commands, each with its next point.
fn effects(
    control: &Control<'_>,
    node: &Node,
    now: &Configuration,
    slots: &Substitution,
) -> Result<Vec<Command>> {
    let Some(x) = &node.variable else {
        return sc::commands(control.thread, node.point, &Substitution::default());
    };
    let slot = slots.get(x).unwrap_or(x);
    let visible = if now.buffered.contains(x) { slot } else { x };
    let run = |x_as: &Term| {
        sc::commands(control.thread, node.point, &[(x.clone(), x_as.clone())].into_iter().collect())
    };
    let copy_to = |target: &Term| {
        let mut command = Command::idle(node.point, node.point)?;
        command.updates.extend((target != visible).then(|| (target.clone(), visible.clone())));
        Ok(vec![command])
    };
    match &node.carrier {
        Some(carrier) if node.is(Class::Load) => copy_to(carrier),
        Some(carrier) => run(carrier),
        None if node.is(Class::Reflect) => copy_to(x),
        None if node.is(Class::Store) => run(slot),
        None => run(visible),
    }
}

/// `left`, and if `node` is a branch, what comes into view once it has gone to `point`.
fn entered(control: &Control<'_>, node: &Node, left: Configuration, point: usize) -> Configuration {
    match Statement::of(&control.thread.points[node.point].statement) {
        Some(Statement::If) if node.is(Class::Guard) => control.fetch(left, point),
        Some(Statement::While) if node.is(Class::Guard) => {
            control.fetch(control.thinned(left), point)
        }
        _ => left,
    }
}
