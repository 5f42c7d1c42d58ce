//! Read-modify-writes. For each state that may be read: receive, choose a new state, and pay for it.

use num_bigint::BigInt;
use palisade_kernel::gps::{GpsRule, Modality, Order};
use palisade_kernel::{Op, Result, Sort, Term};

use super::site::{Premise, Site, union};
use super::write::Write;
use super::{Instruction, Ready};
use crate::Fact;
use crate::goal::{Bag, Late, Meaning, Outcome, any_of, sides, variables_since};
use crate::gps::operation::Modify;
use crate::gps::state::{Aim, Placed, State, Zone, assertion_of, in_zone};

/// An update that succeeds.
struct Update<'a> {
    instruction: &'a Instruction<'a>,
    site: &'a Site<'a>,
    order: Order,
    /// The value that it reads, and the value that it writes.
    old: Term,
    new: Term,
    increment: Option<&'a Term>,
}

/// The ghost move of an update that read one state. Its conclusion is still to be settled.
struct Transition {
    /// The state that was read.
    met: Term,
    /// If the update does not acquire, the premise by which it learns what a load would.
    observation: Option<Premise>,
    /// What the rule supplies to the move.
    given: Term,
    conclusion: Late,
    /// Older than every variable that arose in the move.
    mark: Term,
    start: State,
    /// Each way that the move ends, with the new state, whose price is in hand.
    ends: Vec<(State, Term)>,
}

/// A transition that is proved.
struct Move {
    /// What the thread has afterwards.
    outcome: Term,
    premise: Premise,
}

pub(super) fn update(
    instruction: &Instruction<'_>,
    mut state: State,
    address: &Term,
    order: Order,
    modify: Modify<'_>,
) -> Outcome<Ready> {
    let proof = instruction.solver.proof;
    // A `cas` gives only whether it succeeded, so the value that it read needs a name of its own.
    let (rule, read) = match modify {
        Modify::Cas { .. } => (
            GpsRule::Cas,
            state.names.fresh_as(proof.prover, "seen", Sort::Int, "seen", Meaning::Inner)?,
        ),
        Modify::Swap { .. } | Modify::Add { .. } => (GpsRule::Update, instruction.result.clone()),
    };
    let (old, new, increment) = match modify {
        Modify::Cas { expected, new } => (expected.clone(), new.clone(), None),
        Modify::Swap { new } => (read.clone(), new.clone(), None),
        Modify::Add { amount, bits } => (read.clone(), sum(&read, amount, bits)?, Some(amount)),
    };
    let (mut state, site) = Site::find(instruction, state, address, read)?;
    let update = Update { instruction, site: &site, order, old, new, increment };
    let (mut transitions, mut failures) = (Vec::new(), Vec::new());
    for met in &site.states {
        transitions.push(update.transition(&mut state, met)?);
        if matches!(rule, GpsRule::Cas) {
            failures.push(site.observe(&state, met, &site.value)?.0);
        }
    }
    let observations = transitions.iter().flat_map(|it| &it.observation).chain(&failures);
    let used = state.identify(&union(observations.map(Premise::footprint))?)?;
    let (used, moves) = update.settle(&state, &transitions, used)?;
    state.take_all(proof, &used)?;

    let (local, shared) = (in_zone(&used, Zone::Local)?, in_zone(&used, Zone::Shareable)?);
    let own = local.beside(&shared)?;
    let (mut terms, mut premises) = (site.terms(local, shared.clone()), Vec::new());
    for (transition, Move { outcome, premise }) in transitions.iter().zip(moves) {
        if let Some(observation) = &transition.observation {
            premises.push(observation.widened(proof, &own)?);
        }
        let ghost_move = premise.widened(proof, &assertion_of(&used)?)?;
        premises.push(match Zone::Shareable.scatter(proof, &shared)? {
            Some(scatter) => proof.prover.cut(&scatter, &ghost_move)?,
            None => ghost_move,
        });
        terms.push(outcome);
    }
    for failure in &failures {
        premises.push(failure.widened(proof, &own)?);
    }
    Ok((state, proof.prover.by(rule, terms, &premises)?))
}

/// `value + amount`, wrapped at a word of so many `bits` if there is one.
fn sum(value: &Term, amount: &Term, bits: Option<u8>) -> Result<Term> {
    let sum = Term::of(Op::Add, [value, amount])?;
    match bits {
        Some(bits) => Term::new(Op::Rem, [sum, Term::int(BigInt::from(1) << bits)?]),
        None => Ok(sum),
    }
}

impl Update<'_> {
    fn write_after<'w>(&'w self, earlier: &'w Term) -> Write<'w> {
        let Update { instruction, site, order, increment, .. } = *self;
        Write { instruction, site, earlier, value: &self.new, order, increment }
    }

    /// Receives what a write in `met` carries, and pays for a new state in each of its cases.
    fn transition(&self, state: &mut State, met: &Term) -> Outcome<Transition> {
        let (site, solver, proof) = (self.site, self.site.solver, self.site.solver.proof);
        let (observation, received) = if self.order.acquires() {
            (None, site.carried(met, &self.old)?)
        } else {
            let (premise, forgone) = site.observe(state, met, &self.old)?;
            state.forgone.extend(forgone);
            let received = Modality::Pending.around(&sides(&premise.fact)?.1.args()[0])?;
            (Some(premise), received)
        };
        let given = Term::star([site.order(&site.known, met)?, site.at(met)?, received])?;
        let (conclusion, mark) = (Late::default(), proof.prover.fresh("mark", Sort::Int)?);
        let mut start = State { aim: Aim::Moves(conclusion.clone()), ..state.detached(proof) };
        (start.zones[Zone::Pending], start.zones[Zone::Mixed]) = (Bag::default(), Bag::default());

        let write = self.write_after(met);
        let mut families = proof.theory().successors(&site.protocol, met)?;
        families.sort_by_key(|family| met.as_symbol() != Some(family));
        let commit = |case: State| {
            write.choose(&case, families.clone(), |candidate| {
                let (case, new) = write.pay(case.clone(), candidate)?;
                Ok((solver.consumer.consume(case, &site.order(met, &new)?)?, new))
            })
        };
        let mut ends = Vec::new();
        for case in solver.assumer.assume(start.clone(), &given)? {
            ends.extend(solver.retry(case, &|case| case.sparing(proof, commit))?);
        }
        Ok(Transition { met: met.clone(), observation, given, conclusion, mark, start, ends })
    }

    /// Proves the moves, and gives them with the thread's conjuncts that they use between them.
    ///
    /// The rule hands every move the same resources, so each must give back those that it leaves
    /// alone. That changes its conclusion, so this goes round until nothing more is `used`.
    fn settle(
        &self,
        state: &State,
        transitions: &[Transition],
        mut used: Vec<Placed>,
    ) -> Outcome<(Vec<Placed>, Vec<Move>)> {
        loop {
            self.site.solver.proof.spend(10)?;
            let moves = transitions.iter().map(|transition| self.prove_move(transition, &used));
            let (moves, before) = (moves.collect::<Outcome<Vec<_>>>()?, assertion_of(&used)?);
            let footprints = moves.iter().map(|it| it.premise.footprint());
            let after = union(footprints.chain([Ok(before.clone())]))?;
            if after == before {
                return Ok((used, moves));
            }
            used = state.identify(&after)?;
        }
    }

    fn prove_move(&self, transition: &Transition, used: &[Placed]) -> Outcome<Move> {
        let Transition { met, given, mark, start, .. } = transition;
        let (site, proof) = (self.site, self.site.solver.proof);
        let (mut outcomes, mut disjuncts, mut closings) = (Vec::new(), Vec::new(), Vec::new());
        for (end, new) in &transition.ends {
            let is_left =
                |(zone, held): &&Placed| !held.is_duplicable && end.zones[*zone].contains(held);
            let gained = end.zones.beyond(&start.zones);
            let resources = assertion_of(gained.iter().chain(used.iter().filter(is_left)))?;
            let formulas: Vec<Term> = end.facts.since(start.facts.len()).cloned().collect();
            let kept = Term::star(formulas.iter().cloned().chain([resources]))?;
            let outcome = Term::of(Op::And, [&site.at(new)?, &kept])?;
            let witnesses = variables_since(&outcome, mark);
            let price = self.write_after(met).price(new)?;
            let disjunct = Term::star([site.order(met, new)?, price, kept])?;
            outcomes.push(outcome.quantified(&Op::Exists, &witnesses)?);
            disjuncts.push(disjunct.quantified(&Op::Exists, &witnesses)?);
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
        transition.conclusion.set(whole);
        let premise = Premise { fact: proof.build(start.hole)?, given: given.clone() };
        Ok(Move { outcome: any_of(outcomes)?, premise })
    }
}
