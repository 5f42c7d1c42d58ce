//! Threads and whole programs, each made together with its triple.

use std::cell::Cell;

use palisade_kernel::gps::{Action, Code, GpsOp, GpsRule, Modality, Order};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};
use palisade_tactics::Fact;

use super::access::{Access, Read, assert_true};
use super::code::{self, literal, running, unreachable};
use super::forward::{Forward, Zone};
use super::pcm::{FACTS, TOKENS, UNIT};
use super::world::{Location, World, is};

/// The location through which threads tell each other their facts. Each other starts with a token.
const BOARD: usize = TOKENS.len();

const LOADS: [Order; 3] = [Order::Relaxed, Order::Acquire, Order::Acquire];
const STORES: [Order; 3] = [Order::Relaxed, Order::Release, Order::Release];
const UPDATES: [Order; 5] =
    [Order::Relaxed, Order::Acquire, Order::Release, Order::AcquireRelease, Order::AcquireRelease];

/// A program with a derivation of its safety.
pub(super) struct Derived {
    pub(super) script: String,
    /// Whether the derivation has no gap.
    pub(super) is_theorem: bool,
    /// How many times it rules out a write that the protocol's order allows.
    pub(super) exclusions: usize,
}

/// What a thread tries to do. It leaves out a write that it cannot justify.
#[derive(Clone, Copy)]
enum Intent {
    Load(usize, Order),
    Store(usize, Order),
    Swap(usize, Order),
    Fence(Order),
    /// Gives a location its protocol.
    Share(usize),
    /// Starts the thread with this number.
    Fork(usize),
}

struct Generator<'w> {
    world: &'w World,
    locations: Vec<Location>,
    threads: Vec<Vec<Intent>>,
    exclusions: Cell<usize>,
}

/// A thread between two statements.
#[derive(Clone)]
struct Point<'w> {
    forward: Forward<'w>,
    /// The latest state that it knows of each location.
    known: Vec<usize>,
    /// The addresses, and then the values that it has read.
    scope: Vec<Term>,
}

/// Code, and its triple with the postcondition `emp`.
type Proved = (Term, Fact);

pub(super) fn program(world: &mut World) -> Derived {
    let mut locations = Vec::new();
    for [young, old] in TOKENS {
        let later = [UNIT, UNIT, UNIT, old, FACTS[0], FACTS[1]];
        let mut carried = vec![young, UNIT];
        carried.extend(world.one_in(2).then(|| world.pick(&later)));
        let carried = carried.into_iter().map(|atoms| world.rules.closed(atoms)).collect();
        locations.push(world.location(carried, !world.one_in(4)));
    }
    locations.push(world.location([&[UNIT], &FACTS[..]].concat(), false));
    let world = &*world;
    let count = world.pick(&[2, 2, 3]);
    let threads: Vec<Vec<Intent>> =
        (0..count).map(|number| intents(world, number, count)).collect();
    let main = (0..=BOARD).map(Intent::Share).chain((1..count).map(Intent::Fork));
    let main: Vec<Intent> = main.chain(threads[0].iter().copied()).collect();

    let scope: Vec<Term> = locations.iter().map(|location| location.address.clone()).collect();
    let tokens = world.rules.closed(TOKENS[0][0] | TOKENS[1][0]);
    let cells = scope.iter().map(|address| Term::of(GpsOp::Uninit, [address]).unwrap());
    let bag = Term::star(cells.chain([world.own(tokens)])).unwrap();
    let forward = Forward::new(world, bag, [Some(tokens), None, None, None]);
    let generator = Generator { world, locations, threads, exclusions: Cell::new(0) };
    let (body, triple) =
        generator.run(Point { forward, known: vec![0; scope.len()], scope }, &main);

    let valid = world.proof(&world.pcm.is_element(&world.element(tokens).args()[0]).unwrap());
    let allocation = world.by(GpsRule::GhostAlloc, [&world.element(tokens)], &[&valid.unwrap()]);
    let named = [&allocation.claim().args()[1], &world.ghost];
    let triple = world.by(SeparationRule::ExistsElim, named, &[&triple]);
    let triple = world.by(GpsRule::MoveCut, [], &[&allocation, &triple]);
    assert!(triple.sequent().assumptions.is_empty());
    let run = code::function("run", BOARD + 1, body);
    Derived {
        script: format!("logic gps;\n{run}\nfn main() {{ run(alloc(1), alloc(1), alloc(1)) }}\n"),
        is_theorem: triple.theorem().is_some(),
        exclusions: generator.exclusions.get(),
    }
}

/// A thread mostly claims one token and looks at the other. Then the first listens, and the rest tell.
fn intents(world: &World, number: usize, count: usize) -> Vec<Intent> {
    let (own, other) = (number % BOARD, (number + 1) % BOARD);
    let any = || match world.pick(&[0, 1, 2]) {
        0 => Intent::Load(world.pick(&[own, other, BOARD]), world.pick(&LOADS)),
        1 => Intent::Store(world.pick(&[own, other, BOARD]), world.pick(&STORES)),
        _ => Intent::Swap(world.pick(&[own, other, BOARD]), world.pick(&UPDATES)),
    };
    let last = match number {
        0 => Intent::Load(BOARD, world.pick(&LOADS)),
        _ => Intent::Store(BOARD, world.pick(&STORES)),
    };
    let mut intents = Vec::new();
    for usual in
        [Intent::Swap(own, world.pick(&UPDATES)), Intent::Load(other, world.pick(&LOADS)), last]
    {
        intents.push(if world.one_in(if count == 2 { 10 } else { 4 }) { any() } else { usual });
        let fences = [Order::Acquire, Order::Release].into_iter().filter(|_| world.one_in(3));
        intents.extend(fences.map(Intent::Fence));
    }
    intents
}

impl<'w> Generator<'w> {
    fn run(&self, mut point: Point<'w>, intents: &[Intent]) -> Proved {
        let (world, emp) = (self.world, Term::star([]).unwrap());
        let Some((intent, later)) = intents.split_first() else {
            let anything = emp.bind(&self.variable()).unwrap();
            let end = world.by(GpsRule::Return, [&Term::int(0).unwrap(), &anything], &[]);
            return (literal(0), point.forward.then(point.forward.weakened(&end)));
        };
        let done = match *intent {
            Intent::Load(at, order) => {
                let access = self.access(&point, at, order);
                Some(self.branch(&point, at, access.load(), &access, later))
            }
            Intent::Swap(at, order) => self.targets(at).into_iter().find_map(|new| {
                let access = self.access(&point, at, order);
                let read = if world.one_in(2) { access.update(new) } else { access.rmw(new) }?;
                Some(self.branch(&point, at, read, &access, later))
            }),
            Intent::Store(at, order) => self.targets(at).into_iter().find_map(|new| {
                let mut paid = point.clone();
                if order.releases() {
                    paid.forward.unshare();
                }
                let zone = if order.releases() { Zone::Local } else { Zone::Shareable };
                paid.forward.pay(zone, self.locations[at].carried[new]).then_some(())?;
                let triple = self.access(&paid, at, order).store(new)?;
                paid.known[at] = new;
                Some(self.sequence(paid, &triple, None, later, |_| ()))
            }),
            Intent::Fence(Order::Release) => point.forward.held[0].take().map(|local| {
                let triple = world.by(GpsRule::ReleaseFence, [&world.own(local)], &[]);
                self.sequence(point.clone(), &triple, None, later, |it| {
                    it.absorb(Zone::Shareable, local)
                })
            }),
            Intent::Fence(_) => Some(self.acquire(point.clone(), later)),
            Intent::Share(at) => {
                let location = &self.locations[at];
                assert!(point.forward.pay(Zone::Local, location.carried[0]));
                let zero = Term::int(0).unwrap();
                assert_true(&mut point.forward, &is(&zero, 0));
                let store =
                    Term::of(GpsOp::Act(Action::Store(Order::Relaxed)), [&location.address, &zero]);
                let cell = Term::of(GpsOp::Uninit, [&location.address]).unwrap();
                let triple =
                    world.by(GpsRule::FirstStore, [&store.unwrap(), &cell, &location.at(0)], &[]);
                Some(self.sequence(point.clone(), &triple, None, later, |_| ()))
            }
            Intent::Fork(number) => {
                let known =
                    Term::star(self.locations.iter().map(|location| location.at(0))).unwrap();
                known.conjuncts().for_each(|at| point.forward.copy(at));
                let child =
                    Point { forward: Forward::new(world, known, [None; 4]), ..point.clone() };
                let (body, triple) = self.run(child, &self.threads[number]);
                let code = Term::of(Code::Fork, [&body]).unwrap();
                let triple = world.by(GpsRule::Fork, [&running(&point.scope, &code)], &[&triple]);
                Some(self.sequence(point.clone(), &triple, Some(code), later, |_| ()))
            }
        };
        done.unwrap_or_else(|| self.run(point, later))
    }

    fn variable(&self) -> Term {
        self.world.prover.fresh("z", Sort::Int).unwrap()
    }

    /// The states that a write to a location might take: first those that say most.
    fn targets(&self, at: usize) -> Vec<usize> {
        (1..self.locations[at].states.len()).rev().collect()
    }

    fn access<'a>(&'a self, point: &'a Point<'w>, at: usize, order: Order) -> Access<'a, 'w> {
        let (location, known) = (&self.locations[at], point.known[at]);
        Access { thread: &point.forward, location, known, order, value: self.variable() }
    }

    /// An acquire fence, by the rule for what is arriving, or else by that for what is pending.
    fn acquire(&self, mut point: Point<'w>, later: &[Intent]) -> Proved {
        let (world, forward) = (self.world, &mut point.forward);
        let [pending, arriving] = [Zone::Pending, Zone::Arriving].map(|zone| forward.owned(zone));
        let gained = [Zone::Pending, Zone::Arriving].map(|zone| forward.held[zone as usize].take());
        let known = Modality::Known.around(&pending).unwrap();
        let triple = match gained {
            [_, None] => world.by(GpsRule::AcquireFence, [&pending], &[]),
            [pending_too, Some(_)] => {
                if pending_too.is_some() {
                    let both_ways = world.by(GpsRule::ArrivingKnowledge, [&pending], &[]);
                    forward.by(world.prover.conjunct(&both_ways, 0).unwrap());
                }
                let awaited = arriving.beside(&known).unwrap();
                forward.gather(&Zone::Arriving.wrap(&awaited));
                world.by(GpsRule::Arrive, [&awaited], &[])
            }
        };
        self.sequence(point, &triple, None, later, |forward| {
            if gained[0].is_some() {
                forward.by(world.by(GpsRule::KnownElim, [&pending], &[]));
            }
            gained.into_iter().flatten().for_each(|element| forward.absorb(Zone::Local, element));
        })
    }

    /// The point after the statement of `triple` has given `value`.
    fn after(&self, point: &Point<'w>, triple: &Fact, value: &Term) -> Point<'w> {
        let [pre, _, post] = triple.claim().args() else { panic!("{triple:?} is no triple") };
        let bag = point.forward.bag.without(pre).unwrap().beside(&post.at(value).unwrap()).unwrap();
        Point { forward: Forward::new(self.world, bag, point.forward.held), ..point.clone() }
    }

    /// `statement; later`. The statement is the action of `triple` unless it is given.
    fn sequence(
        &self,
        point: Point<'w>,
        triple: &Fact,
        statement: Option<Term>,
        later: &[Intent],
        arrival: impl Fn(&mut Forward<'w>),
    ) -> Proved {
        let value = self.variable();
        let mut next = self.after(&point, triple, &value);
        arrival(&mut next.forward);
        let (rest, proof) = if next.forward.is_absurd() {
            self.exclusions.set(self.exclusions.get() + 1);
            let claim = self.claim(&next.forward.bag, &next.scope, &unreachable());
            (unreachable(), next.forward.then(next.forward.absurdity(&claim)))
        } else {
            // A first store needs its token young.
            if !matches!(later.first(), Some(Intent::Share(_))) {
                next.forward.age();
            }
            self.run(next, later)
        };
        let statement =
            statement.unwrap_or_else(|| code::statement(&triple.claim().args()[1], &point.scope));
        let code = Term::of(Code::Seq, [&statement, &rest]).unwrap();
        let whole =
            self.world.by(GpsRule::Let, [&running(&point.scope, &code), &value], &[triple, &proof]);
        (code, point.forward.then(whole))
    }

    /// `let z = read; if z == … { later } else … { assert(0) }`, with a branch for each case that stands.
    fn branch(
        &self,
        point: &Point<'w>,
        at: usize,
        read: Read<'w>,
        access: &Access<'_, 'w>,
        later: &[Intent],
    ) -> Proved {
        let (world, Read { triple, cases }, value) = (self.world, read, &access.value);
        let mut start = self.after(point, &triple, value);
        start.scope.push(value.clone());
        let disjunction = start
            .forward
            .bag
            .conjuncts()
            .find(|it| *it.op() == Op::Or && *it.sort() != Sort::Bool)
            .cloned();
        let (mut ends, mut arms) = (Vec::new(), Vec::new());
        for (position, case) in cases.iter().enumerate() {
            let mut next = start.clone();
            if let Some(whole) = &disjunction {
                next.forward.bag = next
                    .forward
                    .bag
                    .without(whole)
                    .unwrap()
                    .beside(&whole.args()[position])
                    .unwrap();
            }
            (case.arrival)(&mut next.forward);
            next.forward.compare_zones();
            next.known[at] = case.known;
            if !next.forward.is_absurd() {
                next.forward.age();
                let forward = Forward::new(world, next.forward.bag.clone(), next.forward.held);
                arms.push((case.read, self.run(Point { forward, ..next.clone() }, later)));
            }
            ends.push((case.read, next.forward));
        }
        self.exclusions.set(self.exclusions.get() + access.met().len() - arms.len());
        let rest = chain(&arms);
        let end = |(read, forward): &(usize, Forward<'w>)| {
            forward.then(match forward.is_absurd() {
                true => forward.absurdity(&self.claim(&forward.bag, &start.scope, &rest)),
                false => forward.learning(
                    &is(value, *read),
                    &self.choose(&forward.bag, &start.scope, &arms, *read),
                ),
            })
        };
        let mut ends: Vec<Fact> = ends.iter().map(end).collect();
        let proof = match &disjunction {
            Some(whole) => {
                world.by(SeparationRule::OrElim, [whole], &ends.iter().collect::<Vec<_>>())
            }
            None => ends.pop().unwrap_or_else(|| {
                start.forward.absurdity(&self.claim(&start.forward.bag, &start.scope, &rest))
            }),
        };
        let read = code::statement(&triple.claim().args()[1], &point.scope);
        let code = Term::of(Code::Let, [&read, &rest]).unwrap();
        let whole =
            world.by(GpsRule::Let, [&running(&point.scope, &code), value], &[&triple, &proof]);
        (code, point.forward.then(whole))
    }

    /// The triple of the chain of `arms`, assuming that the value is `read`.
    fn choose(&self, pre: &Term, scope: &[Term], arms: &[(usize, Proved)], read: usize) -> Fact {
        let ([(tested, (then, proof)), others @ ..], [.., value]) = (arms, scope) else {
            panic!("no arm is for {read}")
        };
        let (fact, test) = (is(value, read), is(value, *tested));
        let branches = match *tested == read {
            true => [
                proof.clone(),
                self.world.absurdly(
                    &[&fact, &test.negated().unwrap()],
                    &self.claim(pre, scope, &chain(others)),
                ),
            ],
            false => [
                self.world.absurdly(&[&fact, &test], &self.claim(pre, scope, then)),
                self.choose(pre, scope, others, read),
            ],
        };
        self.world.by(GpsRule::If, [&running(scope, &chain(arms))], &branches.each_ref())
    }

    /// `{ pre } code { emp }`.
    fn claim(&self, pre: &Term, scope: &[Term], code: &Term) -> Term {
        let anything = Term::star([]).unwrap().bind(&self.variable()).unwrap();
        Term::of(GpsOp::Triple, [pre, &running(scope, code), &anything]).unwrap()
    }
}

/// The code that runs the arm for the newest variable's value.
fn chain(arms: &[(usize, Proved)]) -> Term {
    let newest = Term::of(Code::Local(0), []).unwrap();
    let arm = |otherwise, (read, (then, _)): &(usize, Proved)| {
        code::if_equal(&newest, *read, [then, &otherwise])
    };
    arms.iter().rev().fold(unreachable(), arm)
}
