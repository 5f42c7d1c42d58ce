//! Any number of copies of a thread, as a few of them and a count of all.
//!
//! A group with more than one copy, or with an open number, is a *crowd*. A formula speaks of a few
//! *members* that stand for any distinct copies, and of how many copies are at each location.

use super::instruction::name;
use super::{Group, Kind, Model, Specification, System, Thread, sc};
use crate::error::ensure;
use crate::{Error, Op, Result, Sort, Term, limits};

/// How many members stand for each crowd.
pub const MEMBERS: u32 = 4;

/// A program whose crowds are known by their members and their counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Census {
    /// A process for each lone thread and each member. A member's commands also keep the counts.
    pub system: System,
    /// The text of each process.
    pub threads: Vec<Thread>,
    /// The crowds, in the order of the text.
    pub crowds: Vec<Crowd>,
}

/// The copies of one thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crowd {
    /// How many there are.
    pub size: Term,
    /// Those that formulas can speak of.
    pub members: Vec<Member>,
    /// For each location, the variable that says how many are there.
    pub counts: Vec<Term>,
    /// For each integer local that all copies start alike, its position among a member's variables,
    /// and the variable that is its sum over all copies.
    pub sums: Vec<(usize, Term)>,
    /// The positions of `tid` among a member's variables.
    pub tids: Vec<usize>,
}

/// A process that stands for any copy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// Its position in the system.
    pub process: usize,
    /// Its locals and its `tid` in the order of the text, and last its counter.
    pub variables: Vec<Term>,
}

impl Specification {
    /// The meaning of the program for whatever numbers of copies its start allows.
    pub fn census(&self) -> Result<Census> {
        ensure(self.model == Model::Sc, Error::OnlySc("any number of threads"))?;
        let crowds = Vec::from_iter((0..self.groups.len()).filter(|at| self.groups[*at].copies != 1));
        ensure(crowds.len() <= limits::CROWDS, Error::Limit("the threads that have copies"))?;
        let mut few = self.clone();
        for &at in &crowds {
            few.groups[at] = Group { copies: MEMBERS, body: self.groups[at].parts().1.clone() };
            for own in few.variables.iter_mut().filter(|v| v.role.owner == Some(at)) {
                if own.role.kind == Kind::Tid {
                    (own.role.kind, own.first) = (Kind::Real, None);
                }
            }
        }
        let program = few.program()?;
        let mut system = sc::translate(&program)?;
        let crowds = crowds.iter().map(|at| self.crowd(*at, &program.threads, &mut system));
        let crowds = crowds.collect::<Result<_>>()?;
        Ok(Census { system, threads: program.threads, crowds })
    }

    /// Adds the counts and the sums of `group` to `system`.
    fn crowd(&self, group: usize, threads: &[Thread], system: &mut System) -> Result<Crowd> {
        let text = &self.groups[group];
        let size = text.parts().0.cloned().map_or_else(|| Term::int(text.copies), Ok)?;
        let own = Vec::from_iter(self.variables.iter().filter(|v| v.role.owner == Some(group)));
        let member = |(process, thread): (usize, &Thread)| {
            let locals = own.iter().map(|v| &thread.locals[&v.variable]);
            let variables = locals.chain([&system.processes[process].counter]).cloned().collect();
            Member { process, variables }
        };
        let members = threads.iter().enumerate().filter(|(_, thread)| thread.group == group);
        let members = Vec::from_iter(members.map(member));
        let mut counts = vec![system.add_from("count", &size)?];
        for _ in &threads[members[0].process].points {
            counts.push(system.add_zero("count")?);
        }
        let (mut sums, mut tids) = (Vec::new(), Vec::new());
        for (position, local) in own.iter().enumerate() {
            let is_alike = |first: &&Term| own.iter().all(|v| !first.mentions(&v.variable));
            match local.first.as_ref().filter(|first| *first.sort() == Sort::Int).filter(is_alike) {
                _ if local.role.kind == Kind::Tid => tids.push(position),
                Some(first) => {
                    let hint = format!("sum_{}", name(&local.variable));
                    sums.push((position, system.add_from(&hint, &Term::of(Op::Mul, [&size, first])?)?));
                }
                None => {}
            }
        }
        let crowd = Crowd { size, members, counts, sums, tids };
        crowd.keep_counts(system).map(|()| crowd)
    }
}

impl Crowd {
    /// Makes each command of each member move one count to another, and keep the sums.
    fn keep_counts(&self, system: &mut System) -> Result<()> {
        let one = Term::int(1)?;
        for Member { process, variables } in &self.members {
            for command in &mut system.processes[*process].commands {
                if command.from != command.to {
                    let (from, to) = (&self.counts[command.from], &self.counts[command.to]);
                    command.updates.insert(from.clone(), Term::of(Op::Sub, [from, &one])?);
                    command.updates.insert(to.clone(), Term::of(Op::Add, [to, &one])?);
                }
                for (position, sum) in &self.sums {
                    if let Some(new) = command.updates.get(&variables[*position]) {
                        let gain = Term::of(Op::Sub, [new, &variables[*position]])?;
                        command.updates.insert(sum.clone(), Term::of(Op::Add, [sum, &gain])?);
                    }
                }
            }
        }
        Ok(())
    }

    /// What is true of the size, and of any distinct copies that `members` stand for.
    pub fn facts(&self, members: &[&Member]) -> Result<Vec<Term>> {
        let (zero, last) = (Term::int(0)?, Term::int(self.counts.len() - 1)?);
        let mut facts = vec![Term::of(Op::Le, [&Term::int(members.len())?, &self.size])?];
        for (index, member) in members.iter().enumerate() {
            let counter = member.counter();
            facts.extend([Term::of(Op::Le, [&zero, counter])?, Term::of(Op::Le, [counter, &last])?]);
            for &position in &self.tids {
                let tid = &member.variables[position];
                facts.extend([Term::of(Op::Le, [&zero, tid])?, Term::of(Op::Lt, [tid, &self.size])?]);
                for earlier in &members[..index] {
                    facts.push(earlier.variables[position].equals(tid)?.negated()?);
                }
            }
        }
        Ok(facts)
    }

    /// That each count includes those of `members` that are there, and that all add up to the size.
    pub fn count_facts(&self, members: &[&Member]) -> Result<Vec<Term>> {
        let (zero, one) = (Term::int(0)?, Term::int(1)?);
        let total = |parts: Vec<Term>| match &parts[..] {
            [] => Ok(zero.clone()),
            [only] => Ok(only.clone()),
            _ => Term::new(Op::Add, parts),
        };
        let mut facts = vec![total(self.counts.clone())?.equals(&self.size)?];
        for (location, count) in self.counts.iter().enumerate() {
            let is_there = |member: &&Member| {
                Term::of(Op::If, [&member.counter().equals(&Term::int(location)?)?, &one, &zero])
            };
            let present = total(members.iter().map(is_there).collect::<Result<_>>()?)?;
            facts.push(Term::of(Op::Le, [&present, count])?);
        }
        Ok(facts)
    }
}

impl Member {
    /// The variable that holds its location.
    pub fn counter(&self) -> &Term {
        &self.variables[self.variables.len() - 1]
    }
}
