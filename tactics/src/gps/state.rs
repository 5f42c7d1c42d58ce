//! The symbolic state of a thread: the resources and facts at hand at one hole of a proof.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Term};
use palisade_syntax::Span;

use super::Zone;
use crate::goal::{Bag, Branch, Facts, Held, Hole, Key, Late, Names, Outcome};

/// The judgement that a hole is to prove, but for its precondition.
#[derive(Clone)]
pub(super) enum Aim {
    /// `… |- Q`.
    Entails(Late),
    /// `… |=> Q`.
    Moves(Late),
    /// `… |=> Q[value]`, for a postcondition `Q`.
    Returns(Term, Late),
    /// `{ … } program { Q }`.
    Triple(Term, Late),
}

impl Aim {
    /// The judgement, from `precondition`.
    pub(super) fn judgement(&self, precondition: &Term) -> Outcome<Term> {
        Ok(match self {
            Aim::Entails(conclusion) => precondition.entails(&conclusion.get()?),
            Aim::Moves(conclusion) => Term::of(GpsOp::Moves, [precondition, &conclusion.get()?]),
            Aim::Returns(value, post) => {
                Term::of(GpsOp::Moves, [precondition, &post.get()?.at(value)?])
            }
            Aim::Triple(program, post) => {
                Term::of(GpsOp::Triple, [precondition, program, &post.get()?])
            }
        }?)
    }
}

/// The conjuncts at hand, zone by zone, each without its modality.
#[derive(Clone, Default)]
pub(super) struct Zones([Bag; 4]);

/// A conjunct at hand, with its zone.
pub(super) type Placed = (Zone, Rc<Held>);

impl Zones {
    /// What these zones have that `other` lacks.
    pub(super) fn beyond(&self, other: &Zones) -> Vec<Placed> {
        let news =
            |zone: Zone| self[zone].beyond(&other[zone]).into_iter().map(move |held| (zone, held));
        Zone::ALL.into_iter().flat_map(news).collect()
    }

    /// Everything.
    pub(super) fn all(&self) -> Vec<Placed> {
        Zone::ALL
            .into_iter()
            .flat_map(|zone| self[zone].all().into_iter().map(move |held| (zone, held)))
            .collect()
    }

    /// The local and then the shareable conjuncts under `key`.
    pub(super) fn usable(&self, key: Key) -> impl Iterator<Item = Placed> {
        let under = move |zone: Zone| self[zone].under(key).map(move |held| (zone, held.clone()));
        [Zone::Local, Zone::Shareable].into_iter().flat_map(under)
    }

    /// The local and shareable conjuncts, all in `zone`, and nothing else.
    pub(super) fn pooled(&self, zone: Zone) -> Zones {
        let mut pooled = Zones::default();
        pooled[zone] = self[Zone::Local].joined(&self[Zone::Shareable]);
        pooled
    }
}

impl Index<Zone> for Zones {
    type Output = Bag;

    fn index(&self, zone: Zone) -> &Bag {
        &self.0[zone as usize]
    }
}

impl IndexMut<Zone> for Zones {
    fn index_mut(&mut self, zone: Zone) -> &mut Bag {
        &mut self.0[zone as usize]
    }
}

/// The `**` of conjuncts, each under the modality of its zone.
pub(super) fn assertion_of<'a>(conjuncts: impl IntoIterator<Item = &'a Placed>) -> Result<Term> {
    Term::star(
        conjuncts
            .into_iter()
            .map(|(zone, held)| zone.wrap(&held.term))
            .collect::<Result<Vec<_>>>()?,
    )
}

/// A hole, and what its proof may use.
///
/// An assertion is *in hand* when it is in the hole's precondition but in none of the zones: it has
/// just been gained and is still to be sorted, or has just been put together for a rule to consume.
#[derive(Clone)]
pub(super) struct State {
    pub(super) hole: Hole,
    pub(super) aim: Aim,
    pub(super) zones: Zones,
    pub(super) facts: Facts,
    pub(super) names: Names,
    /// The statement being executed.
    pub(super) place: Option<Span>,
    /// Ownership that an update would have gained, had it acquired.
    pub(super) forgone: im::Vector<Rc<Held>>,
    /// Exclusive conjuncts older than this serial are the parent thread's, and are used only at need.
    pub(super) parent: u64,
}

impl Branch for State {
    fn hole(&self) -> Hole {
        self.hole
    }

    fn move_to(&mut self, hole: Hole) {
        self.hole = hole;
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn facts_mut(&mut self) -> &mut Facts {
        &mut self.facts
    }

    fn claim(&self) -> impl Fn() -> Outcome<Term> + 'static {
        let aim = self.aim.clone();
        move || aim.judgement(&Term::star([])?)
    }
}

impl State {
    pub(super) fn new(hole: Hole, aim: Aim, facts: Facts, names: Names) -> State {
        State {
            hole,
            aim,
            zones: Zones::default(),
            facts,
            names,
            place: None,
            forgone: im::Vector::new(),
            parent: 0,
        }
    }

    /// Whether ghost moves are allowed here.
    pub(super) fn may_move(&self) -> bool {
        !matches!(self.aim, Aim::Entails(_))
    }

    /// The zones from which a conjunct of `zone` can be had.
    pub(super) fn sources(&self, zone: Zone) -> Vec<Zone> {
        if zone == Zone::Local && self.may_move() {
            vec![zone, Zone::Shareable]
        } else {
            vec![zone]
        }
    }

    /// The resources at hand and then the facts, for the user to read.
    pub(super) fn at_hand(&self) -> Result<Vec<Term>> {
        let is_discarded =
            |term: &Term| term.as_variable().is_some_and(|variable| variable.name.starts_with('_'));
        let is_noise =
            |fact: &&Term| matches!(fact.shape(), (Op::Eq, [result, _]) if is_discarded(result));
        let facts = self.facts.stated().filter(|fact| !is_noise(fact)).cloned().map(Ok);
        self.zones.all().iter().map(|(zone, held)| zone.wrap(&held.term)).chain(facts).collect()
    }
}
