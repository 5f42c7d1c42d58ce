//! From the clauses of a search to the lemmas of a certificate.

mod equation;
mod lines;
mod numbering;

use palisade_kernel::pure::{Clause, Lemma, Literal};
use palisade_kernel::{Result, Term, Theory};
use rustc_hash::FxHashMap;

use self::lines::{Line, Lines, Source};
use super::axiom::Axiom;
use super::rewrite::Rewriter;
use super::sat::{self, ClauseId, Lit, Origin};

/// What a search leaves behind when it has found a contradiction.
pub(super) struct Refutation {
    /// The last is empty.
    pub(super) clauses: Vec<sat::Clause>,
    /// The formula of each propositional variable.
    pub(super) atoms: Vec<Term>,
    pub(super) rewriter: Rewriter,
}

/// A step for the kernel.
pub(super) struct Certificate {
    /// The positions of the given formulas that it uses.
    pub(super) premises: Vec<usize>,
    pub(super) terms: Vec<Term>,
    pub(super) lemmas: Vec<Lemma>,
}

/// The certificate of `goal`, with only the lemmas that the empty clause depends on.
pub(super) fn write(theory: &Theory, refutation: &Refutation, goal: &Term) -> Result<Certificate> {
    let (needed, last_hints) = refutation.core();
    let mut lines = Lines::new(theory, &refutation.rewriter);
    let mut written = FxHashMap::default();
    for id in needed {
        let line = refutation.justify(&refutation.clauses[id as usize], &written, &mut lines)?;
        written.insert(id, line);
    }
    let last = lines.resolve(Vec::new(), last_hints.iter().map(|id| written[id]).collect());
    Ok(numbering::number(&lines, last, goal))
}

impl Refutation {
    /// The clauses that need a line, oldest first, and the hints that refute them.
    ///
    /// A unit clause that serves only the last step gets no line: that step propagates it again.
    fn core(&self) -> (Vec<ClauseId>, Vec<ClauseId>) {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        enum Use {
            None,
            LastStep,
            Line,
        }
        let mut uses = vec![Use::None; self.clauses.len()];
        let mut is_hint = vec![false; self.clauses.len()];
        let last = self.clauses.len() - 1;
        (uses[last], is_hint[last]) = (Use::LastStep, true);
        let (mut needed, mut last_hints) = (Vec::new(), Vec::new());
        for (id, clause) in self.clauses.iter().enumerate().rev() {
            match (uses[id], &clause.origin) {
                (Use::None, _) => {}
                (Use::LastStep, Origin::Shortened(hints)) => {
                    let Some((shortened, units)) = hints.split_last() else { continue };
                    last_hints.push(*shortened);
                    uses[*shortened as usize] = Use::Line;
                    for unit in units.iter().map(|unit| *unit as usize) {
                        (uses[unit], is_hint[unit]) = (uses[unit].max(Use::LastStep), true);
                    }
                }
                (_, origin) => {
                    needed.push(id as ClauseId);
                    last_hints.extend(is_hint[id].then_some(id as ClauseId));
                    if let Origin::Learned(hints) | Origin::Shortened(hints) = origin {
                        hints.iter().for_each(|hint| uses[*hint as usize] = Use::Line);
                    }
                }
            }
        }
        needed.reverse();
        last_hints.reverse();
        (needed, last_hints)
    }

    fn literal(&self, lit: Lit) -> Literal {
        Literal { atom: self.atoms[lit.variable()].clone(), holds: lit.holds() }
    }

    fn justify(
        &self,
        clause: &sat::Clause,
        written: &FxHashMap<ClauseId, Line>,
        lines: &mut Lines<'_>,
    ) -> Result<Line> {
        let literals = || clause.lits.iter().map(|lit| self.literal(*lit)).collect::<Clause>();
        match &clause.origin {
            Origin::Given(position) => Ok(lines.push(literals(), Source::Given(*position))),
            Origin::Goal => Ok(lines.push(literals(), Source::Goal)),
            Origin::Axiom(axiom, position) => Ok(lines.axiom(axiom.clone())?.start + position),
            Origin::Implied(axioms) => lines.derive(literals(), [], axioms.iter().cloned()),
            Origin::Rewriting(atom, rewritten) => {
                let equation = lines.rewriting(atom, rewritten)?;
                lines.derive(literals(), [equation], [Axiom::Meaning(atom.equals(rewritten)?)])
            }
            Origin::Sum(summands) => {
                let summands =
                    summands.iter().map(|(lit, weight)| (self.literal(*lit), weight.to_big()));
                Ok(lines.axiom(Axiom::Sum(summands.collect()))?.start)
            }
            Origin::Learned(hints) | Origin::Shortened(hints) => {
                Ok(lines.resolve(literals(), hints.iter().map(|hint| written[hint]).collect()))
            }
        }
    }
}
