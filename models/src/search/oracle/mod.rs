//! Tests the search against the definition: list every candidate graph, and keep those that
//! satisfy the model's axioms as they are printed.

mod axioms;
mod candidates;
mod loops;
mod program;
mod relation;
mod sizes;

use std::collections::BTreeSet;

use super::{Leaf, Observer, explore};
use crate::graph::Kind;
use crate::{Model, Options};
use axioms::Graph;
use candidates::{Candidate, Effect};
use program::Program;

/// An execution, in terms of the numbers of the program's operations.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Summary {
    /// Nothing for an operation that did not run.
    effects: Vec<Option<Effect>>,
    races: BTreeSet<[usize; 2]>,
}

struct Collector {
    operations: usize,
    summaries: Vec<Summary>,
}

impl Observer for Collector {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        let (state, graph) = (leaf.state, &leaf.state.graph);
        let operation = |event| state.line(event) as usize;
        let mut effects = vec![None; self.operations];
        for id in graph.ids() {
            let effect: &mut Effect = effects[operation(id)].get_or_insert_default();
            match graph[id].kind {
                Kind::Read { source, .. } => effect.source = Some(source.map(operation)),
                Kind::Write { rank, .. } => effect.rank = Some(rank as usize),
                _ => {}
            }
        }
        let pairs = graph.races().map(|pair| pair.map(operation));
        let races = pairs.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        if graph.reads_only_visible_writes() {
            self.summaries.push(Summary { effects, races });
        }
    }

    fn merge(&mut self, other: Self) {
        self.summaries.extend(other.summaries);
    }
}

fn searched(program: &Program, model: Model) -> Vec<Summary> {
    let collector = || Collector { operations: program.operations.len(), summaries: Vec::new() };
    let mut code = program.compile();
    let mut summaries =
        explore(&code, &Options::under(model), collector).unwrap().observer.summaries;
    // Code that may wait has its threads scheduled in another order.
    code.find_loops().unwrap();
    let mut others = explore(&code, &Options::under(model), collector).unwrap().observer.summaries;
    summaries.sort();
    others.sort();
    assert!(summaries == others, "under {model}, the schedule matters in {program:#?}");
    summaries
}

/// Compares under every model, and counts the programs on which each differs from the next.
fn compare(programs: impl Iterator<Item = Program>) -> [usize; 4] {
    let mut separations = [0; 4];
    for program in programs.filter(Program::is_small) {
        let graphs = candidates::all(&program)
            .into_iter()
            .map(|effects| (Graph::new(&program, &effects), effects));
        let candidates: Vec<_> = graphs.filter(|(graph, _)| graph.is_coherent()).collect();
        let counts = [Model::Gps, Model::Rc11, Model::Pso, Model::Tso, Model::Sc].map(|model| {
            let judge = |(graph, effects): &(Graph, Candidate)| {
                Some(Summary { races: graph.judge(model)?, effects: effects.clone() })
            };
            let mut expected: Vec<_> = candidates.iter().filter_map(judge).collect();
            let mut actual = searched(&program, model);
            expected.sort();
            actual.sort();
            assert!(
                actual == expected,
                "under {model}, {} executions and not {} in {program:#?}",
                actual.len(),
                expected.len()
            );
            actual.len()
        });
        for (separation, pair) in separations.iter_mut().zip(counts.windows(2)) {
            *separation += usize::from(pair[0] != pair[1]);
        }
    }
    separations
}

#[test]
fn mixed_programs_have_exactly_their_consistent_executions() {
    let separations = compare((0..300).map(|seed| Program::mixed(seed, 7)));
    assert!(separations[0] > 10, "the programs hardly tell the models apart: {separations:?}");
}

#[test]
fn cycles_have_exactly_their_consistent_executions() {
    let separations = compare((0..300).map(Program::cycle));
    assert!(separations.iter().all(|&count| count > 5), "{separations:?}");
}

#[test]
#[ignore = "a longer run of the two tests above"]
fn many_larger_programs_have_exactly_their_consistent_executions() {
    compare((300..6_000).map(|seed| Program::mixed(seed, 8 + seed as usize % 2)));
    compare((300..10_000).map(Program::cycle));
}
