//! Putting a wanted assertion together from the conjuncts at hand.
//!
//! The search backtracks, and may not know its witnesses until late. So it only notes the *deeds*
//! that would build the assertion, and does them once it has succeeded and the unknowns have values.

mod atom;
mod compound;
mod conjunction;
mod ghost;
mod pure;
mod range;

use std::rc::Rc;

use palisade_kernel::{Sort, Term};

use super::{Placed, Search, State, Zone};
use crate::Fact;
use crate::goal::{Outcome, Reason, Stuck, Unifier};

/// A request for an assertion whose unknowns belong to `unifier`.
#[derive(Clone, Default)]
pub(super) struct Request {
    pub(super) unifier: Unifier,
    /// Formulas that must hold too, but are not wanted in hand.
    pub(super) conditions: Vec<Term>,
    /// Values to try for unknowns that nothing determines.
    pub(super) guesses: Vec<Term>,
    /// Unknowns that need a likely value even if nothing that is wanted mentions them.
    pub(super) choices: Vec<Term>,
}

/// A part of the wanted assertion.
#[derive(Clone)]
struct Want {
    term: Term,
    role: Role,
    /// How many predicates and escrows were opened to reach it.
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It must end up in hand.
    Produce,
    /// It is pure, and only has to hold.
    Check,
}

/// How bold a choice the search will make. It makes none while a safer want remains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Daring {
    Certain,
    Matching,
    Branching,
    Ghostly,
}

type Deed = Rc<dyn Fn(&Search<'_>, &mut State, &Unifier) -> Outcome<()>>;

/// One line of the search.
#[derive(Clone)]
struct Attempt {
    state: State,
    unifier: Unifier,
    guesses: Rc<[Term]>,
    choices: Rc<[Term]>,
    wants: im::Vector<Want>,
    postponed: im::Vector<Want>,
    /// Ghost state that no one conjunct supplies, to be made from all of its name's at the end.
    ghosts: im::Vector<Term>,
    /// Names of ghost variables that are to be allocated.
    allocated: im::Vector<Term>,
    /// The escrows that are to be packed.
    packed: im::Vector<Term>,
    /// The latest first, which is the order to do them in: parts before their wholes.
    deeds: im::Vector<Deed>,
}

/// The ways in which an attempt can go on with one want.
enum Ways {
    /// It is too early to choose.
    Later,
    /// Any of these, the likeliest first. If none works and none says why, the want is missing.
    Any(Vec<Attempt>),
}

impl Attempt {
    fn want(&mut self, term: Term, role: Role, depth: u32) {
        self.wants.push_back(Want { term, role, depth });
    }

    fn check_all(&mut self, formulas: impl IntoIterator<Item = Term>) {
        formulas.into_iter().for_each(|formula| self.want(formula, Role::Check, 0));
    }

    fn deed(&mut self, deed: impl Fn(&Search<'_>, &mut State, &Unifier) -> Outcome<()> + 'static) {
        self.deeds.push_front(Rc::new(deed));
    }

    /// Notes the deed of applying a lemma, which is made from `terms` once they have their values.
    fn lemma<const N: usize>(
        &mut self,
        terms: [&Term; N],
        make: impl Fn(&Search<'_>, &State, [Term; N]) -> Outcome<Fact> + 'static,
    ) {
        let terms = terms.map(Term::clone);
        self.deed(move |search, state, unifier| {
            let mut values = terms.clone();
            for value in &mut values {
                *value = unifier.apply(value)?;
            }
            search.exchange(state, make(search, state, values)?);
            Ok(())
        });
    }

    /// Notes the deed of applying a lemma that has no unknowns.
    fn apply(&mut self, lemma: Fact) {
        self.lemma([], move |_, _, []| Ok(lemma.clone()));
    }

    /// Reserves `placed`, to be put in hand in `zone` before the deeds noted so far are done.
    fn draw(&mut self, placed: Placed, zone: Zone) {
        self.state.reserve(&placed);
        self.deed(move |search, state, _| search.fetch(state, &placed, zone));
    }

    fn only(self) -> Outcome<Ways> {
        Ok(Ways::Any(vec![self]))
    }
}

impl Search<'_> {
    /// Puts `wanted` in hand.
    pub(super) fn produce(&self, state: State, wanted: &Term) -> Outcome<State> {
        Ok(self.request(state, wanted, Request::default())?.0)
    }

    /// Puts `wanted` in hand, at the values in the unifier that it gives.
    pub(super) fn request(
        &self,
        state: State,
        wanted: &Term,
        request: Request,
    ) -> Outcome<(State, Unifier)> {
        let (wants, postponed, ghosts, allocated, packed, deeds) = Default::default();
        let Request { unifier, conditions, guesses, choices } = request;
        let mut attempt = Attempt {
            state,
            unifier,
            guesses: guesses.into(),
            choices: choices.into(),
            wants,
            postponed,
            ghosts,
            allocated,
            packed,
            deeds,
        };
        attempt.want(wanted.clone(), Role::Produce, 0);
        attempt.check_all(conditions);
        let Attempt { mut state, mut unifier, deeds, .. } = self.pursue(attempt)?;
        unifier.settle()?;
        for deed in deeds {
            deed(self, &mut state, &unifier)?;
        }
        Ok((state, unifier))
    }

    /// Follows `attempt` until it has no wants left.
    fn pursue(&self, mut attempt: Attempt) -> Outcome<Attempt> {
        loop {
            self.spend(1)?;
            let Some((subject, mut ways)) = self.next_ways(&mut attempt)? else {
                return self.settle_ghosts(attempt);
            };
            match ways.pop() {
                Some(only) if ways.is_empty() => attempt = only,
                last => return self.pursue_any(ways.into_iter().chain(last), &subject),
            }
        }
    }

    fn pursue_any(&self, ways: impl Iterator<Item = Attempt>, subject: &Term) -> Outcome<Attempt> {
        let mut failure = None;
        for way in ways {
            match self.pursue(way) {
                Err(stuck) if !stuck.is_fatal() => failure = Some(more_telling(failure, stuck)),
                outcome => return outcome,
            }
        }
        Err(failure.unwrap_or_else(|| Reason::Missing(subject.clone()).into()))
    }

    /// The next want, with the ways to meet it. There is none when only settled ghost state is left.
    fn next_ways(&self, attempt: &mut Attempt) -> Outcome<Option<(Term, Vec<Attempt>)>> {
        while let Some(mut want) = attempt.wants.pop_back() {
            want.term = attempt.unifier.apply(&want.term)?;
            match self.ways(attempt, &want, Daring::Certain)? {
                Ways::Any(ways) => return Ok(Some((want.term, ways))),
                Ways::Later => attempt.postponed.push_back(want),
            }
        }
        for daring in [Daring::Certain, Daring::Matching, Daring::Branching, Daring::Ghostly] {
            for index in 0..attempt.postponed.len() {
                let mut rest = attempt.clone();
                let mut want = rest.postponed.remove(index);
                want.term = rest.unifier.apply(&want.term)?;
                if let Ways::Any(ways) = self.ways(&rest, &want, daring)? {
                    return Ok(Some((want.term, ways)));
                }
            }
        }
        self.guess(attempt)
    }

    fn ways(&self, attempt: &Attempt, want: &Want, daring: Daring) -> Outcome<Ways> {
        self.spend(1)?;
        match *want.term.sort() == Sort::Bool {
            true => self.ways_to_hold(attempt, want, daring),
            false => self.ways_to_build(attempt, want, daring),
        }
    }
}

/// Of the failures of two alternatives, the one to report. A missing resource says more than a
/// false formula, which mostly just rules its alternative out, and might in another case not.
pub(super) fn more_telling(earlier: Option<Stuck>, mut later: Stuck) -> Stuck {
    let is_pure = |stuck: &Stuck| matches!(stuck.reason, Reason::False(..) | Reason::Undecided(_));
    if let Reason::False(formula, _) = later.reason.clone() {
        later.splits.push(formula);
    }
    let Some(earlier) = earlier else { return later };
    let splits = [earlier.splits.as_slice(), &later.splits].concat();
    let mut chosen = if is_pure(&earlier) && !is_pure(&later) { later } else { earlier };
    chosen.splits = splits;
    chosen
}
