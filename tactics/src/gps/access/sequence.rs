//! Updates in a release sequence: the ghost move is made on the write itself.
//!
//! It has all that the last write carries, whatever the order. The rule first splits what may have
//! been read into pure cases. In each, the thread hands over just what that move needs, and chooses
//! one new stake.

use palisade_kernel::gps::{GpsRule, Modality};
use palisade_kernel::{Op, Sort, Term};
use tracing::debug;

use super::Ready;
use super::site::{Premise, union};
use super::stake::Gain;
use super::transition::{Move, Remedies, Transition};
use super::update::Update;
use super::write::{Write, paying_zone};
use crate::Fact;
use crate::goal::{Late, Outcome, Stuck, any_of, excess, first_success, variables_since};
use crate::gps::state::{Aim, Placed, State, Zone, assertion_of, in_zone};
use crate::quote::quote;

/// How many times a case that fails is split in two.
const SPLITS: u32 = 2;

/// How many new stakes are tried in one case.
const GAINS: usize = 6;

/// The write in one case of what was read.
struct Case {
    condition: Term,
    gain: Gain,
    /// What the thread hands over, without its modality.
    given: Term,
    proved: Move,
}

/// An update that has read a write in the state `met`.
struct Reading<'a> {
    update: &'a Update<'a>,
    state: &'a State,
    met: &'a Term,
}

pub(super) fn update(update: &Update<'_>, mut state: State) -> Outcome<Ready> {
    let (site, proof, zone) = (update.site, update.site.solver.proof, paying_zone(update.order));
    let alive = site.alive(&mut state)?;
    let (mut readings, mut failures) = (Vec::new(), Vec::new());
    for met in &site.states {
        readings.push(Reading { update, state: &state, met }.prove()?);
        failures.extend(update.failure(&state, met)?);
    }
    let footprints =
        readings.iter().map(|(split, _)| split).chain(&failures).map(Premise::footprint);
    let gifts = readings.iter().flat_map(|(_, cases)| cases).map(|case| zone.spread(&case.given));
    let mut needed = alive.clone();
    for footprint in footprints.chain(gifts) {
        needed = union([Ok(needed), assertion_of(&state.identify(&footprint?)?)])?;
    }
    let used = state.identify(&needed)?;
    let (local, shared) = (in_zone(&used, Zone::Local)?, in_zone(&used, Zone::Shareable)?);
    let (own, held) = (local.beside(&shared)?, assertion_of(&used)?);

    let (mut terms, mut premises) = (site.terms(local, shared.clone()), Vec::new());
    for (split, cases) in readings {
        premises.push(split.widened(proof, &own)?);
        for Case { condition, gain, given, proved } in cases {
            let parting = proof.including(part_with(update, &state, &held, &given)?, &held)?;
            let parting = Zone::Shareable.gathered_in(proof, &shared, parting)?;
            premises.push(proof.weakened(parting, condition)?);
            premises.push(proved.premise.widened(proof, &given)?);
            terms.extend([proved.outcome, gain.paid, gain.kept]);
        }
    }
    for failure in &failures {
        premises.push(failure.widened(proof, &own)?);
    }
    premises.extend(site.liveness(&state, &alive)?);
    state.take_all(proof, &used)?;
    Ok((state, proof.prover.by(GpsRule::Rmw, terms, &premises)?))
}

/// The move from `held` to `given`, as the update's order lets it be given, beside the rest.
fn part_with(update: &Update<'_>, state: &State, held: &Term, given: &Term) -> Outcome<Fact> {
    let (proof, zone) = (update.site.solver.proof, paying_zone(update.order));
    let mut state = State { aim: Aim::Moves(Late::default()), ..state.detached(proof) };
    let (root, parts) = (state.hole, state.identify(&zone.spread(given)?)?);
    let kept = excess(held, &assertion_of(&parts)?)?;
    state.take_gathered(proof, &parts, zone)?;
    for part in state.identify(&kept)? {
        state.take(proof, &part, part.0)?;
    }
    let given =
        if zone == Zone::Local { given.clone() } else { Modality::Shareable.around(given)? };
    state.conclude(proof, &kept.beside(&given)?)?;
    proof.build(root)
}

/// The conjunction of the facts of `end` beyond those of `start` that mention nothing newer than `mark`.
fn condition(start: &State, end: &State, mark: &Term) -> Outcome<Term> {
    let is_outer = |formula: &&Term| {
        *formula.sort() == Sort::Bool && formula.newest_variable() < mark.newest_variable()
    };
    Ok(Term::and(end.facts.since(start.facts.len()).filter(is_outer).cloned())?)
}

impl Reading<'_> {
    /// The premise that lists the cases, and the write in each.
    fn prove(&self) -> Outcome<(Premise, Vec<Case>)> {
        let (site, solver, proof) =
            (self.update.site, self.update.site.solver, self.update.site.solver.proof);
        let (conclusion, mark) = (Late::default(), proof.prover.fresh("mark", Sort::Int)?);
        let (start, given) = site.meet(self.state, self.met, &self.update.old, &conclusion)?;
        let leaves = solver.assumer.assume(start.clone(), &given)?;
        let (mut conditions, mut cases) = (Vec::new(), Vec::new());
        for leaf in &leaves {
            let condition = condition(&start, leaf, &mark)?;
            if !conditions.contains(&condition) {
                cases.extend(self.cases(&condition, SPLITS)?);
                conditions.push(condition);
            }
        }
        let one_of_them = any_of(cases.iter().map(|case| case.condition.clone()).collect())?;
        conclusion.set(one_of_them.clone());
        for leaf in leaves {
            proof.close(leaf.hole, proof.assertion(&proof.prove(&leaf.facts, &one_of_them)?)?);
        }
        Ok((Premise { fact: proof.build(start.hole)?, given }, cases))
    }

    /// The writes that cover `condition`, which may be split so many times.
    fn cases(&self, condition: &Term, splits: u32) -> Outcome<Vec<Case>> {
        let proof = self.update.site.solver.proof;
        let each = |conditions: &[Term], splits| {
            let cases = conditions.iter().map(|condition| self.cases(condition, splits));
            Ok(cases.collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect())
        };
        // The rule would read a lone disjunction as a list of cases.
        if *condition.op() == Op::Or {
            return each(condition.args(), splits);
        }
        let mark = proof.prover.fresh("mark", Sort::Int)?;
        let (case, candidates) = match self.case(condition) {
            Err(stuck) if stuck.is_fatal() || splits == 0 => return Err(stuck),
            Ok((case, _)) if splits == 0 => return Ok(vec![case]),
            Ok((case, conditions)) => (Ok(case), conditions),
            Err(stuck) => (Err(stuck.clone()), stuck.splits.clone()),
        };
        let mut facts = self.state.facts.clone();
        facts.add(proof.prover.assume(condition)?);
        for test in candidates.iter().filter(|it| variables_since(it, &mark).is_empty()) {
            let is_plain = test.subterms(|_| true).all(|it| !matches!(it.op(), Op::Bind(_)));
            if is_plain && !proof.holds(&facts, test)? && !proof.holds(&facts, &test.negated()?)? {
                debug!("splitting the update on `{}`", quote(test));
                let halves = [
                    Term::and([condition.clone(), test.clone()])?,
                    Term::and([condition.clone(), test.negated()?])?,
                ];
                if let Some(cases) = proof.attempt(each(&halves, splits - 1))? {
                    return Ok(cases);
                }
                break;
            }
        }
        Ok(vec![case?])
    }

    /// The write under `condition`. Also gives conditions to split on, if the thread then might not
    /// have to hand over in every case what it would get back only at an acquire fence.
    fn case(&self, condition: &Term) -> Outcome<(Case, Vec<Term>)> {
        let Reading { update, met, .. } = *self;
        let (site, proof) = (update.site, update.site.solver.proof);
        let source = self.state.paying_from(paying_zone(update.order));
        let restated = condition.beside(&site.may_meet(met)?)?;
        let given = [restated.clone(), site.at(met)?, site.carried(met, &update.old)?];
        let mut opening = Transition::new(proof, &source, Term::star(given)?)?;
        opening.restated = restated;
        let write = update.write_after(met, Zone::Local);
        let leaves = opening.receive(&write)?;
        let known = leaves.first().map_or(0, |leaf| leaf.facts.len());
        let (transition, gain) = choose_gain(&write, &opening, &leaves)?;
        let (used, mut moves) =
            update.settle(&source, std::slice::from_ref(&transition), Vec::new())?;
        let tests =
            if update.order.acquires() { Vec::new() } else { sparing(&transition, &used, known) };
        let given = assertion_of(&used)?;
        Ok((Case { condition: condition.clone(), gain, given, proved: moves.remove(0) }, tests))
    }
}

/// The new stake with which `opening` can be paid for in all its `leaves`, and that transition. One
/// that needs no remedy comes first, since the search for a remedy is long when there is none.
fn choose_gain(
    write: &Write<'_>,
    opening: &Transition,
    leaves: &[State],
) -> Outcome<(Transition, Gain)> {
    let proof = write.site.solver.proof;
    let attempt = |gain: Gain, remedies: Remedies| {
        let mut transition = opening.clone();
        transition.commit(write, leaves.to_vec(), &gain, remedies).map(|()| (transition, gain))
    };
    let (Some(leaf), Some(_)) = (leaves.first(), proof.theory().stakes(&write.site.protocol)?)
    else {
        return attempt(Gain::nothing()?, Remedies::Any);
    };
    let (mut tried, mut failures) = (Vec::new(), Vec::new());
    for candidate in write.candidates(leaf, write.families()?)? {
        let gains = match write.fair_gains(leaf, &candidate, &opening.mark) {
            Err(stuck) if stuck.is_fatal() => return Err(stuck),
            Err(stuck) => {
                failures.push(stuck);
                continue;
            }
            Ok(gains) => gains,
        };
        for gain in gains {
            if !tried.contains(&gain) && tried.len() < GAINS {
                tried.push(gain.clone());
                if let Some(paid) = proof.attempt(attempt(gain, Remedies::None))? {
                    return Ok(paid);
                }
            }
        }
    }
    let nothing = Some(Gain::nothing()?).filter(|it| !tried.contains(it));
    let attempts = tried.into_iter().chain(nothing).map(|gain| attempt(gain, Remedies::Any));
    first_success(failures.into_iter().map(Err).chain(attempts), || Stuck::misuse("no stake fits"))
}

/// The conditions, beyond the first `known` facts, under which `transition` leaves some of `used` alone.
fn sparing(transition: &Transition, used: &[Placed], known: usize) -> Vec<Term> {
    let spares = |state: &&State| {
        used.iter().any(|(zone, held)| !held.is_duplicable && state.zones[*zone].contains(held))
    };
    let ends = transition.ends.iter().map(|end| &end.state).filter(spares);
    let tests = ends.flat_map(|state| state.facts.since(known));
    tests.filter(|test| variables_since(test, &transition.mark).is_empty()).cloned().collect()
}
