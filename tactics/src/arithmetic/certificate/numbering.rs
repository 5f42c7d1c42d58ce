//! Trims a proof, and replaces its terms and lines by the positions that the kernel expects.

use palisade_kernel::pure::{Lemma, Literal};
use palisade_kernel::{Integer, Term};
use rustc_hash::FxHashMap;

use super::Certificate;
use super::lines::{Line, Lines, Source};
use crate::arithmetic::axiom::Axiom;

/// The certificate of `goal` that ends in the line `last`.
pub(super) fn number(lines: &Lines<'_>, last: Line, goal: &Term) -> Certificate {
    let (mut terms, mut premises, mut lemmas) = (Terms::default(), Vec::new(), Vec::new());
    terms.position(goal);
    let mut positions = vec![0; lines.all.len()];
    // The negated goal has its place after the premises, whether it is used or not.
    let mut written = 0;
    for line in used(lines, last) {
        let next = premises.len() as u32 + 1 + written;
        match &lines.all[line] {
            (_, Source::Given(index)) => {
                positions[line] = premises.len() as u32;
                premises.push(*index);
            }
            (_, Source::Goal) => positions[line] = premises.len() as u32,
            (_, Source::Axiom(axiom, all)) => {
                all.clone().zip(next..).for_each(|(line, position)| positions[line] = position);
                written += all.len() as u32;
                lemmas.push(terms.lemma(axiom));
            }
            (clause, Source::Resolve(hints)) => {
                positions[line] = next;
                written += 1;
                let literals = clause.iter().map(|literal| terms.signed(literal)).collect();
                lemmas.push(Lemma::Resolve(
                    literals,
                    hints.iter().map(|hint| positions[*hint]).collect(),
                ));
            }
        }
    }
    Certificate { premises, terms: terms.list, lemmas }
}

/// The lines that `last` depends on, with an axiom named by its first.
///
/// Witnesses come straight after the premises, where they are sure to be new.
fn used(lines: &Lines<'_>, last: Line) -> Vec<Line> {
    let mut is_used = vec![false; last + 1];
    is_used[last] = true;
    let mut used = Vec::new();
    for line in (0..=last).rev() {
        match &lines.all[line].1 {
            _ if !is_used[line] => continue,
            Source::Axiom(_, all) if all.start < line => {
                is_used[all.start] = true;
                continue;
            }
            Source::Resolve(hints) => hints.iter().for_each(|hint| is_used[*hint] = true),
            _ => {}
        }
        used.push(line);
    }
    used.sort_unstable_by_key(|&line| match &lines.all[line].1 {
        Source::Given(index) => (0, *index),
        Source::Goal => (1, line),
        Source::Axiom(Axiom::Witness(..), _) => (2, line),
        _ => (3, line),
    });
    used
}

#[derive(Default)]
struct Terms {
    list: Vec<Term>,
    positions: FxHashMap<Term, u32>,
}

impl Terms {
    fn position(&mut self, term: &Term) -> u32 {
        *self.positions.entry(term.clone()).or_insert_with(|| {
            self.list.push(term.clone());
            self.list.len() as u32
        })
    }

    fn signed(&mut self, literal: &Literal) -> i32 {
        let position = self.position(&literal.atom) as i32;
        if literal.holds { position } else { -position }
    }

    fn lemma(&mut self, axiom: &Axiom) -> Lemma {
        let mut at = |term| self.position(term);
        match axiom {
            Axiom::Meaning(term) => Lemma::Meaning(at(term)),
            Axiom::Product(term) => Lemma::Product(at(term)),
            Axiom::Instance(formula, value) => Lemma::Instance(at(formula), at(value)),
            Axiom::Witness(formula, variable) => Lemma::Witness(at(formula), at(variable)),
            Axiom::Congruence(left, right) => Lemma::Congruence(at(left), at(right)),
            Axiom::Euclid(a, b, c) => Lemma::Euclid(at(a), at(b), at(c)),
            Axiom::Sum(summands) => Lemma::Sum(
                summands
                    .iter()
                    .map(|(it, weight)| (self.signed(it), Integer(weight.clone())))
                    .collect(),
            ),
        }
    }
}
