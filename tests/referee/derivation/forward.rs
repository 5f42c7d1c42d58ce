//! Forward reasoning: an assertion, and the lemmas that have led to it.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Term};
use palisade_tactics::Fact;

use super::pcm::{Element, TOKENS, UNIT};
use super::world::World;

/// The part of a resource triple that some ghost state is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zone {
    Local,
    Shareable,
    Pending,
    Arriving,
}

impl Zone {
    pub(super) fn wrap(self, assertion: &Term) -> Term {
        let op = match self {
            Zone::Local => return assertion.clone(),
            Zone::Shareable => GpsOp::Modal(Modality::Shareable),
            Zone::Pending => GpsOp::Modal(Modality::Pending),
            Zone::Arriving => GpsOp::Arriving,
        };
        Term::of(op, [assertion]).unwrap()
    }
}

#[derive(Clone)]
pub(super) struct Forward<'w> {
    pub(super) world: &'w World,
    /// The assertion so far. It has `false` once it has been found absurd.
    pub(super) bag: Term,
    /// The one `own` in it of each zone, if there is one.
    pub(super) held: [Option<Element>; 4],
    steps: Vec<Fact>,
}

impl<'w> Forward<'w> {
    pub(super) fn new(world: &'w World, bag: Term, held: [Option<Element>; 4]) -> Forward<'w> {
        Forward { world, bag, held, steps: Vec::new() }
    }

    /// Replaces the left side of an entailment or a ghost move by its right side.
    #[track_caller]
    pub(super) fn by(&mut self, lemma: Fact) {
        let [before, after] = lemma.claim().args() else { panic!("{lemma:?} has no two sides") };
        self.bag = self.bag.without(before).unwrap().beside(after).unwrap();
        self.steps.push(lemma);
    }

    /// The judgement from the first assertion, given the same from the last.
    pub(super) fn then(&self, rest: Fact) -> Fact {
        self.steps.iter().rev().fold(rest, |rest, lemma| match lemma.claim().op() {
            Op::Entails => self.world.prover.cut(lemma, &rest).unwrap(),
            _ => self.world.by(GpsRule::MoveCut, [], &[lemma, &rest]),
        })
    }

    /// `judgement`, with the whole of the last assertion as its precondition.
    pub(super) fn weakened(&self, judgement: &Fact) -> Fact {
        let unused = self.bag.without(&judgement.claim().args()[0]).unwrap();
        self.world.by(GpsRule::Weaken, [&unused], &[judgement])
    }

    /// That the first assertion entails `conclusion`, which is part of the last unless that is absurd.
    pub(super) fn entailment(&self, conclusion: &Term) -> Fact {
        self.then(match self.is_absurd() {
            true => self.absurdity(&self.bag.entails(conclusion).unwrap()),
            false => self.weakened(&self.world.prover.reflexive(conclusion).unwrap()),
        })
    }

    /// The same, as a ghost move.
    pub(super) fn ghost_move(&self, conclusion: &Term) -> Fact {
        let rest = Forward { steps: Vec::new(), ..self.clone() }.entailment(conclusion);
        self.then(self.world.by(GpsRule::Move, [], &[&rest]))
    }

    pub(super) fn is_absurd(&self) -> bool {
        self.bag.conjuncts().any(|conjunct| *conjunct.op() == Op::Bool(false))
    }

    /// `judgement`, whose precondition is the last assertion, which is absurd.
    pub(super) fn absurdity(&self, judgement: &Term) -> Fact {
        let falsehood = Term::bool(false).unwrap();
        self.learning(&falsehood, &self.world.absurdly(&[&falsehood], judgement))
    }

    /// `judgement`, which no longer assumes the conjunct `formula` of its precondition.
    pub(super) fn learning(&self, formula: &Term, judgement: &Fact) -> Fact {
        let itself = self.world.prover.reflexive(formula).unwrap();
        self.world.by(SeparationRule::Learn, [], &[&itself, judgement])
    }

    /// Moves the modality at the head of `whole` in to its conjuncts, and off those that are pure.
    pub(super) fn scatter(&mut self, whole: &Term) {
        self.distribute(whole, 0);
    }

    /// The converse of [`Forward::scatter`].
    pub(super) fn gather(&mut self, whole: &Term) {
        self.distribute(whole, 1);
    }

    fn distribute(&mut self, whole: &Term, direction: u32) {
        if let Ok(both_ways) = self.world.prover.by(GpsRule::Distribute, [whole.clone()], []) {
            self.by(self.world.prover.conjunct(&both_ways, direction).unwrap());
        }
    }

    /// Applies `lemma` under the modality of `zone`.
    fn within(&mut self, zone: Zone, lemma: &Fact) {
        let (world, is_move) = (self.world, *lemma.claim().op() != Op::Entails);
        let lifted = match zone {
            Zone::Local => return self.by(lemma.clone()),
            Zone::Shareable if is_move => world.by(GpsRule::ShareableMove, [], &[lemma]),
            Zone::Arriving if is_move => {
                world.by(GpsRule::ArrivingMove, [&Term::star([]).unwrap()], &[lemma])
            }
            Zone::Shareable => world.by(GpsRule::Monotone(Modality::Shareable), [], &[lemma]),
            Zone::Pending => world.by(GpsRule::Monotone(Modality::Pending), [], &[lemma]),
            Zone::Arriving => world.by(GpsRule::ArrivingMonotone, [], &[lemma]),
        };
        let sides = lifted.claim().args().to_vec();
        self.gather(&sides[0]);
        self.by(lifted);
        self.scatter(&sides[1]);
    }

    /// Adds to what `zone` holds the `own(element)` that has just appeared there.
    pub(super) fn absorb(&mut self, zone: Zone, element: Element) {
        self.held[zone as usize] = match self.held[zone as usize] {
            Some(held) => {
                self.within(zone, &self.world.joining(held, element));
                self.world.rules.sum(held, element)
            }
            None => Some(element),
        };
    }

    /// Splits `price` off what `zone` holds, and says whether it could.
    pub(super) fn pay(&mut self, zone: Zone, price: Element) -> bool {
        if self.held[zone as usize].is_none() {
            self.within(zone, &self.world.by(GpsRule::OwnUnit, [&self.world.own(UNIT)], &[]));
        }
        let held = *self.held[zone as usize].get_or_insert(UNIT);
        let Some(rest) = self.world.rules.rest(held, price) else { return false };
        self.within(zone, &self.world.splitting(price, rest));
        self.held[zone as usize] = Some(rest);
        true
    }

    /// Mostly ages the tokens that the thread has, wherever a ghost move can reach them.
    pub(super) fn age(&mut self) {
        for zone in [Zone::Local, Zone::Shareable, Zone::Arriving] {
            for token in TOKENS {
                if let Some(held) = self.held[zone as usize]
                    && let Some(aged) = self.world.rules.aged(held, token)
                    && !self.world.one_in(5)
                {
                    self.within(zone, &self.world.updating(held, aged));
                    self.held[zone as usize] = Some(aged);
                }
            }
        }
    }

    /// Makes what is shareable local.
    pub(super) fn unshare(&mut self) {
        if let Some(shared) = self.held[Zone::Shareable as usize].take() {
            self.by(self.world.by(GpsRule::Unshare, [&self.world.own(shared)], &[]));
            self.absorb(Zone::Local, shared);
        }
    }

    /// Finds `false`, if what is local cannot stand beside what is pending.
    pub(super) fn compare_zones(&mut self) {
        if let [Some(local), _, Some(pending), _] = self.held
            && self.world.rules.sum(local, pending).is_none()
            && !self.is_absurd()
        {
            let (clash, emp) = (self.world.joining(local, pending), Term::star([]).unwrap());
            self.by(self.world.by(
                GpsRule::Compatible,
                [&emp, &self.world.own(pending)],
                &[&clash],
            ));
        }
    }

    /// Makes a second copy of the knowledge `fact`.
    pub(super) fn copy(&mut self, fact: &Term) {
        let known = self.world.by(GpsRule::Knowledge, [fact], &[]);
        self.by(self.world.by(GpsRule::Keep, [], &[&known]));
        self.by(self.world.by(GpsRule::KnownElim, [fact], &[]));
    }

    /// The `own` of `zone` without its modality, or `emp`.
    pub(super) fn owned(&self, zone: Zone) -> Term {
        Term::star(self.held[zone as usize].map(|held| self.world.own(held))).unwrap()
    }
}
