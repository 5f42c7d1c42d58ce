//! The symbolic state of a thread: the resources and facts at hand at one hole of a proof.
//!
//! Two phrases recur. A conjunct is *at hand* when it is in one of the state's zones. An assertion is
//! *in hand* when it is in the hole's precondition but in no zone: it has just been gained and is
//! still to be sorted, or it has just been put together for a rule to use up.

pub(super) mod atom;
mod compatibility;
mod handle;
mod hold;
mod lesson;
mod take;
mod trail;
mod variables;
mod zone;
mod zones;

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::{Op, Result, Term};
use palisade_syntax::Span;

pub(super) use self::compatibility::{COMPARED_LOCATIONS, CROWD};
pub(super) use self::lesson::{Lesson, are_alike};
pub(super) use self::trail::{Event, Trail};
pub(super) use self::variables::{Variable, Variables};
pub(super) use self::zone::Zone;
pub(super) use self::zones::{Placed, Zones, assertion_of, in_zone};
use super::devices::Devices;
use super::law::knowledge::is_plain_knowledge;
use crate::Fact;
use crate::goal::{Bag, Branch, Facts, Held, Hole, Late, Lemma, Names, Outcome, Proof, Stuck};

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

/// A hole, and what its proof may use. Cloning takes constant time, and is how a search backtracks.
#[derive(Clone)]
pub(super) struct State {
    pub(super) hole: Hole,
    pub(super) aim: Aim,
    pub(super) zones: Zones,
    pub(super) facts: Facts,
    pub(super) names: Names,
    pub(super) variables: Variables,
    /// Variables as loops left them whose invariants were guessed. It serves only advice.
    pub(super) guessed: im::Vector<Variable>,
    /// The statement being executed.
    pub(super) place: Option<Span>,
    /// Ownership that an update would have gained, had it acquired. It serves only advice.
    pub(super) forgone: im::Vector<Rc<Held>>,
    /// Ownership that a load saw, and could not take. It serves only advice.
    pub(super) unread: im::Vector<Rc<Held>>,
    /// In a forked thread, conjuncts with a lower serial number were the parent's. Otherwise 0.
    pub(super) inherited: u64,
    pub(super) trail: Trail,
    pub(super) lessons: im::Vector<Lesson>,
    pub(super) devices: Devices,
    /// The units of the stakes of those protocols that the thread has used without a stake.
    pub(super) empty_stakes: im::OrdSet<Term>,
    /// The theorems after the `using` of each tactic in whose block this goal is.
    pub(super) theorems: im::Vector<Lemma>,
}

impl State {
    /// A state with no resources.
    pub(super) fn new(hole: Hole, aim: Aim, facts: Facts, names: Names) -> State {
        let (zones, place, forgone, inherited, trail) = Default::default();
        let (variables, guessed, unread, lessons) = Default::default();
        State {
            hole,
            aim,
            variables,
            guessed,
            zones,
            facts,
            names,
            place,
            forgone,
            inherited,
            trail,
            unread,
            lessons,
            devices: Devices::default(),
            theorems: im::Vector::new(),
            empty_stakes: im::OrdSet::new(),
        }
    }

    /// The start of a side proof of `… |- conclusion`, with these facts and no resources.
    pub(super) fn side_goal(&self, proof: &Proof<'_>, conclusion: &Term) -> State {
        let aim = Aim::Entails(Late::known(conclusion.clone()));
        let start = State::new(proof.hole(), aim, self.facts.clone(), self.names.clone());
        State { trail: self.trail.clone(), ..start }
    }

    /// A copy in a new hole, so that nothing done to it becomes part of this state's proof.
    pub(super) fn detached(&self, proof: &Proof<'_>) -> State {
        State { hole: proof.hole(), ..self.clone() }
    }

    /// Whether ghost moves are allowed here.
    pub(super) fn may_move(&self) -> bool {
        !matches!(self.aim, Aim::Entails(_))
    }

    /// The zones from which a conjunct of `zone` can be had.
    pub(super) fn sources(&self, zone: Zone) -> Vec<Zone> {
        match zone {
            Zone::Local if self.may_move() => vec![zone, Zone::Shareable],
            Zone::Arriving if self.may_move() => vec![zone, Zone::Local, Zone::Shareable],
            _ => vec![zone],
        }
    }

    /// A copy that has, as local, just what a write that pays from `zone` can draw on.
    pub(super) fn paying_from(&self, zone: Zone) -> State {
        let mut zones = self.zones.clone();
        if zone == Zone::Shareable {
            zones[Zone::Local] = Bag::default();
        }
        State { zones: zones.pooled(Zone::Local), ..self.clone() }
    }

    /// Makes everything local shareable, as a release fence does.
    pub(super) fn release(&mut self) {
        self.zones[Zone::Shareable] = self.zones[Zone::Shareable].joined(&self.zones[Zone::Local]);
        self.zones[Zone::Local] = Bag::default();
    }

    /// What an acquire fence would add: the pending knowledge that is not known already.
    pub(super) fn awaited(&self) -> Result<Term> {
        let is_known = |held: &Held| {
            let mut usable = self.zones.usable(held.key);
            usable.any(|(_, other)| other.is_duplicable && other.term == held.term)
        };
        let pending = self.zones[Zone::Pending].all();
        Term::star(pending.iter().filter(|held| !is_known(held)).map(|held| held.term.clone()))
    }

    /// All that an acquire fence would add: that knowledge, and the ownership that is arriving.
    pub(super) fn arrivals(&self) -> Result<Term> {
        let arriving = self.zones[Zone::Arriving].all();
        let known = |atom: &Term| match is_plain_knowledge(atom) {
            true => Ok(atom.clone()),
            false => Modality::Known.of(atom),
        };
        let mut all = self.awaited()?.conjuncts().map(known).collect::<Result<Vec<_>>>()?;
        all.extend(arriving.iter().map(|held| held.term.clone()));
        Term::star(all)
    }

    /// Replaces the left side of `lemma`, which is in hand, by its right side.
    pub(super) fn exchange(&mut self, proof: &Proof<'_>, lemma: Fact) {
        self.hole = proof.cut(self.hole, lemma);
    }

    /// Closes the goal, whose `conclusion` is in hand.
    pub(super) fn conclude(self, proof: &Proof<'_>, conclusion: &Term) -> Outcome<()> {
        let mut fact = proof.prover.reflexive(conclusion)?;
        if self.may_move() {
            fact = proof.prover.by(GpsRule::Move, [], [&fact])?;
        }
        proof.close(self.hole, fact);
        Ok(())
    }

    /// The resources at hand and then the facts, for the user to read.
    pub(super) fn at_hand(&self) -> Result<Vec<Term>> {
        Ok(self.glimpse(usize::MAX)?.0)
    }

    /// What is [at hand](Self::at_hand), as far as a look at `limit` conjuncts of each zone and at
    /// `limit` facts shows it, and whether that is all.
    pub(super) fn glimpse(&self, limit: usize) -> Result<(Vec<Term>, bool)> {
        // A small goal is simplified by its equations, so only a large one leaves any out.
        let is_few = self.facts.len() <= 60;
        let is_discarded =
            |term: &Term| term.as_variable().is_some_and(|variable| variable.name.starts_with('_'));
        let is_noise =
            |fact: &&Term| matches!(fact.shape(), (Op::Eq, [result, _]) if is_discarded(result));
        let facts = self.facts.stated(limit).filter(|it| is_few || !is_noise(it)).cloned().map(Ok);
        let of_zone = |zone: Zone| {
            self.zones[zone].some(limit).into_iter().map(move |held| zone.wrap(&held.term))
        };
        let terms = Zone::ALL.into_iter().flat_map(of_zone).chain(facts).collect::<Result<_>>()?;
        let sizes = Zone::ALL.map(|zone| self.zones[zone].len());
        Ok((terms, self.facts.len() <= limit && sizes.iter().all(|size| *size <= limit)))
    }

    /// The names under which to show the state.
    pub(super) fn shown_names(&self) -> Names {
        self.variables.labelling(&self.names)
    }

    /// `stuck`, with this statement and what is at hand here, unless it has those already.
    pub(super) fn blame(&self, mut stuck: Stuck) -> Stuck {
        stuck.statement = stuck.statement.or(self.place);
        if stuck.at_hand.is_none() {
            stuck.at_hand = self.at_hand().ok();
            stuck.names = Some(self.shown_names());
            if stuck.advice.is_empty()
                && let Some(name) = stuck.reason.topic().and_then(|topic| self.guessed_in(topic))
            {
                stuck.advice.push(format!(
                    "a loop changes `{name}`: say what each turn keeps true, with `invariant …`"
                ));
            }
        }
        stuck
    }

    /// The name of a variable on which `topic` depends, and of which only a guess is known.
    fn guessed_in(&self, topic: &Term) -> Option<&str> {
        let facts = if self.guessed.is_empty() { Vec::new() } else { self.facts.relevant([topic]) };
        let bears = |value: &Term| {
            facts.iter().map(Fact::claim).chain([topic]).any(|it| it.mentions(value))
        };
        let found = self.guessed.iter().find(|variable| variable.value.as_ref().is_some_and(bears));
        found?.name.as_deref()
    }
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
