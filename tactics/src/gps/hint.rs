//! Using earlier theorems: specifications at calls, and entailments and ghost moves anywhere.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Symbol, Term};

use super::execute::Statement;
use super::produce::Request;
use super::{Search, State, Zone};
use crate::Fact;
use crate::goal::{Instance, Lemma, Outcome, Reason, Stuck, Unifier, sides};

/// The function that `program` calls, if it is a call.
pub(super) fn callee(program: &Term) -> Option<&Symbol> {
    match program.op() {
        Op::Gps(GpsOp::Act(palisade_kernel::gps::Action::Call(function))) => Some(function),
        _ => None,
    }
}

/// The assertions that `post` gives as arguments to protocols, escrows and predicates.
fn assertions_named(post: &Term) -> Vec<Term> {
    let named = post.subterms(|part| !part.sort().is_data()).filter(|it| it.as_symbol().is_some());
    let given = named.flat_map(Term::args).filter(|it| *it.sort() == Sort::Pred && it.is_closed());
    given.cloned().collect()
}

impl Search<'_> {
    /// The lemmas that are triples about the action that `program` does.
    pub(super) fn specifications(&self, program: &Term) -> Vec<&Lemma> {
        let is_about = |lemma: &&Lemma| match lemma.core().shape() {
            (Op::Gps(GpsOp::Triple), [_, subject, _]) => {
                let mut literals = subject.args().iter().zip(program.args());
                subject.op() == program.op()
                    && callee(program).is_some()
                    && literals.all(|(a, b)| a == b || a.as_int().and(b.as_int()).is_none())
            }
            _ => false,
        };
        self.lemmas.iter().filter(is_about).collect()
    }

    /// Whether the user gave a ghost move on the PCM of `element`, which then decides how it changes.
    pub(super) fn has_update_lemma(&self, element: &Term) -> bool {
        let moves = self
            .lemmas
            .iter()
            .map(Lemma::core)
            .filter(|claim| *claim.op() == Op::Gps(GpsOp::Moves));
        moves.flat_map(|claim| claim.subterms(|_| true)).any(|part| part.op() == element.op())
    }

    /// Puts the precondition of `lemma` in hand, and gives the lemma as a triple about `statement`.
    pub(super) fn call(
        &self,
        state: State,
        lemma: &Lemma,
        statement: &Statement,
    ) -> Outcome<(State, Fact)> {
        let (program, mut unifier) = (&statement.piece.program, Unifier::default());
        let instance = lemma.instance(self.prover, &mut unifier)?;
        let mismatch = || Stuck::misuse(format!("`{}` is not about this statement", lemma.name));
        let (Op::Gps(GpsOp::Triple), [_, subject, _]) = instance.claim.shape() else {
            return Err(mismatch());
        };
        let equations = unifier.unify(subject, program)?.ok_or_else(mismatch)?;
        let guesses = assertions_named(&statement.setting.final_post().get()?);
        let request = Request { unifier, conditions: equations, guesses, ..Request::default() };
        let (state, fact) = self.meet_premises(state, lemma, &instance, request)?;
        let (pre, post) = sides(&fact)?;
        let triple = self.restate(
            &state.facts,
            fact.clone(),
            &Term::of(GpsOp::Triple, [pre, program, post])?,
        )?;
        Ok((state, triple))
    }

    /// Puts the left side of `instance` in hand, and gives the lemma at the values that this found.
    fn meet_premises(
        &self,
        state: State,
        lemma: &Lemma,
        instance: &Instance,
        Request { unifier, conditions, guesses, .. }: Request,
    ) -> Outcome<(State, Fact)> {
        let pre = &instance.claim.args()[0];
        let shown = unifier.apply(pre)?;
        // What a lemma makes shareable can be unshared again, so it may as well take everything.
        let shared = instance
            .claim
            .args()
            .iter()
            .skip(1)
            .flat_map(|part| part.subterms(|_| true))
            .map(Zone::of);
        let choices = shared
            .filter(|(zone, atom)| *zone == Zone::Shareable && unifier.is_open(atom))
            .map(|(_, atom)| atom.clone())
            .collect();
        let conditions = [instance.premises(), conditions].concat();
        let request = Request { unifier, conditions, guesses, choices };
        let outcome = self.request(state, pre, request);
        let (state, unifier) = outcome.map_err(|stuck| {
            stuck.needed_for(format!("the precondition of `{}`,", lemma.name), &shown)
        })?;
        let fact = instance.conclude(self, &state.facts, &unifier)?;
        Ok((state, fact))
    }

    /// Applies an entailment or a ghost move to what is at hand.
    pub(super) fn apply(&self, state: State, lemma: &Lemma) -> Outcome<Vec<State>> {
        let mut unifier = Unifier::default();
        let instance = lemma.instance(self.prover, &mut unifier)?;
        self.apply_instance(state, lemma, &instance, unifier, Vec::new())
    }

    fn apply_instance(
        &self,
        state: State,
        lemma: &Lemma,
        instance: &Instance,
        unifier: Unifier,
        equations: Vec<Term>,
    ) -> Outcome<Vec<State>> {
        match instance.claim.op() {
            Op::Entails => {}
            Op::Gps(GpsOp::Moves) if state.may_move() => {}
            Op::Gps(GpsOp::Moves) => {
                return Err(Stuck::misuse(format!(
                    "`{}` is a ghost move, and the goal is an entailment",
                    lemma.name
                )));
            }
            _ => {
                return Err(Stuck::misuse(format!(
                    "`{}` is neither an entailment nor a ghost move",
                    lemma.name
                )));
            }
        }
        let request = Request { unifier, conditions: equations, ..Request::default() };
        let (mut state, fact) = self.meet_premises(state, lemma, instance, request)?;
        let (before, after) = sides(&fact)?;
        if *after.sort() != Sort::Bool || *fact.claim().op() != Op::Entails {
            return self.gain(state, fact);
        }
        // A pure conclusion costs nothing, so the premise goes back.
        self.derive(&mut state, &fact)?;
        self.assume(state, before)
    }

    /// Applies `lemma` so that its right side gives what `reason` says is lacking.
    pub(super) fn apply_towards(
        &self,
        state: State,
        lemma: &Lemma,
        reason: &Reason,
    ) -> Outcome<Vec<State>> {
        let useless = || Stuck::from(reason.clone());
        let mut unifier = Unifier::default();
        let instance = lemma.instance(self.prover, &mut unifier)?;
        let (Op::Entails | Op::Gps(GpsOp::Moves), [_, after]) = instance.claim.shape() else {
            return Err(useless());
        };
        if let Reason::Missing(missing) = reason {
            let (zone, wanted) =
                (Zone::of(missing).0, missing.conjuncts().map(|conjunct| Zone::of(conjunct).1));
            let offered: Vec<&Term> = after
                .subterms(|part| !part.sort().is_data())
                .filter(|part| part.is_closed())
                .collect();
            for (wanted, offer) in
                wanted.flat_map(|wanted| offered.iter().map(move |offer| (wanted, *offer)))
            {
                let mut trial = unifier.clone();
                if offer.op() == wanted.op()
                    && let Some(equations) = trial.unify(offer, wanted)?
                    && let Some(states) = self.attempt(self.apply_in(
                        state.clone(),
                        lemma,
                        &instance,
                        zone,
                        (trial, equations),
                    ))?
                {
                    return Ok(states);
                }
            }
        }
        // Failing that, the left side alone chooses the values.
        let (facts, zones) = (state.facts.len(), state.zones.clone());
        let states = self.apply_instance(state, lemma, &instance, unifier, Vec::new())?;
        let is_new = |state: &State| {
            state.facts.len() > facts
                || *after.sort() != Sort::Bool && !state.zones.beyond(&zones).is_empty()
        };
        if states.iter().all(is_new) { Ok(states) } else { Err(useless()) }
    }

    /// Applies `instance` to shareable conjuncts if they are what is wanted, and otherwise as it is.
    fn apply_in(
        &self,
        state: State,
        lemma: &Lemma,
        instance: &Instance,
        zone: Zone,
        (unifier, equations): (Unifier, Vec<Term>),
    ) -> Outcome<Vec<State>> {
        let is_normal = instance.claim.args().iter().all(|side| side.sort().fits(&Sort::Pred));
        if zone != Zone::Shareable || !is_normal {
            return self.apply_instance(state, lemma, instance, unifier, equations);
        }
        let request = Request {
            unifier,
            conditions: [instance.premises(), equations].concat(),
            ..Request::default()
        };
        let (state, unifier) =
            self.request(state, &zone.wrap(&instance.claim.args()[0])?, request)?;
        let fact = zone.lift(self, instance.conclude(self, &state.facts, &unifier)?)?;
        self.gain(state, fact)
    }
}
