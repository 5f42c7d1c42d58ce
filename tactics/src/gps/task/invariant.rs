//! A loop's invariant: what is stated, beside whatever else was at hand and stays so.
//!
//! A turn that makes the next test fail need not restore it. Such a path runs that last turn by
//! itself, and what it uses there joins the kernel's invariant as a further disjunct.

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};

use super::{Changing, Join};
use crate::Fact;
use crate::goal::{Hole, Late, Outcome, Proof, any_of, sides};
use crate::gps::state::Zones;

/// What each turn of a loop must leave for the next.
#[derive(Clone)]
pub(in crate::gps) struct Invariant {
    /// What the user stated, or `auto` guessed.
    pub(in crate::gps) stated: Term,
    /// The variables that the loop assigns, whose stand-ins `stated` may mention.
    pub(in crate::gps) changing: Changing,
    /// The rest of what was at hand on entry.
    pub(in crate::gps) frame: Zones,
    /// The stated part, and as much of the frame as the proof uses.
    pub(in crate::gps) whole: Late,
    /// That, or what one of the last turns starts with.
    pub(in crate::gps) any: Late,
    /// The postcondition of the loop's body.
    pub(in crate::gps) turn: Late,
    /// If the loop assigns to variables, leaving by this starts a last turn.
    pub(in crate::gps) again: Option<Rc<Join>>,
    /// The holes at which the last turns start.
    pub(in crate::gps) last_turns: Rc<RefCell<Vec<Hole>>>,
}

impl Invariant {
    pub(in crate::gps) fn new(stated: Term, changing: Changing, frame: Zones) -> Invariant {
        let (whole, any, turn, again, last_turns) = Default::default();
        Invariant { stated, changing, frame, whole, any, turn, again, last_turns }
    }

    /// The triple of the loop `program`. The invariant grows until the body needs nothing more.
    pub(super) fn build(&self, proof: &Proof<'_>, join: &Join, program: &Term) -> Outcome<Fact> {
        let mut whole = self.changing.closed(&self.stated)?;
        self.settle(join, &whole, &[])?;
        let others: Vec<Term> = self.build_last_turns(proof)?.into_iter().map(|it| it.1).collect();
        let (body, any) = loop {
            proof.spend(10)?;
            let any = self.settle(join, &whole, &others)?;
            let body = proof.including(proof.build(join.inside)?, &whole)?;
            if *sides(&body)?.0 == whole {
                break (body, any);
            }
            whole = sides(&body)?.0.clone();
        };
        let repeat = |body: &Fact| proof.prover.by(GpsRule::Repeat, [program.clone()], [body]);
        if others.is_empty() {
            return Ok(repeat(&body)?);
        }
        let turns = self.build_last_turns(proof)?.into_iter().map(|it| it.0);
        let turns: Vec<Fact> = [body].into_iter().chain(turns).collect();
        let triple = repeat(&proof.prover.by(SeparationRule::OrElim, [any.clone()], &turns)?)?;
        Ok(proof.prover.cut(&proof.introduce(&any, &whole, &[])?, &triple)?)
    }

    /// Makes the kernel's invariant the disjunction of `whole` and `others`, and gives it.
    fn settle(&self, join: &Join, whole: &Term, others: &[Term]) -> Outcome<Term> {
        let any = match others {
            [] => whole.clone(),
            _ => any_of([std::slice::from_ref(whole), others].concat())?,
        };
        self.whole.set(whole.clone());
        self.any.set(any.clone());
        self.turn.set(join.after_a_turn(&any)?);
        if let Some(again) = &self.again {
            again.post.set(any.bind(&again.sequel.result)?);
        }
        Ok(any)
    }

    fn build_last_turns(&self, proof: &Proof<'_>) -> Outcome<Vec<(Fact, Term)>> {
        let Some(again) = &self.again else { return Ok(Vec::new()) };
        self.last_turns.borrow().iter().map(|start| again.build_case(proof, *start)).collect()
    }
}

impl Join {
    /// The postcondition of the body of this loop: `invariant` on 0, and otherwise the loop's own.
    pub(super) fn after_a_turn(&self, invariant: &Term) -> Outcome<Term> {
        let result = &self.sequel.result;
        let (goes_on, done) = (result.equals(&Term::int(0)?)?, self.post.get()?.at(result)?);
        Ok(Term::of(Op::If, [&goes_on, invariant, &done])?.bind(result)?)
    }
}
