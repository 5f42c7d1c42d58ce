//! Any number of copies of a thread, as a few of them and a count of all.
//!
//! A group with more than one copy, or with an open number, is a *crowd*. A formula speaks of a few
//! *members* that stand for any distinct copies, and of how many copies are at each location.

use super::instruction::name;
use super::{
    Group, Kind, Model, Specification, Statement, Substitution, System, Thread, sc, substituted,
};
use crate::error::ensure;
use crate::{Error, Op, Result, Sort, Term, limits};

/// How many members stand for each crowd.
pub const MEMBERS: u32 = 4;

/// How many of a crowd's tests get tallies.
const TESTS: usize = 4;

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
    /// For the first tests that a copy makes of its own variables alone, one for each location.
    pub tallies: Vec<Tally>,
}

/// How many copies are at one location and would pass one test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tally {
    /// The variable that says so.
    pub variable: Term,
    /// The location.
    pub location: usize,
    /// The test, as the first member makes it.
    pub test: Term,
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
        let crowds =
            Vec::from_iter((0..self.groups.len()).filter(|at| self.groups[*at].copies != 1));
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
        let (mut sums, mut tids, mut firsts) = (Vec::new(), Vec::new(), Substitution::default());
        for (position, local) in own.iter().enumerate() {
            let is_alike = |first: &&Term| own.iter().all(|v| !first.mentions(&v.variable));
            match local.first.as_ref().filter(|first| *first.sort() == Sort::Int).filter(is_alike) {
                _ if local.role.kind == Kind::Tid => tids.push(position),
                Some(first) => {
                    let hint = format!("sum_{}", name(&local.variable));
                    let sum = system.add_from(&hint, &Term::of(Op::Mul, [&size, first])?)?;
                    sums.push((position, sum));
                    firsts.insert(members[0].variables[position].clone(), first.clone());
                }
                None => {}
            }
        }
        let mut crowd = Crowd { size, members, counts, sums, tids, tallies: Vec::new() };
        crowd.add_tallies(&threads[crowd.members[0].process], &firsts, system)?;
        crowd.keep_counts(system).map(|()| crowd)
    }
}

impl Crowd {
    /// Location 0 gets no tally unless `firsts` settles the test there.
    fn add_tallies(
        &mut self,
        text: &Thread,
        firsts: &Substitution,
        system: &mut System,
    ) -> Result<()> {
        let (own, state) = (&self.members[0].variables, system.variables.clone());
        let is_test =
            |it: &&Term| matches!(Statement::of(it), Some(Statement::If | Statement::While));
        let is_local = |it: &Term| own.iter().any(|variable| it.mentions(variable));
        let statements = text.points.iter().map(|point| &point.statement);
        let mut tests = Vec::new();
        for test in statements.filter(is_test).map(|statement| &statement.args()[0]) {
            let is_own = || state.iter().all(|it| own.contains(it) || !test.mentions(it));
            if tests.len() < TESTS && is_local(test) && !tests.contains(&test) && is_own() {
                tests.push(test);
            }
        }
        for test in tests {
            let first =
                Term::of(Op::If, [&substituted(test, firsts)?, &self.size, &Term::int(0)?])?;
            for location in usize::from(is_local(&first))..self.counts.len() {
                let first = if location == 0 { first.clone() } else { Term::int(0)? };
                let variable = system.add_from("tally", &first)?;
                self.tallies.push(Tally { variable, location, test: test.clone() });
            }
        }
        Ok(())
    }

    /// The test of `tally`, as `member` makes it.
    pub fn test(&self, tally: &Tally, member: &Member) -> Result<Term> {
        let pairs = self.members[0].variables.iter().cloned().zip(member.variables.clone());
        substituted(&tally.test, &pairs.collect())
    }

    /// Makes each command of each member move one count to another, and keep the sums and the tallies.
    fn keep_counts(&self, system: &mut System) -> Result<()> {
        let one = Term::int(1)?;
        for member @ Member { process, variables } in &self.members {
            for command in &mut system.processes[*process].commands {
                let ends = [command.from, command.to];
                for tally in self.tallies.iter().filter(|tally| ends.contains(&tally.location)) {
                    let (test, mut new) = (self.test(tally, member)?, tally.variable.clone());
                    let changes =
                        [(Op::Sub, test.clone()), (Op::Add, substituted(&test, &command.updates)?)];
                    for (end, (op, test)) in ends.into_iter().zip(changes) {
                        if end == tally.location {
                            new = Term::of(op, [&new, &number([test])?])?;
                        }
                    }
                    command.updates.insert(tally.variable.clone(), new);
                }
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
            facts
                .extend([Term::of(Op::Le, [&zero, counter])?, Term::of(Op::Le, [counter, &last])?]);
            for &position in &self.tids {
                let tid = &member.variables[position];
                facts.extend([
                    Term::of(Op::Le, [&zero, tid])?,
                    Term::of(Op::Lt, [tid, &self.size])?,
                ]);
                for earlier in &members[..index] {
                    facts.push(earlier.variables[position].equals(tid)?.negated()?);
                }
            }
        }
        Ok(facts)
    }

    /// That each count includes those of `members` that are there, and that all add up to the size.
    pub fn count_facts(&self, members: &[&Member]) -> Result<Vec<Term>> {
        let mut facts = vec![total(self.counts.clone())?.equals(&self.size)?];
        for (location, count) in self.counts.iter().enumerate() {
            let there = members.iter().map(|member| member.at(location));
            facts.push(Term::of(Op::Le, [&number(there.collect::<Result<Vec<_>>>()?)?, count])?);
        }
        Ok(facts)
    }

    /// That `tally` includes those of `members` that it should, and the rest of its count the others.
    pub fn tally_facts(&self, tally: &Tally, members: &[&Member]) -> Result<[Term; 2]> {
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for member in members {
            let (there, test) = (member.at(tally.location)?, self.test(tally, member)?);
            failing.push(Term::and([there.clone(), test.negated()?])?);
            passing.push(Term::and([there, test])?);
        }
        let rest = Term::of(Op::Sub, [&self.counts[tally.location], &tally.variable])?;
        let at_most = |formulas, bound| Term::of(Op::Le, [&number(formulas)?, bound]);
        Ok([at_most(passing, &tally.variable)?, at_most(failing, &rest)?])
    }
}

/// How many of `formulas` hold.
fn number(formulas: impl IntoIterator<Item = Term>) -> Result<Term> {
    let digit = |formula| Term::of(Op::If, [&formula, &Term::int(1)?, &Term::int(0)?]);
    total(formulas.into_iter().map(digit).collect::<Result<_>>()?)
}

fn total(parts: Vec<Term>) -> Result<Term> {
    match &parts[..] {
        [] => Term::int(0),
        [only] => Ok(only.clone()),
        _ => Term::new(Op::Add, parts),
    }
}

impl Member {
    /// The variable that holds its location.
    pub fn counter(&self) -> &Term {
        &self.variables[self.variables.len() - 1]
    }

    fn at(&self, location: usize) -> Result<Term> {
        self.counter().equals(&Term::int(location)?)
    }
}
