//! Adding an assertion to a state.
//!
//! It is brought to normal form and taken apart: `exists` gets a variable, `||` splits the state into
//! cases, formulas join the facts, and each atom that is left is sorted into its zone.

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::hints::Hints;
use super::law::knowledge::{as_known, as_pending, is_knowledge};
use super::law::range::unrolling;
use super::law::unfolding;
use super::state::{Placed, State, Zone};
use crate::Fact;
use crate::goal::{Case, Outcome, Proof, sides};
use crate::normalise;

/// Adds assertions to states.
#[derive(Clone, Copy)]
pub(super) struct Assumer<'a> {
    pub(super) proof: &'a Proof<'a>,
    pub(super) hints: &'a Hints,
}

/// A state with assertions still in hand. Those that split it into cases go last.
#[derive(Clone)]
struct Sorting {
    state: State,
    /// How many of its facts are known to be consistent.
    checked: usize,
    simple: Vec<Term>,
    /// Disjunctions and conditionals.
    branching: Vec<Term>,
}

impl Assumer<'_> {
    /// Sorts `assertion`, which is in hand. Gives a state for each case that is not absurd.
    pub(super) fn assume(&self, state: State, assertion: &Term) -> Outcome<Vec<State>> {
        let checked = state.facts.len();
        let mut open = vec![Sorting {
            state,
            checked,
            simple: vec![assertion.clone()],
            branching: Vec::new(),
        }];
        let mut sorted = Vec::new();
        while let Some(mut sorting) = open.pop() {
            while let Some(next) = sorting.simple.pop() {
                self.sort_one(&mut sorting, &next)?;
            }
            if self.proof.close_if_absurd(&sorting.state, sorting.checked)? {
                continue;
            }
            sorting.checked = sorting.state.facts.len();
            match sorting.branching.pop() {
                Some(next) => open.extend(self.branch(sorting, &next)?.into_iter().rev()),
                None => sorted.push(sorting.state),
            }
        }
        Ok(sorted)
    }

    /// Applies `lemma`, whose left side is in hand, and sorts its right side.
    pub(super) fn gain(&self, mut state: State, lemma: Fact) -> Outcome<Vec<State>> {
        let gained = sides(&lemma)?.1.clone();
        state.exchange(self.proof, lemma);
        self.assume(state, &gained)
    }

    /// Replaces a conjunct at hand by what `lemma` makes of it.
    pub(super) fn replace(
        &self,
        mut state: State,
        placed: &Placed,
        lemma: Fact,
    ) -> Outcome<Vec<State>> {
        state.take(self.proof, placed, placed.0)?;
        state.zones[placed.0].remove(&placed.1);
        self.gain(state, placed.0.lift(self.proof, lemma)?)
    }

    fn sort_one(&self, sorting: &mut Sorting, assertion: &Term) -> Outcome<()> {
        self.proof.spend(1)?;
        let state = &mut sorting.state;
        if *assertion.sort() == Sort::Bool && *assertion.op() != Op::Exists {
            return self.note(state, assertion);
        }
        for part in assertion.conjuncts() {
            if part.as_symbol().is_some() && !part.sort().is_data() {
                state.names.note_unfolded(part);
            }
        }
        let aliases = state.facts.aliases(assertion);
        if let Some(lemma) =
            normalise::forward(self.proof.prover, assertion, &self.hints.rewrites(&aliases))?
        {
            return self.rewrite(sorting, lemma);
        }
        match assertion.shape() {
            (Op::Star | Op::Emp, _) => {
                // Facts go first, since they decide the keys of the rest.
                let (pure, spatial): (Vec<&Term>, Vec<&Term>) =
                    assertion.conjuncts().partition(|part| *part.sort() == Sort::Bool);
                sorting.simple.extend(spatial.into_iter().chain(pure).cloned());
            }
            (Op::Exists, [function]) if let Some(parts) = empty_coverage(state, function) => {
                let whole = self.proof.prover.assume(assertion)?;
                let fact = self.proof.deduce(&[whole], &Term::and(parts)?)?;
                let lemma = self.proof.internalised(self.proof.assertion(&fact)?, assertion)?;
                self.rewrite(sorting, lemma)?;
            }
            (Op::Exists, [function]) => {
                let Op::Bind(binder) = function.op() else { return self.note(state, assertion) };
                let witness =
                    state.names.fresh(self.proof.prover, &binder.hint, binder.sort.clone())?;
                sorting.simple.push(function.at(&witness)?);
                state.hole = self.proof.open(state.hole, assertion.clone(), witness);
            }
            (Op::Or | Op::If | Op::Implies, _) => sorting.branching.push(assertion.clone()),
            (Op::And, _) => self.sort_conjunction(sorting, assertion)?,
            _ => self.sort_atom(sorting, assertion)?,
        }
        Ok(())
    }

    /// Applies `lemma` to an assertion in hand, and leaves its right side to be sorted.
    fn rewrite(&self, sorting: &mut Sorting, lemma: Fact) -> Outcome<()> {
        sorting.simple.push(sides(&lemma)?.1.clone());
        sorting.state.exchange(self.proof, lemma);
        Ok(())
    }

    /// Learns a pure conjunct that is in hand, and each conjunct of it.
    fn note(&self, state: &mut State, formula: &Term) -> Outcome<()> {
        let whole = formula.clone();
        if *formula.op() == Op::And {
            for part in formula.args() {
                self.proof.derive(
                    state,
                    &self.proof.prover.by(
                        SeparationRule::AndElim,
                        [whole.clone(), part.clone()],
                        [],
                    )?,
                )?;
            }
        } else if !state.facts.contains(formula) {
            state.hole = self
                .proof
                .learn(state.hole, formula.clone(), move |proof| proof.prover.reflexive(&whole));
            state.facts.add(self.proof.prover.assume(formula)?);
        }
        Ok(())
    }

    /// Takes the facts and the knowledge out of `P && Q && …`, and the rest if it is one conjunct.
    fn sort_conjunction(&self, sorting: &mut Sorting, whole: &Term) -> Outcome<()> {
        let mut exclusive = Vec::new();
        for part in whole.args() {
            let projection =
                self.proof.prover.by(SeparationRule::AndElim, [whole.clone(), part.clone()], [])?;
            if *part.sort() == Sort::Bool {
                self.proof.derive(&mut sorting.state, &projection)?;
            } else if is_knowledge(self.proof, &sorting.state.facts, part)? {
                let known = self
                    .proof
                    .prover
                    .cut(&projection, &as_known(self.proof, &sorting.state.facts, part)?)?;
                sorting
                    .state
                    .exchange(self.proof, self.proof.prover.by(GpsRule::Keep, [], [&known])?);
                sorting.simple.push(Modality::Known.of(part)?);
            } else {
                exclusive.push(projection);
            }
        }
        match exclusive.as_slice() {
            [] => Ok(()),
            [only] => self.rewrite(sorting, only.clone()),
            _ if let Some(both_ways) = Zone::regathering(self.proof, whole)? => {
                let lemma = self.proof.prover.conjunct(&both_ways, 1)?;
                let gathered = sides(&lemma)?.1.clone();
                sorting.state.exchange(self.proof, lemma);
                sorting.state.hold(self.proof, &gathered)
            }
            _ => sorting.state.hold(self.proof, whole),
        }
    }

    fn sort_atom(&self, sorting: &mut Sorting, conjunct: &Term) -> Outcome<()> {
        let (zone, atom) = Zone::of(conjunct);
        let is_placed = |inner: &Term| matches!(Zone::of(inner).0, Zone::Shareable | Zone::Pending);
        let nesting = |whole: &Term| self.proof.prover.by(GpsRule::Nesting, [whole.clone()], []);
        match atom.shape() {
            _ if zone == Zone::Arriving
                && is_knowledge(self.proof, &sorting.state.facts, atom)? =>
            {
                self.rewrite(sorting, as_pending(self.proof, &sorting.state.facts, atom)?)
            }
            _ if is_placed(atom) => self.rewrite(sorting, nesting(conjunct)?),
            (Op::Gps(GpsOp::Modal(_)), [inner]) if is_placed(inner) => {
                self.rewrite(sorting, zone.lift(self.proof, nesting(atom)?)?)
            }
            (Op::Gps(GpsOp::Modal(_)), [inner]) => self.sort_known(sorting, conjunct, inner),
            (Op::Apply, [family, _]) if matches!(family.op(), Op::Bind(_)) => {
                self.rewrite(sorting, zone.lift(self.proof, unfolding(self.proof, atom)?)?)
            }
            (Op::Each, _) => match unrolling(self.proof, &sorting.state.facts, atom)? {
                Some(lemma) => self.rewrite(sorting, zone.lift(self.proof, lemma)?),
                None => sorting.state.hold(self.proof, conjunct),
            },
            _ => sorting.state.hold(self.proof, conjunct),
        }
    }

    /// Holds `known(inner)`. Two copies of a cell or of ghost state may show it to be absurd.
    fn sort_known(&self, sorting: &mut Sorting, conjunct: &Term, inner: &Term) -> Outcome<()> {
        let (zone, known) = Zone::of(conjunct);
        let elimination = self.proof.prover.by(GpsRule::KnownElim, [inner.clone()], [])?;
        if is_knowledge(self.proof, &sorting.state.facts, inner)? {
            return self.rewrite(sorting, zone.lift(self.proof, elimination)?);
        }
        if matches!(inner.op(), Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::Own)) {
            let one_more = self.proof.compose(
                &self.proof.prover.by(GpsRule::Keep, [], [&self.proof.prover.reflexive(known)?])?,
                &elimination,
            )?;
            for _ in 0..2 {
                sorting.state.exchange(self.proof, zone.lift_each(self.proof, one_more.clone())?);
                sorting.simple.push(zone.wrap(inner)?);
            }
        }
        sorting.state.hold(self.proof, conjunct)
    }

    /// A copy of `sorting` for each case of a disjunction or a conditional.
    fn branch(&self, sorting: Sorting, assertion: &Term) -> Outcome<Vec<Sorting>> {
        let mut cases = Vec::new();
        if let (Op::If | Op::Implies, [condition, ..]) = assertion.shape() {
            for Case { goal: state, fact } in self.proof.decide(sorting.state.clone(), condition)? {
                let both_ways =
                    self.proof.prover.by(SeparationRule::Branch, [assertion.clone()], [&fact])?;
                let mut case = Sorting { state, ..sorting.clone() };
                self.rewrite(&mut case, self.proof.prover.conjunct(&both_ways, 0)?)?;
                cases.push(case);
            }
        } else {
            for (hole, disjunct) in self
                .proof
                .split(sorting.state.hole, assertion.clone())
                .into_iter()
                .zip(assertion.args())
            {
                let state = State { hole, ..sorting.state.clone() };
                cases.push(Sorting { state, simple: vec![disjunct.clone()], ..sorting.clone() });
            }
        }
        Ok(cases)
    }
}

/// The conjuncts of `function` that lack its variable, if it says that the empty stake and that variable
/// add up to a total. The sum says nothing more, and would burden every later question.
fn empty_coverage(state: &State, function: &Term) -> Option<Vec<Term>> {
    let body = function.args().first().filter(|body| *body.op() == Op::And)?;
    let (Op::Eq, [sum, _]) = body.args().last()?.shape() else { return None };
    let [stake, rest] = sum.args() else { return None };
    if !state.empty_stakes.contains(stake) || rest.is_closed() {
        return None;
    }
    let (mut waiting, mut parts) = (vec![body], Vec::new());
    while let Some(part) = waiting.pop() {
        match part.shape() {
            (Op::And, inner) => waiting.extend(inner),
            _ if part.is_closed() && part.newest_variable().is_some() => parts.push(part.clone()),
            _ => {}
        }
    }
    Some(parts)
}
