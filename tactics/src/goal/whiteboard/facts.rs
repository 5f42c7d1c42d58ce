//! Making the facts of a goal few and short.

use palisade_kernel::{Op, Result, Sort, Term};

use super::{Oracle, Whiteboard, tidy};
use crate::Prover;
use crate::goal::{Facts, Key, Meaning, Names, substitute, variables};

/// How many variables of one fact are compared with each other.
const COMPARED: usize = 3;

impl Whiteboard {
    /// Sets the facts to the distinct conjuncts of `formulas`.
    pub(super) fn set_facts(&mut self, formulas: &[Term]) {
        self.facts.clear();
        for formula in formulas {
            let is_split = *formula.op() == Op::And;
            for part in if is_split { formula.args() } else { std::slice::from_ref(formula) } {
                if *part.op() != Op::Bool(true) && !self.facts.contains(part) {
                    self.facts.push(part.clone());
                }
            }
        }
    }

    /// Eliminates each variable that the search made and that an equation gives a value.
    pub(super) fn substitute_equations(&mut self, names: &Names) -> Result<()> {
        while let Some(definition) = self.facts.iter().find_map(|it| self.definition(names, it)) {
            let definition = [definition];
            self.rewrite(|term| tidy(&substitute(term, &definition)?))?;
            self.values.extend(definition);
        }
        Ok(())
    }

    /// The variable to eliminate by `fact`, and its value.
    fn definition(&self, names: &Names, fact: &Term) -> Option<(Term, Term)> {
        let (Op::Eq, [a, b]) = fact.shape() else { return None };
        let meaning = |variable: &Term| names.label(variable).map(|label| label.meaning);
        let may_go = |(variable, value): &(&Term, &Term)| {
            let is_asked_about = self.topics.iter().any(|topic| topic.mentions(variable));
            let must_stay = names.is_written(variable)
                || value.mentions(variable)
                || is_asked_about && meaning(variable) == Some(Meaning::Result);
            variable.as_variable().is_some() && !must_stay
        };
        // Of two variables, a statement's value goes before one that has a name from the script.
        let ways = [(a, b), (b, a)].into_iter().filter(may_go);
        let is_value = |variable: &Term| matches!(meaning(variable), Some(Meaning::Value(_)));
        let best =
            ways.max_by_key(|(variable, _)| (is_value(variable), variable.newest_variable()));
        best.map(|(variable, value)| (variable.clone(), value.clone()))
    }

    /// Puts comparisons in place of the facts that say no more, as an order of states often does, and
    /// in place of the validity of ghost state.
    pub(super) fn restate_facts(&mut self, oracle: &Oracle<'_>) -> Result<()> {
        let is_simple =
            |fact: &Term| !is_validity(fact) && !matches!(fact.op(), Op::Or | Op::Implies);
        let (mut known, compound): (Vec<Term>, Vec<Term>) =
            self.facts.iter().cloned().partition(is_simple);
        for fact in compound {
            if oracle.follows(&known, &fact) {
                continue;
            }
            let with = |formula: &Term| [known.as_slice(), std::slice::from_ref(formula)].concat();
            let says = |comparison: &Term| oracle.follows(&with(&fact), comparison);
            let restated = if is_validity(&fact) {
                comparisons(&fact)?.into_iter().find(|it| says(it) && !oracle.follows(&known, it))
            } else {
                let parts = fact.subterms(|part| *part.sort() == Sort::Bool && part.is_closed());
                let mut parts = parts.filter(|it| {
                    matches!(it.op(), Op::Eq | Op::Le | Op::Lt) && !known.contains(it)
                });
                Some(
                    parts
                        .find(|it| oracle.follows(&with(it), &fact) && says(it))
                        .unwrap_or(&fact)
                        .clone(),
                )
            };
            known.extend(restated);
        }
        // Two bounds that meet are an equation.
        for position in 0..known.len() {
            if let (Op::Le, [a, b]) = known[position].shape()
                && known[..position].contains(&Term::of(Op::Le, [b, a])?)
            {
                known[position] = a.equals(b)?;
            }
        }
        self.set_facts(&known);
        Ok(())
    }

    /// Eliminates the search's variables that only some bounds mention: `a <= v`, `v <= b` is `a <= b`.
    pub(super) fn project(&mut self, names: &Names) -> Result<()> {
        let topics = self.current_topics()?;
        let is_used =
            |it: &Term| self.resources.iter().chain(&topics).any(|term| term.mentions(it));
        let mut unused: Vec<Term> = self.facts.iter().flat_map(variables).cloned().collect();
        unused.retain(|variable| !names.is_written(variable) && !is_used(variable));
        unused.sort_by_key(|variable| std::cmp::Reverse(variable.newest_variable()));
        unused.dedup();
        for variable in unused {
            let (about, mut others): (Vec<Term>, Vec<Term>) =
                self.facts.iter().cloned().partition(|fact| fact.mentions(&variable));
            if let Some(rest) = eliminated(&variable, &about)? {
                others.extend(rest);
                self.set_facts(&others);
            }
        }
        Ok(())
    }

    /// Leaves out each fact that the others imply, the longest first, and that an address is positive.
    pub(super) fn drop_consequences(
        &mut self,
        oracle: &Oracle<'_>,
        addresses: &[Term],
    ) -> Result<()> {
        let (mut candidates, zero) = (self.facts.clone(), Term::int(0)?);
        candidates.reverse();
        candidates.sort_by_key(|fact| (*fact.op() == Op::Eq, std::cmp::Reverse(fact.depth())));
        for fact in candidates {
            let others: Vec<Term> = self.facts.iter().filter(|it| **it != fact).cloned().collect();
            let linked = |other: &&Term| variables(other).any(|it| fact.mentions(it));
            let is_plain = fact.args().iter().all(|side| side.args().is_empty());
            let is_alone = is_plain && !others.iter().any(|it| linked(&it));
            if !is_alone && oracle.follows(&others, &fact) {
                self.facts = others;
            }
        }
        self.facts.retain(
            |it| !matches!(it.shape(), (Op::Lt, [a, b]) if *a == zero && addresses.contains(b)),
        );
        Ok(())
    }

    /// The addresses that the resources are about, also inside their arguments and one definition deep.
    pub(super) fn addresses(&self, prover: &Prover) -> Vec<Term> {
        let inside =
            |term: &Term| Vec::from_iter(term.subterms(|it| !it.sort().is_data()).cloned());
        let mut parts = Vec::from_iter(self.resources.iter().flat_map(inside));
        let named = parts.iter().filter(|it| *it.sort() == Sort::Pred && it.as_symbol().is_some());
        let bodies = Vec::from_iter(named.filter_map(|it| prover.theory().unfold(it).ok()));
        parts.extend(bodies.iter().flat_map(inside));
        parts.iter().filter_map(Key::address).cloned().collect()
    }
}

/// Whether `fact` says that some ghost state is an element of its PCM.
pub(super) fn is_validity(fact: &Term) -> bool {
    let part = fact.as_symbol().and_then(|symbol| symbol.name.rsplit_once("::"));
    matches!(part, Some((_, "carrier" | "valid")))
}

/// Ways to compare two of the integer variables in `fact`, the strongest first.
fn comparisons(fact: &Term) -> Result<Vec<Term>> {
    let numbers: Vec<&Term> =
        variables(fact).filter(|it| *it.sort() == Sort::Int).take(COMPARED).collect();
    let mut found = Vec::new();
    for (index, a) in numbers.iter().copied().enumerate() {
        for b in numbers[..index].iter().copied() {
            found.push(a.equals(b)?);
            for op in [Op::Lt, Op::Le] {
                found.extend([Term::of(op.clone(), [a, b])?, Term::of(op, [b, a])?]);
            }
            found.push(a.equals(b)?.negated()?);
        }
    }
    Ok(found)
}

/// What the facts `about` a `variable` say of the others, if they are bounds and that is no longer.
fn eliminated(variable: &Term, about: &[Term]) -> Result<Option<Vec<Term>>> {
    // A rational has values on either side of any bound.
    let bounds_from = |side: usize| {
        about.iter().all(|fact| {
            let is_alone =
                || fact.args()[1 - side] == *variable && !fact.args()[side].mentions(variable);
            matches!(fact.op(), Op::Lt | Op::Le) && is_alone()
        })
    };
    if *variable.sort() == Sort::Rat && (bounds_from(0) || bounds_from(1)) {
        return Ok(Some(Vec::new()));
    }
    let (mut lower, mut upper, one) = (Vec::new(), Vec::new(), Term::int(1)?);
    for fact in about {
        // The fact says that `excess <= 0`.
        let excess = match fact.shape() {
            (Op::Le, [a, b]) if *a.sort() == Sort::Int => Term::of(Op::Sub, [a, b])?,
            (Op::Lt, [a, b]) if *a.sort() == Sort::Int => {
                Term::of(Op::Sub, [&Term::of(Op::Add, [a, &one])?, b])?
            }
            (Op::Not, [inner])
                if about.len() == 1 && *inner.op() == Op::Eq && inner.args().contains(variable) =>
            {
                continue;
            }
            _ => return Ok(None),
        };
        let mut form = Facts::default().linear(&excess);
        let weight = form.atoms.remove(variable).and_then(|weight| i8::try_from(weight).ok());
        let rest = form.term()?;
        match weight {
            _ if rest.mentions(variable) => return Ok(None),
            Some(-1) => lower.push(rest),
            Some(1) => upper.push(
                Facts::default().linear(&Term::of(Op::Sub, [&Term::int(0)?, &rest])?).term()?,
            ),
            _ => return Ok(None),
        }
    }
    if lower.len() * upper.len() > about.len() {
        return Ok(None);
    }
    let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| [low, high]));
    pairs.map(|pair| tidy(&Term::of(Op::Le, pair)?)).collect::<Result<_>>().map(Some)
}
