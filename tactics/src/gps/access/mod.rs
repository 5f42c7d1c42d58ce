//! The triple of one action: a plain or atomic access, an allocation, a check or a specified call.
//!
//! Each kind of action is one kernel rule. The work is to find the rule's terms and premises, and to
//! put its precondition in hand. The atomic rules share `site`, those that write share `write` and
//! `stake`, and the two for updates, in `update` and `sequence`, share `transition`.

mod first_store;
mod load;
mod protocol;
mod sequence;
mod shared;
mod site;
mod stake;
mod store;
mod transition;
mod update;
mod write;

use palisade_kernel::gps::{self, GpsRule};
use palisade_kernel::{Error, Op, Term};
use tracing::debug;

pub(super) use self::first_store::first_store;
pub(super) use self::site::by_latest_state;
use super::lemma::Application;
use super::operation::Operation;
use super::remedy::Solver;
use super::state::atom::at_address;
use super::state::{Event, Lesson, State, Zone};
use crate::Fact;
use crate::goal::{Access, Late, Lemma, Outcome, Stuck, Unifier, first_success, sides};

/// A state with an action's precondition in hand, and the action's triple.
pub(super) type Ready = (State, Fact);

/// Reads the state that the user chose for a write, given its protocol.
pub(super) type Chooser<'a> =
    &'a dyn Fn(&Term, &dyn Fn(&str) -> Option<Term>) -> Outcome<(Term, Unifier)>;

/// Runs the user's tactics between an update's read and its write.
pub(super) type Interlude<'a> = &'a dyn Fn(State) -> Outcome<Vec<State>>;

/// Reads the states that the user suggests for a write, given its protocol.
pub(super) type Suggester<'a> =
    &'a dyn Fn(&Term, &dyn Fn(&str) -> Option<Term>) -> Vec<(Term, Unifier)>;

/// The variables in scope at a statement.
pub(super) trait Locals {
    /// The term that a script means by `name` in `state`.
    fn lookup(&self, state: &State, name: &str) -> Option<Term>;
}

/// What the user has said about writes.
#[derive(Clone, Copy, Default)]
pub(super) struct Guide<'a> {
    pub(super) chosen_state: Option<Chooser<'a>>,
    pub(super) suggested_states: Option<Suggester<'a>>,
    pub(super) interlude: Option<Interlude<'a>>,
}

impl Guide<'_> {
    fn is_present(&self) -> bool {
        self.chosen_state.is_some() || self.suggested_states.is_some() || self.interlude.is_some()
    }
}

/// An action that is about to run, and what guides the choices in its proof.
#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    pub(super) solver: Solver<'a>,
    pub(super) program: &'a Term,
    /// A fresh variable for the value that it gives.
    pub(super) result: &'a Term,
    /// The postcondition of the whole thread.
    pub(super) post: &'a Late,
    /// The program's variables.
    pub(super) locals: &'a dyn Locals,
    pub(super) guide: Guide<'a>,
}

impl Instruction<'_> {
    /// Finds the action's triple, and puts its precondition in hand.
    pub(super) fn prepare(&self, state: State) -> Outcome<Ready> {
        let (proof, program) = (self.solver.proof, self.program);
        let cell = |address: &Term, access: Access| -> Outcome<Term> {
            Ok(at_address(&state.locate(proof, address, access)?[0].1.term, address)?)
        };
        match Operation::of(program)? {
            Operation::Return(value) => {
                let post = self.result.equals(value)?.bind(self.result)?;
                self.by_axiom(&state, GpsRule::Return, [value.clone(), post])
            }
            Operation::Alloc { size } => {
                let is_positive = Term::of(Op::Lt, [&Term::int(0)?, size])?;
                let rule = if state.devices.blocks { GpsRule::AllocBlock } else { GpsRule::Alloc };
                self.by_check(state, rule, size, &is_positive, "a positive size,")
            }
            Operation::Free { address } => {
                self.by_axiom(&state, GpsRule::Free, [shared::block(proof, &state, address)?])
            }
            Operation::Any => self.by_axiom(&state, GpsRule::Choose, []),
            Operation::Remainder { divisor } => {
                let purpose = "a divisor that is not 0,";
                self.by_check(state, GpsRule::Checked, program, &gps::truth(divisor)?, purpose)
            }
            Operation::Assert { value } => self.by_check(
                state,
                GpsRule::Checked,
                program,
                &gps::truth(value)?,
                "the assertion",
            ),
            Operation::AcquireFence if state.zones[Zone::Arriving].is_empty() => {
                self.by_axiom(&state, GpsRule::AcquireFence, [state.awaited()?])
            }
            Operation::AcquireFence => self.by_axiom(&state, GpsRule::Arrive, [state.arrivals()?]),
            // What a release fence shares is known only from the rest of the proof: see `execute`.
            Operation::ReleaseFence | Operation::FullFence(_) | Operation::WeakCas => {
                Err(Error::Shape("an action with a triple of its own").into())
            }
            Operation::PlainLoad { address } => match cell(address, Access::Read) {
                Ok(cell) => self.by_axiom(&state, GpsRule::PlainLoad, [cell]),
                Err(stuck) => shared::load(self, &state, address, shared::Reach::Far)?.ok_or(stuck),
            },
            Operation::PlainStore { address, value } => {
                let terms = [cell(address, Access::Write)?, value.clone()];
                if state.lessons.contains(&Lesson::StartPlainly)
                    && let Some(ready) = proof.attempt(self.share(&state, address))?
                {
                    return Ok(ready);
                }
                state.trail.record([Event::StoredPlainly]);
                self.by_axiom(&state, GpsRule::PlainStore, terms)
            }
            Operation::Load { address, order } => {
                match shared::load(self, &state, address, shared::Reach::Near)? {
                    Some(ready) => Ok(ready),
                    None => load::load(self, state, address, order),
                }
            }
            Operation::Store { address, .. } if state.owns_cell(proof, address)? => {
                self.share(&state, address)
            }
            Operation::Store { address, value, order } => {
                store::store(self, state, address, value, order)
            }
            Operation::Update { address, order, modify } => {
                update::update(self, state, address, order, modify)
            }
            Operation::Call(_) => {
                let specifications = self.solver.consumer.hints.specifications(program);
                let attempts = specifications.iter().map(|it| self.by_theorem(state.clone(), it));
                first_success(attempts, || Stuck::misuse("no theorem is about this call"))
            }
        }
    }

    /// Uses `theorem`, a triple about this program.
    pub(super) fn by_theorem(&self, state: State, theorem: &Lemma) -> Outcome<Ready> {
        debug!("trying the theorem `{}`", theorem.name);
        let application = Application::new(self.solver.consumer, theorem)?;
        let call = |state| application.to_program(state, self.program, &self.post.get()?);
        state.sparing(self.solver.proof, call).or_else(|stuck| {
            self.solver.proof.attempt(self.note_protocol(&state, &stuck))?;
            Err(stuck)
        })
    }

    /// Uses a rule that has no premises.
    fn by_axiom(
        &self,
        state: &State,
        rule: GpsRule,
        terms: impl Into<Vec<Term>>,
    ) -> Outcome<Ready> {
        let triple = self.solver.proof.prover.by(rule, terms, [])?;
        Ok((self.solver.consumer.consume(state.clone(), sides(&triple)?.0)?, triple))
    }

    /// Uses a rule that needs no resource, and whose one premise is the formula `condition`.
    fn by_check(
        &self,
        state: State,
        rule: GpsRule,
        term: &Term,
        condition: &Term,
        purpose: &str,
    ) -> Outcome<Ready> {
        let proof = self.solver.proof;
        let fact = proof
            .prove(&state.facts, condition)
            .map_err(|stuck| stuck.needed_for(purpose, condition))?;
        Ok((state, proof.prover.by(rule, [term.clone()], [&fact])?))
    }
}
