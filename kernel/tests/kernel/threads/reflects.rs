//! The bound on the reflects that a loop leaves behind must lose no run.
//!
//! One thread is run on a plain list of its nodes, taking each branch both ways. Beside that list go
//! all the locations of its translation that the same steps can reach. There must always be one.

use std::collections::BTreeSet;

use palisade_kernel::Term;
use palisade_kernel::threads::graph::{self, Class, Extent, Graph, Table};
use palisade_kernel::threads::{Model, Process, Statement, Thread};

use super::notation::specification;
use super::translations::agree;

/// How many nodes may be outstanding before a run is given up.
const LONGEST: usize = 9;

/// What can be seen of a step.
#[derive(Clone, Copy, PartialEq)]
enum Event<'a> {
    /// A reflect finds its slot empty.
    Nothing,
    Reflects(&'a Term),
    /// Another node runs. A branch goes to its second point if its test fails.
    Runs {
        node: usize,
        fails: bool,
    },
}

struct Translation<'a> {
    thread: &'a Thread,
    graph: &'a Graph,
    process: &'a Process,
}

impl Translation<'_> {
    fn event(&self, node: usize, fails: bool, buffered: &BTreeSet<Term>) -> Event<'_> {
        match &self.graph.nodes[node].variable {
            Some(x) if self.graph.nodes[node].is(Class::Reflect) => {
                if buffered.contains(x) {
                    Event::Reflects(x)
                } else {
                    Event::Nothing
                }
            }
            _ => Event::Runs { node, fails },
        }
    }

    /// For each location, the events that can happen there and where they lead.
    fn edges(&self) -> Vec<Vec<(Event<'_>, usize)>> {
        let mut edges = vec![Vec::new(); self.process.last + 1];
        for (command, node) in self.process.commands.iter().zip(&self.graph.runs) {
            let fails = *command.guard.op() == palisade_kernel::Op::Not;
            let buffered = &self.graph.configurations[command.from].buffered;
            edges[command.from].push((self.event(*node, fails, buffered), command.to));
        }
        edges
    }

    /// The nodes from `point` up to the next branch.
    fn nodes_from(&self, mut point: usize) -> Vec<usize> {
        let (all, mut nodes) = (&self.graph.nodes, Vec::new());
        while point < self.thread.points.len() {
            nodes.extend((0..all.len()).filter(|node| all[*node].point == point));
            point = if self.is_branch(point) { usize::MAX } else { self.thread.points[point].next };
        }
        nodes
    }

    fn is_branch(&self, point: usize) -> bool {
        let head = Statement::of(&self.thread.points[point].statement);
        matches!(head, Some(Statement::If | Statement::While))
    }
}

/// Where `event` leads from `locations`, with any idle reflects after it.
fn follow(
    edges: &[Vec<(Event<'_>, usize)>],
    locations: &BTreeSet<usize>,
    event: Event<'_>,
) -> BTreeSet<usize> {
    let after =
        |from: usize, event| edges[from].iter().filter(move |it| it.0 == event).map(|it| it.1);
    let mut waiting = Vec::from_iter(locations.iter().flat_map(|from| after(*from, event)));
    let mut found = if event == Event::Nothing { locations.clone() } else { BTreeSet::new() };
    while let Some(location) = waiting.pop() {
        if found.insert(location) {
            waiting.extend(after(location, Event::Nothing));
        }
    }
    found
}

#[track_caller]
fn loses_no_run(text: &str, table: &Table) {
    let program = specification(text, "true", Model::Sc).unwrap().program().unwrap();
    let (system, graphs) = graph::translate(&program, table).unwrap();
    let (thread, graph, process) = (&program.threads[0], &graphs[0], &system.processes[0]);
    let (translation, cells) = (Translation { thread, graph, process }, table.dependencies());
    let (edges, nodes) = (translation.edges(), &graph.nodes);
    let orders = Vec::from_iter(
        nodes.iter().map(|a| Vec::from_iter(nodes.iter().map(|b| a.orders(b, &cells)))),
    );
    let mut waiting = vec![(translation.nodes_from(0), BTreeSet::new(), BTreeSet::from([0]))];
    let mut seen = BTreeSet::new();
    while let Some(state) = waiting.pop() {
        let (left, buffered, locations) = &state;
        let is_matched =
            if left.is_empty() { locations.contains(&process.last) } else { !locations.is_empty() };
        assert!(is_matched, "{text} under {table:?} loses a run with {left:?} left");
        if left.len() > LONGEST || !seen.insert(state.clone()) {
            continue;
        }
        for (index, &node) in left.iter().enumerate() {
            if left[..index].iter().any(|earlier| orders[*earlier][node]) {
                continue;
            }
            let (own, mut full) = (&nodes[node], buffered.clone());
            if own.is(Class::Store) {
                full.extend(own.variable.clone());
            } else if own.is(Class::Reflect) {
                full.retain(|x| Some(x) != own.variable.as_ref());
            }
            let point = &thread.points[own.point];
            let ways = match own.is(Class::Guard) && translation.is_branch(own.point) {
                true => vec![(false, point.next), (true, point.otherwise)],
                false => vec![(false, usize::MAX)],
            };
            for (fails, next) in ways {
                let rest =
                    [&left[..index], &left[index + 1..], &translation.nodes_from(next)].concat();
                let reached = follow(&edges, locations, translation.event(node, fails, buffered));
                waiting.push((rest, full.clone(), reached));
            }
        }
    }
}

#[test]
fn every_run_of_a_loop_is_a_path_through_its_locations() {
    let queue = Table::Own([(Class::Reflect, Class::Reflect, Extent::Always)].into());
    for text in [
        "(t.while (< i 1) (t.set x 1)) (t.set y 1) t.fence",
        "(t.while (< i 1) (t.block (t.set x 1) (t.set y 1))) (t.set x 2)",
        "(t.set y 2) (t.while (< i 1) (t.if (< i 2) (t.set x 1) (t.set y 1)))",
    ] {
        for table in [&Table::Tso, &Table::Pso, &queue] {
            loses_no_run(text, table);
        }
    }
}

#[test]
fn unordered_reflects_gain_no_run_either() {
    let turn = "(t.block (t.set i (+ i 1)) (t.set x i) (t.set y i))";
    let threads = format!("(t.while (< i 2) {turn}) / (t.set l y) (t.set r x)");
    agree(&threads, &Model::Graph(Table::Pso));
}
