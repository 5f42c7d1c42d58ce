//! One line of the search for an assertion: what it still needs, and the steps that it has noted.

use std::rc::Rc;

use palisade_kernel::Term;

use super::Request;
use crate::Fact;
use crate::goal::{Outcome, Proof, Unifier};
use crate::gps::state::{Placed, State, Zone};

/// A part of the wanted assertion.
#[derive(Clone)]
pub(super) struct Subgoal {
    pub(super) term: Term,
    pub(super) role: Role,
    /// How many predicates and escrows were opened to reach it.
    pub(super) depth: u32,
    /// Whether it has been seen to be in normal form.
    pub(super) is_normal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It must end up in hand.
    Consume,
    /// It is pure, and only has to hold.
    Check,
}

/// Which choices the search will make. It makes none while a subgoal of an earlier phase remains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    /// No choice: the subgoal can be met in only one way.
    Certain,
    /// Among the conjuncts at hand that are about the same thing.
    Matching,
    /// Among disjuncts, or among all the conjuncts of one kind.
    Branching,
    /// Among the ways to match ghost state or a range that has unknowns.
    Ghost,
}

/// The ways in which a plan can go on with one subgoal.
pub(super) enum Ways {
    /// It is too early to choose.
    Later,
    /// Any of these, the likeliest first. If none works and none says why, the subgoal is missing.
    Any(Vec<Plan>),
}

/// Whether a plan updates ghost state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Updates {
    Forbidden,
    Allowed,
    Made,
}

/// A proof step that waits for the unknowns to have their values.
type Deferred = Rc<dyn Fn(&Proof<'_>, &mut State, &Unifier) -> Outcome<()>>;

/// A search under way. Cloning takes constant time.
#[derive(Clone)]
pub(super) struct Plan {
    /// The state, less the conjuncts that the plan has reserved.
    pub(super) state: State,
    pub(super) unifier: Unifier,
    pub(super) guesses: Rc<[Term]>,
    pub(super) choices: Rc<[Term]>,
    pub(super) subgoals: im::Vector<Subgoal>,
    /// Subgoals that wait for a later phase, or for the value of an unknown.
    pub(super) postponed: im::Vector<Subgoal>,
    /// Ghost state that no one conjunct supplies. It is made at the end, from all the pieces of its name.
    pub(super) ghosts: im::Vector<Term>,
    /// Fractions that no one conjunct supplies. They too are made at the end.
    pub(super) parts: im::Vector<Term>,
    /// Names of ghost variables that are to be allocated.
    pub(super) allocated: im::Vector<Term>,
    /// The escrows that are to be packed, and the cells that are to be frozen.
    pub(super) packed: im::Vector<Term>,
    pub(super) updates: Updates,
    /// Whether it has chosen a disjunct or a branch, and so another plan might do.
    pub(super) has_chosen: bool,
    /// The latest first, which is the order to take them in: parts before their wholes.
    steps: im::Vector<Deferred>,
}

impl Plan {
    pub(super) fn new(state: State, wanted: &Term, request: Request) -> Plan {
        let (subgoals, postponed, ghosts, allocated, packed, steps) = Default::default();
        let (unifier, guesses, choices) =
            (request.unifier, request.guesses.into(), request.choices.into());
        let mut plan = Plan {
            state,
            unifier,
            guesses,
            choices,
            subgoals,
            postponed,
            ghosts,
            parts: im::Vector::new(),
            updates: Updates::Allowed,
            has_chosen: false,
            allocated,
            packed,
            steps,
        };
        plan.require(wanted.clone(), Role::Consume, 0);
        plan.check_all(request.conditions);
        plan
    }

    pub(super) fn require(&mut self, term: Term, role: Role, depth: u32) {
        self.subgoals.push_back(Subgoal { term, role, depth, is_normal: false });
    }

    pub(super) fn check_all(&mut self, formulas: impl IntoIterator<Item = Term>) {
        formulas.into_iter().for_each(|formula| self.require(formula, Role::Check, 0));
    }

    /// Notes a step, to be taken before those noted so far.
    pub(super) fn defer(
        &mut self,
        step: impl Fn(&Proof<'_>, &mut State, &Unifier) -> Outcome<()> + 'static,
    ) {
        self.steps.push_front(Rc::new(step));
    }

    /// Notes the step of applying a lemma, which is made from `terms` once they have their values.
    pub(super) fn lemma<const N: usize>(
        &mut self,
        terms: [&Term; N],
        make: impl Fn(&Proof<'_>, &State, [Term; N]) -> Outcome<Fact> + 'static,
    ) {
        let terms = terms.map(Term::clone);
        self.defer(move |proof, state, unifier| {
            let mut values = terms.clone();
            for value in &mut values {
                *value = unifier.apply(value)?;
            }
            state.exchange(proof, make(proof, state, values)?);
            Ok(())
        });
    }

    /// Notes the step of applying a lemma that has no unknowns.
    pub(super) fn apply(&mut self, lemma: Fact) {
        self.lemma([], move |_, _, []| Ok(lemma.clone()));
    }

    /// Reserves `placed`, and notes the step of putting it in hand in `zone`.
    pub(super) fn draw(&mut self, placed: Placed, zone: Zone) {
        self.state.reserve(&placed);
        self.defer(move |proof, state, _| state.fetch(proof, &placed, zone));
    }

    /// This plan, as the only way to go on.
    pub(super) fn only(self) -> Outcome<Ways> {
        Ok(Ways::Any(vec![self]))
    }

    /// Takes the steps of a complete plan.
    pub(super) fn carry_out(self, proof: &Proof<'_>) -> Outcome<(State, Unifier)> {
        let Plan { mut state, mut unifier, steps, .. } = self;
        unifier.settle()?;
        steps.iter().try_for_each(|step| step(proof, &mut state, &unifier))?;
        Ok((state, unifier))
    }
}
