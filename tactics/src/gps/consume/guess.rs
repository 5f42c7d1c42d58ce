//! Values for the unknowns that neither matching nor an equation has settled.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Consumer, Plan};
use crate::goal::{Key, Outcome, Reason, Unifier};
use crate::gps::state::Zone;

/// How many values are tried for one unknown.
const GUESSES: usize = 12;

/// Tries values for an unknown that every remaining subgoal is waiting for, if there is one.
pub(super) fn guess(consumer: &Consumer<'_>, plan: &Plan) -> Outcome<Option<(Term, Vec<Plan>)>> {
    let prover = consumer.proof.prover;
    let waiting = plan
        .postponed
        .iter()
        .map(|subgoal| &subgoal.term)
        .chain(&plan.ghosts)
        .chain(&plan.parts)
        .chain(&*plan.choices);
    let waiting = waiting.map(|term| plan.unifier.apply(term)).collect::<Result<Vec<_>>>()?;
    let Some((subject, unknown)) =
        waiting.iter().find_map(|term| Some((term, plan.unifier.unknowns_in(term).pop()?)))
    else {
        return match plan.postponed.front() {
            Some(subgoal) => Err(Reason::Missing(plan.unifier.apply(&subgoal.term)?).into()),
            None => Ok(None),
        };
    };
    let mut values = match unknown.sort() {
        Sort::Int => likely_integers(plan, &waiting, &unknown)?,
        Sort::Rat => consumer.likely_fractions(plan, &waiting, &unknown)?,
        Sort::Bool => vec![Term::bool(true)?, Term::bool(false)?],
        Sort::Pred => {
            let named = plan.guesses.iter().filter(|_| !plan.choices.contains(&unknown));
            let usual = [likely_assertion(plan, &unknown, Zone::of(subject).0)?, Term::bool(true)?];
            named.filter(|guess| *guess.sort() == Sort::Pred).cloned().chain(usual).collect()
        }
        Sort::Ghost if let names @ [_, ..] = &owned_names(plan)[..] => names.to_vec(),
        sort if *sort == Sort::map(Sort::Pred) => {
            vec![Term::star([])?.bind(&prover.fresh("key", Sort::Int)?)?]
        }
        sort => vec![prover.fresh("any", sort.clone())?],
    };
    let mut seen = rustc_hash::FxHashSet::default();
    values.retain(|value| plan.unifier.is_settled(value) && seen.insert(value.clone()));
    let way = |value: &Term| {
        let mut way = plan.clone();
        way.unifier.assign(&unknown, value).then_some(way)
    };
    Ok(Some((subject.clone(), values.iter().take(GUESSES).filter_map(way).collect())))
}

/// The caller's guesses, the numbers in ghost state that is to change, and the bounds on `unknown`.
fn likely_integers(plan: &Plan, waiting: &[Term], unknown: &Term) -> Outcome<Vec<Term>> {
    let mut centres = plan.guesses.to_vec();
    centres.retain(|guess| *guess.sort() == Sort::Int);
    for subgoal in waiting.iter().filter(|subgoal| subgoal.mentions(unknown)) {
        let key = Key::of(subgoal, &plan.state.facts);
        for held in Zone::ALL.iter().flat_map(|zone| plan.state.zones[*zone].under(key)) {
            let numbers =
                held.term.subterms(Term::is_closed).filter(|part| *part.sort() == Sort::Int);
            centres.extend(numbers.take(2).cloned());
        }
        for comparison in subgoal.subterms(|part| *part.sort() == Sort::Bool && part.is_closed()) {
            centres.extend(boundary(&plan.unifier, comparison, unknown)?);
        }
    }
    centres.push(Term::int(0)?);
    let mut values = centres.clone();
    for step in [Op::Add, Op::Sub] {
        for centre in &centres {
            values.push(Term::of(step.clone(), [centre, &Term::int(1)?])?);
        }
    }
    Ok(values)
}

/// All that is left in `zone` if that costs nothing or the caller asked for it, and otherwise nothing.
fn likely_assertion(plan: &Plan, unknown: &Term, zone: Zone) -> Result<Term> {
    let is_greedy = zone.is_awaited() || plan.choices.contains(unknown);
    Term::star(
        plan.state.zones[zone].all().iter().filter(|_| is_greedy).map(|held| held.term.clone()),
    )
}

/// The names of the exclusive ghost state at hand, the latest first.
fn owned_names(plan: &Plan) -> Vec<Term> {
    let mut owned = plan.state.zones.all();
    owned.retain(|(_, held)| *held.term.op() == Op::Gps(GpsOp::Own) && !held.is_duplicable);
    let mut names: Vec<Term> =
        owned.iter().filter_map(|(_, held)| Key::subject(&held.term).cloned()).collect();
    names.sort_by_key(|name| std::cmp::Reverse(name.newest_variable()));
    names
}

/// The value of `unknown` at which the two sides of `comparison` meet.
pub(super) fn boundary(
    unifier: &Unifier,
    comparison: &Term,
    unknown: &Term,
) -> Result<Option<Term>> {
    let (Op::Le | Op::Lt | Op::Eq, [a, b]) = comparison.shape() else { return Ok(None) };
    let mut trial = unifier.clone();
    match trial.solve(&a.equals(b)?)? && !trial.is_open(unknown) {
        true => trial.apply(unknown).map(Some),
        false => Ok(None),
    }
}
