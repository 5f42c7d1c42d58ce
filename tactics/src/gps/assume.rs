//! Sorting an assertion in hand into a state: opening, splitting and indexing it.

use std::rc::Rc;

use palisade_kernel::gps::{GpsOp, GpsRule, Modality};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Op, Sort, Term};

use super::knowledge::as_known;
use super::{Search, State, Zone};
use crate::Fact;
use crate::goal::{Case, Held, Key, Outcome, sides};
use crate::normalise;

/// A state with assertions still in hand. Those that split it into cases go last.
#[derive(Clone)]
struct Sorting {
    state: State,
    /// How many facts were known to be consistent.
    checked: usize,
    simple: Vec<Term>,
    branching: Vec<Term>,
}

impl Search<'_> {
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
            if self.close_if_absurd(&sorting.state, sorting.checked)? {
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
        self.exchange(&mut state, lemma);
        self.assume(state, &gained)
    }

    fn sort_one(&self, sorting: &mut Sorting, assertion: &Term) -> Outcome<()> {
        self.spend(1)?;
        let state = &mut sorting.state;
        if *assertion.sort() == Sort::Bool && *assertion.op() != Op::Exists {
            return self.note(state, assertion);
        }
        let aliases = state.facts.aliases(assertion);
        if let Some(lemma) = normalise::forward(self.prover, assertion, &self.rewrites(&aliases))? {
            return self.replace(sorting, lemma);
        }
        match assertion.shape() {
            (Op::Star | Op::Emp, _) => {
                // Facts go first, since they decide the keys of the rest.
                let (pure, spatial): (Vec<&Term>, Vec<&Term>) =
                    assertion.conjuncts().partition(|part| *part.sort() == Sort::Bool);
                sorting.simple.extend(spatial.into_iter().chain(pure).cloned());
            }
            (Op::Exists, [function]) => {
                let Op::Bind(binder) = function.op() else { return self.note(state, assertion) };
                let witness = state.names.fresh(self.prover, &binder.hint, binder.sort.clone())?;
                sorting.simple.push(function.at(&witness)?);
                state.hole = self.open(state.hole, assertion.clone(), witness);
            }
            (Op::Or | Op::If | Op::Implies, _) => sorting.branching.push(assertion.clone()),
            (Op::And, _) => self.sort_conjunction(sorting, assertion)?,
            _ => self.sort_atom(sorting, assertion)?,
        }
        Ok(())
    }

    fn replace(&self, sorting: &mut Sorting, lemma: Fact) -> Outcome<()> {
        sorting.simple.push(sides(&lemma)?.1.clone());
        self.exchange(&mut sorting.state, lemma);
        Ok(())
    }

    /// Learns a pure conjunct that is in hand, and each conjunct of it.
    fn note(&self, state: &mut State, formula: &Term) -> Outcome<()> {
        let whole = formula.clone();
        if *formula.op() == Op::And {
            for part in formula.args() {
                self.derive(
                    state,
                    &self.prover.by(SeparationRule::AndElim, [whole.clone(), part.clone()], [])?,
                )?;
            }
        } else if !state.facts.contains(formula) {
            state.hole = self
                .learn(state.hole, formula.clone(), move |proof| proof.prover.reflexive(&whole));
            state.facts.add(self.prover.assume(formula)?);
        }
        Ok(())
    }

    /// Takes the facts and the knowledge out of `P && Q && …`, and the rest if it is one conjunct.
    fn sort_conjunction(&self, sorting: &mut Sorting, whole: &Term) -> Outcome<()> {
        let mut exclusive = Vec::new();
        for part in whole.args() {
            let projection =
                self.prover.by(SeparationRule::AndElim, [whole.clone(), part.clone()], [])?;
            if *part.sort() == Sort::Bool {
                self.derive(&mut sorting.state, &projection)?;
            } else if self.is_knowledge(&sorting.state.facts, part)? {
                let known =
                    self.prover.cut(&projection, &as_known(self, &sorting.state.facts, part)?)?;
                self.exchange(&mut sorting.state, self.prover.by(GpsRule::Keep, [], [&known])?);
                sorting.simple.push(Modality::Known.of(part)?);
            } else {
                exclusive.push(projection);
            }
        }
        match exclusive.as_slice() {
            [] => Ok(()),
            [only] => self.replace(sorting, only.clone()),
            _ if let Some(both_ways) = Zone::regathering(self, whole)? => {
                let lemma = self.prover.conjunct(&both_ways, 1)?;
                let gathered = sides(&lemma)?.1.clone();
                self.exchange(&mut sorting.state, lemma);
                self.hold(&mut sorting.state, &gathered)
            }
            _ => self.hold(&mut sorting.state, whole),
        }
    }

    fn sort_atom(&self, sorting: &mut Sorting, conjunct: &Term) -> Outcome<()> {
        let (zone, atom) = Zone::of(conjunct);
        let is_placed = |inner: &Term| matches!(Zone::of(inner).0, Zone::Shareable | Zone::Pending);
        let nesting = |whole: &Term| self.prover.by(GpsRule::Nesting, [whole.clone()], []);
        match atom.shape() {
            _ if is_placed(atom) => self.replace(sorting, nesting(conjunct)?),
            (Op::Gps(GpsOp::Modal(_)), [inner]) if is_placed(inner) => {
                self.replace(sorting, zone.lift(self, nesting(atom)?)?)
            }
            (Op::Gps(GpsOp::Modal(_)), [inner]) => self.sort_known(sorting, conjunct, inner),
            (Op::Apply, [family, _]) if matches!(family.op(), Op::Bind(_)) => {
                let both_ways = self.prover.by(SeparationRule::Unfold, [atom.clone()], [])?;
                self.replace(sorting, zone.lift(self, self.prover.conjunct(&both_ways, 0)?)?)
            }
            (Op::Each, _) => match self.unrolled(&sorting.state.facts, atom)? {
                Some(lemma) => self.replace(sorting, zone.lift(self, lemma)?),
                None => self.hold(&mut sorting.state, conjunct),
            },
            _ => self.hold(&mut sorting.state, conjunct),
        }
    }

    /// Holds `known(inner)`. Two copies of a cell or of ghost state may show it to be absurd.
    fn sort_known(&self, sorting: &mut Sorting, conjunct: &Term, inner: &Term) -> Outcome<()> {
        let (zone, known) = Zone::of(conjunct);
        let elimination = self.prover.by(GpsRule::KnownElim, [inner.clone()], [])?;
        if self.is_knowledge(&sorting.state.facts, inner)? {
            return self.replace(sorting, zone.lift(self, elimination)?);
        }
        if matches!(inner.op(), Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::Own)) {
            let one_more = self.compose(
                &self.prover.by(GpsRule::Keep, [], [&self.prover.reflexive(known)?])?,
                &elimination,
            )?;
            for _ in 0..2 {
                self.exchange(&mut sorting.state, zone.lift_each(self, one_more.clone())?);
                sorting.simple.push(zone.wrap(inner)?);
            }
        }
        self.hold(&mut sorting.state, conjunct)
    }

    /// Puts a conjunct that is in hand in its zone, and learns what it implies beside the others.
    pub(super) fn hold(&self, state: &mut State, conjunct: &Term) -> Outcome<()> {
        let (zone, atom) = Zone::of(conjunct);
        let is_duplicable = zone == Zone::Pending || self.is_knowledge(&state.facts, atom)?;
        let key = Key::of(atom, &state.facts);
        if is_duplicable && state.zones[zone].under(key).any(|held| held.term == *atom) {
            return Ok(());
        }
        let held = Rc::new(Held {
            serial: self.tick(1),
            key,
            term: atom.clone(),
            is_duplicable,
            origin: state.place,
        });
        self.disown_rivals(state, &held)?;
        self.relate(state, &(zone, Rc::clone(&held)))?;
        state.zones[zone].insert(held);
        Ok(())
    }

    fn branch(&self, sorting: Sorting, assertion: &Term) -> Outcome<Vec<Sorting>> {
        let mut cases = Vec::new();
        if let (Op::If | Op::Implies, [condition, ..]) = assertion.shape() {
            for Case { goal: state, fact } in self.decide(sorting.state.clone(), condition)? {
                let both_ways =
                    self.prover.by(SeparationRule::Branch, [assertion.clone()], [&fact])?;
                let mut case = Sorting { state, ..sorting.clone() };
                self.replace(&mut case, self.prover.conjunct(&both_ways, 0)?)?;
                cases.push(case);
            }
        } else {
            for (hole, disjunct) in
                self.split(sorting.state.hole, assertion.clone()).into_iter().zip(assertion.args())
            {
                let state = State { hole, ..sorting.state.clone() };
                cases.push(Sorting { state, simple: vec![disjunct.clone()], ..sorting.clone() });
            }
        }
        Ok(cases)
    }
}
