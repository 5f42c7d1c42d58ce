//! The rule for any number of threads: an invariant about any few of them (Ashcroft), with counts.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::zip;

use super::crowd::{Census, MEMBERS, Member};
use super::rely_guarantee::{ensure_over, ensure_proved};
use super::{Condition, Premise, Specification, Substitution, substituted};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Term, limits};

/// Some members, by their processes. They stand for distinct threads.
pub type View = BTreeSet<usize>;

/// ```text
/// initial && facts(V) ==> L                              for each lemma L, with members V
/// K(V + i) && i at from && safe && guard ==> L′          for each L, and each command of each i
/// K(i) && i at from ==> safe                             for each command of each i
/// K(V) && all have ended ==> Q                           for each V with at most one of each crowd
/// ─────────────────────────────────────────────
///                  P ensures Q
/// ```
///
/// A lemma says that it holds whichever distinct copies its members stand for. `K(V)` is the facts
/// about `V`, and each lemma for each way to choose its members from `V`. The thread `i` that moves
/// is a lone one, a member of `V`, or one more of any crowd. In the last line, a crowd with no
/// member in `V` is empty.
pub(super) fn symmetry(step: &Inference<'_>) -> Result<Term> {
    let (claim, lemmas) = step.terms.split_first().ok_or(Error::TermCount)?;
    let census = Specification::read(claim)?.census()?;
    ensure_proved(step, &census.invariant(lemmas)?.premises()?).map(|()| claim.clone())
}

/// Lemmas about a census.
#[derive(Clone, Debug)]
pub struct Invariant<'a> {
    census: &'a Census,
    /// By the members that they mention.
    lemmas: BTreeMap<View, Vec<Term>>,
    /// The variables that they mention. Facts about other counts and tallies would be of no use.
    mentioned: BTreeSet<Term>,
}

impl Census {
    /// The invariant that has `lemmas`: pure formulas about the state, with room for one more member.
    pub fn invariant(&self, lemmas: &[Term]) -> Result<Invariant<'_>> {
        let (all, mut sorted) = (Term::and(lemmas.to_vec())?, BTreeMap::<_, Vec<_>>::new());
        ensure_over(&all, &self.system.variables.iter().collect())?;
        for lemma in lemmas {
            let view = self.view_of(lemma);
            ensure(view.len() < MEMBERS as usize, Error::Limit("the threads in one lemma"))?;
            sorted.entry(view).or_default().push(lemma.clone());
        }
        let commands: usize = self.system.processes.iter().map(|it| it.commands.len()).sum();
        let cases = (sorted.len() * commands) as u64;
        ensure(cases <= limits::PROGRAM_SIZE, Error::Limit("the cases of a proof"))?;
        let mentioned = all.subterms(|_| true).filter(|it| it.as_variable().is_some()).cloned();
        Ok(Invariant { census: self, lemmas: sorted, mentioned: mentioned.collect() })
    }

    /// The members that `formula` mentions.
    pub fn view_of(&self, formula: &Term) -> View {
        let parts = BTreeSet::from_iter(formula.subterms(|_| true));
        let members = self.crowds.iter().flat_map(|crowd| &crowd.members);
        let mentioned = members.filter(|it| it.variables.iter().any(|own| parts.contains(own)));
        mentioned.map(|member| member.process).collect()
    }

    /// The threads that can move beside `view`, each with the view that has it too.
    pub fn actors(&self, view: &View) -> Vec<(usize, View)> {
        let members = || self.crowds.iter().map(|it| it.members.iter().map(|it| it.process));
        let is_lone = |process: &usize| !members().flatten().any(|member| member == *process);
        let present = (0..self.threads.len()).filter(is_lone).chain(view.iter().copied());
        let more = members().filter_map(|mut all| all.find(|member| !view.contains(member)));
        let joined = more.map(|member| (member, view | &View::from([member])));
        present.map(|process| (process, view.clone())).chain(joined).collect()
    }

    /// Each way to put distinct members of `to` for those of `from`, each from its own crowd.
    fn renamings(&self, from: &View, to: &View) -> Vec<Substitution> {
        let mut ways = vec![(View::new(), Substitution::default())];
        for crowd in &self.crowds {
            for old in within(&crowd.members, from) {
                let mut longer = Vec::new();
                for (used, way) in &ways {
                    for new in within(&crowd.members, &(to - used)) {
                        let mut way = way.clone();
                        way.extend(zip(old.variables.clone(), new.variables.clone()));
                        longer.push((used | &View::from([new.process]), way));
                    }
                }
                ways = longer;
            }
        }
        ways.into_iter().map(|(_, way)| way).collect()
    }
}

impl Invariant<'_> {
    /// The premises of the rule, less each conjunct that is among its own hypotheses.
    pub fn premises(&self) -> Result<Vec<Premise>> {
        let (system, mut all) = (&self.census.system, Vec::new());
        let starts = system.processes.iter().map(|it| it.at(0)).collect::<Result<Vec<_>>>()?;
        for (view, lemmas) in &self.lemmas {
            let start = [vec![system.initial.clone()], starts.clone(), self.facts(view)?].concat();
            all.extend(Premise::of(Condition::Initial, &start, lemmas)?);
            for (actor, view) in self.census.actors(view) {
                let (process, known) = (&system.processes[actor], self.known(&view)?);
                for (position, command) in process.commands.iter().enumerate() {
                    let mut change = command.updates.clone();
                    change.insert(process.counter.clone(), Term::int(command.to)?);
                    let (at, safe) = (process.at(command.from)?, command.safe.clone());
                    let known = [known.clone(), at, safe, command.guard.clone()];
                    let after = substituted(&Term::and(lemmas.clone())?, &change)?;
                    all.extend(Premise::of(Condition::Step(actor, position), &known, &[after])?);
                }
            }
        }
        for (actor, view) in self.census.actors(&View::new()) {
            let (process, known) = (&system.processes[actor], self.known(&view)?);
            for (position, command) in process.commands.iter().enumerate() {
                let known = [known.clone(), process.at(command.from)?];
                let safe = std::slice::from_ref(&command.safe);
                all.extend(Premise::of(Condition::Safe(actor, position), &known, safe)?);
            }
        }
        for inhabited in 0..1 << self.census.crowds.len() {
            let ensures = std::slice::from_ref(&system.ensures);
            all.extend(Premise::of(Condition::Final, &self.ending(inhabited)?, ensures)?);
        }
        Ok(all)
    }

    /// What holds in any state that meets the invariant, of any threads that `view` stands for.
    pub fn known(&self, view: &View) -> Result<Term> {
        let mut known = self.facts(view)?;
        for (members, lemmas) in &self.lemmas {
            for renaming in self.census.renamings(members, view) {
                known.push(substituted(&Term::and(lemmas.clone())?, &renaming)?);
            }
        }
        Term::and(known)
    }

    fn facts(&self, view: &View) -> Result<Vec<Term>> {
        let mut facts = Vec::new();
        for crowd in &self.census.crowds {
            let members = within(&crowd.members, view);
            facts.extend(crowd.facts(&members)?);
            let tallies = crowd.tallies.iter().filter(|it| self.mentioned.contains(&it.variable));
            let mut is_counted = crowd.counts.iter().any(|count| self.mentioned.contains(count));
            for tally in tallies {
                is_counted = true;
                facts.extend(crowd.tally_facts(tally, &members)?);
            }
            if is_counted {
                facts.extend(crowd.count_facts(&members)?);
            }
        }
        Ok(facts)
    }

    /// What holds once all have ended, if just the crowds with a bit in `inhabited` have any copies.
    ///
    /// A lemma `pc == last ==> local == value` then gives the sum of the local, if the value is the
    /// same for every copy.
    fn ending(&self, inhabited: usize) -> Result<Vec<Term>> {
        let Census { system, crowds, .. } = self.census;
        let ended = system.processes.iter().map(|process| process.at(process.last));
        let (mut known, mut view) = (ended.collect::<Result<Vec<_>>>()?, View::new());
        for (index, crowd) in crowds.iter().enumerate() {
            let Member { process, variables } = &crowd.members[0];
            known.push(crowd.counts[system.processes[*process].last].equals(&crowd.size)?);
            match inhabited >> index & 1 {
                0 => known.push(crowd.size.equals(&Term::int(0)?)?),
                _ => drop(view.insert(*process)),
            }
            for lemma in self.lemmas.get(&View::from([*process])).into_iter().flatten() {
                if let (Op::Implies, [premise, conclusion]) = lemma.shape()
                    && let (Op::Eq, [local, value]) = conclusion.shape()
                    && let Some((_, sum)) = crowd.sums.iter().find(|it| variables[it.0] == *local)
                    && *premise == known[*process]
                    && self.census.view_of(value).is_empty()
                {
                    known.push(sum.equals(&Term::of(Op::Mul, [&crowd.size, value])?)?);
                }
            }
        }
        known.push(self.known(&view)?);
        Ok(known)
    }
}

/// Those of `members` that are in `view`.
fn within<'m>(members: &'m [Member], view: &View) -> Vec<&'m Member> {
    members.iter().filter(|member| view.contains(&member.process)).collect()
}
