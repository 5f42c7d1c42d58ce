//! The tactics' handle on the kernel.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use palisade_kernel::gps::{GpsRule, Pcm};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{
    Declaration, Error, Result, Rule, Sequent, Sort, Step, Symbol, Term, Theorem, Theory,
};
use rustc_hash::FxHashMap;

use crate::fact::{Fact, Standing};
use crate::journal::{Journal, Point};
use crate::model::Model;

/// Variables from this number up are made by [`Prover::fresh`]. Those below are free for statements.
const FIRST_FRESH: u32 = 1 << 20;

/// Describes a point. That is costly, so it waits until the point is known to be in a proof.
pub(crate) type Entry = Rc<dyn Fn(&Prover) -> Option<Point>>;

/// What is known of [`Pcm::additivity`].
#[derive(Clone, Debug)]
pub(crate) enum Additivity {
    /// It holds.
    Proved(Fact),
    /// Its instance at two variables is false, if they have these values.
    Broken(Term, Model),
    /// It was neither proved nor refuted.
    Unknown,
}

/// Decides whether the cores of a PCM add up, given the proofs of its other laws.
type Search = fn(&Prover, &Pcm, &[Fact]) -> Additivity;

/// A theory, the record of its declarations, and a supply of fresh variables.
#[derive(Debug)]
pub struct Prover {
    theory: Rc<Theory>,
    declared: Vec<(Declaration, Vec<Fact>)>,
    /// Whether the cores of each PCM add up, for those that have been asked about.
    additivity: RefCell<FxHashMap<Symbol, Additivity>>,
    search: Search,
    next_variable: Cell<u32>,
    /// The work of searches for arithmetic, and the work that [`Prover::aside`] has set aside.
    searched: Cell<u64>,
    excused: Cell<u64>,
    /// Kept only on request.
    pub(crate) journal: Option<Journal<Entry>>,
    /// The names of the script that is being checked.
    pub(crate) script: Option<palisade_syntax::Names>,
}

impl Prover {
    pub(crate) fn searching_by(search: Search, theory: Rc<Theory>) -> Prover {
        Prover {
            theory,
            search,
            script: None,
            declared: Vec::new(),
            additivity: RefCell::default(),
            next_variable: Cell::new(FIRST_FRESH),
            searched: Cell::new(0),
            excused: Cell::new(0),
            journal: None,
        }
    }

    /// The theory so far.
    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// Makes `declaration`, given a complete proof of each of its obligations.
    pub fn declare(&mut self, declaration: Declaration, proofs: Vec<Fact>) -> Result<()> {
        let theorems: Option<Vec<&Theorem>> = proofs.iter().map(Fact::theorem).collect();
        let theorems =
            theorems.ok_or_else(|| Error::Obligation(declaration.symbol().name.to_string()))?;
        let theory = Rc::get_mut(&mut self.theory).ok_or(Error::ForeignTheorem)?;
        theory.declare(declaration.clone(), &theorems)?;
        self.declared.push((declaration, proofs));
        Ok(())
    }

    /// The declarations in the order that they were made, each with its proofs.
    pub(crate) fn declared(&self) -> &[(Declaration, Vec<Fact>)] {
        &self.declared
    }

    /// Whether the cores of the declared `pcm` add up. The search runs when this is first asked.
    pub(crate) fn additivity(&self, pcm: &Pcm) -> Additivity {
        if let Some(answer) = self.additivity.borrow().get(&pcm.symbol) {
            return answer.clone();
        }
        let declared = self.declared.iter().rfind(|(it, _)| *it.symbol() == pcm.symbol);
        let laws = declared.map_or(&[][..], |(_, laws)| laws);
        let answer = self.aside(|| (self.search)(self, pcm, laws));
        self.settle_additivity(pcm, answer.clone());
        answer
    }

    /// Whether the logic may use the cores of the declared `pcm`.
    pub(crate) fn has_knowledge(&self, pcm: &Pcm) -> bool {
        matches!(self.additivity(pcm), Additivity::Proved(_))
    }

    /// Records whether the cores of `pcm` add up.
    pub(crate) fn settle_additivity(&self, pcm: &Pcm, answer: Additivity) {
        self.additivity.borrow_mut().insert(pcm.symbol.clone(), answer);
    }

    /// The work so far on terms and on arithmetic. A unit takes about ten nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        palisade_kernel::work() + self.searched.get() - self.excused.get()
    }

    /// Adds the work of a search for arithmetic.
    pub(crate) fn count(&self, work: usize) {
        self.searched.set(self.searched.get() + work as u64);
    }

    /// Does `task`, which has a limit of its own, without counting its work.
    pub(crate) fn aside<T>(&self, task: impl FnOnce() -> T) -> T {
        let (before, result) = (self.work(), task());
        self.excused.set(self.excused.get() + (self.work() - before));
        result
    }

    /// Does `task`, which adds nothing to any proof, so that neither its work nor its variables count.
    pub(crate) fn on_scratch_paper<T>(&self, task: impl FnOnce() -> T) -> T {
        let (next, result) = (self.next_variable.get(), self.aside(task));
        self.next_variable.set(next);
        result
    }

    /// Whether [`Prover::fresh`] made `variable`.
    pub(crate) fn is_fresh(variable: &Term) -> bool {
        variable.newest_variable() >= Some(FIRST_FRESH)
    }

    /// A variable numbered higher than any made so far.
    pub fn fresh(&self, name: &str, sort: Sort) -> Result<Term> {
        let number = self.next_variable.get();
        self.next_variable
            .set(number.checked_add(1).ok_or(Error::Limit("the number of variables"))?);
        Term::variable(number, name, sort)
    }

    /// Has the kernel apply `rule`. The premise of `OwnCore` may be left for the prover to find.
    pub fn by<'f>(
        &self,
        rule: impl Into<Rule>,
        terms: impl Into<Vec<Term>>,
        premises: impl IntoIterator<Item = &'f Fact>,
    ) -> Result<Fact> {
        let step = Step::new(rule, terms);
        let mut premises: Vec<Fact> = premises.into_iter().cloned().collect();
        if let (Rule::Gps(GpsRule::OwnCore), [owned], []) =
            (&step.rule, &step.terms[..], &premises[..])
            && let [_, element] = owned.args()
            && let Additivity::Proved(law) = self.additivity(self.theory.element(element)?.0)
        {
            premises.push(law);
        }
        self.take(step, premises)
    }

    fn take(&self, step: Step, premises: Vec<Fact>) -> Result<Fact> {
        let standing = match premises.iter().map(Fact::theorem).collect::<Option<Vec<_>>>() {
            Some(theorems) => Standing::Proved(self.theory.apply(&step, &theorems)?),
            None => Standing::Unproved(
                self.theory
                    .infer(&step, &premises.iter().map(Fact::sequent).collect::<Vec<_>>())?,
            ),
        };
        Ok(Fact::new(standing, Some(step), premises))
    }

    /// Stands in for a proof of `claim`. Nothing derived from it is a theorem.
    pub fn gap(&self, claim: &Term) -> Fact {
        Fact::new(
            Standing::Unproved(Sequent { assumptions: Vec::new(), conclusion: claim.clone() }),
            None,
            Vec::new(),
        )
    }

    /// `formula`, assuming `formula`.
    pub fn assume(&self, formula: &Term) -> Result<Fact> {
        self.by(PureRule::Assume, [formula.clone()], [])
    }

    /// `P |- P`.
    pub fn reflexive(&self, assertion: &Term) -> Result<Fact> {
        self.by(SeparationRule::Reflexive, [assertion.clone()], [])
    }

    /// From `P |- Q` and a judgement from `Q ** F`, the same judgement from `P ** F`.
    pub fn cut(&self, first: &Fact, then: &Fact) -> Result<Fact> {
        self.by(SeparationRule::Cut, [], [first, then])
    }

    /// The conjunct of `conjunction` at `index`. Of an equivalence, 0 is left to right.
    pub fn conjunct(&self, conjunction: &Fact, index: u32) -> Result<Fact> {
        self.by(PureRule::Conjunct(index), [], [conjunction])
    }

    /// `general` with `values` for its outermost quantified variables.
    pub fn specialise(&self, general: &Fact, values: &[Term]) -> Result<Fact> {
        if values.is_empty() {
            Ok(general.clone())
        } else {
            self.by(PureRule::Specialise, values, [general])
        }
    }

    /// `fact` for all values of `variables`.
    pub fn generalise(&self, fact: &Fact, variables: &[Term]) -> Result<Fact> {
        if variables.is_empty() {
            Ok(fact.clone())
        } else {
            self.by(PureRule::Generalise, variables, [fact])
        }
    }

    /// `assumption ==> fact`, which no longer assumes it.
    pub fn discharge(&self, assumption: &Term, fact: &Fact) -> Result<Fact> {
        self.by(PureRule::Discharge, [assumption.clone()], [fact])
    }

    /// From `A ==> B` and `A`, gives `B`.
    pub fn modus_ponens(&self, implication: &Fact, premise: &Fact) -> Result<Fact> {
        self.by(PureRule::ModusPonens, [], [implication, premise])
    }
}
