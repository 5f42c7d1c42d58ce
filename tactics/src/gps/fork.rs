//! Forks. The child runs on a copy of the parent's resources, and the parent gives up what it used.

use palisade_kernel::gps::{GpsOp, GpsRule};
use palisade_kernel::{Op, Sort, Term};

use super::action::Ready;
use super::advice::across_a_fork;
use super::execute::Statement;
use super::state::Zones;
use super::task::{Position, Setting};
use super::{Dealing, Search, State, Task, Zone};
use crate::Fact;
use crate::goal::{Held, Key, Outcome, sides};

impl Search<'_> {
    pub(super) fn spawn(&self, statement: &Statement) -> Outcome<Vec<Task>> {
        let start = |state: State| self.start_thread(state, statement);
        let (state, triple) = start(statement.state.clone()).map_err(|stuck| {
            across_a_fork(self.explain(stuck, &statement.state, &start), &statement.state)
        })?;
        self.proceed(state, triple, &statement.sequel)
    }

    fn start_thread(&self, mut state: State, statement: &Statement) -> Outcome<Ready> {
        let outer = self.carved.take();
        let (child, mut dealings) = self.watching(|| self.prove_thread(&state, statement));
        let parts = self.carved.replace(outer);
        let mut child = child?;
        // The parent packs and unpacks for the child, and so keeps whatever that does not use.
        let given: Vec<&Term> = sides(&child)?.0.conjuncts().flat_map(Term::args).collect();
        dealings.retain(|it| !matches!(it, Dealing::Unpack(escrow) if !given.contains(&escrow)));
        if let Some(prepared) = self.hoisted(&state, &dealings)?
            && let Some(smaller) = self.attempt(self.prove_thread(&prepared, statement))?
        {
            (state, child) = (prepared, smaller);
        }
        // Where the child used only part of a piece of ghost state, that part is split off for it.
        if !parts.is_empty()
            && let Some(divided) = self.attempt(self.split_off(&state, parts))?
            && let Some(smaller) = self.attempt(self.prove_thread(&divided, statement))?
        {
            (state, child) = (divided, smaller);
        }
        let state = self.produce(state, sides(&child)?.0)?;
        Ok((state, self.prover.by(GpsRule::Fork, [statement.piece.program.clone()], [&child])?))
    }

    /// Splits off all of `parts`, or else each once, since they may be from different paths.
    fn split_off(&self, state: &State, mut parts: Vec<Term>) -> Outcome<State> {
        let split = |parts: &[Term]| -> Outcome<State> {
            let mut state = self.produce(state.clone(), &Term::star(parts.iter().cloned())?)?;
            parts.iter().try_for_each(|part| self.hold(&mut state, part))?;
            Ok(state)
        };
        self.attempt(split(&parts))?.map(Ok).unwrap_or_else(|| {
            parts.sort();
            parts.dedup();
            split(&parts)
        })
    }

    /// Makes a child forget the parent's conjuncts that `new` is, or keeps in escrow. They cannot both
    /// exist, so the parent's are yet to be sent, and a child that used them would starve its parent.
    pub(super) fn disown_rivals(&self, state: &mut State, new: &Held) -> Outcome<()> {
        let rivals = match new.term.shape() {
            _ if state.parent == 0 => return Ok(()),
            (Op::Gps(GpsOp::Packed), [escrow]) => {
                self.atoms_of(&self.theory().escrow(escrow)?[1])?
            }
            _ => vec![new.term.clone()],
        };
        for rival in rivals.iter().filter(|rival| *rival.op() != Op::Gps(GpsOp::Own)) {
            let local = state.zones[Zone::Local].clone();
            let inherited = local
                .under(Key::of(rival, &state.facts))
                .filter(|held| held.serial < state.parent && !held.is_duplicable);
            for held in inherited {
                state.zones[Zone::Local].remove(held);
                self.has_disowned.set(true);
            }
        }
        Ok(())
    }

    /// The child's triple. It first tries to learn nothing from the parent's exclusive ghost state.
    fn prove_thread(&self, parent: &State, statement: &Statement) -> Outcome<Fact> {
        let prove = |inherited: u64| {
            let state = State { parent: inherited, ..parent.clone() };
            let child = self.thread(&state, parent.zones.pooled(Zone::Local), statement)?;
            let root = child.state.hole;
            self.auto(child).and_then(|()| self.build(root))
        };
        let outer = self.has_disowned.replace(false);
        let child = self.attempt(prove(self.tick(1))).and_then(|modest| {
            let Some(modest) = modest else { return prove(parent.parent) };
            // A sender may read its own flag. It then forgets its cell for nothing, and takes the key too.
            if self.has_disowned.get()
                && let Some(plain) = self.attempt(prove(parent.parent))?
                && sides(&modest)?.0.without(sides(&plain)?.0).is_ok_and(|it| *it.op() != Op::Emp)
            {
                return Ok(plain);
            }
            Ok(modest)
        });
        self.has_disowned.set(outer);
        child
    }

    /// The goal of the thread that `statement` forks, with `zones` at hand, in a new hole.
    pub(super) fn thread(
        &self,
        parent: &State,
        zones: Zones,
        statement: &Statement,
    ) -> Outcome<Task> {
        let anything = Term::star([])?.bind(&self.prover.fresh("result", Sort::Int)?)?;
        let setting = Setting {
            locals: statement.setting.locals.clone(),
            calls: statement.setting.calls.clone(),
            ..Setting::thread(anything)
        };
        Ok(setting.task(
            State { hole: self.hole(), zones, ..parent.clone() },
            Position::Before(statement.piece.part(0)?),
        ))
    }

    /// Forks with `given` for the child, whose goals come first.
    pub(super) fn spawn_with(&self, statement: &Statement, given: &Term) -> Outcome<Vec<Task>> {
        let mut tasks = Vec::new();
        for mut state in
            self.persist(statement.state.clone(), &|state| self.produce(state, given))?
        {
            let child = self.thread(&state, Zones::default(), statement)?;
            let (root, rest, pre) = (child.state.hole, self.hole(), given.clone());
            let (program, sequel) = (statement.piece.program.clone(), statement.sequel.clone());
            self.fill(state.hole, vec![root, rest], move |proof| {
                let triple = proof.prover.by(
                    GpsRule::Fork,
                    [program.clone()],
                    [&proof.including(proof.build(root)?, &pre)?],
                )?;
                Ok(sequel.combine(proof, &triple, proof.build(rest)?)?)
            });
            tasks.extend(child.in_each(self.assume(child.state.clone(), given)?));
            state.hole = rest;
            let parent = statement.sequel.resume(state);
            tasks.extend(parent.in_each(
                self.assume(
                    parent.state.clone(),
                    &statement.sequel.result.equals(&Term::int(0)?)?,
                )?,
            ));
        }
        Ok(tasks)
    }
}
