//! The rely-guarantee rule, over any system of guarded commands.

use std::iter::{once, zip};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Process, Specification, Substitution, System, primed, substituted};
use crate::error::ensure;
use crate::inference::Inference;
use crate::{Error, Op, Result, Sort, Term};

/// A proof of a system, short of the pure reasoning. Its formulas may mention the whole state.
#[derive(Clone, Debug)]
pub struct Outline {
    /// What always holds.
    pub invariant: Term,
    /// The part of each process.
    pub processes: Vec<ProcessOutline>,
}

/// The part of an outline that is about one process.
#[derive(Clone, Debug)]
pub struct ProcessOutline {
    /// What each step of another process does, over the state and its [`primed`] copy.
    pub rely: Term,
    /// What each step of its own does, in the same form.
    pub guarantee: Term,
    /// What holds at each of its locations.
    pub assertions: Vec<Term>,
}

/// Which line of the rule a premise comes from. Processes and commands are given by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The outline holds at the start.
    Initial,
    /// A process's command is safe.
    Safe(usize, usize),
    /// A process's command keeps to the outline.
    Step(usize, usize),
    /// A process's assertion at a location is stable under its rely.
    Stable(usize, usize),
    /// A process's guarantee implies the relies of the others.
    Compatible(usize),
    /// The outline gives the postcondition.
    Final,
}

/// A pure implication that the rule needs.
#[derive(Clone, Debug)]
pub struct Premise {
    /// What it is for.
    pub condition: Condition,
    /// The implication.
    pub formula: Term,
}

/// ```text
/// initial ==> I && A₁(0) && … && Aₙ(0)
/// I && Aᵢ(from) ==> safe                                      for each command of each i
/// I && Aᵢ(from) && safe && guard ==> I′ && Aᵢ(to)′ && Gᵢ       with its updates for ′
/// I && I′ && Aᵢ(l) && Rᵢ ==> Aᵢ(l)′                            for each location of each i
/// I && I′ && Gᵢ ==> Rⱼ                                         for each j other than i
/// I && A₁(last) && … && Aₙ(last) ==> Q
/// ─────────────────────────────────────────────────────
///                     P ensures Q
/// ```
///
/// As a hypothesis, `Aᵢ(l)` also says that `i` is at `l`. In the fourth and fifth lines, `x′` is
/// just `x` unless a process that may be taking the step can write `x`.
pub(super) fn rely_guarantee(step: &Inference<'_>) -> Result<Term> {
    let (claim, terms) = step.terms.split_first().ok_or(Error::TermCount)?;
    by_outline(step, &Specification::read(claim)?.system()?, terms).map(|()| claim.clone())
}

/// Checks that `step` has the premises for `system` under the outline in `terms`.
pub(super) fn by_outline(step: &Inference<'_>, system: &System, terms: &[Term]) -> Result<()> {
    ensure_proved(step, &system.premises(&Outline::from_terms(system, terms)?)?)
}

/// Checks that the premises of `step` are those that are `needed`.
pub(super) fn ensure_proved(step: &Inference<'_>, needed: &[Premise]) -> Result<()> {
    let proved = step.all_premises();
    ensure(proved.len() == needed.len(), Error::PremiseCount)?;
    let is_met = zip(proved, needed).all(|(proved, needed)| *proved == needed.formula);
    ensure(is_met, Error::Mismatch("a premise"))?;
    // The premises have to hold of every state, not of those that some assumption picks out.
    let is_general = step.assumptions().all(|assumption| assumption.newest_variable().is_none());
    ensure(is_general, Error::AssumedState)
}

impl Outline {
    /// The invariant, and then each process's rely, guarantee and assertions.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let parts = self.processes.iter();
        once(&self.invariant)
            .chain(parts.flat_map(|p| [&p.rely, &p.guarantee].into_iter().chain(&p.assertions)))
    }

    fn from_terms(system: &System, terms: &[Term]) -> Result<Outline> {
        let mut terms = terms.iter().cloned();
        let mut next = || terms.next().ok_or(Error::TermCount);
        let mut outline = Outline { invariant: next()?, processes: Vec::new() };
        for process in &system.processes {
            let (rely, guarantee) = (next()?, next()?);
            let assertions = (0..=process.last).map(|_| next()).collect::<Result<_>>()?;
            outline.processes.push(ProcessOutline { rely, guarantee, assertions });
        }
        ensure(next().is_err(), Error::TermCount).map(|()| outline)
    }
}

impl System {
    /// The premises of the rule, less each conjunct that is among its own hypotheses.
    pub fn premises(&self, outline: &Outline) -> Result<Vec<Premise>> {
        let primes =
            self.variables.iter().map(|variable| Ok((variable.clone(), primed(variable)?)));
        let mut list =
            Premises { outline, primes: primes.collect::<Result<_>>()?, all: Vec::new() };
        list.check_outline(self)?;
        let (mut start, mut first) = (vec![self.initial.clone()], vec![outline.invariant.clone()]);
        let mut end = first.clone();
        let mut writers: FxHashMap<&Term, FxHashSet<usize>> = FxHashMap::default();
        for (index, (process, own)) in zip(&self.processes, &outline.processes).enumerate() {
            start.push(process.at(0)?);
            first.push(own.assertions[0].clone());
            end.extend([process.at(process.last)?, own.assertions[process.last].clone()]);
            let updated = process.commands.iter().flat_map(|command| command.updates.keys());
            for variable in updated.chain([&process.counter]) {
                writers.entry(variable).or_default().insert(index);
            }
        }
        list.need(Condition::Initial, &start, &first)?;
        for (index, process) in self.processes.iter().enumerate() {
            let (mut mine, mut theirs) = (Substitution::default(), Substitution::default());
            for (&variable, writers) in &writers {
                let change = || (variable.clone(), list.primes[variable].clone());
                mine.extend(writers.contains(&index).then(change));
                theirs.extend(writers.iter().any(|writer| *writer != index).then(change));
            }
            list.steps(index, process)?;
            list.stability(index, process, &theirs)?;
            list.compatibility(index, &mine)?;
        }
        list.need(Condition::Final, &end, std::slice::from_ref(&self.ensures))?;
        Ok(list.all)
    }
}

struct Premises<'a> {
    outline: &'a Outline,
    /// From each variable of the state to its primed copy.
    primes: Substitution,
    all: Vec<Premise>,
}

impl Premises<'_> {
    /// The outline must fit the system, and be pure formulas about its state alone.
    fn check_outline(&self, system: &System) -> Result<()> {
        let Outline { invariant, processes } = self.outline;
        let lengths = processes.iter().map(|own| own.assertions.len());
        ensure(lengths.eq(system.processes.iter().map(|p| p.last + 1)), Error::TermCount)?;
        let states = processes.iter().flat_map(|own| &own.assertions).chain([invariant]);
        let relations = processes.iter().flat_map(|own| [&own.rely, &own.guarantee]);
        let mut allowed: FxHashSet<&Term> = self.primes.keys().collect();
        ensure_over(&Term::and(states.cloned())?, &allowed)?;
        allowed.extend(self.primes.values());
        ensure_over(&Term::and(relations.cloned())?, &allowed)
    }

    fn steps(&mut self, index: usize, process: &Process) -> Result<()> {
        let Outline { invariant, processes } = self.outline;
        let ProcessOutline { guarantee, assertions, .. } = &processes[index];
        for (position, command) in process.commands.iter().enumerate() {
            let mut known = vec![
                invariant.clone(),
                process.at(command.from)?,
                assertions[command.from].clone(),
            ];
            self.need(
                Condition::Safe(index, position),
                &known,
                std::slice::from_ref(&command.safe),
            )?;
            known.extend([command.safe.clone(), command.guard.clone()]);
            let mut change = command.updates.clone();
            change.insert(process.counter.clone(), Term::int(command.to)?);
            let goals = [
                substituted(invariant, &change)?,
                substituted(&assertions[command.to], &change)?,
                self.across(guarantee, &change)?,
            ];
            self.need(Condition::Step(index, position), &known, &goals)?;
        }
        Ok(())
    }

    fn stability(&mut self, index: usize, process: &Process, change: &Substitution) -> Result<()> {
        let own = &self.outline.processes[index];
        let step = self.step_by(&own.rely, change)?;
        for (location, assertion) in own.assertions.iter().enumerate() {
            let after = substituted(assertion, change)?;
            if after != *assertion {
                let known = [step.clone(), process.at(location)?, assertion.clone()];
                self.need(Condition::Stable(index, location), &known, &[after])?;
            }
        }
        Ok(())
    }

    fn compatibility(&mut self, index: usize, change: &Substitution) -> Result<()> {
        let processes = &self.outline.processes;
        let others = processes.iter().enumerate().filter(|(other, _)| *other != index);
        let relies =
            self.across(&Term::and(others.map(|(_, other)| other.rely.clone()))?, change)?;
        let step = self.step_by(&processes[index].guarantee, change)?;
        self.need(Condition::Compatible(index), &[step], &[relies])
    }

    /// `I && I′ && relation`, for a step that makes `change`.
    fn step_by(&self, relation: &Term, change: &Substitution) -> Result<Term> {
        let invariant = &self.outline.invariant;
        Term::and([
            invariant.clone(),
            substituted(invariant, change)?,
            self.across(relation, change)?,
        ])
    }

    /// What `relation` says of a step that makes `change` and leaves the other variables alone.
    fn across(&self, relation: &Term, change: &Substitution) -> Result<Term> {
        if relation.newest_variable().is_none() {
            return Ok(relation.clone());
        }
        let after = self.primes.iter().map(|(old, new)| (new, change.get(old).unwrap_or(old)));
        substituted(relation, &after.map(|(new, value)| (new.clone(), value.clone())).collect())
    }

    fn need(&mut self, condition: Condition, known: &[Term], goals: &[Term]) -> Result<()> {
        Premise::of(condition, known, goals).map(|premise| self.all.extend(premise))
    }
}

impl Premise {
    /// That `known` implies those of `goals` that are not among it, if there are any.
    pub(super) fn of(condition: Condition, known: &[Term], goals: &[Term]) -> Result<Option<Self>> {
        let mut seen = FxHashSet::default();
        let (known, goals) = (new_conjuncts(known, &mut seen), new_conjuncts(goals, &mut seen));
        if goals.iter().all(|goal| *goal.op() == Op::Bool(true)) {
            return Ok(None);
        }
        Ok(Some(Premise { condition, formula: Term::and(known)?.implies(&Term::and(goals)?)? }))
    }
}

/// The conjuncts of `formulas` that have not been `seen`, in order.
fn new_conjuncts<'t>(formulas: &'t [Term], seen: &mut FxHashSet<&'t Term>) -> Vec<Term> {
    let (mut waiting, mut found): (Vec<&Term>, _) = (formulas.iter().rev().collect(), Vec::new());
    while let Some(formula) = waiting.pop() {
        match formula.shape() {
            _ if !seen.insert(formula) => {}
            (Op::And, parts) => waiting.extend(parts.iter().rev()),
            _ => found.push(formula.clone()),
        }
    }
    found
}

pub(super) fn ensure_over(formula: &Term, allowed: &FxHashSet<&Term>) -> Result<()> {
    ensure(*formula.sort() == Sort::Bool, Error::Shape("an outline of pure formulas"))?;
    let strangers = formula.subterms(|_| true).filter(|term| !allowed.contains(term));
    match strangers.filter_map(Term::as_variable).next() {
        Some(variable) => Err(Error::OutsideState(variable.name.to_string())),
        None => Ok(()),
    }
}
