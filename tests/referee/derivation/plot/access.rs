//! The triples of accesses to an atomic location.

use palisade_kernel::gps::{self, Action, GpsOp, GpsRule, Modality, Order, life_of};
use palisade_kernel::{Op, Sort, Symbol, Term};
use palisade_tactics::Fact;

use super::goal::{BACKWARDS, FORWARDS, Goal, emp, is_knowledge, is_pure};
use super::step::{Act, Hint, Step};
use super::world::{Failure, Outcome, World};
use crate::derivation::forward::Zone;

/// A handle, and variables for the write that it meets.
pub(super) struct Site<'w> {
    world: &'w World,
    at: Term,
    /// A stake, or `emp`.
    stake: Term,
    pub(super) value: Term,
    pub(super) states: Vec<Term>,
}

impl<'w> Site<'w> {
    pub(super) fn new(world: &'w World, handle: &Term) -> Outcome<Site<'w>> {
        let part = |op: GpsOp| handle.conjuncts().find(|it| *it.op() == op.clone().into()).cloned();
        let at = part(GpsOp::At).ok_or(Failure::Refused("there is no `at`".into()))?;
        let families = world.theory().successors(&at.args()[1], &at.args()[2])?;
        let states = families.into_iter().map(|it| any_state(world, it)).collect::<Outcome<_>>()?;
        let (stake, value) = (Term::star(part(GpsOp::Stake))?, world.prover.fresh("z", Sort::Int)?);
        Ok(Site { world, at, stake, value, states })
    }

    pub(super) fn address(&self) -> &Term {
        &self.at.args()[0]
    }

    pub(super) fn protocol(&self) -> &Term {
        &self.at.args()[1]
    }

    fn carried(&self, state: &Term, value: &Term) -> Outcome<Term> {
        Ok(self.world.theory().interpretation(self.protocol(), state, value)?)
    }

    /// `s <= s′ ** T(s′, value)`, and that the total of `s′` covers the stake.
    pub(super) fn write(&self, state: &Term, value: &Term) -> Outcome<Term> {
        let theory = self.world.theory();
        let order = theory.order(self.protocol(), &self.at.args()[2], state)?;
        let coverage = theory.coverage(&self.at, &self.stake, state)?;
        Ok(Term::star([order, coverage, self.carried(state, value)?])?)
    }
}

/// A state of `family` on new variables, which have the names of its parameters.
fn any_state(world: &World, family: &Symbol) -> Outcome<Term> {
    let variable = |(position, sort): (usize, &Sort)| {
        let name = world.names.parameter(family, position).unwrap_or("s");
        world.prover.fresh(name, sort.clone())
    };
    let params = family.params.iter().enumerate().map(variable).collect::<Result<Vec<_>, _>>()?;
    Ok(Term::named(family, params)?)
}

/// An access whose handle has been taken.
pub(super) struct Access<'a, 'w> {
    goal: &'a mut Goal<'w>,
    act: &'a Act,
    program: &'a Term,
    handle: Term,
    /// The part of a life that the plot names for it, or `emp`.
    alive: Term,
    site: Site<'w>,
}

/// What an access sets beside a write: `P₁` and `P₂`.
type Held = [Term; 2];

impl<'a, 'w> Access<'a, 'w> {
    pub(super) fn triple(goal: &'a mut Goal<'w>, act: &'a Act, program: &'a Term) -> Outcome<Fact> {
        let named = match act.hints.get(&Hint::With) {
            Some(text) => goal.term(text)?,
            None => best_handle(goal, &program.args()[0])?,
        };
        goal.gather(&named)?;
        let alive = those(&named, |it| *it.op() == GpsOp::Alive.into());
        let handle = named.without(&alive)?;
        let site = Site::new(goal.world, &handle)?;
        let mut access = Access { goal, act, program, handle, alive, site };
        match program.op() {
            Op::Gps(GpsOp::Act(Action::Load(_))) => {
                let held = access.held()?;
                access.apply(GpsRule::Load, &held, Vec::new(), access.observations(&held)?)
            }
            Op::Gps(GpsOp::Act(Action::Store(order))) => access.store(*order),
            _ if act.hints.contains_key(&Hint::By) => access.update_by_own_move(),
            Op::Gps(GpsOp::Act(Action::Cas(order, _) | Action::CompareExchange(order, _))) => {
                access.update(*order, Some(&program.args()[1]))
            }
            Op::Gps(GpsOp::Act(Action::Swap(order) | Action::FetchAdd(order, _))) => {
                access.update(*order, None)
            }
            Op::Gps(GpsOp::Act(Action::Fetch(_, order))) => access.update(*order, None),
            _ => Err(Failure::Malformed("this is no access".into())),
        }
    }

    /// All that is local or shareable, and not taken.
    fn held(&self) -> Outcome<Held> {
        let normal =
            |zone| self.goal.atoms(zone).into_iter().filter(|it| it.sort().fits(&Sort::Pred));
        let local = normal(Zone::Local).chain([self.alive.clone()]);
        Ok([Term::star(local)?, Term::star(normal(Zone::Shareable))?])
    }

    /// The assertion after `hint`. It may name the parameters of the states that are met.
    fn hint(&self, hint: Hint) -> Outcome<Option<Term>> {
        let met = self.site.states.iter().flat_map(Term::args);
        let variables = Vec::from_iter(met.chain(&self.goal.variables).cloned());
        self.act.hints.get(&hint).map(|text| self.goal.world.term(text, &variables)).transpose()
    }

    /// The stake that the write pays in, and the one that it keeps.
    fn gains(&self) -> Outcome<[Term; 2]> {
        let kept = self.hint(Hint::Gaining)?.unwrap_or_else(|| self.site.stake.clone());
        Ok([self.hint(Hint::Paying)?.unwrap_or_else(emp), kept])
    }

    fn apply(
        &self,
        rule: GpsRule,
        held: &Held,
        rest: Vec<Term>,
        mut premises: Vec<Fact>,
    ) -> Outcome<Fact> {
        if let Some(life) = life_of(self.site.protocol()) {
            let mut parts = [&self.alive].into_iter().chain(held).flat_map(Term::conjuncts);
            let part = parts.find(|it| *it.op() == GpsOp::Alive.into() && it.args()[0] == *life);
            let fraction = part.map_or(Term::rational(1)?, |part| part.args()[1].clone());
            premises.push(self.goal.offer(&Term::of(Op::Lt, [&Term::rational(0)?, &fraction])?)?);
        }
        let first = [self.program, &self.handle, &held[0], &held[1], &self.site.value];
        let terms = Vec::from_iter(first.into_iter().chain(&self.site.states).chain(&rest));
        self.goal.world.by(rule, &terms, &Vec::from_iter(&premises))
    }

    fn prove(&self, claim: Term, steps: &[Step]) -> Outcome<Fact> {
        self.goal.premise(claim).cases(&|goal| goal.ghost_steps(steps, &Goal::conclude))
    }

    /// That `write`, beside what is held, entails `conclusion`.
    fn meeting(&self, write: &Term, [local, shared]: &Held, conclusion: &Term) -> Outcome<Fact> {
        self.prove(write.beside(local)?.beside(shared)?.entails(conclusion)?, &[])
    }

    /// The premises of a load, which learns all the knowledge that a write carries.
    fn observations(&self, held: &Held) -> Outcome<Vec<Fact>> {
        let observe = |state: &Term| {
            let carried = self.site.carried(state, &self.site.value)?;
            let known =
                Modality::Known.of(&those(&carried, |it| is_pure(it) || is_knowledge(it)))?;
            self.meeting(&self.site.write(state, &self.site.value)?, held, &known)
        };
        self.site.states.iter().map(observe).collect()
    }

    /// The first state that can have `value`, if `given`. Its parameters are the newest stamps that fit.
    fn state_for(&self, value: &Term, given: &Term) -> Outcome<Term> {
        let (world, protocol) = (self.goal.world, self.site.protocol());
        if let Some(text) = self.act.hints.get(&Hint::At) {
            return world.state(text, protocol, &self.goal.variables);
        }
        let facts = [&self.goal.facts[..], &[world.prover.assume(given)?]].concat();
        for any in &self.site.states {
            let carried = self.site.carried(any, value)?;
            let stamp = |param: &Term| {
                let wanted = carried
                    .conjuncts()
                    .find(|it| !is_pure(it) && it.args().last() == Some(param))?;
                let fitting = self.goal.bag.conjuncts().chain(self.handle.conjuncts());
                let fitting = fitting.filter(|it| it.with_last(param).as_ref() == Ok(wanted));
                fitting
                    .filter_map(|it| it.args().last())
                    .max_by_key(|it| it.newest_variable())
                    .cloned()
            };
            let Some(params) = any.args().iter().map(stamp).collect() else { continue };
            let state = any.with_args(params)?;
            let carried = self.site.carried(&state, value)?;
            if carried
                .conjuncts()
                .filter(|it| is_pure(it))
                .all(|it| world.proof(&facts, it).is_some())
            {
                return Ok(state);
            }
        }
        Err(Failure::Refused("no state fits the write".into()))
    }

    /// What the thread must put into a payment for `price`, beside `carried` and the stake that it pays in.
    fn payment(&self, price: &Term, carried: &Term) -> Outcome<Term> {
        let has_stake =
            |part: &Term| part.subterms(|_| true).any(|it| *it.op() == GpsOp::Stake.into());
        let pays_stake = self.act.hints.contains_key(&Hint::Paying);
        let lacking = those(&beyond(price, carried), |part| !(pays_stake && has_stake(part)));
        Ok(lacking.beside(&self.hint(Hint::Giving)?.unwrap_or_else(emp))?)
    }

    /// `s′ <= t`, and the trade.
    fn succession(&self, states @ [old, new]: [&Term; 2]) -> Outcome<Term> {
        let (theory, Site { at, stake, .. }) = (self.goal.world.theory(), &self.site);
        let trade = theory.trade(at, stake, self.gains()?.each_ref(), states)?;
        Ok(theory.order(self.site.protocol(), old, new)?.beside(&trade)?)
    }

    fn store(&mut self, order: Order) -> Outcome<Fact> {
        let (value, [paid, kept]) = (&self.program.args()[1], self.gains()?);
        let new = self.state_for(value, &Term::bool(true)?)?;
        let price = self.site.carried(&new, value)?;
        let payment = self.payment(&price, &emp())?;
        give(self.goal, &payment, order)?;
        let end = price.beside(&self.hint(Hint::Leaving)?.unwrap_or_else(emp))?;
        let mut premises =
            vec![self.prove(moves(&payment.beside(&paid)?, &end), &self.act.inside)?];
        let held = [self.held()?[0].clone(), payment];
        for state in &self.site.states {
            let write = self.site.write(state, &self.site.value)?;
            premises.push(self.meeting(&write, &held, &self.succession([state, &new])?)?);
        }
        self.apply(GpsRule::Store, &held, vec![new, paid, kept], premises)
    }

    /// An update, which is a compare-exchange if it has an `expected` value.
    fn update(&self, order: Order, expected: Option<&Term>) -> Outcome<Fact> {
        let (old, held) = (expected.unwrap_or(&self.site.value), self.held()?);
        let (mut terms, mut premises) = (Vec::new(), Vec::new());
        for state in &self.site.states {
            let write = self.site.write(state, old)?;
            if write.conjuncts().any(|it| is_pure(it) && self.goal.world.denial(it).is_some()) {
                premises.push(self.meeting(&write, &held, &Term::bool(false)?)?);
                continue;
            }
            let (carried, value) =
                (self.site.carried(state, old)?, gps::written(self.program, old)?);
            let facts = Term::and(carried.conjuncts().filter(|it| is_pure(it)).cloned())?;
            let new = self.state_for(&value, &facts)?;
            let case = self.hint(Hint::Knowing)?.unwrap_or(facts);
            premises.push(self.meeting(&write, &held, &case)?);

            let price = self.site.carried(&new, &value)?;
            let payment = self.payment(&price, &carried)?;
            let own =
                Term::star([case.clone(), held[0].clone(), Modality::Shareable.around(&held[1])?])?;
            premises.push(self.parting(&own, &payment, order)?);

            let taken =
                beyond(&carried, &price).beside(&self.hint(Hint::Leaving)?.unwrap_or_else(emp))?;
            let absurd = Term::bool(false)?;
            let (outcome, end) = match taken.without(&absurd) {
                Ok(_) => (absurd.clone(), absurd),
                Err(_) => (
                    Term::of(Op::And, [&self.site.at.with_last(&new)?, &taken])?,
                    Term::star([self.succession([state, &new])?, price, taken])?,
                ),
            };
            let [paid, kept] = self.gains()?;
            let source = [case, write, self.site.at.with_last(state)?, payment, paid.clone()];
            premises.push(self.prove(moves(&Term::star(source)?, &end), &self.act.inside)?);
            terms.extend([outcome, paid, kept]);
        }
        if expected.is_some() {
            premises.extend(self.observations(&held)?);
        }
        self.apply(GpsRule::Rmw, &held, terms, premises)
    }

    /// `own |=> K ** give(payment)`, where `K` is all the rest.
    fn parting(&self, own: &Term, payment: &Term, order: Order) -> Outcome<Fact> {
        let mut goal = self.goal.premise(moves(own, own));
        for shared in Vec::from_iter(goal.all(GpsOp::Modal(Modality::Shareable)).cloned()) {
            if let Ok(scattering) = goal.half(GpsRule::Distribute, &shared, FORWARDS) {
                goal.by(scattering)?;
            }
        }
        give(&mut goal, payment, order)?;
        goal.put_back()?;
        std::mem::swap(&mut goal.bag, &mut goal.taken);
        goal.conclude_with_taken()
    }

    /// An update that acquires and releases, by the rule that knows nothing of stakes.
    fn update_by_own_move(&self) -> Outcome<Fact> {
        let Site { world, at, value: old, states, .. } = &self.site;
        let (mut outcomes, mut premises) = (Vec::new(), Vec::new());
        for state in states {
            let value = gps::written(self.program, old)?;
            let new = self.state_for(&value, &Term::bool(true)?)?;
            let order = world.theory().order(self.site.protocol(), state, &new)?;
            let source = self.site.write(state, old)?.beside(&at.with_last(state)?)?;
            let end = order.beside(&self.site.carried(&new, &value)?)?;
            premises.push(self.prove(moves(&source, &end), &[])?);
            outcomes.push(Term::of(Op::And, [&at.with_last(&new)?, &emp()])?);
        }
        self.apply(GpsRule::Update, &[emp(), emp()], outcomes, premises)
    }
}

/// The latest `at` of `address`, with all the stakes in it and the newest stamps.
fn best_handle(goal: &mut Goal<'_>, address: &Term) -> Outcome<Term> {
    let rank = |at: &&Term| {
        let [_, protocol, state] = at.args() else { unreachable!() };
        let has_ended = goal.all(GpsOp::Ended).any(|it| it.args().first() == life_of(protocol));
        (has_ended, goal.world.theory().successors(protocol, state).map_or(0, |it| it.len()))
    };
    let at = goal.all(GpsOp::At).filter(|at| at.args()[0] == *address).min_by_key(rank).cloned();
    let at = at.ok_or(Failure::Refused("nothing at hand is about this address".into()))?;
    let stakes = goal.all(GpsOp::Stake).filter(|stake| stake.args()[..2] == at.args()[..2]);
    let mut stakes = Vec::from_iter(stakes.cloned());
    while let [.., a, b] = &stakes[..] {
        let joining = goal.sum_law([a, b], BACKWARDS)?;
        stakes.splice(stakes.len() - 2.., [joining.claim().args()[1].clone()]);
        goal.by(joining)?;
    }
    let stamps = [GpsOp::Fenced, GpsOp::Latest].map(|op| newest(goal, op));
    Ok(Term::star(stamps.into_iter().flatten().chain(stakes).chain([at]))?)
}

/// Of the local atoms with the head `op`, the one with the newest variable.
pub(super) fn newest(goal: &Goal<'_>, op: GpsOp) -> Option<Term> {
    goal.all(op).max_by_key(|atom| atom.newest_variable()).cloned()
}

/// Takes `payment` from where a write with `order` may. Failing that, it offers what is local.
fn give(goal: &mut Goal<'_>, payment: &Term, order: Order) -> Outcome<()> {
    let shared = (!order.releases()).then(|| Modality::Shareable.around(payment)).transpose()?;
    goal.first(shared.iter().chain([payment]), |goal, wanted| goal.gather(wanted))
}

pub(super) fn moves(before: &Term, after: &Term) -> Term {
    Term::of(GpsOp::Moves, [before, after]).unwrap()
}

/// The conjuncts of `whole` that pass `test`.
pub(super) fn those(whole: &Term, test: impl Fn(&Term) -> bool) -> Term {
    Term::star(whole.conjuncts().filter(|it| test(it)).cloned()).unwrap()
}

/// The conjuncts of `whole` that are not pure, and that `other` lacks.
fn beyond(whole: &Term, other: &Term) -> Term {
    those(whole, |part| !is_pure(part) && other.without(part).is_err())
}
