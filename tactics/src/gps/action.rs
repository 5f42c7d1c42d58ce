//! Statements that run in one step, apart from atomic accesses.

use palisade_kernel::gps::{self, Action, GpsOp, GpsRule, Order};
use palisade_kernel::{Error, Op, Sort, Term};

use super::execute::Statement;
use super::produce::{Request, more_telling};
use super::relate::{is_at, is_cell};
use super::{Placed, Search, State, Task, Zone};
use crate::Fact;
use crate::goal::{Key, Outcome, Reason, Stuck, Unifier, sides};

/// A state with a statement's precondition in hand, and the statement's triple.
pub(super) type Ready = (State, Fact);

impl Search<'_> {
    /// Runs an action, a specified call, or a statement that only gives a value.
    pub(super) fn act(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        let prepare = |state| self.prepare(state, statement);
        match statement.piece.program.shape() {
            (Op::Gps(GpsOp::Act(Action::Fence(order))), _) if order.releases() => {
                self.release_fence(statement)
            }
            (Op::Gps(GpsOp::Act(action)), [address, ..]) if is_access(action) => {
                let mut tasks = Vec::new();
                for state in self.by_latest_state(statement.state.clone(), address)? {
                    tasks.extend(self.act_by(&Statement { state, ..statement.clone() }, &prepare)?);
                }
                Ok(tasks)
            }
            _ => self.act_by(statement, &prepare),
        }
    }

    /// Runs a statement by the triple that `prepare` finds.
    pub(super) fn act_by(
        &self,
        statement: &Statement,
        prepare: &dyn Fn(State) -> Outcome<Ready>,
    ) -> Outcome<Vec<Task>> {
        // No split into cases before the statement can depend on the value that it gives.
        let prepare = |state| {
            prepare(state).map_err(|mut stuck| {
                stuck.splits.retain(|condition| !condition.mentions(&statement.sequel.result));
                stuck
            })
        };
        let mut tasks = Vec::new();
        for (state, triple) in self.persist(statement.state.clone(), &prepare)? {
            tasks.extend(self.proceed(state, triple, &statement.sequel)?);
        }
        Ok(tasks)
    }

    fn prepare(&self, state: State, statement: &Statement) -> Outcome<Ready> {
        let (program, result) = (&statement.piece.program, &statement.sequel.result);
        let action = match program.shape() {
            (Op::Gps(GpsOp::Act(action)), _) => action,
            (_, [value]) => {
                return self.by_rule(
                    state,
                    GpsRule::Return,
                    [value.clone(), result.equals(value)?.bind(result)?],
                );
            }
            _ => return Err(Error::Shape("an action").into()),
        };
        let checked = |state: State, rule: GpsRule, term: &Term, condition: Term, purpose: &str| {
            let fact = self
                .prove(&state.facts, &condition)
                .map_err(|stuck| stuck.needed_for(purpose, &condition))?;
            Ok((state, self.prover.by(rule, [term.clone()], [&fact])?))
        };
        match (action, program.args()) {
            (Action::Alloc, [size]) => checked(
                state,
                GpsRule::Alloc,
                size,
                Term::of(Op::Lt, [&Term::int(0)?, size])?,
                "a positive size,",
            ),
            (Action::Remainder, [_, divisor]) => checked(
                state,
                GpsRule::Checked,
                program,
                gps::truth(divisor)?,
                "a divisor that is not 0,",
            ),
            (Action::Assert, [value]) => {
                checked(state, GpsRule::Checked, program, gps::truth(value)?, "the assertion")
            }
            (Action::Fence(_), _) => {
                self.by_rule(state.clone(), GpsRule::AcquireFence, [self.awaited(&state)?])
            }
            (Action::Load(Order::NonAtomic), [address]) => {
                let cell = self.locate(
                    &state,
                    address,
                    |atom| *atom.op() == Op::PointsTo,
                    "a cell with a value",
                )?;
                self.by_rule(state, GpsRule::PlainLoad, [at_address(&cell[0], address)?])
            }
            (Action::Store(Order::NonAtomic), [address, value]) => {
                let cell = self.locate(&state, address, is_cell, "a cell")?;
                self.by_rule(
                    state,
                    GpsRule::PlainStore,
                    [at_address(&cell[0], address)?, value.clone()],
                )
            }
            (Action::Store(_), [address, _]) if self.is_unshared(&state, address)? => {
                self.first_store_towards_the_end(state, statement)
            }
            (Action::Load(_), _) => self.load(state, statement),
            (Action::Store(_), _) => self.store(state, statement),
            (Action::Call(_), _) => self.call_by_any(&state, statement),
            _ => self.update(state, statement),
        }
    }

    /// Takes the triple of a rule that has no premises, and puts its precondition in hand.
    fn by_rule(&self, state: State, rule: GpsRule, terms: impl Into<Vec<Term>>) -> Outcome<Ready> {
        let triple = self.prover.by(rule, terms, [])?;
        Ok((self.produce(state, sides(&triple)?.0)?, triple))
    }

    fn call_by_any(&self, state: &State, statement: &Statement) -> Outcome<Ready> {
        let mut failure = None;
        for specification in self.specifications(&statement.piece.program) {
            match self.call(state.clone(), specification, statement) {
                Err(stuck) if !stuck.is_fatal() => failure = Some(more_telling(failure, stuck)),
                outcome => return outcome,
            }
        }
        Err(failure.unwrap_or_else(|| Stuck::misuse("no theorem is about this call")))
    }

    /// The usable conjuncts at `address` that `fits` accepts, oldest first. Fails if there are none.
    pub(super) fn locate(
        &self,
        state: &State,
        address: &Term,
        fits: fn(&Term) -> bool,
        needed: &'static str,
    ) -> Outcome<Vec<Placed>> {
        let key = Key::of_address(address, &state.facts);
        let near: Vec<Placed> = state.zones.usable(key).collect();
        let mut found = Vec::new();
        let candidates = match near.is_empty() {
            true => [Zone::Local, Zone::Shareable]
                .iter()
                .flat_map(|zone| state.zones[*zone].akin(key).into_iter().map(|held| (*zone, held)))
                .collect(),
            false => near,
        };
        for placed in candidates.into_iter().filter(|(_, held)| fits(&held.term)) {
            if self.are_equal(&state.facts, &placed.1.term.args()[0], address)? {
                found.push(placed);
            }
        }
        found.sort_by_key(|(_, held)| held.serial);
        if found.is_empty() {
            Err(Reason::Location(address.clone(), needed).into())
        } else {
            Ok(found)
        }
    }

    /// Whether the thread owns the cell at `address`, so that no protocol governs it yet.
    pub(super) fn is_unshared(&self, state: &State, address: &Term) -> Outcome<bool> {
        Ok(self.attempt(self.locate(state, address, is_cell, "a cell"))?.is_some())
    }

    /// Runs a store that puts its cell under a protocol. `at` may have unknowns of `unifier`.
    pub(super) fn first_store(
        &self,
        state: State,
        store: &Term,
        at: &Term,
        unifier: Unifier,
    ) -> Outcome<Ready> {
        let ([address, value], [_, protocol, first]) = (store.args(), at.args()) else {
            return Err(Error::Shape("a store").into());
        };
        let cell = at_address(&self.locate(&state, address, is_cell, "a cell")?[0], address)?;
        let carried = self.theory().interpretation(protocol, first, value)?;
        let outcome =
            self.request(state, &cell.beside(&carried)?, Request { unifier, ..Request::default() });
        let (state, unifier) = outcome
            .map_err(|stuck| stuck.needed_for("the first state's interpretation", &carried))?;
        Ok((
            state,
            self.prover.by(GpsRule::FirstStore, [store.clone(), cell, unifier.apply(at)?], [])?,
        ))
    }

    /// Runs a first store with a protocol that the thread's postcondition names for its address.
    fn first_store_towards_the_end(&self, state: State, statement: &Statement) -> Outcome<Ready> {
        let (store, mut unifier) = (&statement.piece.program, Unifier::default());
        let result = unifier.unknown(self.prover, "result", Sort::Int)?;
        let mut post = statement.setting.final_post().get()?.at(&result)?;
        if let Some(lemma) = crate::normalise::backward(self.prover, &post, &self.rewrites(&[]))? {
            post = sides(&lemma)?.0.clone();
        }
        let (_, post) = unifier.open(self.prover, &Op::Exists, &post)?;
        let (mut candidates, mut failure) = (Vec::new(), None);
        for at in post.conjuncts().filter(|conjunct| is_at(conjunct)) {
            let mut unifier = unifier.clone();
            unifier.solve(&at.args()[0].equals(&store.args()[0])?)?;
            let values =
                unifier.unknowns_in(&at.args()[0]).into_iter().map(|it| unifier.apply(&it));
            let depth = values.map(|value| Ok(value?.depth())).sum::<Outcome<u32>>()?;
            candidates.push((depth, at, unifier));
        }
        // A store to `q` may be to `result + 1`, but `q` is a likelier result than `q - 1`.
        candidates.sort_by_key(|(depth, ..)| *depth);
        for (_, at, unifier) in candidates {
            if self.are_equal(&state.facts, &unifier.apply(&at.args()[0])?, &store.args()[0])? {
                let at = at.with_args([&store.args()[..1], &at.args()[1..]].concat())?;
                match self.first_store(state.clone(), store, &at, unifier) {
                    Err(stuck) if !stuck.is_fatal() => failure = Some(more_telling(failure, stuck)),
                    outcome => return outcome,
                }
            }
        }
        let advice = "this is the first atomic store to its cell: give the protocol with `init Protocol(…) at State`";
        Err(failure.unwrap_or_else(|| Stuck::misuse(advice)))
    }
}

fn is_access(action: &Action) -> bool {
    use Action::{Cas, FetchAdd, Load, Store, Swap};
    matches!(action, Load(_) | Store(_) | Cas(..) | FetchAdd(..) | Swap(_))
}

/// A conjunct about a location, with `address` for its own equal address.
pub(super) fn at_address((_, held): &Placed, address: &Term) -> palisade_kernel::Result<Term> {
    held.term.with_args([std::slice::from_ref(address), &held.term.args()[1..]].concat())
}
