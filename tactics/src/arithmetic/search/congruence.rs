//! Equality: of ghost names, and of applications to equal arguments.

use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use super::Search;
use super::application::{Application, is_name, is_nonlinear, is_scalar, is_uninterpreted};
use super::snapshot::Snapshot;
use crate::arithmetic::Result;
use crate::arithmetic::axiom::{Axiom, no, yes};
use crate::arithmetic::sat::Origin;

/// The classes of equal ghost names, each as a tree of true equations.
#[derive(Default)]
pub(super) struct Names {
    classes: FxHashMap<Term, usize>,
    /// For each name but a root, the next one towards the root, and their equation.
    parents: FxHashMap<Term, (Term, Term)>,
    count: usize,
}

impl Names {
    pub(super) fn new<'t>(equations: impl Iterator<Item = &'t Term> + Clone) -> Names {
        let mut neighbours: FxHashMap<&Term, Vec<(&Term, &Term)>> = FxHashMap::default();
        for equation in equations.clone() {
            let [a, b] = equation.args() else { continue };
            neighbours.entry(a).or_default().push((b, equation));
            neighbours.entry(b).or_default().push((a, equation));
        }
        let mut names = Names::default();
        for root in equations.flat_map(Term::args) {
            let (class, mut waiting) = (names.class(root.clone()), vec![root]);
            while let Some(name) = waiting.pop() {
                for (next, equation) in neighbours.remove(name).unwrap_or_default() {
                    if names.classes.insert(next.clone(), class).is_none() {
                        names.parents.insert(next.clone(), (name.clone(), equation.clone()));
                        waiting.push(next);
                    }
                }
            }
        }
        names
    }

    /// The number of the class of `name`, which is a new one if no equation has it.
    pub(super) fn class(&mut self, name: Term) -> usize {
        *self.classes.entry(name).or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }

    /// Each name on the way from `name` to its root, with its parent and their equation.
    fn path<'n>(&'n self, name: &Term) -> impl Iterator<Item = (&'n Term, &'n (Term, Term))> {
        let first = self.parents.get_key_value(name);
        std::iter::successors(first, |(_, (parent, _))| self.parents.get_key_value(parent))
    }
}

impl Search<'_> {
    /// Adds the chain of equations between any two ghost names that are wrongly held apart.
    pub(super) fn join_names(&mut self, snapshot: &Snapshot) -> Result<bool> {
        let mut is_refined = false;
        for equation in &snapshot.terms {
            let (Op::Eq, [a, b]) = equation.shape() else { continue };
            if !is_name(a) || !snapshot.is_miscalculated(equation) {
                continue;
            }
            let mut links: Vec<_> = snapshot.names.path(a).chain(snapshot.names.path(b)).collect();
            links.reverse();
            let Some((_, (root, _))) = links.first() else { continue };
            let mut clause = vec![yes(equation)];
            let mut axioms = vec![Axiom::reflexivity(root)];
            for (name, (parent, link)) in &links {
                clause.push(no(link));
                axioms.extend(Axiom::symmetry(name, parent));
                axioms.extend(Axiom::transitivity(root, parent, name));
            }
            axioms.push(Axiom::Euclid(root.clone(), a.clone(), b.clone()));
            let lits = clause.iter().map(|literal| self.opaque(literal)).collect();
            self.sat.add(lits, Origin::Implied(axioms));
            is_refined = true;
        }
        Ok(is_refined)
    }

    /// Adds congruence for the applications that have equal arguments and different values.
    pub(super) fn join_applications(&mut self, snapshot: &Snapshot) -> Result<bool> {
        let before = self.lemmas.len();
        let mut groups: FxHashMap<_, Vec<&Term>> = FxHashMap::default();
        for term in &snapshot.terms {
            if term.args().is_empty() || !(is_uninterpreted(term) || is_nonlinear(term)) {
                continue;
            }
            let Application { head, arguments, .. } = Application::of(term);
            let values: Vec<_> =
                arguments.iter().map(|it| snapshot.value(it).filter(|_| is_scalar(it))).collect();
            // Tuples and maps have no values to compare, so any two of them may be equal.
            let is_exact = !values.contains(&None);
            let group = groups.entry((head, values)).or_default();
            self.budget.spend(group.len())?;
            for other in group.iter().filter(|other| snapshot.value(other) != snapshot.value(term))
            {
                self.congruence(other, term)?;
            }
            if group.is_empty() || !is_exact {
                group.push(term);
            }
        }
        Ok(self.lemmas.len() > before)
    }

    /// Adds congruence at each level of two applications of one function.
    fn congruence<'t>(&mut self, mut left: &'t Term, mut right: &'t Term) -> Result<()> {
        while left != right {
            let is_new = self.lemma(Axiom::Congruence(left.clone(), right.clone()))?;
            if !matches!(left.op(), Op::Field(_) | Op::Apply) {
                for (a, b) in left.args().iter().zip(right.args()) {
                    // The simplex and the clauses keep every other equation honest.
                    if is_new && a != b && !matches!(a.sort(), Sort::Int | Sort::Rat | Sort::Bool) {
                        self.roots.push(a.equals(b)?);
                    }
                }
                break;
            }
            (left, right) = (&left.args()[0], &right.args()[0]);
        }
        Ok(())
    }
}
