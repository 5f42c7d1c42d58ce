//! A small search for certificates, enough for the obligations of the tests' declarations.
//!
//! It splits on atoms, and refutes inequalities that bound the difference of two terms.

use std::collections::{BTreeSet, HashMap};

use palisade_kernel::pure::{Lemma, Literal, PureRule};
use palisade_kernel::{Integer, Op, Sort, Step, Term, Theorem, Theory};

/// A proof of `goal` from `premises`, if the search finds one.
pub(crate) fn prove(theory: &Theory, goal: &Term, premises: &[&Theorem]) -> Option<Theorem> {
    let mut search = Search::default();
    search.position(goal);
    for premise in premises {
        search.add(&[Literal::new(&premise.sequent().conclusion, true)]);
    }
    search.add(&[Literal::new(goal, false)]);
    search.explain(theory);
    search.refute()?;
    let step = Step::new(PureRule::Certificate(search.lemmas), search.terms);
    Some(theory.apply(&step, premises).expect("the kernel accepts the certificate"))
}

#[derive(Default)]
struct Search {
    terms: Vec<Term>,
    positions: HashMap<Term, i32>,
    clauses: Vec<Vec<i32>>,
    lemmas: Vec<Lemma>,
    /// The atoms of the goal and the premises, which are split on first.
    stated: BTreeSet<Term>,
    /// The true literals, each with the clause that forced it unless it was a guess.
    trail: Vec<(i32, Option<u32>)>,
}

/// By `literal` with `weight`, the term at `to` is at most the term at `from` plus `gap`.
struct Bound {
    from: usize,
    to: usize,
    gap: i64,
    literal: i32,
    weight: i32,
}

impl Search {
    fn position(&mut self, term: &Term) -> i32 {
        *self.positions.entry(term.clone()).or_insert_with(|| {
            self.terms.push(term.clone());
            self.terms.len() as i32
        })
    }

    fn add(&mut self, clause: &[Literal]) {
        let signed = |l: &Literal| self.position(&l.atom) * if l.holds { 1 } else { -1 };
        let clause: BTreeSet<i32> = clause.iter().map(signed).collect();
        self.clauses.push(clause.into_iter().collect());
    }

    /// Adds the meaning of every term, and a witness for each quantifier.
    fn explain(&mut self, theory: &Theory) {
        let mut stated = self.terms.clone();
        let mut next = 0;
        while let Some(term) = self.terms.get(next).cloned() {
            next += 1;
            match term.shape() {
                (Op::Forall | Op::Exists, [binder]) => stated.push(self.witness(&term, binder)),
                (Op::Named(_) | Op::Rem | Op::Bind(_), _) => {}
                (_, args) => {
                    args.iter().for_each(|arg| _ = self.position(arg));
                    self.lemmas.push(Lemma::Meaning(next as u32));
                    theory.meaning(&term).unwrap().iter().for_each(|clause| self.add(clause));
                }
            }
        }
        self.stated = stated.iter().flat_map(|term| term.subterms(|_| true)).cloned().collect();
    }

    fn witness(&mut self, formula: &Term, binder: &Term) -> Term {
        let Sort::Function(sort, _) = binder.sort() else { panic!("a binder is a function") };
        let number = 100 + self.terms.len() as u32;
        let variable = Term::variable(number, "witness", (**sort).clone()).unwrap();
        let (body, is_universal) = (binder.at(&variable).unwrap(), *formula.op() == Op::Forall);
        let lemma = Lemma::Witness(self.position(formula) as u32, self.position(&variable) as u32);
        self.lemmas.push(lemma);
        self.add(&[Literal::new(formula, is_universal), Literal::new(&body, !is_universal)]);
        body
    }

    fn refute(&mut self) -> Option<()> {
        let mut atoms: Vec<i32> = self.clauses.iter().flatten().map(|l| l.abs()).collect();
        atoms.sort_by_cached_key(|&atom| {
            let term = &self.terms[atom as usize - 1];
            (!self.stated.contains(term), term.depth(), *term.op() != Op::Eq, atom)
        });
        atoms.dedup();
        loop {
            let mut values = vec![0; self.terms.len() + 1];
            self.trail.iter().for_each(|(l, _)| values[l.unsigned_abs() as usize] = l.signum());
            match self.propagate(&mut values).or_else(|| self.sum()) {
                Some(conflict) => match self.learn(conflict) {
                    Some(last_guess) => self.trail.truncate(last_guess),
                    None => return Some(()),
                },
                None => self.trail.push((*atoms.iter().find(|a| values[**a as usize] == 0)?, None)),
            }
        }
    }

    /// Sets the literals that are forced, and gives a clause that has become false.
    fn propagate(&mut self, values: &mut [i32]) -> Option<u32> {
        loop {
            let before = self.trail.len();
            for (number, clause) in (0..).zip(&self.clauses) {
                let value = |l: i32| values[l.unsigned_abs() as usize] * l.signum();
                let mut open = clause.iter().copied().filter(|l| value(*l) >= 0);
                match (open.next(), open.next()) {
                    (None, _) => return Some(number),
                    (Some(forced), None) if value(forced) == 0 => {
                        values[forced.unsigned_abs() as usize] = forced.signum();
                        self.trail.push((forced, Some(number)));
                    }
                    _ => {}
                }
            }
            if self.trail.len() == before {
                return None;
            }
        }
    }

    /// Learns that the guesses behind `conflict` do not all hold, and gives the place of the last.
    fn learn(&mut self, conflict: u32) -> Option<usize> {
        let mut needed: BTreeSet<i32> = self.clauses[conflict as usize].iter().copied().collect();
        let (mut clause, mut hints, mut last_guess) = (Vec::new(), vec![conflict], None);
        for (place, &(literal, reason)) in self.trail.iter().enumerate().rev() {
            match reason {
                _ if !needed.contains(&-literal) => {}
                Some(reason) => {
                    needed.extend(&self.clauses[reason as usize]);
                    hints.push(reason);
                }
                None => {
                    clause.push(-literal);
                    last_guess = last_guess.or(Some(place));
                }
            }
        }
        hints.reverse();
        self.clauses.push(clause.clone());
        self.lemmas.push(Lemma::Resolve(clause, hints));
        last_guess
    }

    /// Looks for a cycle of bounds with a negative sum, and gives the clause that denies it.
    fn sum(&mut self) -> Option<u32> {
        let bounds: Vec<Bound> = self.trail.iter().flat_map(|(l, _)| self.bounds(*l)).collect();
        let nodes: BTreeSet<usize> = bounds.iter().map(|bound| bound.to).collect();
        let mut best: Vec<(i64, Option<&Bound>)> = vec![(0, None); self.terms.len() + 1];
        let mut changed = None;
        for _ in 0..=nodes.len() + 1 {
            changed = None;
            for bound in &bounds {
                if best[bound.from].0 + bound.gap < best[bound.to].0 {
                    best[bound.to] = (best[bound.from].0 + bound.gap, Some(bound));
                    changed = Some(bound);
                }
            }
            changed?;
        }
        let mut walk = std::iter::successors(changed, |bound| best[bound.from].1).skip(nodes.len());
        let first = walk.next()?;
        let cycle: Vec<_> = walk.take_while(|bound| bound.to != first.to).chain([first]).collect();
        let weighted = cycle.iter().map(|bound| (bound.literal, Integer(bound.weight.into())));
        self.lemmas.push(Lemma::Sum(weighted.collect()));
        let clause: BTreeSet<i32> = cycle.iter().map(|bound| -bound.literal).collect();
        self.clauses.push(clause.into_iter().collect());
        Some(self.clauses.len() as u32 - 1)
    }

    fn bounds(&self, literal: i32) -> Vec<Bound> {
        let (op, [a, b]) = self.terms[literal.unsigned_abs() as usize - 1].shape() else {
            return Vec::new();
        };
        let bound = |low: &Term, high: &Term, strictness: i64, weight: i32| {
            let ((to, added), (from, allowed)) = (self.offset(low), self.offset(high));
            Bound { from, to, gap: allowed - added - strictness, literal, weight }
        };
        match (op, literal > 0) {
            (Op::Eq, true) if *a.sort() == Sort::Int => vec![bound(a, b, 0, 1), bound(b, a, 0, -1)],
            (Op::Le, true) => vec![bound(a, b, 0, 1)],
            (Op::Lt, true) => vec![bound(a, b, 1, 1)],
            (Op::Le, false) => vec![bound(b, a, 1, 1)],
            (Op::Lt, false) => vec![bound(b, a, 0, 1)],
            _ => Vec::new(),
        }
    }

    /// `term` as the term at some position plus a number, where position 0 stands for zero.
    fn offset(&self, term: &Term) -> (usize, i64) {
        let number = |term: &Term| term.as_int().and_then(|value| i64::try_from(value).ok());
        match (term.shape(), term.args().last().and_then(number)) {
            ((Op::Add, [a, _]), Some(added)) => (self.offset(a).0, self.offset(a).1 + added),
            ((Op::Sub, [a, _]), Some(taken)) => (self.offset(a).0, self.offset(a).1 - taken),
            _ => {
                number(term).map_or_else(|| (self.positions[term] as usize, 0), |value| (0, value))
            }
        }
    }
}
