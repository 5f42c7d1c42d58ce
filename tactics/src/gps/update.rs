//! Read-modify-writes. For each state that may be read: receive, choose a new state, and pay for it.

use num_bigint::BigInt;
use palisade_kernel::gps::{Action, GpsOp, GpsRule, Modality, Order};
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::access::{Meeting, Site, by_zone, union};
use super::action::Ready;
use super::execute::Statement;
use super::state::assertion_of;
use super::write::Write;
use super::{Aim, Placed, Search, State, Zone};
use crate::Fact;
use crate::goal::{Bag, Hole, Late, Outcome, any_of, sides, variables_since};

/// What an update does when it succeeds.
struct Change {
    order: Order,
    old: Term,
    new: Term,
}

/// The ghost move of an update that read one state.
struct Transition {
    /// The premise of a read that does not acquire.
    observation: Option<Meeting>,
    met: Term,
    root: Hole,
    given: Term,
    price: Late,
    /// Older than every variable that arose in the move.
    mark: Term,
    start: State,
    /// Each way that the move ends, with the new state paid for and in hand.
    ends: Vec<(State, Term)>,
}

/// The outcome of a transition, and the premise that earns it.
type Move = (Term, Meeting);

impl Search<'_> {
    pub(super) fn update(&self, mut state: State, statement: &Statement) -> Outcome<Ready> {
        let program = &statement.piece.program;
        let Op::Gps(GpsOp::Act(action)) = program.op() else {
            return Err(Error::Shape("an update").into());
        };
        let is_cas = matches!(action, Action::Cas(..));
        let value = if is_cas {
            state.names.fresh(self.prover, "seen", Sort::Int)?
        } else {
            statement.sequel.result.clone()
        };
        let change = change(action, program.args(), &value)?;
        let (mut state, site) = self.site(state, statement, value)?;
        let (mut transitions, mut failures) = (Vec::new(), Vec::new());
        for met in &site.states {
            transitions.push(self.transition(&mut state, statement, &site, met, &change)?);
            if is_cas {
                failures.push(self.observe(&state, &site, met, &site.value)?.0);
            }
        }
        let observations =
            transitions.iter().flat_map(|transition| &transition.observation).chain(&failures);
        let used = self.identify(&state, &union(observations.map(Meeting::footprint))?)?;
        let (used, moves) = self.settle_moves(&state, &site, &change, &transitions, used)?;
        self.take_all(&mut state, &used)?;

        let (local, shared) = by_zone(&used)?;
        let own = local.beside(&shared)?;
        let (mut terms, mut premises) = (site.terms(local, shared.clone()), Vec::new());
        for (transition, (outcome, ghost_move)) in transitions.iter().zip(moves) {
            premises.extend(
                transition
                    .observation
                    .as_ref()
                    .map(|meeting| meeting.widened(self, &own))
                    .transpose()?,
            );
            let ghost_move = ghost_move.widened(self, &assertion_of(&used)?)?;
            premises.push(
                Zone::Shareable
                    .scatter(self, &shared)?
                    .map_or(Ok(ghost_move.clone()), |scatter| {
                        self.prover.cut(&scatter, &ghost_move)
                    })?,
            );
            terms.push(outcome);
        }
        premises.extend(
            failures
                .iter()
                .map(|meeting| meeting.widened(self, &own))
                .collect::<Result<Vec<_>>>()?,
        );
        Ok((
            state,
            self.prover.by(
                if is_cas { GpsRule::Cas } else { GpsRule::Update },
                terms,
                &premises,
            )?,
        ))
    }

    fn transition(
        &self,
        state: &mut State,
        statement: &Statement,
        site: &Site,
        met: &Term,
        change: &Change,
    ) -> Outcome<Transition> {
        let (observation, received) = if change.order.acquires() {
            (None, self.theory().interpretation(&site.protocol, met, &change.old)?)
        } else {
            let (meeting, forgone) = self.observe(state, site, met, &change.old)?;
            state.forgone.extend(forgone);
            let received = Modality::Pending.around(&sides(&meeting.premise)?.1.args()[0])?;
            (Some(meeting), received)
        };
        let given = Term::star([self.reaches(site, met)?, site.at(met)?, received])?;
        let (price, mark) = (Late::default(), self.prover.fresh("mark", Sort::Int)?);
        let mut start =
            State { hole: self.hole(), aim: Aim::Moves(price.clone()), ..state.clone() };
        (start.zones[Zone::Pending], start.zones[Zone::Mixed]) = (Bag::default(), Bag::default());

        let zone = if change.order.releases() { Zone::Local } else { Zone::Shareable };
        let write = Write { earlier: met, value: &change.new, zone };
        let mut families = self.theory().successors(&site.protocol, met)?;
        families.sort_by_key(|family| met.as_symbol() != Some(family));
        let commit = |case: State| {
            self.first_that_fits(
                self.candidates(&case, statement, &site.protocol, families.clone())?,
                |new, unifier| {
                    let (case, new) = self.pay(case.clone(), site, &write, new, unifier)?;
                    Ok((self.produce(case, &self.theory().order(&site.protocol, met, &new)?)?, new))
                },
            )
        };
        let mut ends = Vec::new();
        for case in self.assume(start.clone(), &given)? {
            ends.extend(self.persist(case, &commit)?);
        }
        Ok(Transition {
            observation,
            met: met.clone(),
            root: start.hole,
            given,
            price,
            mark,
            start,
            ends,
        })
    }

    /// Finds which of the thread's conjuncts the moves use between them. Each move must then give
    /// back those that it leaves alone. Gives the conjuncts, and each move with its outcome.
    fn settle_moves(
        &self,
        state: &State,
        site: &Site,
        change: &Change,
        transitions: &[Transition],
        mut used: Vec<Placed>,
    ) -> Outcome<(Vec<Placed>, Vec<Move>)> {
        loop {
            self.spend(10)?;
            let moves = transitions
                .iter()
                .map(|transition| self.build_move(site, change, transition, &used))
                .collect::<Outcome<Vec<_>>>()?;
            let before = assertion_of(&used)?;
            let after = union(
                moves
                    .iter()
                    .map(|(_, ghost_move)| ghost_move.footprint())
                    .chain([Ok(before.clone())]),
            )?;
            if after == before {
                return Ok((used, moves));
            }
            used = self.identify(state, &after)?;
        }
    }

    fn build_move(
        &self,
        site: &Site,
        change: &Change,
        transition: &Transition,
        used: &[Placed],
    ) -> Outcome<Move> {
        let (mut outcomes, mut prices, mut closings) = (Vec::new(), Vec::new(), Vec::new());
        for (end, new) in &transition.ends {
            let is_left =
                |(zone, held): &&Placed| !held.is_duplicable && end.zones[*zone].contains(held);
            let resources = assertion_of(
                end.zones.beyond(&transition.start.zones).iter().chain(used.iter().filter(is_left)),
            )?;
            let formulas: Vec<Term> =
                end.facts.since(transition.start.facts.len()).cloned().collect();
            let kept = Term::star(formulas.iter().cloned().chain([resources]))?;
            let outcome = Term::of(Op::And, [&site.at(new)?, &kept])?;
            let witnesses = variables_since(&outcome, &transition.mark);
            let carried = self.theory().interpretation(&site.protocol, new, &change.new)?;
            let paid = if change.order.releases() {
                carried
            } else {
                Modality::Shareable.around(&carried)?
            };
            let price = Term::star([
                self.theory().order(&site.protocol, &transition.met, new)?,
                paid,
                kept,
            ])?;
            outcomes.push(outcome.quantified(&Op::Exists, &witnesses)?);
            prices.push(price.quantified(&Op::Exists, &witnesses)?);
            closings.push((end, witnesses, formulas));
        }
        let whole = any_of(prices.clone())?;
        for ((end, witnesses, formulas), price) in closings.into_iter().zip(&prices) {
            let state_formula = |fact: Fact, formula: &Term| {
                self.prover.cut(&self.assertion(&self.prover.assume(formula)?)?, &fact)
            };
            let fact = formulas
                .iter()
                .try_fold(self.introduce(&whole, price, &witnesses)?, state_formula)?;
            self.close(end.hole, self.prover.by(GpsRule::Move, [], [&fact])?);
        }
        transition.price.set(whole);
        Ok((
            any_of(outcomes)?,
            Meeting { premise: self.build(transition.root)?, given: transition.given.clone() },
        ))
    }
}

/// The change that `action` makes on `operands`, having read `value`.
fn change(action: &Action, operands: &[Term], value: &Term) -> Result<Change> {
    let (order, old, new) = match (action, operands) {
        (Action::Cas(order, _), [_, expected, new]) => (order, expected, new.clone()),
        (Action::Swap(order), [_, new]) => (order, value, new.clone()),
        (Action::FetchAdd(order, None), [_, amount]) => {
            (order, value, Term::of(Op::Add, [value, amount])?)
        }
        (Action::FetchAdd(order, Some(bits)), [_, amount]) => (
            order,
            value,
            Term::new(
                Op::Rem,
                [Term::of(Op::Add, [value, amount])?, Term::int(BigInt::from(1) << bits)?],
            )?,
        ),
        _ => return Err(Error::Shape("an update")),
    };
    Ok(Change { order: *order, old: old.clone(), new })
}
