//! The program of a plot, and the derivation of its safety.

use palisade_kernel::gps::{Action, Code, GpsOp, GpsRule, Order, StakeRole, life_of};
use palisade_kernel::{Op, Sort, Term};
use palisade_tactics::Fact;

use super::access::{Access, moves, newest, those};
use super::goal::{Goal, emp, is_knowledge, is_pure};
use super::step::{Act, Hint, Step};
use super::world::{Failure, Outcome, World};
use crate::derivation::code::{self, literal, running, unreachable};
use crate::derivation::forward::Zone;

/// The code of `steps`, in which each action is the head of a `let`. It needs no declaration.
pub(super) fn code(world: &World, steps: &[Step], scope: &[Term]) -> Outcome<Term> {
    let Some((step, later)) = steps.split_first() else { return Ok(literal(0)) };
    let test = |name: &str, value: usize, otherwise: Term| {
        let operand = code::operand(&world.term(name, scope)?, scope);
        Ok(code::if_equal(&operand, value, [&code(world, later, scope)?, &otherwise]))
    };
    match step {
        Step::Act(act) => {
            let triple = world.term(&format!("{{ emp }} {} {{ emp }}", act.action), scope)?;
            let rest = code(world, later, &[scope, &[result(world, act)?]].concat())?;
            Ok(Term::of(Code::Let, [&code::statement(&triple.args()[1], scope), &rest])?)
        }
        Step::Fork(_, thread) => {
            let fork = Term::of(Code::Fork, [&code(world, thread, scope)?])?;
            Ok(Term::of(Code::Seq, [&fork, &code(world, later, scope)?])?)
        }
        Step::If(name, value) => test(name, *value, literal(0)),
        Step::Expect(name, value) => test(name, *value, unreachable()),
        Step::Never => Ok(unreachable()),
        Step::Ghost(_) | Step::By(..) | Step::Later(..) | Step::End(_) => code(world, later, scope),
    }
}

fn result(world: &World, act: &Act) -> Outcome<Term> {
    Ok(world.prover.fresh(act.name.as_deref().unwrap_or("_"), Sort::Int)?)
}

/// `{ emp } code { emp }`, where `code` is that of `steps`.
pub(super) fn derive(world: &World, steps: &[Step], code: &Term) -> Outcome<Fact> {
    let rest = Rest { steps, code, scope: &[] };
    rest.start(Goal::new(world, rest.claim(&emp())?))
}

/// What a thread has yet to do.
#[derive(Clone, Copy)]
struct Rest<'a> {
    steps: &'a [Step],
    code: &'a Term,
    scope: &'a [Term],
}

impl Rest<'_> {
    fn claim(self, precondition: &Term) -> Outcome<Term> {
        let anything = emp().bind(&Term::variable(0, "result", Sort::Int)?)?;
        Ok(Term::of(GpsOp::Triple, [precondition, &running(self.scope, self.code), &anything])?)
    }

    fn start(self, mut goal: Goal<'_>) -> Outcome<Fact> {
        goal.by(goal.world.by(GpsRule::FirstStamp, &[], &[])?)?;
        goal.cases(&|goal| self.run(goal))
    }

    fn run(self, mut goal: Goal<'_>) -> Outcome<Fact> {
        let (world, parts) = (goal.world, self.code.args());
        let Some((step, steps)) = self.steps.split_first() else {
            let end = world.by(GpsRule::Return, &[&Term::int(0)?, &goal.aim.args()[2]], &[])?;
            return goal.close(world.by(GpsRule::Weaken, &[&goal.bag], &[&end])?);
        };
        unshare_knowledge(&mut goal)?;
        match step {
            Step::Act(act) => {
                let triple = triple(&mut goal, act, &running(self.scope, &parts[0]))?;
                let value = result(world, act)?;
                let scope = &[self.scope, std::slice::from_ref(&value)].concat();
                let stamp = act.hints.get(&Hint::Naming).map(|name| last_variable(name));
                self.bind(
                    goal,
                    &triple,
                    [Some(value), stamp],
                    Rest { steps, code: &parts[1], scope },
                )
            }
            Step::Fork(given, thread) => {
                let given = goal.term(given)?.beside(&those(&goal.bag, is_knowledge))?;
                let child = Rest { steps: thread, code: &parts[0].args()[0], ..self };
                let proof = child.start(goal.premise(child.claim(&given)?))?;
                let triple =
                    world.by(GpsRule::Fork, &[&running(self.scope, &parts[0])], &[&proof])?;
                self.bind(goal, &triple, [None, None], Rest { steps, code: &parts[1], ..self })
            }
            Step::If(name, value) | Step::Expect(name, value) => {
                let test = goal.term(name)?.equals(&Term::int(*value)?)?;
                let otherwise = if let Step::If(..) = step { &[][..] } else { &[Step::Never] };
                let branch = |condition: &Term, rest: Rest<'_>| {
                    let mut branch = goal.premise(rest.claim(&goal.bag)?);
                    branch.facts.push(world.prover.assume(condition)?);
                    branch.absurdity()?.map_or_else(|| rest.run(branch), Ok)
                };
                let then = branch(&test, Rest { steps, code: &parts[1], ..self })?;
                let other =
                    branch(&test.negated()?, Rest { steps: otherwise, code: &parts[2], ..self })?;
                goal.close(world.by(GpsRule::If, &[&goal.aim.args()[1]], &[&then, &other])?)
            }
            Step::Never => goal.refute(),
            _ => goal.ghost_steps(&self.steps[..1], &|goal| Rest { steps, ..self }.run(goal)),
        }
    }

    /// Runs the first statement by `triple`, whose precondition the kernel chose, and then `rest`.
    fn bind(
        self,
        mut goal: Goal<'_>,
        triple: &Fact,
        [value, stamp]: [Option<Term>; 2],
        rest: Rest<'_>,
    ) -> Outcome<Fact> {
        let (world, sides) = (goal.world, triple.claim().args());
        let value = value.map_or_else(|| world.prover.fresh("_", Sort::Int), Ok)?;
        goal.put_back()?;
        goal.gather(&sides[0])?;
        let mut next = goal.premise(rest.claim(&goal.bag.beside(&sides[2].at(&value)?)?)?);
        next.variables.push(value.clone());
        let stamped = next.bag.conjuncts().find(|it| *it.op() == Op::Exists).cloned();
        if let Some((stamped, stamp)) = stamped.zip(stamp) {
            next.witness(&stamped, stamp)?;
        }
        let proof = next.cases(&|goal| rest.run(goal))?;
        let whole = running(self.scope, self.code);
        goal.close(world.by(GpsRule::Let, &[&whole, &value], &[triple, &proof])?)
    }
}

/// The variable that no other is newer than. The kernel has one of these for the stamp of an access.
fn last_variable(name: &str) -> Term {
    Term::variable(u32::MAX, name, Sort::Int).unwrap()
}

/// Makes a local copy of the knowledge that an SC fence has left shareable.
fn unshare_knowledge(goal: &mut Goal<'_>) -> Outcome<()> {
    for fact in goal.atoms(Zone::Shareable) {
        if is_knowledge(&fact) && !goal.has(&fact) {
            goal.gather(&Zone::Shareable.wrap(&fact))?;
            goal.fold(goal.world.by(GpsRule::Unshare, &[&fact], &[])?)?;
        }
    }
    goal.put_back()
}

/// A triple about `program`, which is the action of `act`.
fn triple(goal: &mut Goal<'_>, act: &Act, program: &Term) -> Outcome<Fact> {
    let (world, Op::Gps(GpsOp::Act(action))) = (goal.world, program.op()) else { unreachable!() };
    let with = act.hints.get(&Hint::With).map(|text| goal.term(text));
    match (action, program.args()) {
        (Action::Alloc, [size]) => {
            let is_positive = goal.offer(&Term::of(Op::Lt, [&Term::int(0)?, size])?)?;
            world.by(GpsRule::AllocBlock, &[size], &[&is_positive])
        }
        (Action::Free, [address]) => {
            let block = with.unwrap_or(Ok(Term::of(GpsOp::Block, [address, &Term::int(1)?])?))?;
            world.by(GpsRule::Free, &[&block], &[])
        }
        (Action::Fence(order), _) => {
            let shared = with.unwrap_or(Ok(emp()))?.beside(&those(&goal.bag, is_knowledge))?;
            let awaited = Term::star(goal.atoms(Zone::Arriving))?;
            match order {
                Order::Acquire => world.by(GpsRule::Arrive, &[&awaited], &[]),
                Order::Release => world.by(GpsRule::ReleaseFence, &[&shared], &[]),
                _ => {
                    let latest = newest(goal, GpsOp::Latest);
                    let latest = latest.ok_or(Failure::Refused("there is no `latest`".into()))?;
                    let terms = [&latest, &awaited, &shared, &emp(), &last_variable("stamp")];
                    world.by(GpsRule::ScFence, &terms, &[])
                }
            }
        }
        (_, [address, ..]) => {
            let occupant = with.transpose().ok().flatten().or_else(|| occupant(goal, address));
            let occupant =
                occupant.filter(|it| it.conjuncts().all(|it| *it.op() != GpsOp::At.into()));
            match (action, occupant, act.hints.get(&Hint::Starting)) {
                (Action::Load(_), Some(occupant), _) => plain_load(goal, program, &occupant),
                (Action::Store(_), Some(cell), Some(at)) => {
                    first_store(goal, act, [program, &whole(&cell)?, &goal.term(at)?])
                }
                (Action::Store(_), Some(cell), None) => {
                    let cell =
                        if act.hints.contains_key(&Hint::With) { cell } else { whole(&cell)? };
                    world.by(GpsRule::PlainStore, &[&cell, program], &[])
                }
                _ => Access::triple(goal, act, program),
            }
        }
        _ => Err(Failure::Malformed("a plot has no such action".into())),
    }
}

/// What is at hand of `address` as a plain cell, with a part of the life that it is frozen for.
fn occupant(goal: &Goal<'_>, address: &Term) -> Option<Term> {
    let all = goal.bag.conjuncts().filter_map(|atom| match atom.shape() {
        (_, [other, ..]) if other != address => None,
        (Op::Gps(GpsOp::Frozen), [_, _, life]) => {
            atom.beside(goal.all(GpsOp::Alive).find(|it| it.args()[0] == *life)?).ok()
        }
        (Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::Share | GpsOp::Frozen), _) => {
            Some(atom.clone())
        }
        _ => None,
    });
    all.min_by_key(|occupant| occupant.conjuncts().count())
}

/// The cell that `occupant` is a part of.
fn whole(occupant: &Term) -> Outcome<Term> {
    Ok(match occupant.shape() {
        (Op::Gps(GpsOp::Share), [address, value, _]) => Term::of(Op::PointsTo, [address, value])?,
        _ => occupant.clone(),
    })
}

fn plain_load(goal: &Goal<'_>, load: &Term, occupant: &Term) -> Outcome<Fact> {
    let mut last = occupant.conjuncts().filter_map(|part| part.args().last());
    let condition = match last.find(|it| *it.sort() == Sort::Rat) {
        Some(fraction) => Term::of(Op::Lt, [&Term::rational(0)?, fraction])?,
        None => Term::bool(true)?,
    };
    goal.world.by(GpsRule::SharedLoad, &[load, occupant], &[&goal.offer(&condition)?])
}

fn first_store(goal: &Goal<'_>, act: &Act, terms @ [store, _, at]: [&Term; 3]) -> Outcome<Fact> {
    let (world, theory) = (goal.world, goal.world.theory());
    if act.hints.contains_key(&Hint::By) {
        return world.by(GpsRule::FirstStore, &terms, &[]);
    }
    let [address, protocol, state] = at.args() else { unreachable!() };
    let mut born = vec![at.clone()];
    if let Some(life) = life_of(protocol) {
        born.push(Term::of(GpsOp::Alive, [life, &Term::rational(1)?])?);
    }
    if let Some(total) = theory.total(protocol, state)?
        && theory.stakes(protocol)?.is_some_and(|it| it.role == StakeRole::Payment)
    {
        born.push(Term::of(GpsOp::Stake, [address, protocol, &total])?);
    }
    let (born, price) =
        (Term::star(born)?, theory.interpretation(protocol, state, &store.args()[1])?);
    let source = born.beside(&those(&price, |it| !is_pure(it)))?;
    let payment = goal.premise(moves(&source, &born.beside(&price)?)).conclude()?;
    world.by(GpsRule::Initialise, &terms, &[&payment])
}
