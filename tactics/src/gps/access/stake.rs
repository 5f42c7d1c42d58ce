//! Choosing what a write trades its stake for.
//!
//! The new state and the new stake must agree, so each parameter that a state's total depends on is
//! given a value first. The stake is then what it was, nothing, the change in the total, or all of it.

use palisade_kernel::gps::{GpsOp, StakeRole};
use palisade_kernel::{Op, Result, Sort, Term};

use super::site::Site;
use super::write::{Candidate, Write};
use crate::goal::{Facts, Outcome, Purpose, Stuck, rational, simplified, variables_since};
use crate::gps::remainder::Converter;
use crate::gps::state::State;
use crate::quote::quote;

/// How many states of one family a write is tried in.
const STATES: usize = 24;

/// How many guesses are made at the change in a total.
const CHANGES: usize = 3;

/// The stake that a write gains, in one of two places. The other, or both, may be `emp`.
#[derive(Clone, PartialEq)]
pub(super) struct Gain {
    /// It may help to pay for the write.
    pub(super) paid: Term,
    /// The thread has it afterwards.
    pub(super) kept: Term,
}

impl Gain {
    pub(super) fn nothing() -> Result<Gain> {
        Ok(Gain { paid: Term::star([])?, kept: Term::star([])? })
    }
}

impl Site<'_> {
    /// That a write in state `new`, after one in `old`, may trade the thread's stake for `gain`.
    pub(super) fn trade(&self, gain: &Gain, old: &Term, new: &Term) -> Result<Term> {
        let theory = self.solver.proof.theory();
        theory.trade(&self.at, &self.stake, [&gain.paid, &gain.kept], [old, new])
    }

    /// `stuck`, a failure to prove a trade for the state `new`, in words that a user can act on.
    pub(super) fn unfair(&self, stuck: Stuck, new: &Term) -> Stuck {
        let (theory, address) = (self.solver.proof.theory(), quote(&self.at.args()[0]));
        if stuck.is_fatal() || !matches!(theory.total(&self.protocol, new), Ok(Some(_))) {
            return stuck;
        }
        let purpose = format!("a write to `{address}` in the state");
        let held = match self.stake.args() {
            [] => "a thread with no stake there cannot",
            _ => "the stake at hand does not",
        };
        let message = format!(
            "this write changes the total of the stakes in `{address}` in a way that {held} account for"
        );
        Stuck::misuse(message).needed_for(purpose, new)
    }

    /// What a write in state `new`, after one in `old`, might gain, the likeliest first.
    pub(super) fn gains(&self, facts: &Facts, old: &Term, new: &Term) -> Outcome<Vec<Gain>> {
        let (proof, theory) = (self.solver.proof, self.solver.proof.theory());
        let totals = theory.total(&self.protocol, old)?.zip(theory.total(&self.protocol, new)?);
        let Some((before, after)) = totals else { return Ok(vec![Gain::nothing()?]) };
        let stake = |value: &Term| {
            let element = after.with_last(value)?;
            Term::of(GpsOp::Stake, [&self.at.args()[0], &self.protocol, &element])
        };
        let (pcm, total) = theory.element(&after)?;
        let mut stock = vec![total.clone()];
        stock.extend(self.stake.args().last().map(|element| element.args()[0].clone()));
        let converter = Converter { proof, names: self.solver.consumer.names, facts };
        let mut changes = converter.differences(pcm, &stock, before.args())?;
        changes.retain(|change| *change != pcm.unit);
        let sum = stock.get(1).map(|own| pcm.sum(total, own)).transpose()?;
        changes.retain(|change| Some(change) != sum.as_ref());
        changes.truncate(CHANGES);

        let (mut stakes, emp) = (vec![self.stake.clone(), Term::star([])?], Term::star([])?);
        let mixes = stock.get(1).map(|own| mixes(own, total)).transpose()?.unwrap_or_default();
        for value in changes.iter().chain([total]).chain(&mixes) {
            stakes.push(stake(value)?);
        }
        let role = theory.stakes(&self.protocol)?.map(|stakes| stakes.role);
        let mut gains: Vec<Gain> = Vec::new();
        for stake in stakes {
            let paid = Gain { paid: stake.clone(), kept: emp.clone() };
            let places = [Gain { paid: emp.clone(), kept: stake }].into_iter();
            for gain in places.chain((role == Some(StakeRole::Payment)).then_some(paid)) {
                if !gains.contains(&gain) {
                    gains.push(gain);
                }
            }
        }
        Ok(gains)
    }
}

impl Write<'_> {
    /// The first stake that an update to `candidate` may gain and that mentions nothing newer than
    /// `mark`, in each place that it can go. Fails if the written value rules that state out.
    pub(super) fn fair_gains(
        &self,
        state: &State,
        candidate: &Candidate,
        mark: &Term,
    ) -> Outcome<Vec<Gain>> {
        let (site, proof, new) = (self.site, self.site.solver.proof, &candidate.state);
        let price = site.carried(new, self.value)?;
        let is_checkable =
            |it: &&Term| *it.sort() == Sort::Bool && candidate.unifier.is_settled(it);
        for formula in price.conjuncts().filter(is_checkable) {
            (proof.prove(&state.facts, formula))
                .map_err(|stuck| stuck.needed_for(Purpose::Write(new.clone()), &price))?;
        }
        let gains = site.gains(&state.facts, self.earlier, new)?;
        for gain in gains.iter().filter(|gain| *gain.paid.op() == Op::Emp) {
            if variables_since(&gain.kept, mark).is_empty()
                && proof.holds(&state.facts, &site.trade(gain, self.earlier, new)?)?
            {
                let is_same =
                    |other: &&Gain| other.paid.beside(&other.kept).as_ref() == Ok(&gain.kept);
                return Ok(gains.iter().filter(is_same).cloned().collect());
            }
        }
        Ok(Vec::new())
    }

    /// The candidates for which an update may gain `gain`. There are none without stakes.
    pub(super) fn fair_states(&self, state: &State, gain: &Gain) -> Outcome<Vec<Candidate>> {
        let (site, proof, mut fair) = (self.site, self.site.solver.proof, Vec::new());
        if proof.theory().stakes(&site.protocol)?.is_some() {
            for candidate in self.candidates(state, self.families()?)? {
                let trade = site.trade(gain, self.earlier, &candidate.state)?;
                fair.extend(proof.holds(&state.facts, &trade)?.then_some(candidate));
            }
        }
        Ok(fair)
    }

    /// `open`, with each choice of the parameters in its total that the written value allows.
    pub(super) fn with_totals(&self, state: &State, open: Candidate) -> Outcome<Vec<Candidate>> {
        let (site, proof) = (self.site, self.site.solver.proof);
        let Some(total) = proof.theory().total(&site.protocol, &open.state)? else {
            return Ok(vec![open]);
        };
        let price = site.carried(&open.state, self.value)?;
        let formulas = formulas_of(&price);
        let (mut candidates, mut first) = (vec![open.clone()], open.clone());
        for (position, unknown) in open.state.args().iter().enumerate() {
            if !open.unifier.is_open(unknown) || !total.mentions(unknown) {
                continue;
            }
            let mut narrower = Vec::new();
            for candidate in &candidates {
                for value in self.values(candidate, position, &formulas)? {
                    let mut next = candidate.clone();
                    next.unifier.assign(unknown, &value);
                    let settled = formulas.iter().filter(|it| it.mentions(unknown));
                    let mut settled =
                        settled.map(|it| next.unifier.apply(it)).collect::<Result<Vec<_>>>()?;
                    settled.retain(|formula| next.unifier.is_settled(formula));
                    if proof.holds(&state.facts, &Term::and(settled)?)? {
                        narrower.push(next);
                    }
                }
            }
            candidates = narrower;
            if let Some(value) = self.values(&first, position, &formulas)?.first() {
                first.unifier.assign(unknown, value);
            }
        }
        // With no choice left, the failure of the first tells the user what was wrong.
        if candidates.is_empty() {
            candidates.push(first);
        }
        candidates.truncate(STATES);
        let applied = |it: Candidate| Ok(Candidate { state: it.unifier.apply(&it.state)?, ..it });
        candidates.into_iter().map(applied).collect()
    }

    /// Values for the parameter at `position`: the one that an equation among `formulas` gives, or
    /// else those near the earlier state's and the stake's.
    fn values(
        &self,
        candidate: &Candidate,
        position: usize,
        formulas: &[&Term],
    ) -> Result<Vec<Term>> {
        let unknown = &candidate.state.args()[position];
        let mut solved = None;
        for formula in formulas.iter().filter(|formula| formula.mentions(unknown)) {
            let mut trial = candidate.unifier.clone();
            if trial.solve(&trial.apply(formula)?)? && trial.is_settled(&trial.apply(unknown)?) {
                solved = Some(trial.apply(unknown)?);
            }
        }
        let is_plain = |value: &&Term| value.subterms(|_| true).all(|it| *it.op() != Op::Div);
        let has_sort = |term: &&Term| term.sort() == unknown.sort();
        if let Some(value) = solved.as_ref().filter(is_plain).filter(has_sort) {
            return Ok(vec![if *value.sort() == Sort::Int {
                simplified(value)?
            } else {
                value.clone()
            }]);
        }
        let earlier = self.earlier.args();
        let olds: Vec<&Term> = match earlier.get(position).filter(has_sort) {
            Some(old) if self.earlier.op() == candidate.state.op() => vec![old],
            _ => earlier.iter().filter(has_sort).collect(),
        };
        let mut staked: Vec<&Term> = Vec::new();
        let mut inside: Vec<&Term> = self.site.stake.args().last().into_iter().collect();
        while let Some(part) = inside.pop() {
            match has_sort(&part) {
                true => staked.push(part),
                false => inside.extend(part.args().iter().filter(|it| it.is_closed())),
            }
        }
        let mut values: Vec<Term> = olds.iter().copied().cloned().collect();
        match unknown.sort() {
            Sort::Int => {
                let one = Term::int(1)?;
                for centre in olds.iter().chain(&staked) {
                    for step in [Op::Add, Op::Sub] {
                        values.push(simplified(&Term::of(step, [centre, &one])?)?);
                    }
                }
                values.extend(staked.into_iter().cloned().chain([Term::int(0)?, one]));
            }
            Sort::Rat => {
                let one = Term::rational(1)?;
                for old in olds {
                    for part in &staked {
                        values.push(rational::difference(
                            std::slice::from_ref(old),
                            &[(*part).clone()],
                        )?);
                    }
                    values.push(rational::divided(&Term::of(Op::Add, [old, &one])?, 2)?);
                    values.push(rational::divided(old, 2)?);
                }
                values.extend([Term::rational(0)?, one.clone(), rational::divided(&one, 2)?]);
            }
            Sort::Bool => values.extend([Term::bool(true)?, Term::bool(false)?]),
            _ => values.extend(staked.into_iter().cloned()),
        }
        values.extend(solved);
        let mut seen = rustc_hash::FxHashSet::default();
        values.retain(|value| seen.insert(value.clone()));
        Ok(values)
    }
}

/// If both are tuples: `stake`, with each one of its fields in turn as it is in `total`.
fn mixes(stake: &Term, total: &Term) -> Result<Vec<Term>> {
    let ((Op::Tuple, own), (Op::Tuple, whole)) = (stake.shape(), total.shape()) else {
        return Ok(Vec::new());
    };
    let mix = |index: usize| {
        Term::new(Op::Tuple, [&own[..index], &whole[index..=index], &own[index + 1..]].concat())
    };
    (0..own.len()).map(mix).collect()
}

/// The pure conjuncts of `assertion`, with each `&&` taken apart.
pub(super) fn formulas_of(assertion: &Term) -> Vec<&Term> {
    let pure = assertion.conjuncts().filter(|it| *it.sort() == Sort::Bool);
    let parts = pure.flat_map(|formula| match formula.shape() {
        (Op::And, parts) => parts.iter().flat_map(formulas_of).collect(),
        _ => vec![formula],
    });
    parts.collect()
}
