//! A proof in the making: clauses over terms, each with its source.

use std::ops::Range;

use palisade_kernel::pure::Clause;
use palisade_kernel::{Error, Result, Term, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::axiom::Axiom;
use crate::arithmetic::rewrite::Rewriter;

/// A clause, by its position in [`Lines`].
pub(super) type Line = usize;

pub(super) enum Source {
    /// The given formula at this position.
    Given(usize),
    /// The negated goal.
    Goal,
    /// An axiom, with all the lines that it gives.
    Axiom(Axiom, Range<Line>),
    /// Unit propagation over these lines in turn.
    Resolve(Vec<Line>),
}

pub(super) struct Lines<'a> {
    theory: &'a Theory,
    pub(super) rewriter: &'a Rewriter,
    pub(super) all: Vec<(Clause, Source)>,
    axioms: FxHashMap<Axiom, Range<Line>>,
    /// For each term, the line that equates it with its normal form.
    pub(super) normalised: FxHashMap<Term, Line>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(theory: &'a Theory, rewriter: &'a Rewriter) -> Lines<'a> {
        let (all, axioms, normalised) = Default::default();
        Lines { theory, rewriter, all, axioms, normalised }
    }

    pub(super) fn push(&mut self, clause: Clause, source: Source) -> Line {
        self.all.push((clause, source));
        self.all.len() - 1
    }

    pub(super) fn resolve(&mut self, clause: Clause, hints: Vec<Line>) -> Line {
        self.push(clause, Source::Resolve(hints))
    }

    /// The lines of `axiom`, which is written once however often it is used.
    pub(super) fn axiom(&mut self, axiom: Axiom) -> Result<Range<Line>> {
        if let Some(lines) = self.axioms.get(&axiom) {
            return Ok(lines.clone());
        }
        let clauses = axiom.clauses(self.theory)?;
        let lines = self.all.len()..self.all.len() + clauses.len();
        for clause in clauses {
            self.push(clause, Source::Axiom(axiom.clone(), lines.clone()));
        }
        self.axioms.insert(axiom, lines.clone());
        Ok(lines)
    }

    /// Derives `clause` by unit propagation over a few `lines` and `axioms`, in any order.
    pub(super) fn derive(
        &mut self,
        clause: Clause,
        lines: impl IntoIterator<Item = Line>,
        axioms: impl IntoIterator<Item = Axiom>,
    ) -> Result<Line> {
        let mut candidates: Vec<Line> = lines.into_iter().collect();
        for axiom in axioms {
            candidates.extend(self.axiom(axiom)?);
        }
        let mut hints = self.propagation(&clause, &candidates).ok_or(Error::NoConflict)?;
        Ok(match hints.as_slice() {
            [only] if self.all[*only].0 == clause => *only,
            _ => {
                hints.reverse();
                self.resolve(clause, hints)
            }
        })
    }

    /// The `candidates` that lead from the negation of `clause` to a conflict, last first.
    fn propagation(&self, clause: &Clause, candidates: &[Line]) -> Option<Vec<Line>> {
        let mut values: FxHashMap<&Term, bool> =
            clause.iter().map(|it| (&it.atom, !it.holds)).collect();
        let mut forcing = Vec::new();
        loop {
            let before = forcing.len();
            for &line in candidates {
                let mut open =
                    self.all[line].0.iter().filter(|it| values.get(&it.atom) != Some(&!it.holds));
                let Some(first) = open.next() else {
                    return Some(self.ancestors(line, &forcing));
                };
                if !values.contains_key(&first.atom) && open.all(|other| other == first) {
                    values.insert(&first.atom, first.holds);
                    forcing.push((&first.atom, line));
                }
            }
            if forcing.len() == before {
                return None;
            }
        }
    }

    /// `conflict`, and those of the lines `forcing` each atom that it depends on, last first.
    fn ancestors(&self, conflict: Line, forcing: &[(&Term, Line)]) -> Vec<Line> {
        let atoms = |line: Line| self.all[line].0.iter().map(|literal| &literal.atom);
        let mut needed: FxHashSet<&Term> = atoms(conflict).collect();
        let mut lines = vec![conflict];
        for &(atom, line) in forcing.iter().rev() {
            if needed.contains(atom) {
                needed.extend(atoms(line));
                lines.push(line);
            }
        }
        lines
    }
}
