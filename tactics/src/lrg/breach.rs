//! What to tell the user about an assertion that is not stable: the action, and two states.

use palisade_kernel::lrg::{LrgOp, is_cell};
use palisade_kernel::{Op, Sort, Term};

use super::heap::{address, is_pure, is_true};
use super::meet::loss;
use super::{Goal, Search};
use crate::goal::{Facts, Outcome, Reason, Stuck, fold_constants, substitute, variables};
use crate::quote::quote;

/// One way for an action to act: it takes `before` out of the state, and puts `after` in.
#[derive(Clone)]
pub(super) struct Breach {
    /// The disjunct of the action, as the user wrote it.
    pub(super) action: Term,
    pub(super) before: Term,
    pub(super) after: Term,
}

impl Search<'_> {
    /// Explains why the stability `claimed` is `stuck` at `goal`, from the state after `breach` to the assertion.
    ///
    /// It denies the claim only with two different states of which the search has lost nothing.
    pub(super) fn report(
        &self,
        claimed: &Goal,
        breach: &Breach,
        goal: &Goal,
        stuck: Stuck,
    ) -> Stuck {
        let (assertion, action) = (quote(goal.right()), quote(&breach.action));
        if let Reason::Undecided(_) = stuck.reason {
            return stuck.needed_for(format!("the stability under `{action}` of"), goal.right());
        }
        let states = goal.lost.is_none().then(|| self.states(breach, goal, &stuck.splits).ok());
        let states = states.flatten().filter(|[before, after]| before != after);
        let is_concrete = |heap: &Term| heap.conjuncts().all(|it| is_cell(it) || is_true(it));
        let is_real = states.as_ref().is_some_and(|states| states.iter().all(is_concrete))
            && !self.operators(goal.right()).contains(&LrgOp::Septract.into());
        let mut report = Stuck::misuse(match is_real {
            true => format!("`{assertion}` is not stable under `{action}`"),
            false => format!("could not prove that `{assertion}` is stable under `{action}`"),
        });
        report.at_hand = Some(match goal.lost {
            Some(_) => [vec![goal.right().clone()], self.at_hand(claimed)].concat(),
            None => self.at_hand(goal),
        });
        report.advice.extend(goal.lost.as_ref().map(loss));
        if let Some([before, after]) = states {
            report.advice.extend((!is_real).then(|| "it could not follow this step".to_owned()));
            report.advice.extend([
                format!("before: {}", quote(&before)),
                format!("after:  {}", quote(&after)),
            ]);
        }
        report
    }

    /// A state before and after, with values that make the `unmet` conditions false.
    fn states(&self, breach: &Breach, goal: &Goal, unmet: &[Term]) -> Outcome<[Term; 2]> {
        let (before, after) =
            (goal.left().without(&breach.after)?.beside(&breach.before)?, goal.left());
        let addresses: Vec<&Term> =
            before.conjuncts().chain(after.conjuncts()).filter_map(address).collect();
        let mut wishes = Vec::new();
        for address in &addresses {
            wishes.push(Term::of(Op::Lt, [&Term::int(0)?, address])?);
        }
        for heap in [&before, after] {
            let cells: Vec<&Term> = heap.conjuncts().filter_map(address).take(30).collect();
            for (position, cell) in cells.iter().enumerate() {
                wishes.extend(
                    cells[..position]
                        .iter()
                        .map(|other| cell.equals(other)?.negated())
                        .collect::<Result<Vec<_>, _>>()?,
                );
            }
        }
        let (mut values, any_met) = (Vec::new(), Term::or(unmet.iter().cloned())?);
        for wishes in [&wishes[..], &wishes[addresses.len()..], &[]] {
            if let Some(found) = self
                .counterexample(&goal.facts, &Term::and(wishes.iter().cloned())?.implies(&any_met)?)
            {
                values = found;
                break;
            }
        }
        Ok([concrete(&before, &values)?, concrete(after, &values)?])
    }

    /// Values for variables under which `facts` hold and `formula` does not.
    fn counterexample(&self, facts: &Facts, formula: &Term) -> Option<Vec<(Term, Term)>> {
        let given =
            facts.since(0).filter(|fact| is_pure(fact)).map(|fact| self.prover.assume(fact));
        let stuck = self.deduce(&given.collect::<Result<Vec<_>, _>>().ok()?, formula).err()?;
        let Reason::False(_, model) = &stuck.reason else { return None };
        Some(
            model
                .values()
                .iter()
                .filter(|(atom, _)| atom.as_variable().is_some())
                .cloned()
                .collect(),
        )
    }
}

/// `heap` at `values`, with 0 for any integer that has none, and with its sums worked out.
fn concrete(heap: &Term, values: &[(Term, Term)]) -> palisade_kernel::Result<Term> {
    if values.is_empty() && variables(heap).any(|variable| *variable.sort() != Sort::Int) {
        return Ok(heap.clone());
    }
    let rest = substitute(heap, values)?;
    let zeros = variables(&rest)
        .filter(|variable| *variable.sort() == Sort::Int)
        .map(|variable| Ok((variable.clone(), Term::int(0)?)));
    fold_constants(&substitute(&rest, &zeros.collect::<palisade_kernel::Result<Vec<_>>>()?)?)
}
