//! Using an earlier theorem: a specification at a call, or an entailment or a ghost move anywhere.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Sort, Term};

use super::consume::{Consumer, Request};
use super::state::atom::{atoms_under_binders, is_at, is_cell};
use super::state::{Event, State, Zone};
use crate::Fact;
use crate::goal::{Instance, Lemma, Outcome, Reason, Stuck, Unifier, sides, substitute};

/// One use of a theorem, whose parameters are unknowns until its left side has been found.
pub(super) struct Application<'a> {
    consumer: Consumer<'a>,
    name: &'a str,
    instance: Instance,
    /// Has an unknown for each parameter.
    unifier: Unifier,
}

impl<'a> Application<'a> {
    pub(super) fn new(consumer: Consumer<'a>, lemma: &'a Lemma) -> Outcome<Application<'a>> {
        let mut unifier = Unifier::default();
        let instance = lemma.instance(consumer.proof.prover, &mut unifier)?;
        Ok(Application { consumer, name: &lemma.name, instance, unifier })
    }

    /// A use in each direction, if `lemma` is an equivalence with premises, and otherwise the one use.
    /// An equivalence with none is for the normaliser, which cannot prove premises.
    pub(super) fn each_way(
        consumer: Consumer<'a>,
        lemma: &'a Lemma,
    ) -> Outcome<Vec<Application<'a>>> {
        let whole = Application::new(consumer, lemma)?;
        if *whole.instance.claim.op() != Op::And || whole.instance.premises().is_empty() {
            return Ok(vec![whole]);
        }
        let ways = whole.instance.conjuncts().into_iter();
        Ok(ways
            .map(|instance| Application { instance, unifier: whole.unifier.clone(), ..whole })
            .collect())
    }

    /// Puts the precondition in hand, and gives the theorem as a triple about `program`. The
    /// thread's postcondition `post` suggests values for parameters that nothing else settles.
    pub(super) fn to_program(
        &self,
        state: State,
        program: &Term,
        post: &Term,
    ) -> Outcome<(State, Fact)> {
        let mismatch = || Stuck::misuse(format!("`{}` is not about this statement", self.name));
        let (Op::Gps(GpsOp::Triple), [_, subject, _]) = self.instance.claim.shape() else {
            return Err(mismatch());
        };
        let mut unifier = self.unifier.clone();
        let conditions = unifier.unify(subject, program)?.ok_or_else(mismatch)?;
        self.settle_by_post(&mut unifier, &state, post)?;
        let (guesses, before) = (assertion_arguments(post), unifier.clone());
        let request = Request { unifier, conditions, guesses, ..Request::default() };
        let (state, fact, found) = self.consume_left_side(state, request)?;
        let (pre, post) = sides(&fact)?;
        let (general, open) = self.general_precondition(&before, &found)?;
        state.trail.record([Event::Called(pre.clone(), Vec::new()), Event::Called(general, open)]);
        let claim = Term::of(GpsOp::Triple, [pre, program, post])?;
        let triple = self.consumer.proof.restate(&state.facts, fact, &claim)?;
        Ok((state, triple))
    }

    /// Trades the left side of an entailment or a ghost move for its right side.
    pub(super) fn forwards(&self, state: State) -> Outcome<Vec<State>> {
        self.trade(state, Request::new(self.unifier.clone()))
    }

    /// As [`Application::forwards`], at values for which the right side has what `reason` lacks.
    /// Fails if nothing new comes of it.
    pub(super) fn towards(&self, state: State, reason: &Reason) -> Outcome<Vec<State>> {
        let useless = || Stuck::from(reason.clone());
        let (Op::Entails | Op::Gps(GpsOp::Moves), [_, after]) = self.instance.claim.shape() else {
            return Err(useless());
        };
        if let Reason::Missing(missing) = reason
            && let Some(states) = self.supplying(&state, after, missing)?
        {
            return Ok(states);
        }
        // Failing that, the left side alone chooses the values. An equivalence would then go to and
        // fro, so it is used only in a direction that gives the kind of thing that is lacking.
        let is_lacking = |part: &Term| match reason {
            Reason::Missing(missing) => Zone::of(missing).1.op() == part.op(),
            _ => is_cell(part) || is_at(part),
        };
        if self.instance.is_conjunct()
            && !atoms_under_binders(self.consumer.proof.prover, after)?.iter().any(is_lacking)
        {
            return Err(useless());
        }
        let (facts, zones) = (state.facts.len(), state.zones.clone());
        let states = self.forwards(state)?;
        let is_new = |state: &State| {
            state.facts.len() > facts
                || *after.sort() != Sort::Bool && !state.zones.beyond(&zones).is_empty()
        };
        if states.iter().all(is_new) { Ok(states) } else { Err(useless()) }
    }

    /// Makes the trade with some part of the right side `after` matched to a part of `missing`.
    fn supplying(
        &self,
        state: &State,
        after: &Term,
        missing: &Term,
    ) -> Outcome<Option<Vec<State>>> {
        let parts = after.subterms(|part| !part.sort().is_data());
        let offered: Vec<&Term> = parts.filter(|part| part.is_closed()).collect();
        for wanted in missing.conjuncts().map(|conjunct| Zone::of(conjunct).1) {
            for offer in offered.iter().filter(|offer| offer.op() == wanted.op()) {
                let mut unifier = self.unifier.clone();
                let Some(conditions) = unifier.unify(offer, wanted)? else { continue };
                let request = Request { conditions, ..Request::new(unifier) };
                let outcome = self.trade_in(Zone::of(missing).0, state.clone(), request);
                if let Some(states) = self.consumer.proof.attempt(outcome)? {
                    return Ok(Some(states));
                }
            }
        }
        Ok(None)
    }

    /// Makes the trade under `shareable` if that is the `zone` wanted and the theorem allows it.
    fn trade_in(&self, zone: Zone, state: State, mut request: Request) -> Outcome<Vec<State>> {
        let (proof, claim) = (self.consumer.proof, &self.instance.claim);
        let is_normal = claim.args().iter().all(|side| side.sort().fits(&Sort::Pred));
        if zone != Zone::Shareable || !is_normal {
            return self.trade(state, request);
        }
        request.conditions.splice(..0, self.instance.premises());
        let (state, unifier) =
            self.consumer.request(state, &zone.wrap(&claim.args()[0])?, request)?;
        let fact = zone.lift(proof, self.conclude(&state, &unifier)?)?;
        self.consumer.assumer().gain(state, fact)
    }

    fn trade(&self, state: State, request: Request) -> Outcome<Vec<State>> {
        let unfit = |why: &str| Err(Stuck::misuse(format!("`{}` is {why}", self.name)));
        match self.instance.claim.op() {
            Op::Entails => {}
            Op::Gps(GpsOp::Moves) if state.may_move() => {}
            Op::Gps(GpsOp::Moves) => return unfit("a ghost move, and the goal is an entailment"),
            _ => return unfit("neither an entailment nor a ghost move"),
        }
        let (mut state, fact, _) = self.consume_left_side(state, request)?;
        let (before, after) = sides(&fact)?;
        if *after.sort() != Sort::Bool || *fact.claim().op() != Op::Entails {
            return self.consumer.assumer().gain(state, fact);
        }
        // A pure conclusion costs nothing, so the left side goes back.
        self.consumer.proof.derive(&mut state, &fact)?;
        self.consumer.assumer().assume(state, before)
    }

    /// Puts the left side in hand, and gives the theorem at the values that this found.
    fn consume_left_side(
        &self,
        state: State,
        mut request: Request,
    ) -> Outcome<(State, Fact, Unifier)> {
        let [left, others @ ..] = self.instance.claim.args() else {
            return Err(palisade_kernel::Error::Shape("a judgement").into());
        };
        let shown = request.unifier.apply(left)?;
        // What a theorem makes shareable can be unshared again, so it may as well take everything.
        let placed = others.iter().flat_map(|part| part.subterms(|_| true)).map(Zone::of);
        request.choices = placed
            .filter(|(zone, atom)| *zone == Zone::Shareable && request.unifier.is_open(atom))
            .map(|(_, atom)| atom.clone())
            .collect();
        request.conditions.splice(..0, self.instance.premises());
        let (state, unifier) = self.consumer.request(state, left, request).map_err(|stuck| {
            stuck.needed_for(format!("the precondition of `{}`,", self.name), &shown)
        })?;
        let fact = self.conclude(&state, &unifier)?;
        Ok((state, fact, unifier))
    }

    /// The theorem at the values in `unifier`, with its premises proved.
    fn conclude(&self, state: &State, unifier: &Unifier) -> Outcome<Fact> {
        let prove = |premise: &Term| (self.consumer.premises)(self.consumer, state, premise);
        self.instance.conclude_by(self.consumer.proof, unifier, &prove)
    }

    /// Gives values to the parameters that only the theorem's postcondition mentions: those that the
    /// thread's postcondition `post` has in the same place, or else the variables of the same name.
    fn settle_by_post(&self, unifier: &mut Unifier, state: &State, post: &Term) -> Outcome<()> {
        let [pre, subject, promised] = self.instance.claim.args() else { return Ok(()) };
        let before = [vec![pre.clone(), subject.clone()], self.instance.premises()].concat();
        let mut free = unifier.unknowns_in(promised);
        free.retain(|unknown| !before.iter().any(|part| part.mentions(unknown)));
        for unknown in free {
            let uses = promised.subterms(|part| part.mentions(&unknown));
            let mut uses =
                uses.filter(|it| it.as_symbol().is_some() && it.args().contains(&unknown));
            let Some(user) = uses.next() else { continue };
            let others = post.subterms(|part| !part.sort().is_data());
            let same_place = others.filter(|it| it.op() == user.op()).flat_map(|other| {
                let pairs = user.args().iter().zip(other.args());
                pairs.filter(|(own, _)| **own == unknown).map(|(_, value)| value)
            });
            let same_name = unknown.as_variable().and_then(|it| state.names.get(&it.name));
            same_place.chain(same_name).any(|value| unifier.assign(&unknown, value));
        }
        Ok(())
    }

    /// The precondition with the integers that were still open `before` it was `found`, and those.
    fn general_precondition(
        &self,
        before: &Unifier,
        found: &Unifier,
    ) -> Outcome<(Term, Vec<Term>)> {
        let parts =
            self.instance.premises().into_iter().chain([self.instance.claim.args()[0].clone()]);
        let pre = before.apply(&Term::star(parts)?)?;
        let (open, others): (Vec<Term>, Vec<Term>) =
            before.unknowns_in(&pre).into_iter().partition(|it| *it.sort() == Sort::Int);
        let values = others.into_iter().map(|it| Ok((it.clone(), found.apply(&it)?)));
        Ok((substitute(&pre, &values.collect::<Outcome<Vec<_>>>()?)?, open))
    }
}

/// The assertions that `post` gives as arguments to protocols, escrows and predicates.
fn assertion_arguments(post: &Term) -> Vec<Term> {
    let named = post.subterms(|part| !part.sort().is_data()).filter(|it| it.as_symbol().is_some());
    let given = named.flat_map(Term::args).filter(|it| *it.sort() == Sort::Pred && it.is_closed());
    given.cloned().collect()
}
