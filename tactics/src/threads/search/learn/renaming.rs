//! Cubes about members of a crowd. Each is never reached by any threads in their place.

use palisade_models::threads::Value;

use super::super::linear::{Atom, Linear};
use super::super::machine::Machine;
use super::super::machine::Seat;
use super::cube::Cube;

impl Cube {
    /// The members that it is about.
    pub(super) fn members(&self, machine: &Machine) -> Vec<Seat> {
        machine.crowds.seated(&self.places, self.variables())
    }

    /// Whether it could be a lemma: it leaves a seat for a thread that moves, and weighs no member.
    pub(super) fn is_narrow(&self, machine: &Machine) -> bool {
        let crowds = &machine.crowds;
        let is_weighed = |(atom, _): &(Atom, _)| matches!(atom, Atom::Weight(counter, _) if crowds.owner(*counter).is_some());
        !crowds.any()
            || (self.members(machine).len() < crowds.seats
                && !self.literals.iter().flat_map(|it| &it.parts).any(is_weighed))
    }

    /// The part of it in which each member is just where `point` has it. Reasons differ from place
    /// to place, and one for all of them at once would more often be an accident of the samples.
    pub(super) fn around(mut self, machine: &Machine, point: &[Value]) -> Cube {
        for place in self.places.iter_mut().filter(|it| machine.crowds.member(it.0).is_some()) {
            *place = machine.place(place.0, machine.location(place.0, point));
        }
        self
    }

    /// The part of it in which its members are present.
    pub(super) fn seated(mut self, machine: &Machine) -> Cube {
        self.members(machine)
            .into_iter()
            .for_each(|seat| machine.crowds.seat(seat, &mut self.places));
        self
    }

    /// The same for each choice of members. The first is about the first members.
    pub(super) fn renamings(&self, machine: &Machine) -> Vec<Cube> {
        let (members, mut all) = (self.members(machine), Vec::new());
        for seats in machine.crowds.reseatings(&members) {
            let cube = if members.is_empty() {
                self.clone()
            } else {
                self.renamed(machine, &members, &seats)
            };
            if !all.contains(&cube) {
                all.push(cube);
            }
        }
        all
    }

    fn renamed(&self, machine: &Machine, old: &[Seat], new: &[Seat]) -> Cube {
        let crowds = &machine.crowds;
        let moved = |seat: Seat| old.iter().position(|own| *own == seat).map_or(seat, |at| new[at]);
        let variable = |variable: usize| {
            let seat = crowds.owner(variable)?;
            let position = crowds.variables(seat).iter().position(|own| *own == variable)?;
            Some(Linear::variable(crowds.variables(moved(seat))[position]))
        };
        let mut cube = Cube {
            places: self.places.clone(),
            literals: self.literals.iter().map(|it| it.replaced(&variable)).collect(),
        };
        for (process, _) in &mut cube.places {
            *process = crowds.member(*process).map_or(*process, |seat| crowds.process(moved(seat)));
        }
        cube.places.sort_by_key(|(process, _)| *process);
        cube.literals.sort();
        cube
    }
}
