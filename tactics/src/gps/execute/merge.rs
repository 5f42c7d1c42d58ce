//! Making one path of several that differ only in values, so that `n` branches cost `n` and not `2ⁿ`.

use std::rc::Rc;

use num_bigint::BigInt;
use palisade_kernel::{Op, Result, Sort, Term};
use tracing::debug;

use crate::goal::{Outcome, Proof};
use crate::gps::state::{Placed, State};
use crate::gps::task::{Exit, Join, Task};

/// How many groups of paths a further path is compared with.
const GROUPS: usize = 8;

/// Which paths are made one. `auto` tries these in turn, while there are too many paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Merging {
    /// Those that have the same conjuncts, but for the values in cells.
    Exact,
    /// All, by dropping the conjuncts that some lack.
    Lossy,
    /// As `Exact`, but many more paths are followed.
    Exhaustive,
}

/// A path at the end of a block, and the cells in which it differs from the first of its group.
struct Path {
    state: State,
    value: Term,
    /// Each such cell of the first path, with the value that it has on this one.
    cells: Vec<(Placed, Term)>,
}

impl Merging {
    /// How many paths through one block are followed one by one.
    pub(super) fn most_paths(self) -> usize {
        match self {
            Merging::Exact | Merging::Lossy => 128,
            Merging::Exhaustive => 1_024,
        }
    }

    /// Leaves a block on all of `paths`, each a state and the block's value.
    pub(super) fn leave(
        self,
        proof: &Proof<'_>,
        join: &Rc<Join>,
        mut paths: Vec<(State, Term)>,
    ) -> Outcome<Vec<Task>> {
        if self == Merging::Lossy {
            keep_what_is_common(&mut paths);
        }
        let mut groups: Vec<Vec<Path>> = Vec::new();
        for (mut state, value) in paths {
            state.variables.forget_since(&join.sequel.result);
            let is_decided = |value| join.sequel.is_decided_by(value);
            let may_join = |group: &&mut Vec<Path>| {
                group[0].value == value
                    || !join.sequel.is_decided_by(&group[0].value) && !is_decided(&value)
            };
            let mut recent = groups.iter_mut().rev().filter(may_join).take(GROUPS);
            match recent.find_map(|group| Some((differences(&group[0].state, &state)?, group))) {
                Some((cells, group)) => group.push(Path { state, value, cells }),
                None => groups.push(vec![Path { state, value, cells: Vec::new() }]),
            }
        }
        let leave = |group: Vec<Path>| match group.as_slice() {
            [only] => join.leave(proof, only.state.clone(), &only.value),
            _ => merge(proof, join, &group),
        };
        groups.into_iter().map(leave).collect()
    }
}

/// Goes on from all of `paths` as one. Each cell or variable that varies gets a new variable, and one
/// disjunction says what the variables are on each path.
fn merge(proof: &Proof<'_>, join: &Rc<Join>, paths: &[Path]) -> Outcome<Task> {
    debug!("merging {} paths", paths.len());
    let mut after = State { facts: join.facts.clone(), ..paths[0].state.clone() };
    let mut varying: Vec<(&Placed, Term)> = Vec::new();
    for (cell, _) in paths.iter().flat_map(|path| &path.cells) {
        if varying.iter().all(|(known, _)| *known != cell) {
            varying.push((cell, after.names.fresh(proof.prover, "v", Sort::Int)?));
        }
    }
    let mut assigned: Vec<(&Term, Term)> = Vec::new();
    for variable in paths[0].state.variables.all() {
        let address = &variable.address;
        if paths.iter().any(|it| it.state.variables.value(address).ok() != variable.value.as_ref())
        {
            let value = variable.fresh_value(proof.prover, &mut after.names)?;
            after.variables.assign(address, value.clone());
            assigned.push((address, value));
        }
    }
    let mut exits = Vec::new();
    let mut descriptions: Vec<Vec<Term>> = Vec::new();
    for path in paths {
        let mut values = vec![(join.sequel.result.clone(), path.value.clone())];
        for (cell, variable) in &varying {
            let own = path.cells.iter().find(|(other, _)| other == *cell).map(|(_, value)| value);
            values.push((variable.clone(), own.unwrap_or(&cell.1.term.args()[1]).clone()));
        }
        for (address, variable) in &assigned {
            values.push((variable.clone(), path.state.variables.value(address)?.clone()));
        }
        let facts = path.state.facts.since(join.facts.len()).cloned().map(Ok);
        descriptions.push(
            facts
                .chain(values.iter().map(|(variable, value)| variable.equals(value)))
                .collect::<Result<_>>()?,
        );
        exits.push(Exit { state: path.state.clone(), values });
    }
    let mut common = descriptions[0].clone();
    common.retain(|formula| descriptions.iter().all(|description| description.contains(formula)));
    let own_part = |description: Vec<Term>| {
        Term::and(description.into_iter().filter(|formula| !common.contains(formula)))
    };
    let one_of_them =
        Term::or(descriptions.into_iter().map(own_part).collect::<Result<Vec<_>>>()?)?;
    for formula in common.iter().chain([&one_of_them]).chain(&bounds(&exits, &join.sequel.result)?)
    {
        after.facts.add(proof.prover.assume(formula)?);
    }
    if join.sequel.is_decided_by(&paths[0].value) {
        after.facts.mark_implied(&join.sequel.result.equals(&paths[0].value)?);
    }
    let mut task = join.leave_together(proof, exits, after)?;
    for ((zone, cell), variable) in varying {
        task.state.zones[*zone].remove(cell);
        task.state.hold(
            proof,
            &zone.wrap(&Term::of(Op::PointsTo, [&cell.term.args()[0], &variable])?)?,
        )?;
    }
    Ok(task)
}

/// For each variable whose values lie at known distances from an old term, the range of those.
/// Arithmetic could find it from the disjunction, but only by trying every combination of branches.
fn bounds(exits: &[Exit], mark: &Term) -> Result<Vec<Term>> {
    let mut found = Vec::new();
    for (index, (variable, _)) in exits[0].values.iter().enumerate() {
        let mut values = exits.iter().map(|exit| &exit.values[index].1);
        let Some(base) = values.find(|value| value.newest_variable() < mark.newest_variable())
        else {
            continue;
        };
        let distances: Option<Vec<_>> = exits
            .iter()
            .map(|exit| exit.state.facts.distance(&exit.values[index].1, base))
            .collect();
        let distances = distances.unwrap_or_default();
        if let Some((least, most)) =
            distances.iter().min().zip(distances.iter().max()).filter(|(least, most)| least < most)
        {
            let beyond =
                |distance: &BigInt| Term::of(Op::Add, [base, &Term::int(distance.clone())?]);
            found.extend([
                Term::of(Op::Le, [&beyond(least)?, variable])?,
                Term::of(Op::Le, [variable, &beyond(most)?])?,
            ]);
        }
    }
    Ok(found)
}

/// The cells of `first` that have another value in `second`, if nothing else tells the two apart.
fn differences(first: &State, second: &State) -> Option<Vec<(Placed, Term)>> {
    let Comparison { cells, only_first, only_second } = compare(first, second);
    (only_first.is_empty() && only_second.is_empty()).then_some(cells)
}

/// Drops from each path the conjuncts that another has no counterpart of.
fn keep_what_is_common(paths: &mut [(State, Term)]) {
    let Some(((first, _), others)) = paths.split_first_mut() else { return };
    for (other, _) in others.iter() {
        compare(first, other)
            .only_first
            .iter()
            .for_each(|(zone, held)| first.zones[*zone].remove(held));
    }
    for (other, _) in others {
        compare(first, other)
            .only_second
            .iter()
            .for_each(|(zone, held)| other.zones[*zone].remove(held));
    }
}

/// How the conjuncts of two states differ.
struct Comparison {
    /// Cells of the first, with the other value that they have in the second.
    cells: Vec<(Placed, Term)>,
    only_first: Vec<Placed>,
    only_second: Vec<Placed>,
}

fn compare(first: &State, second: &State) -> Comparison {
    let (mut cells, mut only_first, mut only_second) =
        (Vec::new(), Vec::new(), second.zones.beyond(&first.zones));
    for (zone, held) in first.zones.beyond(&second.zones) {
        let is_counterpart = |(other_zone, other): &Placed| {
            let cells = [&held.term, &other.term]
                .map(|term| term.args().first().filter(|_| *term.op() == Op::PointsTo));
            zone == *other_zone
                && (held.term == other.term || cells[0].is_some() && cells[0] == cells[1])
        };
        match only_second
            .iter()
            .position(is_counterpart)
            .map(|index| only_second.swap_remove(index))
        {
            None => only_first.push((zone, held)),
            Some((_, other)) if other.term != held.term => {
                cells.push(((zone, held), other.term.args()[1].clone()))
            }
            Some(_) => {}
        }
    }
    Comparison { cells, only_first, only_second }
}
