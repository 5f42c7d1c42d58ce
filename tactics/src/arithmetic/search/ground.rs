//! The values at which a quantifier is worth instantiating.

use palisade_kernel::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::application::{Application, is_uninterpreted};
use super::snapshot::Snapshot;
use crate::arithmetic::Result;
use crate::arithmetic::budget::Budget;

/// How wild a guess a value is.
#[derive(Clone, Copy)]
enum Guess {
    /// It makes an application in the body one that the assignment speaks of.
    Matched,
    /// It is a key or an argument somewhere.
    Argument,
    /// It is a term of the right sort.
    Sorted,
    /// It is next to an integer in the body.
    Adjacent,
}

/// Terms, each after its generation.
type Dated<'a> = Vec<(u32, &'a Term)>;

/// The closed terms of an assignment.
pub(super) struct Ground<'a> {
    generations: &'a FxHashMap<Term, u32>,
    /// Each argument of each application.
    arguments: Dated<'a>,
    /// The same, by the head of the application and the position of the argument.
    slots: FxHashMap<(Vec<&'a Op>, usize), Dated<'a>>,
    /// The unknowns, and the sides of the comparisons.
    terms: Dated<'a>,
}

impl<'a> Ground<'a> {
    pub(super) fn new(snapshot: &'a Snapshot, generations: &'a FxHashMap<Term, u32>) -> Ground<'a> {
        let (arguments, slots, terms) = Default::default();
        let mut ground = Ground { generations, arguments, slots, terms };
        for term in &snapshot.terms {
            let found = match term.shape() {
                (Op::Eq | Op::Lt | Op::Le, sides) => sides.iter().collect(),
                (Op::Div, _) => vec![term],
                _ if is_uninterpreted(term) => ground.add_application(term),
                _ => continue,
            };
            for part in found {
                ground.terms.push((ground.generation(part, term), part));
            }
        }
        for list in [&mut ground.arguments, &mut ground.terms] {
            let mut seen = FxHashSet::default();
            list.retain(|entry| seen.insert(*entry));
        }
        ground
    }

    /// Lists the arguments of `term`, and returns it with all that it is a field or a key of.
    fn add_application(&mut self, term: &'a Term) -> Vec<&'a Term> {
        let wholes = std::iter::successors(Some(term), |part| {
            part.args().first().filter(|_| matches!(part.op(), Op::Field(_) | Op::Apply))
        });
        for whole in wholes.clone() {
            let Application { head, arguments, .. } = Application::of(whole);
            for (position, argument) in arguments.into_iter().enumerate() {
                let generation = self.generation(argument, term);
                self.slots
                    .entry((head.clone(), position))
                    .or_default()
                    .push((generation, argument));
                self.arguments.push((generation, argument));
            }
        }
        wholes.collect()
    }

    /// The generation of a `part` of an atom or an application. A variable has its own.
    fn generation(&self, part: &Term, whole: &Term) -> u32 {
        let dated = if part.as_variable().is_some() { part } else { whole };
        self.generations.get(dated).copied().unwrap_or(0)
    }

    /// Values for the variable of a quantifier or for the key of an equation of maps, with costs.
    pub(super) fn candidates(
        &self,
        formula: &Term,
        budget: &mut Budget,
    ) -> Result<Vec<(u32, Term)>> {
        let sort = match formula.args()[0].sort() {
            Sort::Function(key, _) => &**key,
            other => other,
        };
        let mut found = self.matches(formula, budget)?;
        let mut offer = |guess: Guess, (generation, value): (u32, &Term)| {
            if value.sort() == sort {
                found.push((generation + guess as u32, value.clone()));
            }
        };
        budget.spend(self.arguments.len() + self.terms.len())?;
        self.arguments.iter().for_each(|it| offer(Guess::Argument, *it));
        self.terms.iter().for_each(|it| offer(Guess::Sorted, *it));
        for constant in [Term::bool(false)?, Term::bool(true)?] {
            offer(Guess::Matched, (0, &constant));
        }
        offer(Guess::Sorted, (0, &Term::int(0)?));
        let (generation, one) = (self.generation(formula, formula), &Term::int(1)?);
        for value in formula.subterms(|_| true).filter(|it| it.is_closed() && it.sort() == sort) {
            budget.spend(50)?;
            offer(Guess::Sorted, (self.generation(value, formula), value));
            if *value.sort() == Sort::Int {
                for op in [Op::Add, Op::Sub] {
                    offer(Guess::Adjacent, (generation, &Term::of(op, [value, one])?));
                }
            }
        }
        Ok(found)
    }

    /// The values that make an argument in the body of a quantifier one that is at hand.
    fn matches(&self, formula: &Term, budget: &mut Budget) -> Result<Vec<(u32, Term)>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<(&Term, u32)> =
            formula.args().iter().flat_map(Term::args).map(|body| (body, 0)).collect();
        while let Some((term, binders)) = waiting.pop() {
            if term.is_closed() || !seen.insert((term, binders)) {
                continue;
            }
            budget.spend(20)?;
            let inner = binders + u32::from(matches!(term.op(), Op::Bind(_)));
            waiting.extend(term.args().iter().map(|arg| (arg, inner)));
            if !is_uninterpreted(term) {
                continue;
            }
            let Application { head, arguments, .. } = Application::of(term);
            for (position, pattern) in arguments.into_iter().enumerate() {
                for (generation, argument) in
                    self.slots.get(&(head.clone(), position)).into_iter().flatten()
                {
                    budget.spend(20)?;
                    let value = solve(pattern, binders, argument)?;
                    found.extend(value.map(|value| (generation + Guess::Matched as u32, value)));
                }
            }
        }
        Ok(found)
    }
}

/// The value of the bound variable `index` at which `pattern` is `target`, if that is plain to see.
fn solve(mut pattern: &Term, index: u32, target: &Term) -> Result<Option<Term>> {
    let mut target = target.clone();
    loop {
        let Some(open) = pattern.args().iter().position(|arg| !arg.is_closed()) else {
            return Ok(
                matches!(pattern.op(), Op::Bound(bound, _) if *bound == index).then_some(target)
            );
        };
        target = match (pattern.shape(), open) {
            ((op, args), _)
                if op == target.op() && args.len() == target.args().len() && {
                    args.iter().zip(target.args()).all(|(a, b)| a == b || !a.is_closed())
                } =>
            {
                target.args()[open].clone()
            }
            ((Op::Add, [_, offset]), 0) | ((Op::Add, [offset, _]), 1) if offset.is_closed() => {
                Term::of(Op::Sub, [&target, offset])?
            }
            ((Op::Sub, [_, offset]), 0) if offset.is_closed() => {
                Term::of(Op::Add, [&target, offset])?
            }
            ((Op::Sub, [offset, _]), 1) => Term::of(Op::Sub, [offset, &target])?,
            _ => return Ok(None),
        };
        pattern = &pattern.args()[open];
        if pattern.sort() != target.sort() || !target.is_closed() {
            return Ok(None);
        }
    }
}
