//! The ghost move of an update that read one state: receive, choose a new state, and pay for it.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Op, Result, Sort, Term};

use super::site::{Premise, Site};
use super::stake::Gain;
use super::write::{Candidate, Write};
use crate::Fact;
use crate::goal::{Late, Outcome, Proof, any_of, variables_since};
use crate::gps::state::{Aim, Placed, State, assertion_of};

/// A move whose conclusion is still to be settled.
#[derive(Clone)]
pub(super) struct Transition {
    /// What the rule supplies to the move.
    pub(super) given: Term,
    /// The part of that which the rule gives the thread anyway, and how many facts there are with it.
    pub(super) restated: Term,
    known: usize,
    conclusion: Late,
    /// Older than every variable that arose in the move.
    pub(super) mark: Term,
    pub(super) start: State,
    pub(super) ends: Vec<End>,
}

/// One way that the move ends.
#[derive(Clone)]
pub(super) struct End {
    pub(super) state: State,
    new: Term,
    /// What the rule asks for in the state `new`. It is in hand.
    paid: Term,
}

/// Whether a payment that is stuck may be helped.
#[derive(Clone, Copy)]
pub(super) enum Remedies {
    None,
    Any,
}

/// A transition that is proved.
pub(super) struct Move {
    /// What the thread has afterwards.
    pub(super) outcome: Term,
    pub(super) premise: Premise,
}

impl Transition {
    /// A move from `given`, and from whatever it uses of what is at hand in `state`.
    pub(super) fn new(proof: &Proof<'_>, state: &State, given: Term) -> Result<Transition> {
        let (conclusion, mark) = (Late::default(), proof.prover.fresh("mark", Sort::Int)?);
        let start = State { aim: Aim::Moves(conclusion.clone()), ..state.detached(proof) };
        let (restated, known) = (Term::star([])?, start.facts.len());
        Ok(Transition { given, restated, known, conclusion, mark, start, ends: Vec::new() })
    }

    /// The cases of what is given, after the user's tactics if there are any. Those, and the user's
    /// choice of state, can name the parameters of the state that `write` comes after.
    pub(super) fn receive(&mut self, write: &Write<'_>) -> Outcome<Vec<State>> {
        let (solver, instruction, mut start) =
            (write.site.solver, write.instruction, self.start.clone());
        if instruction.guide.is_present() {
            for (position, value) in write.earlier.args().iter().enumerate() {
                let family = write.earlier.as_symbol();
                let name = family.and_then(|it| solver.consumer.names.parameter(it, position));
                start.names.alias(name, value);
            }
        }
        let (mut cases, rest) = (Vec::new(), self.given.without(&self.restated)?);
        for case in solver.assumer.assume(start, &self.restated)? {
            self.known = case.facts.len();
            cases.extend(solver.assumer.assume(case, &rest)?);
        }
        cases.iter_mut().try_for_each(|case| case.unite_ghosts(solver.proof))?;
        match instruction.guide.interlude {
            Some(run) => Ok(cases.into_iter().map(run).collect::<Outcome<Vec<_>>>()?.concat()),
            None => Ok(cases),
        }
    }

    /// Pays for a new state in each of `cases`, by a write that gains `gain`.
    pub(super) fn commit(
        &mut self,
        write: &Write<'_>,
        cases: Vec<State>,
        gain: &Gain,
        remedies: Remedies,
    ) -> Outcome<()> {
        let (site, solver, met) = (write.site, write.site.solver, write.earlier);
        let pay_for = |case: &State, candidate: Candidate| {
            let (mut case, trade) = (case.clone(), site.trade(gain, met, &candidate.state)?);
            if *trade.op() != Op::Emp {
                case = (solver.consumer.consume(case, &trade))
                    .map_err(|stuck| site.unfair(stuck, &candidate.state))?;
            }
            let (case, new) = write.pay(case, candidate)?;
            let is_later = site.order(met, &new)?;
            let paid = Term::star([is_later.clone(), write.price(&new)?, trade])?;
            Ok((solver.consumer.consume(case, &is_later)?, (new, paid)))
        };
        for mut case in cases {
            gain.paid.conjuncts().try_for_each(|stake| case.hold(solver.proof, stake))?;
            let fair = write.fair_states(&case, gain)?;
            let commit = |case: State| match fair.is_empty() {
                true => write.choose(&case, write.families()?, |it| pay_for(&case, it)),
                false => write.choose_among(&case, fair.iter().cloned(), |it| pay_for(&case, it)),
            };
            let pay = |case: State| case.sparing(solver.proof, commit);
            let ends = match remedies {
                Remedies::None => vec![pay(case)?],
                Remedies::Any => solver.retry(case, &pay)?,
            };
            self.ends.extend(ends.into_iter().map(|(state, (new, paid))| End { state, new, paid }));
        }
        self.given = self.given.beside(&gain.paid)?;
        Ok(())
    }

    /// Proves the move. Each end gives back those of `used` that it has left alone.
    pub(super) fn prove(&self, site: &Site<'_>, used: &[Placed]) -> Outcome<Move> {
        let Transition { given, mark, start, .. } = self;
        let proof = site.solver.proof;
        let (mut outcomes, mut disjuncts, mut closings) = (Vec::new(), Vec::new(), Vec::new());
        for End { state: end, new, paid } in &self.ends {
            let is_left =
                |(zone, held): &&Placed| !held.is_duplicable && end.zones[*zone].contains(held);
            let gained = end.zones.beyond(&start.zones);
            let resources = assertion_of(gained.iter().chain(used.iter().filter(is_left)))?;
            let formulas: Vec<Term> = end.facts.since(self.known).cloned().collect();
            let kept = Term::star(formulas.iter().cloned().chain([resources]))?;
            let outcome = Term::of(Op::And, [&site.at(new)?, &kept])?;
            let witnesses = variables_since(&outcome, mark);
            outcomes.push(outcome.quantified(&Op::Exists, &witnesses)?);
            disjuncts.push(paid.beside(&kept)?.quantified(&Op::Exists, &witnesses)?);
            closings.push((end, witnesses, formulas));
        }
        let whole = any_of(disjuncts.clone())?;
        for ((end, witnesses, formulas), disjunct) in closings.into_iter().zip(&disjuncts) {
            let with_formula = |fact: Fact, formula: &Term| {
                proof.prover.cut(&proof.assertion(&proof.prover.assume(formula)?)?, &fact)
            };
            let introduction = proof.introduce(&whole, disjunct, &witnesses)?;
            let fact = formulas.iter().try_fold(introduction, with_formula)?;
            proof.close(end.hole, proof.prover.by(GpsRule::Move, [], [&fact])?);
        }
        self.conclusion.set(whole);
        let premise = Premise { fact: proof.build(start.hole)?, given: given.clone() };
        Ok(Move { outcome: any_of(outcomes)?, premise })
    }
}
