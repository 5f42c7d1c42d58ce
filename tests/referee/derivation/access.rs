//! The triples of atomic accesses, with premises that are as strong as the rules allow.

use palisade_kernel::gps::{Action, GpsOp, GpsRule, Modality, Order};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};
use palisade_tactics::Fact;

use super::forward::{Forward, Zone};
use super::pcm::{self, Element};
use super::world::{Location, is};

/// How a thread goes on in one case of a postcondition, once that case is in its assertion.
pub(super) type Arrival<'w> = Box<dyn Fn(&mut Forward<'w>) + 'w>;

/// The triple of a read, and a case of it for each disjunct of its postcondition.
pub(super) struct Read<'w> {
    pub(super) triple: Fact,
    pub(super) cases: Vec<Case<'w>>,
}

pub(super) struct Case<'w> {
    /// The state that was read, and the latest that the thread then knows.
    pub(super) read: usize,
    pub(super) known: usize,
    pub(super) arrival: Arrival<'w>,
}

/// An access by `thread` to `location`, of which it knows the state `known`.
pub(super) struct Access<'a, 'w> {
    pub(super) thread: &'a Forward<'w>,
    pub(super) location: &'a Location,
    pub(super) known: usize,
    pub(super) order: Order,
    /// A fresh variable for the value that is met.
    pub(super) value: Term,
}

impl<'w> Access<'_, 'w> {
    /// The states that it may meet.
    pub(super) fn met(&self) -> Vec<usize> {
        (0..self.location.states.len()).filter(|state| self.is_before(self.known, *state)).collect()
    }

    fn is_before(&self, earlier: usize, later: usize) -> bool {
        *self.order_of(earlier, later).op() != Op::Bool(false)
    }

    fn order_of(&self, earlier: usize, later: usize) -> Term {
        let Location { protocol, states, .. } = self.location;
        self.thread.world.prover.theory().order(protocol, &states[earlier], &states[later]).unwrap()
    }

    fn apply(
        &self,
        rule: GpsRule,
        action: Action,
        own: [Term; 2],
        rest: Vec<Term>,
        premises: &[Fact],
    ) -> Fact {
        let written = rest.first().filter(|it| *it.sort() == Sort::Int).cloned();
        let operands: Vec<Term> =
            [self.location.address.clone()].into_iter().chain(written.clone()).collect();
        let mut terms = vec![
            Term::new(GpsOp::Act(action).into(), operands).unwrap(),
            self.location.at(self.known),
        ];
        terms.extend(own.into_iter().chain([self.value.clone()]));
        terms.extend(self.met().into_iter().map(|state| self.location.states[state].clone()));
        terms.extend(rest.into_iter().skip(written.iter().count()));
        self.thread.world.prover.by(rule, terms, premises).unwrap()
    }

    /// `P₁` and `P₂`: all that the thread has, but for what waits for a fence.
    fn own(&self) -> [Term; 2] {
        [Zone::Local, Zone::Shareable].map(|zone| self.thread.owned(zone))
    }

    /// `s <= s′ ** T(s′, z)`.
    fn write_in(&self, state: usize) -> Term {
        let carried = self.thread.world.own(self.location.carried[state]);
        Term::star([self.order_of(self.known, state), is(&self.value, state), carried]).unwrap()
    }

    /// A write in `state` beside these elements, all joined.
    fn meeting(&self, state: usize, elements: [Option<Element>; 2]) -> Forward<'w> {
        let world = self.thread.world;
        let own = elements.into_iter().flatten().map(|element| world.own(element));
        let bag = Term::star(own.chain([self.write_in(state)])).unwrap();
        let mut meeting =
            Forward::new(world, bag, [Some(self.location.carried[state]), None, None, None]);
        elements.into_iter().flatten().for_each(|element| meeting.absorb(Zone::Local, element));
        meeting
    }

    /// The premise of a load for `state`, and what the thread does with its gain.
    fn observation(&self, state: usize) -> (Fact, Arrival<'w>) {
        let world = self.thread.world;
        let mut meeting = self.meeting(state, [self.thread.held[0], self.thread.held[1]]);
        let (mut parts, mut core) = (vec![is(&self.value, state)], None);
        if meeting.is_absurd() {
            parts = vec![Term::bool(false).unwrap()];
        } else if let Some((sum, known)) =
            meeting.held[0].and_then(|sum| Some((sum, world.knowing(sum)?)))
        {
            meeting.by(known);
            core = Some(pcm::core(sum));
            parts.push(world.own(pcm::core(sum)));
        }
        let knowledge = Term::star(parts).unwrap();
        let known = Modality::Known.of(&knowledge).unwrap();
        meeting.gather(&known);
        let acquires = self.order.acquires();
        let arrival = move |thread: &mut Forward<'w>| {
            thread.scatter(
                &if acquires { Modality::Known } else { Modality::Pending }.of(&knowledge).unwrap(),
            );
            if let Some(core) = core {
                if acquires {
                    thread.by(world.by(GpsRule::KnownElim, [&world.own(core)], &[]));
                }
                thread.absorb(if acquires { Zone::Local } else { Zone::Pending }, core);
            }
        };
        (meeting.entailment(&known), Box::new(arrival))
    }

    pub(super) fn load(&self) -> Read<'w> {
        let (mut premises, mut cases) = (Vec::new(), Vec::new());
        for state in self.met() {
            let (premise, arrival) = self.observation(state);
            premises.push(premise);
            cases.push(Case { read: state, known: state, arrival });
        }
        let triple =
            self.apply(GpsRule::Load, Action::Load(self.order), self.own(), Vec::new(), &premises);
        Read { triple, cases }
    }

    /// A store in state `new`, whose price has been split off. What stays shareable has no part in it.
    pub(super) fn store(&self, new: usize) -> Option<Fact> {
        let (world, price) = (self.thread.world, self.location.carried[new]);
        let (value, paid) = (Term::int(new).unwrap(), world.own(price));
        let mut payment = Forward::new(world, paid.clone(), [None; 4]);
        assert_true(&mut payment, &is(&value, new));
        let mut premises = vec![payment.ghost_move(&payment.bag)];
        for state in self.met() {
            let mut meeting = self.meeting(state, [self.thread.held[0], Some(price)]);
            let is_earlier = self.order_of(state, new);
            if self.is_before(state, new) {
                assert_true(&mut meeting, &is_earlier);
            } else if !meeting.is_absurd() {
                return None;
            }
            premises.push(meeting.entailment(&is_earlier));
        }
        let (own, rest) = (
            [self.thread.owned(Zone::Local), paid],
            vec![value, self.location.states[new].clone()],
        );
        Some(self.apply(GpsRule::Store, Action::Store(self.order), own, rest, &premises))
    }

    /// Pays in `zone` for a write in `new` after one in `state`. Gives the conjuncts that this took.
    fn price(
        &self,
        forward: &mut Forward<'w>,
        zone: Zone,
        [state, new]: [usize; 2],
    ) -> Option<Term> {
        let (carried, order) = (self.location.carried[new], self.order_of(state, new));
        let is_written = is(&Term::int(new).unwrap(), new);
        forward.age();
        (self.is_before(state, new) && forward.pay(zone, carried)).then_some(())?;
        [&order, &is_written].into_iter().for_each(|formula| assert_true(forward, formula));
        let price = zone.wrap(&is_written.beside(&forward.world.own(carried)).unwrap());
        forward.gather(&price);
        price.beside(&order).ok()
    }

    /// A `swap` into state `new`, by the rule whose ghost move is the thread's own.
    pub(super) fn update(&self, new: usize) -> Option<Read<'w>> {
        let (world, location) = (self.thread.world, self.location);
        let (mut premises, mut terms, mut cases) =
            (Vec::new(), vec![Term::int(new).unwrap()], Vec::new());
        for state in self.met() {
            let held = [self.thread.held[0], self.thread.held[1], None, None];
            let mut forward =
                Forward::new(world, self.held().beside(&location.at(state)).unwrap(), held);
            if self.order.acquires() {
                forward.bag = forward.bag.beside(&self.write_in(state)).unwrap();
                forward.absorb(Zone::Local, location.carried[state]);
            } else {
                let (premise, arrival) = self.observation(state);
                let pending = Zone::Pending.wrap(&premise.claim().args()[1].args()[0]);
                forward.bag =
                    Term::star([forward.bag.clone(), self.order_of(self.known, state), pending])
                        .unwrap();
                arrival(&mut forward);
                premises.push(premise);
            }
            if forward.is_absurd() {
                premises.push(forward.ghost_move(&Term::bool(false).unwrap()));
                terms.push(Term::bool(false).unwrap());
                continue;
            }
            let zone = if self.order.releases() { Zone::Local } else { Zone::Shareable };
            let price = self.price(&mut forward, zone, [state, new])?;
            let (at, kept) = (location.at(new), forward.bag.without(&price).unwrap());
            premises.push(forward.ghost_move(&forward.bag));
            let outcome = Term::of(Op::And, [&at, &kept]).unwrap();
            terms.push(outcome.clone());
            let [local, shared, pending, _] = forward.held;
            let arrival = move |thread: &mut Forward<'w>| {
                let part = |part: &Term| world.by(SeparationRule::AndElim, [&outcome, part], &[]);
                let known = world.prover.cut(&part(&at), &world.by(GpsRule::Knowledge, [&at], &[]));
                thread.by(world.by(GpsRule::Keep, [], &[&known.unwrap()]));
                thread.by(world.by(GpsRule::KnownElim, [&at], &[]));
                thread.by(part(&kept));
                (thread.held[0], thread.held[1]) = (local, shared);
                pending.into_iter().for_each(|core| thread.absorb(Zone::Pending, core));
            };
            cases.push(Case { read: state, known: new, arrival: Box::new(arrival) });
        }
        let triple =
            self.apply(GpsRule::Update, Action::Swap(self.order), self.own(), terms, &premises);
        Some(Read { triple, cases })
    }

    /// The same, by the rule for release sequences. The thread gives all that its order lets it.
    pub(super) fn rmw(&self, new: usize) -> Option<Read<'w>> {
        let (world, location, emp) = (self.thread.world, self.location, Term::star([]).unwrap());
        let giving = if self.order.releases() { Zone::Local } else { Zone::Shareable };
        let taking = if self.order.acquires() { Zone::Local } else { Zone::Arriving };
        let (mut premises, mut terms, mut cases) =
            (Vec::new(), vec![Term::int(new).unwrap()], Vec::new());
        for state in self.met() {
            let (meeting, case) = (
                self.meeting(state, [self.thread.held[0], self.thread.held[1]]),
                is(&self.value, state),
            );
            if meeting.is_absurd() {
                premises.push(meeting.entailment(&Term::bool(false).unwrap()));
                continue;
            }
            let parting = Forward::new(world, self.held().beside(&case).unwrap(), [None; 4]);
            premises.extend([meeting.entailment(&case), parting.ghost_move(&self.held())]);
            let given = self.thread.held[giving as usize];
            let source =
                [case, location.at(state), self.write_in(state), self.thread.owned(giving)];
            let carried = [Some(location.carried[state]), None, None, None];
            let mut forward = Forward::new(world, Term::star(source).unwrap(), carried);
            given.into_iter().for_each(|element| forward.absorb(Zone::Local, element));
            let price = self.price(&mut forward, Zone::Local, [state, new])?;
            let (rest, taken) = (forward.held[0]?, forward.owned(Zone::Local));
            premises.push(forward.ghost_move(&price.beside(&taken).unwrap()));
            terms.extend([
                Term::of(Op::And, [&location.at(new), &taken]).unwrap(),
                emp.clone(),
                emp.clone(),
            ]);
            let arrival = move |thread: &mut Forward<'w>| {
                thread.held[giving as usize] = None;
                thread.absorb(taking, rest);
            };
            cases.push(Case { read: state, known: new, arrival: Box::new(arrival) });
        }
        let triple =
            self.apply(GpsRule::Rmw, Action::Swap(self.order), self.own(), terms, &premises);
        Some(Read { triple, cases })
    }

    /// `P₁ ** shareable(P₂)`.
    fn held(&self) -> Term {
        let [local, shared] = self.own();
        local.beside(&Modality::Shareable.around(&shared).unwrap()).unwrap()
    }
}

/// Adds a true formula to the assertion.
pub(super) fn assert_true(forward: &mut Forward<'_>, formula: &Term) {
    let (world, emp) = (forward.world, Term::star([]).unwrap());
    forward.by(world.by(SeparationRule::PureIntro, [&emp], &[&world.proof(formula).unwrap()]));
}
