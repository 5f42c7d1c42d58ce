//! Wanted formulas, and the values of unknowns.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Sort, Term};

use super::{Attempt, Daring, Role, Want, Ways};
use crate::goal::{Key, Outcome, Reason, Unifier};
use crate::gps::{Search, Zone};

/// How many values are tried for one unknown.
const GUESSES: usize = 12;

impl Search<'_> {
    pub(super) fn ways_to_hold(
        &self,
        attempt: &Attempt,
        want: &Want,
        daring: Daring,
    ) -> Outcome<Ways> {
        let (formula, mut next) = (&want.term, attempt.clone());
        let is_settled = attempt.unifier.is_settled(formula);
        if *formula.op() == Op::Exists
            && !(is_settled && self.holds(&attempt.state.facts, formula)?)
        {
            return self.ways_to_witness(attempt, want);
        }
        if want.role == Role::Produce {
            next.lemma([formula], |search, state, [formula]| {
                Ok(search.assertion(&search.prove(&state.facts, &formula)?)?)
            });
        }
        match formula.shape() {
            _ if is_settled => drop(self.prove(&attempt.state.facts, formula)?),
            (Op::And, parts) => next.check_all(parts.iter().cloned()),
            (Op::Eq, _) if next.unifier.solve(formula)? => next.check_all([formula.clone()]),
            (Op::Or, parts) if daring >= Daring::Branching => {
                let way = |part: &Term| {
                    let mut way = next.clone();
                    way.check_all([part.clone()]);
                    way
                };
                return Ok(Ways::Any(parts.iter().map(way).collect()));
            }
            _ => return Ok(Ways::Later),
        }
        next.only()
    }

    /// Tries values for an unknown that every remaining want is waiting for, if there is one.
    pub(super) fn guess(&self, attempt: &Attempt) -> Outcome<Option<(Term, Vec<Attempt>)>> {
        let waiting = attempt
            .postponed
            .iter()
            .map(|want| &want.term)
            .chain(&attempt.ghosts)
            .chain(&*attempt.choices);
        let waiting =
            waiting.map(|term| attempt.unifier.apply(term)).collect::<Result<Vec<_>>>()?;
        let Some((subject, unknown)) =
            waiting.iter().find_map(|term| Some((term, attempt.unifier.unknowns_in(term).pop()?)))
        else {
            return match attempt.postponed.front() {
                Some(want) => Err(Reason::Missing(attempt.unifier.apply(&want.term)?).into()),
                None => Ok(None),
            };
        };
        let mut values = match unknown.sort() {
            Sort::Int => self.likely_integers(attempt, &waiting, &unknown)?,
            Sort::Bool => vec![Term::bool(true)?, Term::bool(false)?],
            Sort::Pred => {
                let named = attempt.guesses.iter().filter(|_| !attempt.choices.contains(&unknown));
                let usual =
                    [likely_assertion(attempt, &unknown, Zone::of(subject).0)?, Term::bool(true)?];
                named.filter(|guess| *guess.sort() == Sort::Pred).cloned().chain(usual).collect()
            }
            Sort::Ghost if let names @ [_, ..] = &owned_names(attempt)[..] => names.to_vec(),
            sort if *sort == Sort::map(Sort::Pred) => {
                vec![Term::star([])?.bind(&self.prover.fresh("key", Sort::Int)?)?]
            }
            sort => vec![self.prover.fresh("any", sort.clone())?],
        };
        let mut seen = rustc_hash::FxHashSet::default();
        values.retain(|value| attempt.unifier.is_settled(value) && seen.insert(value.clone()));
        let way = |value: &Term| {
            let mut way = attempt.clone();
            way.unifier.assign(&unknown, value).then_some(way)
        };
        Ok(Some((subject.clone(), values.iter().take(GUESSES).filter_map(way).collect())))
    }

    /// The caller's guesses, the numbers in ghost state that is to change, and the bounds on `unknown`.
    fn likely_integers(
        &self,
        attempt: &Attempt,
        waiting: &[Term],
        unknown: &Term,
    ) -> Outcome<Vec<Term>> {
        let mut centres = attempt.guesses.to_vec();
        centres.retain(|guess| *guess.sort() == Sort::Int);
        for want in waiting.iter().filter(|want| want.mentions(unknown)) {
            let key = Key::of(want, &attempt.state.facts);
            for held in Zone::ALL.iter().flat_map(|zone| attempt.state.zones[*zone].under(key)) {
                let numbers =
                    held.term.subterms(Term::is_closed).filter(|part| *part.sort() == Sort::Int);
                centres.extend(numbers.take(2).cloned());
            }
            for comparison in want.subterms(|part| *part.sort() == Sort::Bool && part.is_closed()) {
                centres.extend(boundary(&attempt.unifier, comparison, unknown)?);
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
}

/// All that is left in `zone` if that costs nothing or the caller asked for it, and otherwise nothing.
fn likely_assertion(attempt: &Attempt, unknown: &Term, zone: Zone) -> Result<Term> {
    let is_greedy = zone == Zone::Pending || attempt.choices.contains(unknown);
    Term::star(
        attempt.state.zones[zone].all().iter().filter(|_| is_greedy).map(|held| held.term.clone()),
    )
}

/// The names of the exclusive ghost state at hand, the latest first.
fn owned_names(attempt: &Attempt) -> Vec<Term> {
    let mut owned = attempt.state.zones.all();
    owned.retain(|(_, held)| *held.term.op() == Op::Gps(GpsOp::Own) && !held.is_duplicable);
    let mut names: Vec<Term> =
        owned.iter().filter_map(|(_, held)| Key::subject(&held.term).cloned()).collect();
    names.sort_by_key(|name| std::cmp::Reverse(name.newest_variable()));
    names
}

/// The value of `unknown` at which the two sides of `comparison` meet.
fn boundary(unifier: &Unifier, comparison: &Term, unknown: &Term) -> Result<Option<Term>> {
    let (Op::Le | Op::Lt | Op::Eq, [a, b]) = comparison.shape() else { return Ok(None) };
    let mut trial = unifier.clone();
    match trial.solve(&a.equals(b)?)? && !trial.is_open(unknown) {
        true => trial.apply(unknown).map(Some),
        false => Ok(None),
    }
}
