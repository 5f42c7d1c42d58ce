//! Where the paths through a block meet what follows it.
//!
//! Each path simply goes on into the rest of the program with its own state. The block's
//! postcondition is worked out when the proof is built: for each path, just what its rest used.

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::gps::GpsRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Result, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Invariant, Piece, Position, Sequel, Setting, Task};
use crate::Fact;
use crate::goal::{
    Facts, Hole, Late, Outcome, Proof, Stuck, any_of, sides, substitute, variables_since,
};
use crate::gps::state::State;

/// A block, a branch, an inlined call or a loop that has been entered.
pub(in crate::gps) struct Join {
    pub(in crate::gps) sequel: Sequel,
    /// The facts on entry.
    pub(in crate::gps) facts: Facts,
    /// The hole for the block's own triple.
    pub(super) inside: Hole,
    /// The block's postcondition.
    pub(super) post: Late,
    pub(in crate::gps) invariant: Option<Invariant>,
    /// Every exit so far, with the hole for what follows it. Backtracking may have abandoned some.
    exits: RefCell<Vec<(Hole, Hole)>>,
    /// The disjunct of the postcondition for each hole that follows an exit.
    cases: RefCell<FxHashMap<Hole, Case>>,
}

/// One disjunct of a block's postcondition: `exists witnesses. formulas ** …`.
#[derive(Clone)]
struct Case {
    disjunct: Term,
    witnesses: Vec<Term>,
    formulas: Vec<Term>,
}

/// A path at the end of a block.
pub(in crate::gps) struct Exit {
    pub(in crate::gps) state: State,
    /// What the variables that the rest of the program sees stand for on this path, the block's
    /// value first.
    pub(in crate::gps) values: Vec<(Term, Term)>,
}

impl Join {
    /// Goes into `block`, which `sequel` follows.
    pub(in crate::gps) fn enter_block(
        proof: &Proof<'_>,
        state: State,
        block: Piece,
        outside: &Setting,
        sequel: Sequel,
    ) -> Task {
        let join = Join::new(proof, &state, sequel, None);
        let (setting, inside) = (join.setting(outside, join.post.clone()), join.inside);
        proof.fill(state.hole, vec![inside], move |proof| {
            let rest = join.build_rest(proof)?;
            Ok(join.sequel.combine(proof, &proof.build(inside)?, rest)?)
        });
        setting.task(State { hole: inside, ..state }, Position::Before(block))
    }

    /// Goes into the body of the loop `piece`, with the stated part of `invariant` in hand.
    pub(in crate::gps) fn enter_loop(
        proof: &Proof<'_>,
        state: State,
        piece: &Piece,
        outside: &Setting,
        sequel: Sequel,
        mut invariant: Invariant,
    ) -> Result<Task> {
        if !invariant.changing.0.is_empty() {
            let inside = Setting { post: invariant.turn.clone(), ..outside.clone() };
            invariant.again = Some(Join::before_a_turn(proof, &state, piece, inside)?);
        }
        let join = Join::new(proof, &state, sequel, Some(invariant.clone()));
        let (setting, inside) = (join.setting(outside, invariant.turn.clone()), join.inside);
        let program = piece.program.clone();
        proof.fill(state.hole, vec![inside], move |proof| {
            let rest = join.build_rest(proof)?;
            Ok(join.sequel.combine(proof, &invariant.build(proof, &join, &program)?, rest)?)
        });
        Ok(setting.task(State { hole: inside, ..state }, Position::Before(piece.part(0)?)))
    }

    /// The join that leads to a turn of the loop `piece`, which `state` is about to enter.
    pub(super) fn before_a_turn(
        proof: &Proof<'_>,
        state: &State,
        piece: &Piece,
        inside: Setting,
    ) -> Result<Rc<Join>> {
        let result = proof.prover.fresh("_again", Sort::Int)?;
        Ok(Join::new(
            proof,
            state,
            Sequel::to(result, Position::Before(piece.part(0)?), inside),
            None,
        ))
    }

    /// Leaves the block on one path, with `value`.
    pub(in crate::gps) fn leave(
        self: &Rc<Join>,
        proof: &Proof<'_>,
        state: State,
        value: &Term,
    ) -> Outcome<Task> {
        let (result, mut after) = (&self.sequel.result, state.clone());
        if !self.sequel.is_decided_by(value) {
            after.facts.add(proof.prover.assume(&result.equals(value)?)?);
        }
        let exit = Exit { state, values: vec![(result.clone(), value.clone())] };
        self.leave_together(proof, vec![exit], after)
    }

    /// Leaves the block on several paths, which go on as one in the state `after`.
    pub(in crate::gps) fn leave_together(
        self: &Rc<Join>,
        proof: &Proof<'_>,
        exits: Vec<Exit>,
        mut after: State,
    ) -> Outcome<Task> {
        let rest = proof.hole();
        let decided = exits.first().map(|exit| exit.values[0].1.clone());
        let decided = decided.filter(|value| self.sequel.is_decided_by(value));
        for Exit { state, values } in exits {
            // The exit has a hole of its own, which no later attempt can fill in another way.
            let (exit, join) = (proof.refine(state.hole, |_, fact| Ok(fact)), Rc::clone(self));
            proof.fill(exit, vec![rest], move |proof| {
                join.build_exit(proof, rest, &state.facts, &values)
            });
            self.exits.borrow_mut().push((exit, rest));
        }
        after.hole = rest;
        after.variables.forget_since(&self.sequel.result);
        match decided {
            Some(value) => self.sequel.resume_with(proof, after, &value),
            None => Ok(self.sequel.resume(after)),
        }
    }

    pub(super) fn new(
        proof: &Proof<'_>,
        state: &State,
        sequel: Sequel,
        invariant: Option<Invariant>,
    ) -> Rc<Join> {
        let (post, exits, cases) = Default::default();
        let (facts, inside) = (state.facts.clone(), proof.hole());
        Rc::new(Join { sequel, facts, inside, post, invariant, exits, cases })
    }

    /// The setting inside the block, whose postcondition there is `post`.
    pub(super) fn setting(self: &Rc<Join>, outside: &Setting, post: Late) -> Setting {
        Setting { post, join: Some(Rc::clone(self)), ..outside.clone() }
    }

    /// Builds the proof of all that follows the block, and so settles its postcondition.
    pub(super) fn build_rest(&self, proof: &Proof<'_>) -> Outcome<Fact> {
        let exits = self.exits.borrow().clone();
        let live = proof.reached(self.inside, &exits.iter().map(|(exit, _)| *exit).collect());
        let (mut seen, mut rests, mut disjuncts) = (FxHashSet::default(), Vec::new(), Vec::new());
        for (_, hole) in
            exits.into_iter().filter(|(exit, hole)| live.contains(exit) && seen.insert(*hole))
        {
            let (rest, disjunct) = self.build_case(proof, hole)?;
            disjuncts.push(disjunct);
            rests.push(rest);
        }
        let post = any_of(disjuncts)?;
        self.post.set(post.bind(&self.sequel.result)?);
        Ok(match rests.as_slice() {
            [] => {
                let judgement = self.sequel.setting.aim(&self.sequel.next).judgement(&post)?;
                proof.internalised(
                    proof.deduce(&[proof.prover.assume(&post)?], &judgement)?,
                    &post,
                )?
            }
            [only] => only.clone(),
            _ => proof.prover.by(SeparationRule::OrElim, [post], &rests)?,
        })
    }

    /// The holes that follow the exits, oldest first.
    pub(super) fn rests(&self) -> Vec<Hole> {
        let mut rests: Vec<Hole> = self.exits.borrow().iter().map(|(_, rest)| *rest).collect();
        rests.dedup();
        rests
    }

    /// Builds what follows some exits. Gives its proof, and its disjunct of the postcondition.
    pub(super) fn build_case(&self, proof: &Proof<'_>, hole: Hole) -> Outcome<(Fact, Term)> {
        let (rest, case) = self.closed_off(proof, proof.build(hole)?)?;
        let disjunct = case.disjunct.clone();
        self.cases.borrow_mut().insert(hole, case);
        Ok((rest, disjunct))
    }

    /// Moves the facts and variables that arose inside the block into the precondition of `rest`.
    fn closed_off(&self, proof: &Proof<'_>, mut rest: Fact) -> Result<(Fact, Case)> {
        let is_new =
            |assumed: &&Term| *assumed.sort() == Sort::Bool && !self.facts.contains(assumed);
        let formulas: Vec<Term> =
            rest.sequent().assumptions.iter().filter(is_new).cloned().collect();
        for formula in &formulas {
            rest = proof.internalised(rest, formula)?;
        }
        let witnesses = variables_since(sides(&rest)?.0, &self.sequel.result);
        for witness in witnesses.iter().rev() {
            let existential = Term::new(Op::Exists, [sides(&rest)?.0.bind(witness)?])?;
            rest = proof.prover.by(
                SeparationRule::ExistsElim,
                [existential, witness.clone()],
                [&rest],
            )?;
        }
        let disjunct = sides(&rest)?.0.clone();
        Ok((rest, Case { disjunct, witnesses, formulas }))
    }

    /// The ghost move from what an exit has to the postcondition at its value.
    fn build_exit(
        &self,
        proof: &Proof<'_>,
        rest: Hole,
        facts: &Facts,
        values: &[(Term, Term)],
    ) -> Outcome<Fact> {
        let case = self
            .cases
            .borrow()
            .get(&rest)
            .cloned()
            .ok_or_else(|| Stuck::misuse("an exit was not reached"))?;
        let at_exit = |terms: &[Term]| {
            terms.iter().map(|term| substitute(term, values)).collect::<Result<Vec<_>>>()
        };
        let (whole, disjunct) =
            (self.post.get()?.at(&values[0].1)?, substitute(&case.disjunct, &values[..1])?);
        let mut fact = proof.introduce(&whole, &disjunct, &at_exit(&case.witnesses)?)?;
        for formula in at_exit(&case.formulas)? {
            fact = proof.prover.cut(&proof.assertion(&proof.prove(facts, &formula)?)?, &fact)?;
        }
        Ok(proof.prover.by(GpsRule::Move, [], [&fact])?)
    }
}
