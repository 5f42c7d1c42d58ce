//! Proofs of the rewriter's steps.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use palisade_kernel::pure::Literal;
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::lines::{Line, Lines};
use crate::arithmetic::axiom::{Axiom, no, yes};
use crate::arithmetic::rewrite::{Rule, calculate, truth};

impl Lines<'_> {
    /// Proves `atom == rewritten`: its normal form, or the same head on normal arguments.
    pub(super) fn rewriting(&mut self, atom: &Term, rewritten: &Term) -> Result<Line> {
        if self.rewriter.normal(atom) == rewritten {
            self.normalise(vec![atom])?;
            return Ok(self.normalised[atom]);
        }
        self.normalise(changed(atom, rewritten).collect())?;
        self.step(atom, Rule::Arguments, rewritten)
    }

    /// Equates each of the `waiting` terms with its normal form.
    fn normalise<'t>(&mut self, mut waiting: Vec<&'t Term>) -> Result<()>
    where
        Self: 't,
    {
        let rewriter = self.rewriter;
        while let Some(term) = waiting.pop() {
            let Some((rule, next)) =
                rewriter.step(term).filter(|_| !self.normalised.contains_key(term))
            else {
                continue;
            };
            let normal = rewriter.normal(term);
            let arguments = matches!(rule, Rule::Arguments).then(|| changed(term, next));
            let earlier = arguments.into_iter().flatten().chain((next != normal).then_some(next));
            let missing: Vec<&Term> =
                earlier.filter(|it| !self.normalised.contains_key(*it)).collect();
            if missing.is_empty() {
                let mut line = self.step(term, *rule, next)?;
                if next != normal {
                    let (whole, halves) =
                        (yes(&term.equals(normal)?), [line, self.normalised[next]]);
                    line =
                        self.derive(vec![whole], halves, Axiom::transitivity(term, next, normal))?;
                }
                self.normalised.insert(term.clone(), line);
            } else {
                waiting.push(term);
                waiting.extend(missing);
            }
        }
        Ok(())
    }

    /// Proves `term == next`, once any arguments that change have been equated.
    fn step(&mut self, term: &Term, rule: Rule, next: &Term) -> Result<Line> {
        let meaning = |term: &Term| Axiom::Meaning(term.clone());
        let (lines, axioms) = match rule {
            Rule::Arguments => (
                changed(term, next).map(|arg| self.normalised[arg]).collect(),
                vec![Axiom::Congruence(term.clone(), next.clone())],
            ),
            Rule::Meaning => (Vec::new(), vec![meaning(term)]),
            Rule::Branch => (Vec::new(), vec![meaning(&term.args()[0]), meaning(term)]),
            Rule::Project => (self.projections(term, next)?, Vec::new()),
            Rule::Evaluate if *term.sort() == Sort::Bool => (Vec::new(), truth_value(term, next)?),
            Rule::Evaluate => (Vec::new(), integer_value(term, next)?),
        };
        self.derive(vec![yes(&term.equals(next)?)], lines, axioms)
    }

    /// That a part of an `if` is the `if` of the parts: where the test holds, and where it fails.
    fn projections(&mut self, part: &Term, pushed: &Term) -> Result<Vec<Line>> {
        let (whole, [test, then, otherwise]) = (&part.args()[0], pushed.args()) else {
            return Err(Error::Shape("an `if`"));
        };
        let mut case = |unless: Literal, branch: &Term| {
            let mut axioms = vec![
                Axiom::Meaning(whole.clone()),
                Axiom::Meaning(pushed.clone()),
                Axiom::Congruence(part.clone(), branch.clone()),
            ];
            axioms.extend(Axiom::symmetry(pushed, branch));
            axioms.extend(Axiom::transitivity(part, branch, pushed));
            self.derive(vec![unless, yes(&part.equals(pushed)?)], [], axioms)
        };
        Ok(vec![case(no(test), then)?, case(yes(test), otherwise)?])
    }
}

/// The arguments of `term` that are different in `next`.
fn changed<'t>(term: &'t Term, next: &'t Term) -> impl Iterator<Item = &'t Term> {
    term.args().iter().zip(next.args()).filter(|(old, new)| old != new).map(|(old, _)| old)
}

fn less(a: &Term, b: &Term) -> Result<Literal> {
    Ok(yes(&Term::of(Op::Lt, [a, b])?))
}

/// The axioms that give `formula` the truth value `value`, where literal arguments settle it.
fn truth_value(formula: &Term, value: &Term) -> Result<Vec<Axiom>> {
    let constants = formula.args().iter().chain([value]).filter(|it| truth(it).is_some());
    let mut axioms: Vec<Axiom> = constants.cloned().map(Axiom::Meaning).collect();
    let denial = Literal::new(formula, truth(value) == Some(false));
    axioms.push(match formula.shape() {
        (Op::Eq, [a, b]) if a == b => Axiom::reflexivity(a),
        (Op::Eq, [a, b]) if a.as_int() < b.as_int() => Axiom::Sum(vec![(denial, (-1).into())]),
        (Op::Eq | Op::Lt | Op::Le, [a, _]) if *a.sort() == Sort::Int => {
            Axiom::Sum(vec![(denial, 1.into())])
        }
        _ => Axiom::Meaning(formula.clone()),
    });
    axioms.push(Axiom::Meaning(formula.equals(value)?));
    Ok(axioms)
}

/// The axioms that equate an operator on integer literals with its `value`.
fn integer_value(term: &Term, value: &Term) -> Result<Vec<Axiom>> {
    match term.shape() {
        (Op::Div | Op::Rem, [a, b]) => division(a, b),
        _ => squeeze(term, value, 1.into(), [Vec::new(), Vec::new()]),
    }
}

/// `term == value`, since with `weight` each of `<` and `>` makes one of the sums absurd.
fn squeeze(
    term: &Term,
    value: &Term,
    weight: BigInt,
    sums: [Vec<(Literal, BigInt)>; 2],
) -> Result<Vec<Axiom>> {
    let [mut below, mut above] = sums;
    below.push((less(term, value)?, weight.clone()));
    above.push((less(value, term)?, weight));
    Ok(vec![Axiom::Sum(below), Axiom::Sum(above), Axiom::Meaning(term.equals(value)?)])
}

/// The axioms that give `a / b` and `a % b` their values, for literals `a` and `b`.
fn division(a: &Term, b: &Term) -> Result<Vec<Axiom>> {
    let (Some(dividend), Some(divisor)) = (a.as_int(), b.as_int()) else {
        return Err(Error::Shape("integer literals"));
    };
    let value = |op: Op| Term::int(calculate(&op, &[dividend, divisor]).unwrap_or_default());
    let (quotient, rest, zero) =
        (&Term::of(Op::Div, [a, b])?, &Term::of(Op::Rem, [a, b])?, &Term::int(0)?);
    let split = yes(&a.equals(&Term::of(Op::Add, [&Term::of(Op::Mul, [b, quotient])?, rest])?)?);
    let once = |literal: &Literal, sign: i8| (literal.clone(), BigInt::from(sign));
    let mut axioms = vec![Axiom::Meaning(rest.clone())];
    let mut for_rest = [vec![once(&split, 1)], vec![once(&split, -1)]];
    if !divisor.is_zero() {
        let (sign, signed, small) = match divisor.is_positive() {
            true => (1, less(zero, b)?, less(rest, b)?),
            false => (-1, less(b, zero)?, less(&Term::of(Op::Add, [rest, b])?, zero)?),
        };
        axioms.push(Axiom::Sum(vec![once(&no(&signed.atom), 1)]));
        axioms.push(Axiom::Sum(vec![once(&yes(&b.equals(zero)?), sign)]));
        let natural = no(&less(rest, zero)?.atom);
        let mut sums =
            [vec![once(&split, 1), once(&small, 1)], vec![once(&split, -1), once(&natural, 1)]];
        if divisor.is_negative() {
            sums.reverse();
        }
        axioms.extend(squeeze(quotient, &value(Op::Div)?, divisor.abs(), sums)?);
        let known = yes(&quotient.equals(&value(Op::Div)?)?);
        for_rest[0].push((known.clone(), divisor.clone()));
        for_rest[1].push((known, -divisor));
    }
    axioms.extend(squeeze(rest, &value(Op::Rem)?, 1.into(), for_rest)?);
    Ok(axioms)
}
