//! A claim about a fixed number of copies, as a case of a claim about any number.
//!
//! No sample sees the end of a thousand threads, and `x == 1000` says nothing of fewer. `x == n` does.

use palisade_kernel::threads::{Census, Substitution};
use palisade_kernel::{Op, Result, Sort, Term};

use super::super::Goal;

/// From this size on, a number that is 1 away from it is taken to depend on it.
const DISTINCTIVE: i64 = 8;

/// A census and its goals, with a variable for each fixed size, wherever that number is written.
pub(super) struct General {
    pub(super) census: Census,
    pub(super) goals: Vec<Goal>,
    /// The values that make it the given claim again, so that its lemmas then serve that.
    pub(super) sizes: Substitution,
}

impl General {
    /// `None` if no size is fixed.
    pub(super) fn of(census: &Census, goals: &[Goal]) -> Result<Option<General>> {
        let mut fixed = Vec::from_iter(census.crowds.iter().filter_map(|it| number(&it.size)));
        fixed.retain(|size| *size > 2);
        fixed.sort_by_key(|size| -size);
        fixed.dedup();
        if fixed.is_empty() {
            return Ok(None);
        }
        let (mut census, mut goals, mut open) = (census.clone(), goals.to_vec(), Vec::new());
        let system = &mut census.system;
        let newest = system.variables.iter().filter_map(Term::newest_variable).max().unwrap_or(0);
        for (size, number) in fixed.into_iter().zip(newest + 1..) {
            open.push((size, Term::variable(number, "size", Sort::Int)?));
        }
        let commands = system.processes.iter_mut().flat_map(|process| &mut process.commands);
        let steps =
            commands.flat_map(|it| it.updates.values_mut().chain([&mut it.guard, &mut it.safe]));
        let crowds = census.crowds.iter_mut().flat_map(|crowd| {
            crowd.tallies.iter_mut().map(|tally| &mut tally.test).chain([&mut crowd.size])
        });
        let claims = goals.iter_mut().map(|goal| &mut goal.formula);
        for term in
            steps.chain(crowds).chain(claims).chain([&mut system.initial, &mut system.ensures])
        {
            *term = term.rewrite(|part, _| number(part).map_or(Ok(None), |n| spelt(n, &open)))?;
        }
        let mut sizes = Substitution::default();
        for (size, variable) in open {
            let is_plural = Term::of(Op::Le, [&Term::int(2)?, &variable])?;
            system.initial = Term::and([system.initial.clone(), is_plural])?;
            system.variables.push(variable.clone());
            sizes.insert(variable, Term::int(size)?);
        }
        Ok(Some(General { census, goals, sizes }))
    }
}

fn number(term: &Term) -> Option<i64> {
    term.as_int().and_then(|number| i32::try_from(number).ok()).map(i64::from)
}

/// `number` in terms of one of the `open` sizes: as a multiple of it, or 1 away from it.
fn spelt(number: i64, open: &[(i64, Term)]) -> Result<Option<Term>> {
    let is_factor = |size: i64| number != 0 && number % size == 0;
    let is_near = |size: i64| size >= DISTINCTIVE && (number - size).abs() == 1;
    Ok(match (open.iter().find(|it| is_factor(it.0)), open.iter().find(|it| is_near(it.0))) {
        (Some((size, variable)), _) if number == *size => Some(variable.clone()),
        (Some((size, variable)), _) => {
            Some(Term::of(Op::Mul, [&Term::int(number / size)?, variable])?)
        }
        (_, Some((size, variable))) => {
            Some(Term::of(Op::Add, [variable, &Term::int(number - size)?])?)
        }
        _ => None,
    })
}
