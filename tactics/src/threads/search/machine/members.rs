//! The members of each crowd, as the search holds them, and the ways to exchange them.

use fixedbitset::FixedBitSet;
use palisade_kernel::threads::Census;
use palisade_kernel::{Op, Term, Theory};
use palisade_models::threads::Value;
use rustc_hash::FxHashMap;

use super::super::Result;
use super::super::formula::Formula;
use super::super::linear::Linear;
use super::super::reader::Reader;
use super::{Machine, Places};

/// A member, by its crowd and its position there.
pub(in super::super) type Seat = (usize, usize);

/// With no crowds, as for a fixed set of threads, each method here leaves things as they are.
#[derive(Default)]
pub(in super::super) struct Crowds {
    pub(in super::super) all: Vec<Crowd>,
    /// How many members of each are used. A lemma speaks of fewer.
    pub(in super::super) seats: usize,
    owners: FxHashMap<usize, Seat>,
    /// What the start says of variables that never change.
    pub(in super::super) settled: Vec<Formula>,
}

pub(in super::super) struct Crowd {
    pub(in super::super) size: Linear,
    /// The process of each member, and its variables, the counter last.
    pub(in super::super) members: Vec<(usize, Vec<usize>)>,
    /// The location of a member that is absent.
    absent: usize,
    /// The variable that counts each location, unless counts are not used.
    counts: Vec<usize>,
    /// Those of the tallies that are used.
    tallies: Vec<usize>,
    /// The first value of each variable of the first member, if it has one.
    pub(in super::super) firsts: Vec<Option<Linear>>,
    /// The position of `tid` among those.
    pub(in super::super) tid: Option<usize>,
    /// For each number of members, what is true of them, and what is true of the counts.
    facts: Vec<[Vec<Formula>; 2]>,
}

impl Machine {
    /// Learns of the crowds of `census`, of whose members so many `seats` are to be used.
    pub(in super::super) fn gather(
        &mut self,
        theory: &Theory,
        census: &Census,
        variables: &[Term],
        seats: usize,
    ) -> Result<()> {
        let mut reader = Reader::new(theory, variables)?;
        let positions: FxHashMap<&Term, usize> = variables.iter().zip(0..).collect();
        let positions = |terms: &[Term]| {
            Vec::from_iter(terms.iter().filter_map(|it| positions.get(it)).copied())
        };
        let starts = census.system.initial.subterms(|term| matches!(term.op(), Op::And | Op::Eq));
        let starts =
            starts.filter(|term| *term.op() == Op::Eq).map(|it| (&it.args()[0], &it.args()[1]));
        let starts: FxHashMap<&Term, &Term> = starts.collect();
        self.crowds.seats = seats;
        for (index, crowd) in census.crowds.iter().enumerate() {
            let members = Vec::from_iter(
                crowd.members.iter().map(|it| (it.process, positions(&it.variables))),
            );
            for (seat, (_, own)) in members.iter().enumerate() {
                self.crowds.owners.extend(own.iter().map(|variable| (*variable, (index, seat))));
            }
            let (counts, mut facts) = (positions(&crowd.counts), Vec::new());
            let used =
                Vec::from_iter(crowd.tallies.iter().filter(|it| variables.contains(&it.variable)));
            let tallies = positions(&Vec::from_iter(used.iter().map(|it| it.variable.clone())));
            for count in 0..=crowd.members.len() {
                let present = Vec::from_iter(&crowd.members[..count]);
                let mut counted =
                    if counts.is_empty() { Vec::new() } else { crowd.count_facts(&present)? };
                for tally in &used {
                    counted.extend(crowd.tally_facts(tally, &present)?);
                }
                let mut read = |terms: Vec<Term>| {
                    terms.iter().map(|it| reader.formula(it)).collect::<Result<_>>()
                };
                facts.push([read(crowd.facts(&present)?)?, read(counted)?]);
            }
            let firsts = crowd.members[0]
                .variables
                .iter()
                .map(|own| starts.get(own).map(|it| reader.linear(it)).transpose());
            let (firsts, size) = (firsts.collect::<Result<_>>()?, reader.linear(&crowd.size)?);
            let (absent, tid) = (crowd.counts.len(), crowd.tids.first().copied());
            self.crowds.all.push(Crowd {
                size,
                members,
                absent,
                counts,
                tallies,
                firsts,
                tid,
                facts,
            });
        }
        let is_settled = |formula: &&Formula| {
            let mut used = Vec::new();
            formula.each_literal(&mut |literal| used.extend(literal.variables()));
            used.iter().all(|it| self.is_constant(*it) && self.crowds.owner(*it).is_none())
        };
        let settled = self.initial.parts().iter().filter(is_settled).cloned().collect();
        self.crowds.settled = settled;
        for error in &mut self.errors {
            let mut used = Vec::new();
            error.formula.each_literal(&mut |literal| used.extend(literal.variables()));
            for (crowd, seat) in self.crowds.seated(&error.places, used) {
                (0..=seat).for_each(|seat| self.crowds.seat((crowd, seat), &mut error.places));
            }
        }
        Ok(())
    }
}

impl Crowds {
    pub(in super::super) fn any(&self) -> bool {
        !self.all.is_empty()
    }

    pub(in super::super) fn is_count(&self, variable: usize) -> bool {
        self.all
            .iter()
            .any(|crowd| crowd.counts.contains(&variable) || crowd.tallies.contains(&variable))
    }

    /// The member that has `variable`.
    pub(in super::super) fn owner(&self, variable: usize) -> Option<Seat> {
        self.owners.get(&variable).copied()
    }

    /// The member that `process` is.
    pub(in super::super) fn member(&self, process: usize) -> Option<Seat> {
        let position = |crowd: &Crowd| crowd.members.iter().position(|it| it.0 == process);
        self.all.iter().enumerate().find_map(|(index, crowd)| Some((index, position(crowd)?)))
    }

    pub(in super::super) fn process(&self, (crowd, seat): Seat) -> usize {
        self.all[crowd].members[seat].0
    }

    /// The variables of a member, its counter last.
    pub(in super::super) fn variables(&self, (crowd, seat): Seat) -> &[usize] {
        &self.all[crowd].members[seat].1
    }

    /// The variable that counts the threads of `crowd` at each location.
    pub(in super::super) fn counts(&self, crowd: usize) -> &[usize] {
        &self.all[crowd].counts
    }

    fn everyone(&self) -> impl Iterator<Item = Seat> {
        self.all
            .iter()
            .enumerate()
            .flat_map(|(index, crowd)| (0..crowd.members.len()).map(move |at| (index, at)))
    }

    fn is_present(&self, seat: Seat, point: &[Value]) -> bool {
        self.variables(seat)
            .last()
            .is_some_and(|counter| point[*counter] < self.all[seat.0].absent as Value)
    }

    /// Whether `variable` belongs to a member that `point` does not have.
    pub(in super::super) fn is_absent(&self, variable: usize, point: &[Value]) -> bool {
        self.owner(variable).is_some_and(|seat| !self.is_present(seat, point))
    }

    /// The members that have one of `places` or one of `variables`, in order.
    pub(in super::super) fn seated(
        &self,
        places: &Places,
        variables: impl IntoIterator<Item = usize>,
    ) -> Vec<Seat> {
        let placed = places.iter().filter_map(|(process, _)| self.member(*process));
        let mut seats =
            Vec::from_iter(placed.chain(variables.into_iter().filter_map(|it| self.owner(it))));
        seats.sort();
        seats.dedup();
        seats
    }

    /// Makes `places` say that a member is present.
    pub(in super::super) fn seat(&self, seat: Seat, places: &mut Places) {
        let (process, absent) = (self.process(seat), self.all[seat.0].absent);
        let position = places.binary_search_by_key(&process, |(placed, _)| *placed).unwrap_or_else(
            |position| {
                let mut anywhere = FixedBitSet::with_capacity(absent + 1);
                anywhere.insert_range(..);
                places.insert(position, (process, anywhere));
                position
            },
        );
        places[position].1.remove(absent);
    }

    /// Makes each member absent from `point` that has none of `places`.
    pub(in super::super) fn vacate(&self, places: &Places, point: &mut [Value]) {
        for seat in
            self.everyone().filter(|seat| places.iter().all(|it| it.0 != self.process(*seat)))
        {
            let own = self.variables(seat);
            own.iter().for_each(|variable| point[*variable] = 0);
            point[own[own.len() - 1]] = self.all[seat.0].absent as Value;
        }
    }

    /// Whether the steps of `process` must keep a lemma with `places`, whose members are the first.
    pub(in super::super) fn can_act(&self, process: usize, places: &Places) -> bool {
        let is_placed = |seat| places.iter().any(|it| it.0 == self.process(seat));
        self.member(process).is_none_or(|(crowd, seat)| seat == 0 || is_placed((crowd, seat - 1)))
    }

    /// What is true of the members that have `places`, which are the first: of them, and of the counts.
    pub(in super::super) fn facts(&self, places: &Places) -> [Vec<&Formula>; 2] {
        let seats = self.seated(places, []);
        let each = Vec::from_iter(self.all.iter().enumerate().map(|(index, crowd)| {
            &crowd.facts[seats.iter().filter(|seat| seat.0 == index).count()]
        }));
        let [own, counted] = [0, 1].map(|kind| each.iter().flat_map(move |facts| &facts[kind]));
        [own.chain(&self.settled).collect(), counted.collect()]
    }

    /// Each way to give the members at `seats` distinct seats in their crowds. The first takes the first.
    pub(in super::super) fn reseatings(&self, seats: &[Seat]) -> Vec<Vec<Seat>> {
        seats.iter().fold(vec![Vec::new()], |ways, &(crowd, _)| {
            let longer = |way: Vec<Seat>| {
                let free =
                    (0..self.seats).map(|seat| (crowd, seat)).filter(|seat| !way.contains(seat));
                Vec::from_iter(free.map(|seat| [&way[..], &[seat]].concat()))
            };
            ways.into_iter().flat_map(longer).collect()
        })
    }

    /// `state`, with the members that it has in each other order.
    pub(in super::super) fn images(&self, state: &[Value]) -> Vec<Box<[Value]>> {
        let present = Vec::from_iter(self.everyone().filter(|seat| self.is_present(*seat, state)));
        let image = |seats: Vec<Seat>| {
            let mut image = Box::<[Value]>::from(state);
            self.vacate(&Places::new(), &mut image);
            for (old, new) in present.iter().zip(seats) {
                let pairs = self.variables(*old).iter().zip(self.variables(new));
                pairs.for_each(|(old, new)| image[*new] = state[*old]);
            }
            image
        };
        self.reseatings(&present).into_iter().filter(|seats| *seats != present).map(image).collect()
    }
}
