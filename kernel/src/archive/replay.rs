//! Checking an archive, step by step.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::migration::{LawSearch, Migration};
use super::{Archive, Entry, Failure, Fault, Mentions};
use crate::error::ensure;
use crate::{Declaration, Error, Name, Step, Symbol, Term, Theorem, Theory, limits, meter};

/// How many assumptions the steps that are still needed may have together. Each has its own list,
/// so a short archive could otherwise take memory that is quadratic in its length.
const LIVE_ASSUMPTIONS: usize = 50_000_000;

/// What an archive proves.
///
/// Each theorem has no assumptions and no free variables, and all that it depends on is declared.
#[derive(Debug)]
pub struct Replayed {
    theory: Rc<Theory>,
    /// Each name, and the step that gave it.
    names: Vec<(usize, Name)>,
    theorems: FxHashMap<Name, Theorem>,
}

impl Replayed {
    /// The theory that the archive declares.
    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// The named theorems, in the order of the archive.
    pub fn theorems(&self) -> impl Iterator<Item = (&Name, &Theorem)> {
        self.names.iter().filter_map(|(_, name)| self.theorems.get_key_value(name))
    }

    /// The theorem called `name`.
    pub fn theorem(&self, name: &str) -> Option<&Theorem> {
        self.theorems.get(name)
    }

    fn name(&mut self, position: usize, name: &Name, theorem: Theorem) -> Result<(), Fault> {
        if !theorem.sequent().assumptions.is_empty() {
            return Err(Fault::Assumption(name.clone()));
        }
        if theorem.sequent().conclusion.newest_variable().is_some() {
            return Err(Fault::FreeVariable(name.clone()));
        }
        self.names.push((position, name.clone()));
        match self.theorems.insert(name.clone(), theorem) {
            Some(_) => Err(Fault::NamedTwice(name.clone())),
            None => Ok(()),
        }
    }

    /// Declarations may mention later ones, so this waits until all have been made.
    fn ensure_declared(&self, states: &FxHashSet<Symbol>) -> Result<(), Failure> {
        let mut mentions = Mentions::default();
        for ((position, _), (_, theorem)) in self.names.iter().zip(self.theorems()) {
            mentions.of_term(&theorem.sequent().conclusion);
            while let Some(symbol) = mentions.next_symbol() {
                match self.theory.declaration(&symbol) {
                    Some(declaration) => mentions.of_declaration(declaration),
                    None => {
                        ensure(states.contains(&symbol), Error::Undeclared(symbol.name.to_string()))
                            .map_err(|error| Failure::Step(*position, error.into()))?
                    }
                }
            }
        }
        Ok(())
    }
}

/// A replay that is under way.
struct Replay<'s> {
    terms: Vec<Term>,
    /// What each step so far proved, until its last use.
    proved: Vec<Option<Theorem>>,
    /// How many assumptions those have.
    assumptions: usize,
    /// The states of the declared protocols.
    states: FxHashSet<Symbol>,
    result: Replayed,
    /// For an archive of version 1.
    migration: Option<Migration<'s>>,
    /// The count of work at which to give up. A short archive can repeat steps on vast terms.
    last: u64,
}

impl Archive {
    /// Has the kernel build every term and take every step.
    ///
    /// An archive of version 1 that uses the core of a PCM needs [`Archive::replay_with`].
    pub fn replay(&self) -> Result<Replayed, Failure> {
        self.replay_with(&|_, _, _| None)
    }

    /// As [`Archive::replay`], but has `search` prove the law that version 1 lacks.
    pub fn replay_with(&self, search: LawSearch<'_>) -> Result<Replayed, Failure> {
        let (terms, proved, assumptions, states, names, theorems) = Default::default();
        let result = Replayed { theory: Rc::new(Theory::new(self.logic)), names, theorems };
        let last = meter::work() + limits::REPLAY_WORK + limits::WORK_PER_BYTE * self.bytes;
        let migration = (self.version == 1).then(|| Migration::new(search));
        let mut replay = Replay { terms, proved, assumptions, states, result, migration, last };
        for (position, (op, args)) in self.terms.iter().enumerate() {
            let term = replay.terms(args).and_then(|args| Ok(Term::new(op.clone(), args)?));
            replay.terms.push(term.map_err(|fault| Failure::Term(position, fault))?);
        }
        let last_uses = self.last_uses();
        for (position, entry) in self.steps.iter().enumerate() {
            let proved = replay.take(entry).map_err(|fault| Failure::Step(position, fault))?;
            replay.proved.push(proved);
            for used in entry.premises().iter().chain([&position]) {
                if last_uses.get(*used) == Some(&position) {
                    replay.forget(*used);
                }
            }
        }
        replay.result.ensure_declared(&replay.states)?;
        Ok(replay.result)
    }

    /// For each step, the last one that uses it, or else itself.
    fn last_uses(&self) -> Vec<usize> {
        let mut last_uses: Vec<usize> = (0..self.steps.len()).collect();
        for (position, entry) in self.steps.iter().enumerate() {
            for premise in entry.premises() {
                if let Some(last) = last_uses.get_mut(*premise) {
                    *last = position;
                }
            }
        }
        last_uses
    }
}

impl Replay<'_> {
    fn take(&mut self, entry: &Entry) -> Result<Option<Theorem>, Fault> {
        let premise =
            |at: &usize| self.proved.get(*at).and_then(Option::as_ref).ok_or(Fault::NoPremise(*at));
        let mut premises = entry.premises().iter().map(premise).collect::<Result<Vec<_>, _>>()?;
        match entry {
            Entry::By(rule, terms, _) => {
                let step = Step::new(rule.clone(), self.terms(terms)?);
                if let Some(migration) = &mut self.migration {
                    // The search has a limit of its own.
                    let before = meter::work();
                    premises.extend(migration.missing_premise(&self.result.theory, &step));
                    self.last += meter::work() - before;
                }
                let theorem = self.result.theory.apply(&step, &premises)?;
                self.assumptions += theorem.sequent().assumptions.len();
                let limit = Error::Limit("the number of assumptions");
                ensure(self.assumptions <= LIVE_ASSUMPTIONS, limit)?;
                return Ok(Some(theorem));
            }
            Entry::Declare(declaration, _) => {
                let declaration = declaration.map(|position| self.term(*position))?;
                if let Some(protocol) = declaration.protocol() {
                    self.states.extend(protocol.states.iter().map(|state| state.symbol.clone()));
                }
                if let (Some(migration), Declaration::Pcm(pcm)) =
                    (&mut self.migration, &declaration)
                {
                    migration.note_laws(pcm, &premises);
                }
                let theory = Rc::get_mut(&mut self.result.theory).ok_or(Error::ForeignTheorem)?;
                theory.declare(declaration, &premises)?;
            }
            Entry::Theorem(name, proof) => {
                self.result.name(self.proved.len(), name, premise(proof)?.clone())?;
            }
        }
        Ok(None)
    }

    fn forget(&mut self, position: usize) {
        if let Some(theorem) = self.proved.get_mut(position).and_then(Option::take) {
            self.assumptions -= theorem.sequent().assumptions.len();
        }
    }

    fn term(&self, position: usize) -> Result<Term, Fault> {
        meter::ensure_within(self.last)?;
        self.terms.get(position).cloned().ok_or(Fault::NoTerm(position))
    }

    fn terms(&self, positions: &[usize]) -> Result<Vec<Term>, Fault> {
        meter::ensure_within(self.last)?;
        positions.iter().map(|position| self.term(*position)).collect()
    }
}
