//! A theory with one random PCM, random protocols over it, and the lemmas about its elements.

use std::cell::RefCell;
use std::collections::HashMap;

use fastrand::Rng;
use palisade_kernel::gps::{Edge, GpsOp, GpsRule, Pcm, Protocol, State};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Logic, Op, Rule, Sort, Step, Symbol, Term};
use palisade_tactics::{Fact, Prover, arithmetic};

use super::pcm::{self, Element, Rules};

/// Where the premise of `OwnCore` comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cores {
    /// From a proof, if the law is true.
    AsProved,
    /// From nowhere, as if the kernel did not ask for it.
    Granted,
}

/// An atomic location. The value of each write is the number of its state.
#[derive(Clone)]
pub(super) struct Location {
    pub(super) address: Term,
    pub(super) protocol: Term,
    pub(super) states: Vec<Term>,
    /// What a write in each state carries.
    pub(super) carried: Vec<Element>,
}

pub(super) struct World {
    pub(super) prover: Prover,
    pub(super) rules: Rules,
    pub(super) pcm: Pcm,
    /// The name of the one ghost variable.
    pub(super) ghost: Term,
    /// The premises with which the kernel accepts `OwnCore`, if there are any.
    law: Option<Vec<Fact>>,
    pub(super) random: RefCell<Rng>,
    proofs: RefCell<HashMap<Term, Option<Fact>>>,
    protocols: usize,
}

impl World {
    pub(super) fn new(seed: u64, cores: Cores) -> World {
        let (mut prover, mut random) = (Prover::new(Logic::Gps), Rng::with_seed(seed));
        let rules = Rules::new(&mut random);
        let (pcm, ghost) = (rules.declaration(), prover.fresh("g", Sort::Ghost).unwrap());
        declare(&mut prover, Declaration::Pcm(pcm.clone()));
        let proofs = RefCell::default();
        let random = RefCell::new(random);
        let mut world =
            World { prover, rules, pcm, ghost, law: None, random, proofs, protocols: 0 };
        let law = world.pcm.additivity().unwrap();
        let unasked = Step::new(GpsRule::OwnCore, [world.own(pcm::UNIT)]);
        world.law = match world.proof(&law) {
            Some(proof) => Some(vec![proof]),
            None if cores == Cores::Granted => Some(vec![world.prover.gap(&law)]),
            None => world.prover.theory().apply(&unasked, &[]).ok().map(|_| Vec::new()),
        };
        world
    }

    pub(super) fn pick<T: Copy>(&self, choices: &[T]) -> T {
        choices[self.random.borrow_mut().u32(..choices.len() as u32) as usize]
    }

    pub(super) fn one_in(&self, times: u32) -> bool {
        self.random.borrow_mut().u32(..times) == 0
    }

    /// Declares a protocol whose states carry these elements: in a chain, or else all equivalent.
    pub(super) fn location(&mut self, carried: Vec<Element>, is_chain: bool) -> Location {
        self.protocols += 1;
        let symbol = |name: String, params: &[Sort], sort| Symbol {
            name: name.into(),
            params: params.into(),
            sort,
        };
        let protocol = symbol(format!("P{}", self.protocols), &[Sort::Ghost], Sort::Protocol);
        let params = [self.ghost.clone(), self.prover.fresh("value", Sort::Int).unwrap()];
        let state = |(number, element): (usize, &Element)| {
            let interpretation = is(&params[1], number).beside(&self.own(*element)).unwrap();
            let symbol = symbol(format!("{}::S{number}", protocol.name), &[], Sort::State);
            State { symbol, interpretation: interpretation.abstracted(&params).unwrap() }
        };
        let states: Vec<State> = carried.iter().enumerate().map(state).collect();
        let pairs =
            (0..carried.len()).flat_map(|from| (0..carried.len()).map(move |to| (from, to)));
        let edge = |(from, to)| Edge { from, to, condition: Term::bool(true).unwrap() };
        let edges = pairs.filter(|(from, to)| !is_chain || from <= to).map(edge).collect();
        let location = Location {
            address: self.prover.fresh("l", Sort::Int).unwrap(),
            protocol: Term::named(&protocol, [self.ghost.clone()]).unwrap(),
            states: states.iter().map(|state| Term::named(&state.symbol, []).unwrap()).collect(),
            carried,
        };
        declare(
            &mut self.prover,
            Declaration::Protocol(Protocol { symbol: protocol, states, edges }),
        );
        location
    }

    #[track_caller]
    pub(super) fn by<const T: usize>(
        &self,
        rule: impl Into<Rule>,
        terms: [&Term; T],
        premises: &[&Fact],
    ) -> Fact {
        self.prover.by(rule, terms.map(Term::clone), premises.iter().copied()).unwrap()
    }

    pub(super) fn proof(&self, formula: &Term) -> Option<Fact> {
        let search = || arithmetic::prove(&self.prover, &[], formula).ok();
        self.proofs.borrow_mut().entry(formula.clone()).or_insert_with(search).clone()
    }

    /// Any `claim`, from formulas that contradict each other.
    pub(super) fn absurdly(&self, assumed: &[&Term], claim: &Term) -> Fact {
        let given: Vec<Fact> = assumed.iter().map(|it| self.prover.assume(it).unwrap()).collect();
        arithmetic::prove(&self.prover, &given, claim).unwrap()
    }

    pub(super) fn element(&self, element: Element) -> Term {
        Term::named(&self.pcm.symbol, [pcm::literal(element)]).unwrap()
    }

    pub(super) fn own(&self, element: Element) -> Term {
        Term::of(GpsOp::Own, [&self.ghost, &self.element(element)]).unwrap()
    }

    /// `fact`, in which `value` is worked out as `element`.
    fn evaluated(&self, fact: &Fact, value: &Term, element: Element) -> Fact {
        let place = self.prover.fresh("a", value.sort().clone()).unwrap();
        let context = fact.claim().rewrite(|part, _| Ok((part == value).then(|| place.clone())));
        let equation = self.proof(&value.equals(&pcm::literal(element)).unwrap()).unwrap();
        self.by(PureRule::Substitute, [&context.unwrap().bind(&place).unwrap()], &[&equation, fact])
    }

    fn sum(&self, a: Element, b: Element) -> Term {
        self.pcm.sum(&pcm::literal(a), &pcm::literal(b)).unwrap()
    }

    /// `own(a) ** own(b) |- own(a · b)`, or `… |- false` if there is no such sum.
    pub(super) fn joining(&self, a: Element, b: Element) -> Fact {
        let joined = self.by(GpsRule::OwnJoin, [&self.own(a), &self.own(b)], &[]);
        if let Some(sum) = self.rules.sum(a, b) {
            return self.evaluated(&joined, &self.sum(a, b), sum);
        }
        let whole = &joined.claim().args()[1];
        let valid = self.by(GpsRule::OwnValid, [whole], &[]);
        let formula = &valid.claim().args()[1];
        let denial = self.proof(&formula.implies(&Term::bool(false).unwrap()).unwrap()).unwrap();
        let absurd = self.prover.modus_ponens(&denial, &self.prover.assume(formula).unwrap());
        let absurd = self.by(SeparationRule::PureIntro, [whole], &[&absurd.unwrap()]);
        self.prover.cut(&joined, &self.by(SeparationRule::Learn, [], &[&valid, &absurd])).unwrap()
    }

    /// `own(a · b) |- own(a) ** own(b)`.
    pub(super) fn splitting(&self, a: Element, b: Element) -> Fact {
        let valid =
            self.proof(&self.pcm.are_elements(&[&pcm::literal(a), &pcm::literal(b)]).unwrap());
        let split = self.by(GpsRule::OwnSplit, [&self.own(a), &self.own(b)], &[&valid.unwrap()]);
        self.evaluated(&split, &self.sum(a, b), self.rules.sum(a, b).unwrap())
    }

    /// `own(a) |=> own(b)`, for an update that preserves every frame.
    pub(super) fn updating(&self, a: Element, b: Element) -> Fact {
        let frame = &Term::variable(0, "frame", self.pcm.symbol.params[0].clone()).unwrap();
        let [before, after] = [a, b].map(pcm::literal);
        let sum = |value: &Term| self.pcm.sum(value, frame).unwrap();
        let fitted = self.pcm.are_elements(&[&before, frame, &sum(&before)]).unwrap();
        let fits = self.pcm.are_elements(&[&after, &sum(&after)]).unwrap();
        let preserved = self.proof(&fitted.implies(&fits).unwrap()).unwrap();
        self.by(GpsRule::GhostUpdate, [&self.own(a), &self.own(b), frame], &[&preserved])
    }

    /// `own(a) |- known(own(core(a)))`, if the kernel allows it and there is anything to know.
    pub(super) fn knowing(&self, a: Element) -> Option<Fact> {
        let law: Vec<&Fact> =
            self.law.as_ref().filter(|_| pcm::core(a) != pcm::UNIT)?.iter().collect();
        let known = self.by(GpsRule::OwnCore, [&self.own(a)], &law);
        Some(self.evaluated(&known, &self.pcm.core_of(&pcm::literal(a)).unwrap(), pcm::core(a)))
    }
}

impl Location {
    pub(super) fn at(&self, state: usize) -> Term {
        Term::of(GpsOp::At, [&self.address, &self.protocol, &self.states[state]]).unwrap()
    }
}

/// The formula `value == number`.
pub(super) fn is(value: &Term, number: usize) -> Term {
    Term::new(Op::Eq, [value.clone(), Term::int(number).unwrap()]).unwrap()
}

pub(super) fn declare(prover: &mut Prover, declaration: Declaration) {
    let obligations = prover.theory().obligations(&declaration).unwrap();
    let proofs =
        obligations.iter().map(|law| arithmetic::prove(prover, &[], law).unwrap()).collect();
    prover.declare(declaration, proofs).unwrap();
}
