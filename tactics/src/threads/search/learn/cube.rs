//! Cubes: the sets of states that a lemma says are never reached.

use palisade_kernel::{Result, Term};
use palisade_models::threads::Value;

use super::super::formula::Formula;
use super::super::linear::{Atom, Linear};
use super::super::machine::{Command, Machine, Places, Region};
use super::super::writer::{Writer, among};

/// The states that are at certain places, and in which each literal is at most 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cube {
    pub(super) places: Places,
    pub(super) literals: Vec<Linear>,
}

impl Cube {
    /// States around that of `point`, each of which is in `region` under some choices.
    pub(super) fn within(machine: &Machine, region: &Region, point: &[Value]) -> Cube {
        let mut literals = Vec::new();
        region.formula.implicant(point, &mut literals);
        for choice in machine.width..machine.width + machine.choices {
            literals = without(choice, &literals, point);
        }
        Cube { places: region.places.clone(), literals }
    }

    pub(super) fn contains(&self, machine: &Machine, point: &[Value]) -> bool {
        machine.is_at(&self.places, point) && self.literals.iter().all(|l| l.value(point) <= 0)
    }

    /// Whether all of `region` is in the cube, on the face of it.
    pub(super) fn covers(&self, region: &Region) -> bool {
        let is_placed = |(process, locations): &(usize, _)| {
            region
                .places
                .iter()
                .any(|(other, fewer)| other == process && fewer.is_subset(locations))
        };
        self.places.iter().all(is_placed) && self.literals.iter().all(|l| implies(region, l))
    }

    /// The states outside the cube from which `command` of `process` may enter it, or some more.
    pub(super) fn entrances(
        &self,
        machine: &Machine,
        process: usize,
        command: &Command,
    ) -> Option<Region> {
        let own = self.places.iter().find(|(placed, _)| *placed == process);
        if own.is_some_and(|(_, locations)| !locations[command.to]) {
            return None;
        }
        let update = |variable| command.update(variable).cloned();
        let after = self.literals.iter().map(|l| Formula::literal(l.replaced(&update)));
        let formula = Formula::all(after.chain([command.guard.clone()]));
        let mut places = self.places.clone();
        places.retain(|(placed, _)| *placed != process);
        let position = places.partition_point(|(placed, _)| *placed < process);
        places.insert(position, machine.place(process, command.from));
        let region = Region { places, formula };
        let counter = machine.processes[process].counter;
        let here = |variable| (variable == counter).then(|| Linear::from(command.from as Value));
        let was_inside = own.is_none_or(|(_, locations)| locations[command.from])
            && self.literals.iter().all(|l| implies(&region, &l.replaced(&here).tightened()));
        let is_absurd = region.formula.as_constant() == Some(false)
            || region.formula.conjuncts().any(|literal| implies(&region, &literal.opposite()));
        (!was_inside && !is_absurd).then_some(region)
    }

    pub(super) fn region(&self) -> Region {
        let formula = Formula::all(self.literals.iter().cloned().map(Formula::Literal));
        Region { places: self.places.clone(), formula }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = usize> {
        self.literals.iter().flat_map(Linear::variables)
    }

    /// The lemma, as an implication: where the rest of the cube holds, its last part does not.
    pub(super) fn denial(&self, machine: &Machine, writer: Writer<'_>) -> Result<Term> {
        let mut places = self.places.clone();
        let conclusion = match places.last_mut() {
            Some((process, locations)) if self.literals.is_empty() => {
                locations.toggle_range(..);
                let elsewhere = among(machine.processes[*process].counter, locations);
                places.pop();
                elsewhere
            }
            _ => self.region().formula.negated(),
        };
        let conclusion = writer.formula(&conclusion)?;
        match places.is_empty() {
            true => Ok(conclusion),
            false => writer.formula(&at_places(machine, &places))?.implies(&conclusion),
        }
    }
}

/// `literals` with a value for `variable` under which they hold at `point`: if it can be, one of its bounds.
fn without(variable: usize, literals: &[Linear], point: &[Value]) -> Vec<Linear> {
    let bound = |literal: &Linear| {
        let (_, sign) =
            literal.parts.iter().find(|it| it.0 == Atom::Variable(variable) && it.1.abs() == 1)?;
        Some(Linear::variable(variable).minus(&literal.times(*sign)))
            .filter(|it| !it.variables().contains(&variable))
    };
    let with = |value: Linear| {
        let all = literals
            .iter()
            .map(|it| it.replaced(&|other| (other == variable).then(|| value.clone())));
        Vec::from_iter(all.map(Linear::tightened))
    };
    let mut ways = literals.iter().filter_map(bound).map(with);
    let found = ways.find(|all| all.iter().all(|literal| literal.value(point) <= 0));
    let mut literals = found.unwrap_or_else(|| with(point[variable].into()));
    literals.retain(|literal| !literal.parts.is_empty());
    literals
}

/// Says that each process is at one of its locations in `places`.
pub(super) fn at_places(machine: &Machine, places: &Places) -> Formula {
    Formula::all(places.iter().map(|(process, at)| among(machine.processes[*process].counter, at)))
}

fn implies(region: &Region, literal: &Linear) -> bool {
    let mut known = region.formula.conjuncts();
    known.any(|known| known.constant >= literal.constant && known.parts == literal.parts)
}
