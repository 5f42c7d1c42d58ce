//! Finding the protocol of a first store: in the postcondition, or in a theorem that is in use.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use tracing::debug;

use super::first_store::first_store;
use super::{Instruction, Ready};
use crate::goal::{
    Access, Outcome, Proof, Reason, Stuck, Unifier, first_success, sides, substitute, variables,
};
use crate::gps::state::atom::{at_address, atoms_of, is_at, is_own};
use crate::gps::state::{Event, Lesson, State, are_alike};
use crate::normalise;
use crate::quote::quote;

/// An `at` that a first store might give.
struct Candidate {
    at: Term,
    /// The assertion that asks for it, in normal form.
    context: Term,
    unifier: Unifier,
}

impl Instruction<'_> {
    /// Runs a store that is to put a plain cell under a protocol.
    pub(super) fn share(&self, state: &State, address: &Term) -> Outcome<Ready> {
        let (proof, consumer) = (self.solver.proof, &self.solver.consumer);
        let mut candidates = self.in_postcondition(state, address)?;
        let is_ahead = candidates.is_empty() || state.lessons.contains(&Lesson::AllocateAhead);
        if candidates.is_empty() {
            candidates = in_lessons(proof, state, address)?;
        }
        if candidates.is_empty() && state.lessons.contains(&Lesson::PostponeProtocols) {
            let cell =
                at_address(&state.locate(proof, address, Access::Write)?[0].1.term, address)?;
            let triple =
                proof.prover.by(GpsRule::PlainStore, [cell.clone(), self.program.clone()], [])?;
            return Ok((consumer.consume(state.clone(), &cell)?, triple));
        }
        let attempts = candidates.into_iter().map(|mut candidate| {
            debug!("trying to establish `{}`", quote(&candidate.at));
            let mut ghosts = Term::star([])?;
            if is_ahead {
                candidate.agree_with(state)?;
                ghosts = candidate.ghost_state(proof)?;
            } else if !candidate.unifier.is_settled(&candidate.at.args()[1]) {
                state.trail.record([Event::Doubted(Lesson::AllocateAhead)]);
            }
            first_store(
                consumer,
                state.clone(),
                self.program,
                &candidate.at,
                &ghosts,
                candidate.unifier,
            )
        });
        first_success(attempts, || Reason::NoProtocol.into())
    }

    /// If a theorem failed for want of an `at` whose cell is still plain, notes that for the next run.
    pub(super) fn note_protocol(&self, state: &State, stuck: &Stuck) -> Outcome<()> {
        let (Reason::Missing(at), Some((_, precondition))) = (&stuck.reason, &stuck.purpose) else {
            return Ok(());
        };
        let is_waiting =
            |it: &Lesson| matches!(it, Lesson::PostponeProtocols | Lesson::StartPlainly);
        if !is_at(at) || !state.lessons.iter().any(is_waiting) {
            return Ok(());
        }
        let cells = state.locate(self.solver.proof, &at.args()[0], Access::Write)?;
        // The store may have run before the present names for its values were made.
        let oldest = |term: &Term| {
            let integers = variables(term).filter(|variable| *variable.sort() == Sort::Int);
            let values = integers.map(|it| Ok((it.clone(), state.facts.linear(it).term()?)));
            substitute(term, &values.collect::<Result<Vec<_>>>()?)
        };
        let at = at_address(&oldest(at)?, &cells[0].1.term.args()[0])?;
        let lesson = Lesson::Protocol { at, precondition: oldest(precondition)? };
        state.trail.record([Event::Doubted(lesson)]);
        Ok(())
    }

    /// The conjuncts of the thread's postcondition that may be about `address`, the likeliest first.
    fn in_postcondition(&self, state: &State, address: &Term) -> Outcome<Vec<Candidate>> {
        let (proof, mut unifier) = (self.solver.proof, Unifier::default());
        let result = unifier.unknown(proof.prover, "result", Sort::Int)?;
        let (rewrites, mut parts) = (self.solver.consumer.hints.rewrites(&[]), Vec::new());
        let mut waiting = vec![self.post.get()?.at(&result)?];
        while let Some(mut part) = waiting.pop() {
            proof.spend(1)?;
            if let Some(lemma) = normalise::backward(proof.prover, &part, &rewrites)? {
                part = sides(&lemma)?.0.clone();
            }
            for conjunct in part.conjuncts().filter(|it| *it.sort() != Sort::Bool) {
                match conjunct.shape() {
                    (Op::Exists, _) => {
                        waiting.push(unifier.open(proof.prover, &Op::Exists, conjunct)?.1)
                    }
                    (Op::Or | Op::If | Op::Implies, cases) => waiting.extend(cases.iter().cloned()),
                    _ => parts.push(conjunct.clone()),
                }
            }
        }
        let context = Term::star(parts)?;
        let mut found = Vec::new();
        for at in context.conjuncts().filter(|conjunct| is_at(conjunct)) {
            let (mut unifier, named) = (unifier.clone(), &at.args()[0]);
            unifier.solve(&named.equals(address)?)?;
            if proof.are_equal(&state.facts, &unifier.apply(named)?, address)? {
                let values = unifier.unknowns_in(named).into_iter().map(|it| unifier.apply(&it));
                let depth = values.map(|value| Ok(value?.depth())).sum::<Outcome<u32>>()?;
                let (at, context) = (at_address(at, address)?, context.clone());
                found.push((depth, Candidate { at, context, unifier }));
            }
        }
        // A store to `q` may be to `result + 1`, but `q` is a likelier result than `q - 1`.
        found.sort_by_key(|(depth, _)| *depth);
        Ok(found.into_iter().map(|(_, candidate)| candidate).collect())
    }
}

/// The protocol that a theorem asked of `address` in an earlier run: in the state that it asked for,
/// and then in each of its states. There is none if an argument other than a name is left open.
fn in_lessons(proof: &Proof<'_>, state: &State, address: &Term) -> Outcome<Vec<Candidate>> {
    let lesson = state.lessons.iter().find_map(|lesson| match lesson {
        Lesson::Protocol { at, precondition } if are_alike(&at.args()[0], address) => {
            Some((at, precondition))
        }
        _ => None,
    });
    let Some((at, precondition)) = lesson else { return Ok(Vec::new()) };
    let (mut unifier, mut values) = (Unifier::default(), Vec::new());
    for old in variables(&at.beside(precondition)?) {
        let name = old.as_variable().map_or("", |variable| &variable.name);
        let new = match state.names.get(name).filter(|new| new.sort() == old.sort()) {
            Some(new) => new.clone(),
            None => unifier.unknown(proof.prover, name, old.sort().clone())?,
        };
        values.push((old.clone(), new));
    }
    let (at, context) = (substitute(at, &values)?, substitute(precondition, &values)?);
    let protocol = &at.args()[1];
    if unifier.unknowns_in(protocol).iter().any(|it| !matches!(it.sort(), Sort::Ghost | Sort::Life))
    {
        return Ok(Vec::new());
    }
    let mut states = vec![at.args()[2].clone()];
    for family in families(proof, protocol) {
        let params = family.params.iter().map(|it| unifier.unknown(proof.prover, "n", it.clone()));
        states.push(Term::named(family, params.collect::<Result<Vec<_>>>()?)?);
    }
    let context = Term::star(
        atoms_of(proof.prover, &context)?.into_iter().filter(|it| is_own(it) || is_at(it)),
    )?;
    let candidate = |first: &Term| {
        let at = Term::of(GpsOp::At, [address, protocol, first])?;
        Ok(Candidate { at, context: context.clone(), unifier: unifier.clone() })
    };
    states.iter().map(candidate).collect()
}

impl Candidate {
    /// Takes ghost names from the other locations of the context that have their protocols already.
    fn agree_with(&mut self, state: &State) -> Result<()> {
        let known = state.zones.all();
        for wanted in self.context.conjuncts().filter(|it| is_at(it)) {
            let address = self.unifier.apply(&wanted.args()[0])?;
            for (_, held) in known.iter().filter(|(_, held)| is_at(&held.term)) {
                let mut trial = self.unifier.clone();
                if state.facts.distance(&address, &held.term.args()[0]) == Some(0.into())
                    && trial.unify(&wanted.args()[1], &held.term.args()[1])?.is_some()
                {
                    self.unifier = trial;
                }
            }
        }
        Ok(())
    }

    /// What must be allocated now under the protocol's open ghost names, as none can be added later:
    /// what the context owns of each, or else the keys of the protocol's escrows.
    fn ghost_state(&self, proof: &Proof<'_>) -> Result<Term> {
        let protocol = self.unifier.apply(&self.at.args()[1])?;
        let (mark, mut keys) = (proof.prover.fresh("value", Sort::Int)?, Vec::new());
        for family in families(proof, &protocol) {
            let params = family.params.iter().map(|sort| proof.prover.fresh("n", sort.clone()));
            let state = Term::named(family, params.collect::<Result<Vec<_>>>()?)?;
            let carried = proof.theory().interpretation(&protocol, &state, &mark)?;
            for atom in atoms_of(proof.prover, &carried)? {
                if let (Op::Gps(GpsOp::Packed), [escrow]) = atom.shape()
                    && escrow.is_closed()
                {
                    keys.extend(atoms_of(proof.prover, &proof.theory().escrow(escrow)?[0])?);
                }
            }
        }
        keys.retain(|key| key.newest_variable() < mark.newest_variable());
        keys.sort();
        keys.dedup();
        let (context, mut needed) = (self.unifier.apply(&self.context)?, Vec::new());
        for name in self.unifier.unknowns_in(&protocol) {
            let is_needed = |atom: &&Term| {
                let is_plain =
                    |element: &Term| element.is_closed() && self.unifier.is_settled(element);
                is_own(atom) && atom.args()[0] == name && is_plain(&atom.args()[1])
            };
            let owned: Vec<&Term> = context.conjuncts().filter(is_needed).collect();
            needed.extend(if owned.is_empty() {
                keys.iter().filter(is_needed).collect()
            } else {
                owned
            });
        }
        Term::star(needed.into_iter().cloned())
    }
}

/// The families of states of `protocol`, in the order of their declaration.
fn families<'p>(proof: &Proof<'p>, protocol: &Term) -> Vec<&'p Symbol> {
    match protocol.as_symbol().and_then(|symbol| proof.theory().declaration(symbol)) {
        Some(declared) => {
            declared.protocol().iter().flat_map(|it| &it.states).map(|it| &it.symbol).collect()
        }
        None => Vec::new(),
    }
}
