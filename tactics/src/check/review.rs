//! Checking chosen theorems, and trusting earlier verdicts for the rest.

use std::rc::Rc;

use palisade_syntax::{Diagnostic, Script, Theorem};
use rustc_hash::FxHashSet;

use super::{Checker, Finding, Status, Subject, Verdict};
use crate::Fact;
use crate::account::derivation;
use crate::journal::{Journal, Point};

/// A check of one theorem at a time, whose verdicts have their [`Verdict::steps`].
///
/// It serves advice while a script is being written. As it believes what it is told, it gives
/// neither facts nor an archive.
pub struct Review<'s> {
    checker: Checker<'s>,
    faults: Vec<Verdict>,
}

impl<'s> Review<'s> {
    /// Makes the declarations of `script`.
    pub fn new(script: &'s Script) -> Review<'s> {
        let mut checker = Checker::new(script);
        checker.detail = super::Detail::Steps;
        let mut faults = checker.declare_all();
        faults.extend(script.items.iter().filter_map(Verdict::of_refused));
        Review { checker, faults }
    }

    /// As [`Review::new`], but it also keeps the [`points`](Review::points) of the proofs in GPS+.
    pub fn with_points(script: &'s Script) -> Review<'s> {
        let mut review = Review::new(script);
        review.checker.prover.journal = Some(Journal::new());
        review
    }

    /// What the proof of `theorem` has at hand before each piece of code. One that fails has nothing.
    pub fn points(&self, theorem: &Theorem) -> Vec<Point> {
        let finding = self.checker.finding(theorem).expect("no proof is under way");
        let facts = derivation(vec![&finding.fact], |_| true);
        let journal = self.checker.prover.journal.iter();
        let entries =
            journal.flat_map(|journal| facts.iter().flat_map(|fact| journal.entries(fact)));
        entries.filter_map(|entry| entry(&self.checker.prover)).collect()
    }

    /// A verdict for each declaration that failed, and each theorem that cannot be stated.
    pub fn faults(&self) -> &[Verdict] {
        &self.faults
    }

    /// What the script's author should know of its declarations, although it fails nothing.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.checker.warnings
    }

    /// Takes `theorem` to have `status`, unless it has been checked already.
    pub fn trust(&self, theorem: &Theorem, status: Status) {
        self.checker.findings.borrow_mut().entry(theorem.name.clone()).or_insert_with(|| {
            let fact = self.checker.prover.gap(&theorem.statement);
            if status == Status::Proved {
                self.checker.trusted.borrow_mut().insert(fact.identity());
            }
            let verdict = Verdict::new(&theorem.name, theorem.span, Subject::Theorem, status);
            Some(Rc::new(Finding { verdict, fact }))
        });
    }

    /// Checks `theorem`, and whatever it uses that is neither trusted nor checked.
    pub fn check(&self, theorem: &Theorem) -> Verdict {
        let finding = self.checker.finding(theorem).expect("no proof is under way");
        finding.verdict.clone()
    }
}

impl Checker<'_> {
    /// Whether each gap in the derivation of `fact` stands for a theorem that is trusted.
    pub(super) fn has_only_trusted_gaps(&self, fact: &Fact) -> bool {
        let (mut waiting, mut seen) = (vec![fact], FxHashSet::default());
        while let Some(fact) = waiting.pop() {
            let is_settled =
                fact.theorem().is_some() || self.trusted.borrow().contains(&fact.identity());
            if !is_settled && seen.insert(fact.identity()) {
                let Some((_, premises)) = fact.last_step() else { return false };
                waiting.extend(premises);
            }
        }
        true
    }
}
